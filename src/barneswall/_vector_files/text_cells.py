"""From a line of text to its cells, and from a cell to its number."""

import csv
import re

_UNSIGNED = r"(?:(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[+-]?[0-9]+)?|inf(?:inity)?|nan)"
_REAL = re.compile(rf"[+-]?{_UNSIGNED}")
_COMPLEX = re.compile(rf"(?:(?P<real>[+-]?{_UNSIGNED})(?=[+-]))?(?P<imaginary>[+-]?{_UNSIGNED}|[+-])\*?[ij]")
_SPACED_SIGN = re.compile(r"(?<=[0-9.]) ?([+-]) {1,8}(?=[0-9.,]{1,40}(?:[eE][+-]?[0-9]{1,4})?\*?[ijIJ]\b)")
_GROUPED = {".": re.compile(r"[+-]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?")}
_GROUPED[","] = re.compile(r"[+-]?[1-9][0-9]{0,2}(\.[0-9]{3})+(,[0-9]*)?")

# A spreadsheet's error values start like a comment, but stand where a number was meant to.
_SHEET_ERROR = r"#(?:N/A|NV|[A-Z/0¡]{3,12}[!?]|#{2,}\s*[,;\t])"
_COMMENT = re.compile(rf"""^["']?(?:%|//|(?!{_SHEET_ERROR})#)|\s(?!{_SHEET_ERROR})#(?!#)""")
_GAP = re.compile(rf"na|n/a|null|none|missing|-+|\?|#+|{_SHEET_ERROR}", re.IGNORECASE)

# Typographic minus signs and spaces, in Unicode and as undecoded bytes of a Windows code page.
_PLAIN = str.maketrans("\u2212\u2013\udc96\xa0\u202f\u2009\udca0", "---    ", "\ufeff\u200b\x1a")


def content(line: str) -> str:
    """A line without its comment and outer spaces; empty if it holds nothing but separators."""
    if not line.isascii() or "\x1a" in line:
        line = line.translate(_PLAIN)
    line = line.strip(" \r\n")
    if ("#" in line or "%" in line or "//" in line) and (comment := _COMMENT.search(line.lstrip())):
        line = line[: len(line) - len(line.lstrip()) + comment.start()]
    return line if line.strip(" \t,;|\"'") else ""


def split(line: str, delimiter: str) -> list[str]:
    """A line's cells, unquoted, less any empty ones at its end. The delimiter " " is any run of spaces."""
    line = _SPACED_SIGN.sub(r"\1", line.rstrip(";, \t"))  # MATLAB writes 1.5 + 2i.
    if delimiter == " ":
        line = " ".join(line.split())
    if '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            cells = [line]
    else:
        cells = line.split(delimiter)
    cells = [cell.strip().strip("'").strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def number(cell: str, decimal: str, grouped: bool = False) -> float | complex | None:
    """A cell's value with this decimal mark, or None. `grouped` allows the other mark between thousands."""
    other = "," if decimal == "." else "."
    if len(cell) > 1000:
        return None
    if other in cell:
        if not (grouped or decimal in cell) or not _GROUPED[decimal].fullmatch(cell):
            return None
        cell = cell.replace(other, "")
    text = cell.lower().replace(",", ".").replace("d+", "e+").replace("d-", "e-")  # Fortran writes 1.5D+00.
    if _REAL.fullmatch(text):
        return float(text)
    if text.startswith("(") and text.endswith(")"):
        text = text[1:-1].strip()
    if parts := _COMPLEX.fullmatch(text.replace("+-", "-")):
        imaginary = parts["imaginary"]
        return complex(float(parts["real"] or 0), float(imaginary + "1" * (imaginary in "+-")))
    return None


def is_number(cell: str) -> bool:
    """Whether a cell is a number with either decimal mark."""
    return number(cell, ".") is not None or number(cell, ",") is not None


def is_meant_as_number(cell: str) -> bool:
    """Whether a cell is a number, a spoilt one, or the mark of a missing one: anything but a name."""
    return bool(re.match(r"[\[(]*[+-]?[.,]?\d", cell) or _GAP.fullmatch(cell)) or is_number(cell)
