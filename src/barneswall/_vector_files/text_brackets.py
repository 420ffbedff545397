"""The one step that removes brackets. Whatever wrote them, a row is what the innermost pair holds."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from barneswall._vector_files import text_cells as cells
from barneswall._vector_files.account import Account
from barneswall._vector_files.text_lines import MAX_LINE_LENGTH, Block, may_have_comments, plain, without_comment
from barneswall._vector_files.text_numbers import is_number
from barneswall._vector_files.vectors import Hints

_MAX_DEPTH = 64
_NUMPY_WRAPS_AFTER = 45  # Characters. It fills lines of 75, and a value may take 30.
_CLOSERS = {"[": "]", "{": "}", "(": ")"}
_NAME = re.compile(r"""(?:(\w{1,99})\s*:?=|"([^"]{0,99})"\s*:)[^\w"]*(?:[\w.]{1,99}\s*)?$""")
_OPENING = re.compile(
    r"""\s*(?:\w+\s*:?=\s*)?(?:[\w.]+\((?:[^\[]{0,80},)?\s*(?=\[))?"""
    r"""(?:[\[{][\[{(\s]*(?:$|"[^"]*"\s*:|[\w.]+\(|[-+]?\.?\d[^\s,:\]}]*(?<!-\d\d-\d\d)(?:[\s,]|[\]}]\W*$|$))"""
    r"""|\(+\s*[-+]?\.?\d[^\s(),]*(?:, |\s+[-+]?[.\d]|,[^(),]*,))"""
)
_ELLIPSIS = re.compile(r"\.\.\.|[…⋮⋯]|<<\d+>>")
_BARE_NUMBER = re.compile(r"""(?<![\w.=:'])\d|(?<![\w=])\.\d""")
_SHAPE_BEFORE_VALUES = re.compile(r"[(,]\s*\d{1,9}\s*,\s*([1-9]\d{0,8})\s*,\s*$")  # Matrix(R, rows, columns, [...])


def has_brackets(start: str) -> bool:
    """Whether the first line of this text that holds data opens a bracket."""
    for line in start.split("\n", 200)[:200]:
        line = without_comment(plain(line[:400]))
        if _OPENING.match(line):
            return True
        if cells.is_mostly_numbers(cells.pieces(line)):
            break
    return False


@dataclass
class _Group:
    opener: str
    line: int
    columns: int | None = None
    parts: list[str] = field(default_factory=list)
    length: int = 0
    holds_rows: bool = False


class Unbracketer:
    """Turns pieces of text into lines of values between commas."""

    def __init__(self, name: str, hints: Hints, account: Account) -> None:
        self._name, self._hints, self._account = name, hints, account
        self._open, self._line = [_Group("", 1, holds_rows=True)], 1
        self._variable: str | None = None

    def blocks(self, pieces: Iterator[str]) -> Iterator[Block]:
        for piece in pieces:
            rows = []
            for token in re.split(r"([][{}()])", self._without_comments(plain(piece))):
                if token in _CLOSERS:
                    self._enter(token)
                elif token in _CLOSERS.values():
                    rows += self._leave(token)
                else:
                    self._add(token)
                    self._line += token.count("\n")
            yield Block([number for number, _ in rows], [text for _, text in rows], is_clean=True)
        if len(self._open) > 1:
            raise self._fault(
                f"its {self._open[-1].opener} is never closed, so the text is cut short", self._open[-1].line
            )
        self._pass_over(self._open[0])

    def _without_comments(self, piece: str) -> str:
        if not may_have_comments(piece):
            return piece
        lines = piece.split("\n")
        for i, line in enumerate(lines):
            lines[i] = without_comment(line)
            if line.strip() and not lines[i].strip():
                self._account.set_aside(self._line + i, "read as a comment")
        return "\n".join(lines)

    def _add(self, text: str) -> None:
        group = self._open[-1]
        group.parts.append(text)
        group.length += len(text) + 1
        if group.length > MAX_LINE_LENGTH:
            raise self._fault(f"a row is longer than {MAX_LINE_LENGTH} characters", group.line)

    def _enter(self, opener: str) -> None:
        if len(self._open) > _MAX_DEPTH:
            raise self._fault(f"its brackets are nested more than {_MAX_DEPTH} deep")
        shape = (
            _SHAPE_BEFORE_VALUES.search("(" + "".join(self._open[-1].parts[-9:])[-99:])
            if self._open[-1].opener == "("
            else None
        )
        if shape:
            self._open[-1].parts.clear()
        self._open.append(_Group(opener, self._line, int(shape[1]) if shape else None))

    def _leave(self, closer: str) -> list[tuple[int, str]]:
        group = self._open.pop()
        if _CLOSERS.get(group.opener) != closer:
            raise self._fault(f"its {closer} closes nothing that was opened")
        text, outer = "".join(group.parts), self._open[-1]
        is_shape = "".join(outer.parts[-1:]).endswith("shape=")
        if closer == ")" and not group.holds_rows and (is_shape or not _is_row(text)):
            before = outer.parts.pop() if outer.parts else ""
            is_call = is_number(text) and re.search(r"[a-z]\w*$", before[-40:])  # np.float64(1.5)
            self._add(re.sub(r"[\w.]+$", "", before) + text if is_call else f"{before}({text})")
            return []
        for around in self._open:  # All text so far is now known to lie between rows.
            around.holds_rows = True
            self._pass_over(around)
        if group.holds_rows:
            self._pass_over(group)
            return []
        return [(group.line, ",".join(row)) for row in self._rows(text, group)]

    def _rows(self, text: str, group: _Group) -> list[list[str]]:
        self._refuse_an_ellipsis(text, group.line)
        text = re.sub(r"`[\d.]*", "", text.replace("\\\n", "")).replace("*^", "e")  # Magma's wrap, Mathematica's marks.
        rows = [cells.split_bracketed(part) for part in text.rstrip("; \n").split(";")]
        if not all(rows):
            raise self._fault("a row is empty", group.line)
        lines = [line for line in text.split("\n") if line.strip()]
        if len(self._open) == 1 and len(rows) == 1 < len(lines) and not lines[0].rstrip().endswith(","):
            widths = {len(cells.split_bracketed(line)) for line in lines}
            if len(lines[0]) < _NUMPY_WRAPS_AFTER and len(widths) == 1 != max(widths) and not self._hints.dimension:
                total, width = len(rows[0]), max(widths)
                raise self._fault(
                    f"this may be one vector of {total} values, or {len(lines)} of {width}: say which with "
                    f"-n {total}, or -n {width} --blocks",
                    group.line,
                )
        step = group.columns
        return [row[i : i + step] for row in rows for i in range(0, len(row), step)] if step else rows

    def _pass_over(self, group: _Group) -> None:
        """Text between rows: separators, names and calls. A number there would be lost."""
        text, group.parts, group.length = "".join(group.parts), [], 0
        if not text.strip(", \t\r\n;~"):
            return
        self._refuse_an_ellipsis(text, self._line)
        for line in re.sub(r'"[^"]*"\s*:\s*("[^"]*"|[-+.\w]+)?|shape=\(.*?\)', "", text).split("\n"):
            is_title = not group.opener and re.match(r"\W*[^\W\d]", line)
            if (_BARE_NUMBER.search(line) and not is_title) or (
                group.opener == "[" and re.search(r"null|None|nan", line)
            ):
                raise self._fault(f"{line.strip(', ')[:40]!r} is outside the innermost brackets, so it is in no row")
        if named := _NAME.search(text[-250:]):
            variable, self._variable = self._variable, named[1] or named[2]
            if variable not in (None, self._variable, "dtype") and self._variable not in ("dtype", "device", "grad_fn"):
                raise self._fault(f"{self._variable} follows {variable}: keep one array in a file")
        self._account.set_aside(self._line, "read without the words around the brackets")

    def _refuse_an_ellipsis(self, text: str, line: int) -> None:
        if _ELLIPSIS.search(text):
            raise self._fault(
                "an ellipsis stands for values that were not printed: save the array, or print it whole", line
            )

    def _fault(self, cause: str, line: int | None = None) -> ValueError:
        return ValueError(f"{self._name}, line {line or self._line}: {cause}")


def _is_row(text: str) -> bool:
    """Of what stands in round brackets. They also hold complex numbers, and the arguments of calls."""
    row = cells.split_bracketed(text)
    return len(row) > 1 and cells.is_mostly_numbers(row)
