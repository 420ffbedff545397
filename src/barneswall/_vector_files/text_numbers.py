"""From a cell to its number."""

import re

from barneswall._vector_files.text_lines import SHEET_ERROR

_UNSIGNED = r"(?:[0-9]{1,99}//?[0-9]{1,99}|(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[ed][+-]?[0-9]+)?|inf(?:inity)?|nan)"
_REAL = re.compile(rf"[+-]?{_UNSIGNED}")
_COMPLEX = re.compile(rf"(?:(?P<real>[+-]?{_UNSIGNED})(?=[+-]))?(?P<imaginary>[+-]?{_UNSIGNED}|[+-])\*?(?:im|[ij])")
_PAIR = re.compile(rf"\((?P<real>[+-]?{_UNSIGNED}),(?P<imaginary>[+-]?{_UNSIGNED})\)")  # Octave, Fortran and C++.
_GROUPED = {".": re.compile(r"[+-]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?")}
_GROUPED[","] = re.compile(r"[+-]?[1-9][0-9]{0,2}(\.[0-9]{3})+(,[0-9]*)?")
_GAP = re.compile(rf"na|n/a|null|none|missing|-+|\?|#+|{SHEET_ERROR}", re.IGNORECASE)


def number(cell: str, decimal: str, grouped: bool = False) -> float | complex | None:
    """A cell's value with this decimal mark, or None. `grouped` allows the other mark between thousands."""
    other, text = "," if decimal == "." else ".", cell.lower()
    if len(text) > 1000:
        return None
    if decimal == "." and (parts := _PAIR.fullmatch(text)):
        return complex(_real(parts["real"]), _real(parts["imaginary"]))
    if other in text:
        if not (grouped or decimal in text) or not _GROUPED[decimal].fullmatch(text):
            return None
        text = text.replace(other, "")
    text = text.replace(",", ".")
    if _REAL.fullmatch(text):
        return _real(text)
    if text.startswith("(") and text.endswith(")"):
        text = text[1:-1].strip()
    if parts := _COMPLEX.fullmatch(text.replace("+-", "-")):
        imaginary = parts["imaginary"]
        return complex(_real(parts["real"] or "0"), _real(imaginary + "1" * (imaginary in "+-")))
    return None


def _real(text: str) -> float:
    above, is_fraction, below = text.replace("//", "/").partition("/")
    if is_fraction:
        return int(above) / int(below) if int(below) else float("nan")
    return float(text.replace("d", "e"))  # Fortran writes 1.5d0.


def is_number(cell: str) -> bool:
    """Whether a cell is a number with either decimal mark."""
    return number(cell, ".") is not None or number(cell, ",") is not None


def is_meant_as_number(cell: str) -> bool:
    """Whether a cell is a number, a spoilt one, or the mark of a missing one: anything but a name."""
    return bool(re.match(r"[\[(]*[+-]?[.,]?\d", cell) or _GAP.fullmatch(cell)) or is_number(cell)


def decimal_mark(values: list[tuple[int, str]], delimiter: str, name: str) -> str | None:
    """The one that these cells, each with its line, are written with; None if none has a fraction."""
    marked = [(line, cell) for line, cell in values if "." in cell or "," in cell]
    # 1.234 and 1,234 may each be a thousand and more; any other shape shows which mark is the decimal one.
    for _, cell in marked:
        if not re.fullmatch(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", cell):
            return "." if _PAIR.fullmatch(cell) or number(cell, ",") is None else ","
    doubtful = next(((line, cell) for line, cell in marked if "," in cell), None)
    if doubtful:
        raise ValueError(
            f"{name}, line {doubtful[0]}: in {doubtful[1]!r} the comma may be a decimal mark, or group thousands: "
            "say which with --decimal , or --decimal ."
        )
    if delimiter == "," and not marked:
        for line, cell in values:
            if re.fullmatch(r"0\d+", cell):
                raise ValueError(
                    f"{name}, line {line}: {cell!r} looks like the digits after a decimal comma, but commas also "
                    "separate the values: save the file with semicolons, or pass --decimal . if all are integers"
                )
    return "." if marked else None
