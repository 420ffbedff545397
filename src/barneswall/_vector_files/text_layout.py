"""Working out from a text file's first lines how it is laid out. Where they leave it open, it asks."""

import re
from collections import Counter
from dataclasses import dataclass

from barneswall._vector_files import text_cells as cells

Line = tuple[int, str]  # A line's number, and its content.
_Row = tuple[int, list[str]]

_INDEX_NAMES = ("", "index", "unnamed: 0", "row", "id")
_COMMA_BETWEEN = re.compile(r",(?!\d)|(?<![\d\s+-]),|\.")


@dataclass(frozen=True)
class TextHints:
    """What the user has said outright; None leaves it to the file."""

    decimal: str | None = None
    header: bool | None = None
    index: bool | None = None


@dataclass(frozen=True)
class TextLayout:
    """`width` counts a row's values, its index aside. `decimal` is None while no fraction has been seen."""

    delimiter: str
    decimal: str | None
    heading_lines: int
    has_index: bool
    width: int
    is_complex: bool


def detect_layout(sample: list[Line], name: str, hints: TextHints) -> TextLayout:
    """The layout of a file that starts with these lines, none of them empty or a comment."""
    delimiter = _delimiter(sample, name, hints)
    rows = [(number, cells.split(text, delimiter)) for number, text in sample]
    widths = Counter(len(row) for _, row in rows if _is_mostly_numbers(row))
    if not widths:
        example = f": line {sample[0][0]} is {sample[0][1][:40]!r}" if sample else ""
        raise ValueError(f"{name} has no rows of numbers{example}")
    columns = widths.most_common(1)[0][0]

    heading = next((i for i, (_, row) in enumerate(rows) if not _is_heading(row, columns)), len(rows) - 1)
    has_names = heading > 0 and len(rows[heading - 1][1]) == columns
    if not has_names and _is_numeric_header(rows[heading:], columns, delimiter, name, hints):
        heading += 1
    data = rows[heading:]
    if not data:
        raise ValueError(f"{name} has a header but no rows of numbers")
    names = rows[heading - 1][1] if heading else []
    has_index = _has_index(names, data, columns) if hints.index is None else hints.index

    values = [(number, cell) for number, row in data for cell in row[has_index:]]
    decimal = hints.decimal or _decimal_mark(values, delimiter, name)
    is_complex = any(
        isinstance(cells.number(cell, decimal or "."), complex) for _, cell in values if cell[-1:] in "ijIJ)"
    )
    return TextLayout(delimiter, decimal, heading, has_index, columns - has_index, is_complex)


def _pieces(text: str) -> list[str]:
    """The start of some text, cut at anything that could be a separator."""
    return re.split(r"""[\s,;|"']+""", text[:2000])


def _is_mostly_numbers(row: list[str]) -> bool:
    probe = [cell for cell in row[:16] if cell]
    count = sum(map(cells.is_number, probe))
    return 2 * count > len(probe) or (count > 0 and len(row) == 2 and cells.is_number(row[1]))


def _is_heading(row: list[str], columns: int) -> bool:
    """A title or a row of names. A row of data with a slip in it must not pass for one."""
    if any(_is_mostly_numbers(pieces) and len(pieces) > 2 for pieces in map(_pieces, row)):
        return False  # A stray quote has made one cell of several values.
    if len(row) == columns:
        return not any(map(cells.is_meant_as_number, row)) or _is_title(row)
    return 2 * sum(map(cells.is_number, row)) <= sum(map(bool, row))


def _is_title(row: list[str]) -> bool:
    """Words with a number among them, which happen to be as many as the columns."""
    words = sum(bool(re.match(r"[^\W\d]{2}", cell)) and not cells.is_meant_as_number(cell) for cell in row)
    return 2 * words > len(row)


def _delimiter(sample: list[Line], name: str, hints: TextHints) -> str:
    # Titles, which may hold any punctuation, have no say.
    numeric = [line for line in sample[-50:] if _is_mostly_numbers(_pieces(line[1]))]
    texts = [re.sub(r'"[^"]*"', "0", text).rstrip(";, \t") for _, text in numeric or sample[-50:]]
    for delimiter in ";\t|":
        if sum(delimiter in text.strip() for text in texts) * 2 > len(texts):
            return delimiter
    texts = [" ".join(cells.split(text, " ")) for text in texts]
    if hints.decimal == "," and not any(text.count(",") > text.count(" ") + 1 for text in texts):
        return " "
    if not any("," in text for text in texts):
        return "," if any(text.rstrip().endswith(",") or '","' in text for _, text in sample) else " "
    if hints.decimal is None and not any(_COMMA_BETWEEN.search(text) for text in texts):
        if any(" " in text for text in texts):
            return " "  # 1,5 2,5
        if all(text.count(",") <= 1 for text in texts) and len(texts) > 1:
            number, text = next(line for line in numeric or sample if "," in line[1])
            raise ValueError(
                f"{name}, line {number}: {text[:40]!r} may be two values, or one with a decimal comma: "
                "say which with --decimal . or --decimal ,"
            )
    return ","


def _is_numeric_header(rows: list[_Row], columns: int, delimiter: str, name: str, hints: TextHints) -> bool:
    """Whether the first row is only the numbers of the columns, as pandas writes by default."""
    if hints.header is not None:
        return hints.header
    number, first = rows[0]
    if len(first) != columns:
        return False
    if len(first) > 1 and not first[0] and _counts_up(first[1:]):
        return True
    if len(rows) == 1 or not _counts_up(first):
        return False
    if len(first) == 1:  # In a column, a leading 0 is a header only if the vector is complete without it.
        return _is_power_of_two(len(rows) - 1) and len(rows) > 2
    if any(not re.fullmatch(r"[+-]?\d*", cell) for _, row in rows[1:] for cell in row):
        return True
    raise ValueError(
        f"{name}, line {number}: {delimiter.join(first[:4])!r}... may be a vector, or the numbers of the columns: "
        "say which with --no-header or --header"
    )


def _has_index(names: list[str], data: list[_Row], columns: int) -> bool:
    if columns > 1 and len(names) == columns and names[0].lower() in _INDEX_NAMES:
        return True
    firsts = [row[0] if row else "" for _, row in data]
    if columns < 3 or not _is_power_of_two(columns - 1):
        return False
    is_named = len(names) in (columns - 1, columns)
    return (_counts_up(firsts) and (len(data) > 1 or is_named)) or not any(map(cells.is_meant_as_number, firsts))


def _decimal_mark(values: list[tuple[int, str]], delimiter: str, name: str) -> str | None:
    marked = [(number, cell) for number, cell in values if "." in cell or "," in cell]
    # 1.234 and 1,234 may each be a thousand and more; any other shape shows which mark is the decimal one.
    for _, cell in marked:
        if not re.fullmatch(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", cell):
            return "." if cells.number(cell, ",") is None else ","
    doubtful = next(((number, cell) for number, cell in marked if "," in cell), None)
    if doubtful:
        raise ValueError(
            f"{name}, line {doubtful[0]}: in {doubtful[1]!r} the comma may be a decimal mark, or group thousands: "
            "say which with --decimal , or --decimal ."
        )
    if delimiter == "," and not marked:
        for number, cell in values:
            if re.fullmatch(r"0\d+", cell):
                raise ValueError(
                    f"{name}, line {number}: {cell!r} looks like the digits after a decimal comma, but commas also "
                    "separate the values: save the file with semicolons, or pass --decimal . if all are integers"
                )
    return "." if marked else None


def _counts_up(texts: list[str]) -> bool:
    return any(texts == [str(start + i) for i in range(len(texts))] for start in (0, 1))


def _is_power_of_two(count: int) -> bool:
    return count.bit_count() == 1
