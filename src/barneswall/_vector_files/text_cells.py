"""From a line of text to its cells, and what separates them."""

import csv
import re

from barneswall._vector_files.text_numbers import is_number

# A complex number with spaces in it: 1.5 + 2i from MATLAB and Julia, 1.5 + 2 I from Mathematica, 1. -2.j from NumPy.
_SIZE = r"[0-9.,/]{1,40}(?:[eE][+-]?[0-9]{1,4})?"
_SPACED_SIGN = re.compile(rf"(?<=[0-9.]) ?([+-]) {{1,8}}({_SIZE})(?: ?\*? ?)(im|[ijIJ])\b")
_PADDED_REAL_PART = re.compile(rf"(?<=[0-9.]) {{1,20}}(?=[+-]{_SIZE} {{0,20}}j)")
_PAIR = re.compile(r"\([^(),;]*,[^(),;]*\)")
_COMMA_BETWEEN = re.compile(r",(?!\d)|(?<![\d\s+-]),|\.|/")


def split(line: str, delimiter: str) -> list[str]:
    """A line's cells, unquoted, less any empty ones at its end. The delimiter " " is any run of spaces."""
    line = _SPACED_SIGN.sub(r"\1\2\3", line.rstrip(";, \t"))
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


def split_bracketed(text: str) -> list[str]:
    """The cells of a row from between brackets, where commas separate if there are any."""
    text = " ".join(text.split())
    if "," in text:
        return [cell.replace(" ", "") if cell[-1:] in "ijIm)" else cell for cell in split(text, ",")]
    return split(_PADDED_REAL_PART.sub("", text), " ")


def pieces(text: str) -> list[str]:
    """The start of some text, cut at anything that could be a separator."""
    return re.split(r"""[\s,;|"']+""", _PAIR.sub("0", _SPACED_SIGN.sub(r"\1\2\3", text[:2000])))


def is_mostly_numbers(row: list[str]) -> bool:
    probe = [cell for cell in row[:16] if cell]
    count = sum(map(is_number, probe))
    return 2 * count > len(probe) or (count > 0 and len(row) == 2 and is_number(row[1]))


def delimiter_of(lines: list[tuple[int, str]], name: str, decimal: str | None) -> str:
    """What separates the cells of these numbered lines."""
    # Titles, which may hold any punctuation, have no say.
    numeric = [line for line in lines[-50:] if is_mostly_numbers(pieces(line[1]))] or lines[-50:]
    texts = [re.sub(r'"[^"]*"', "0", _PAIR.sub("0", text)).rstrip(";, \t") for _, text in numeric]
    for delimiter in ";\t|":
        if sum(delimiter in text.strip() for text in texts) * 2 > len(texts):
            return delimiter
    if any('","' in text for _, text in numeric):
        return ","
    texts = [" ".join(split(text, " ")) for text in texts]
    if decimal == "," and not any(text.count(",") > text.count(" ") + 1 for text in texts):
        return " "
    if not any("," in text for text in texts):
        return "," if any(text.rstrip().endswith(",") or '","' in text for _, text in lines) else " "
    if decimal is None and not any(_COMMA_BETWEEN.search(text) for text in texts):
        if any(" " in text for text in texts):
            return " "  # 1,5 2,5
        if all(text.count(",") <= 1 for text in texts) and len(texts) > 1:
            number, text = next(line for line in numeric if "," in line[1])
            raise ValueError(
                f"{name}, line {number}: {text[:40]!r} may be two values, or one with a decimal comma: "
                "say which with --decimal . or --decimal ,"
            )
    return ","
