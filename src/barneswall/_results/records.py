"""The results file's format: CSV in which each row counts one stretch of one task's trials."""

import csv
import io
import json
import re
import zlib
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, cast

from barneswall._results.result import COUNT_NAMES, Result, added, task_name
from barneswall._text import detect_encoding

FORMAT_VERSION = 1
_MARKER = "barneswall_format"
_CHECKED = ("task", "first_trial", *COUNT_NAMES[:-1])
COLUMNS = (
    *(_MARKER, "task", "label", "dimension", "axis", "level_db", "first_trial"),
    *(*COUNT_NAMES, "stopped_by", "definition", "check"),
)
_NEEDED = tuple(name for name in COLUMNS if name not in ("dimension", "axis", "level_db"))  # Those are for pandas.

# What a spreadsheet or pandas would take for a formula, a number, a date, a truth value or a gap.
_NOT_PLAIN_TEXT = re.compile(
    r"[^a-z]|$|(true|false|n/?a|nan|null|none|inf|infinity)\s*$"
    r"|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[\W\d]+$",
    re.IGNORECASE,
)


class ResultsFileError(ValueError):
    """A file is not a results file, is damaged, or is being written by another campaign."""


@dataclass(frozen=True)
class Record:
    """One row: `result` counts the trials from `first_trial` on."""

    first_trial: int
    result: Result


@dataclass(frozen=True)
class Layout:
    """How a file is written. A spreadsheet may have changed any of it, and new rows follow suit."""

    encoding: str = "utf-8"
    delimiter: str = ","
    newline: str = "\n"
    columns: tuple[str, ...] = COLUMNS

    def header(self) -> bytes:
        return self._line(self.columns)

    def row(self, record: Record) -> bytes:
        result = record.result
        values = {name: getattr(result, name) for name in COLUMNS if hasattr(result, name)}
        values |= {
            _MARKER: FORMAT_VERSION,
            "first_trial": record.first_trial,
            "seconds": f"{result.seconds:.4f}",
        }
        values |= {"label": "'" * bool(_NOT_PLAIN_TEXT.match(result.label)) + result.label}
        values["check"] = _check(values[name] for name in _CHECKED)
        return self._line(values.get(name, "") for name in self.columns)

    def _line(self, cells: Iterable[object]) -> bytes:
        text = io.StringIO()
        csv.writer(text, delimiter=self.delimiter, lineterminator=self.newline).writerow(cells)
        return text.getvalue().encode(self.encoding, "replace")


@dataclass(frozen=True)
class Contents:
    """A parsed file. Past `length` bytes there is only a torn line; `unterminated` asks for a newline first."""

    layout: Layout
    records: list[Record]
    length: int
    unterminated: bool = False


def check_start(head: bytes, name: str) -> None:
    """Refuses a file whose first bytes show that it is not ours, before the rest is read."""
    encoding, _ = detect_encoding(head)
    if _MARKER not in head.decode(encoding, "replace").lower() and not Layout().header().startswith(head):
        raise ResultsFileError(f"{name} is not a barneswall results file (no {_MARKER} column); it was left as it is")


def parse(data: bytes, name: str) -> Contents:
    """Reads a whole file. A torn last line is set aside; any other damage raises ResultsFileError."""
    if len(data) < len(Layout().header()) and Layout().header().startswith(data):
        return Contents(Layout(), [], 0)
    check_start(data[:65536], name)
    encoding, mark = detect_encoding(data[:65536])
    text = data[mark:].decode(encoding, "surrogateescape" if encoding == "utf-8" else "replace")
    lines = io.StringIO(text, newline="").readlines()  # No cell of ours holds a line break.
    start = next(i for i, line in enumerate(lines) if _MARKER in line.lower())
    layout = _layout(lines[start], encoding, f"{name}, line {start + 1}")

    records, length = [], len(data)
    unterminated = not lines[-1].endswith(("\n", "\r"))
    for number, line in enumerate(lines[start + 1 :], start + 2):
        try:
            if record := _record(line, layout):
                records.append(record)
        except (ValueError, csv.Error) as error:
            if unterminated and number == len(lines) and _is_torn(line, layout):
                kept = text[: len(text) - len(line)].encode(encoding, "surrogateescape")
                length, unterminated = mark + len(kept), False
            else:
                raise ResultsFileError(f"{name}, line {number}: {error}") from None
    if re.search("[\udc80-\udcff]", "".join(record.result.label for record in records)):
        layout = replace(layout, encoding="cp1252")
        records = [_relabelled(record) for record in records]
    return Contents(layout, records, length, unterminated)


def chains(records: Iterable[Record], name: str) -> list[list[Record]]:
    """For each task, rows that count its trials from 0 on, each once, as far as any rows reach."""
    by_task: dict[str, list[Record]] = {}
    for record in records:
        by_task.setdefault(record.result.definition, []).append(record)
    found = []
    for rows in by_task.values():
        ending_at: dict[int, Record] = {}
        for row in sorted(rows, key=lambda row: row.first_trial):
            if row.first_trial == 0 or row.first_trial in ending_at:
                ending_at[row.first_trial + row.result.trials] = row
        end = max(ending_at, default=0)
        if beyond := [row.first_trial for row in rows if row.first_trial + row.result.trials > end]:
            task = rows[0].result
            raise ResultsFileError(
                f"{name}: a row of task {task.task} ({task.label} at {task.level_db:g} dB) is missing, for the "
                f"trials from {end} on: restore it, or delete the task's rows from first_trial {min(beyond)} on"
            )
        chain = []
        while end > 0:
            chain.append(ending_at[end])
            end = chain[-1].first_trial
        found.append(chain[::-1])
    return found


def total(chain: list[Record]) -> Result:
    """The sum of a chain, under its latest label and reason for stopping."""
    result = chain[-1].result
    for record in chain[:-1]:
        result = added(result, record.result)
    return result


def _layout(header: str, encoding: str, where: str) -> Layout:
    delimiter = max(",;\t|", key=header.count)
    try:
        columns = tuple(cell.lower() for cell in _cells(header, delimiter))
    except csv.Error as error:
        raise ResultsFileError(f"{where}: {error}") from None
    if missing := [column for column in _NEEDED if columns.count(column) != 1]:
        raise ResultsFileError(
            f"{where}: the header must name each of {', '.join(missing)} once. The file is damaged, or from a "
            "later version of barneswall"
        )
    return Layout(encoding, delimiter, header[len(header.rstrip("\r\n")) :] or "\n", columns)


def _cells(line: str, delimiter: str) -> list[str]:
    return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]


def _record(line: str, layout: Layout) -> Record | None:
    cells = _cells(line, layout.delimiter)
    row = dict(zip(layout.columns, cells, strict=False))
    if not any(cells) or line.strip("\x1a\r\n") == "" or row.get(_MARKER, "").lstrip("\ufeff") == _MARKER:
        return None  # An empty row, or the header of another file joined on.
    if row.get(_MARKER) and (version := _whole(row, _MARKER)) != FORMAT_VERSION:
        raise ValueError(f"the row has format {version}, but this barneswall reads {FORMAT_VERSION}: upgrade it")
    if missing := [name for name in _NEEDED if not row.get(name) and name != "label"]:
        raise ValueError(f"{', '.join(missing)} is missing")
    numbers = {name: _whole(row, name) for name in _CHECKED[1:]}
    if row["check"] != _check([row["task"], *numbers.values()]) or numbers["trials"] == 0:
        raise ValueError("the counts do not match the check column, so one was changed or rounded")
    if task_name(row["definition"]) != row["task"]:
        raise ValueError("the definition does not match the task's name, so one was changed")
    if not re.fullmatch(r"\d{1,15}([.,]\d*)?([eE]-?\d{1,2})?", row["seconds"]):
        raise ValueError(f"seconds is {row['seconds']!r}, which is not a time")
    first = numbers.pop("first_trial")
    result = Result(
        **cast(dict[str, Any], numbers),
        seconds=float(row["seconds"].replace(",", ".")),
        label=row.get("label", "").removeprefix("'"),
        stopped_by=row["stopped_by"],
        definition=row["definition"],
    )
    return Record(first, result)


def _whole(row: dict[str, str], name: str) -> int:
    """A count, also as a spreadsheet may write it: grouped in thousands, or with zero decimals."""
    digits = re.sub(r"[.,]0{1,2}$", "", row[name])
    if not re.fullmatch(r"[0-9]{1,20}|[0-9]{1,3}([.,' \xa0\u202f][0-9]{3}){1,6}", digits):
        raise ValueError(f"{name} is {row[name]!r}, which is not a whole number; a spreadsheet may have rounded it")
    return int(re.sub(r"\D", "", digits))


def _check(values: Iterable[object]) -> str:
    return f"c{zlib.crc32(json.dumps(list(values)).encode()):08x}"


def _is_torn(line: str, layout: Layout) -> bool:
    """Whether a bad last line is the start of a row, and not a whole row that was damaged."""
    try:
        row = dict(zip(layout.columns, _cells(line, layout.delimiter), strict=False))
    except csv.Error:
        return not line.strip("\0")
    is_ours = row.get(_MARKER, "").strip("\0\ufffd") in ("", str(FORMAT_VERSION))
    return is_ours and (len(row) < len(layout.columns) or not re.fullmatch("c[0-9a-f]{8}", row["check"]))


def _relabelled(record: Record) -> Record:
    label = record.result.label.encode("utf-8", "surrogateescape").decode("cp1252", "replace")
    return replace(record, result=replace(record.result, label=label))
