"""Which of a text file's first lines are headings, and which columns hold values. Where that is open, it asks."""

import re
from collections import Counter
from dataclasses import dataclass

from barneswall._vector_files import text_cells as cells
from barneswall._vector_files.account import Account
from barneswall._vector_files.text_numbers import is_meant_as_number, is_number
from barneswall._vector_files.vectors import Hints, chosen_columns

Row = tuple[int, list[str]]  # A line's number, and its cells.

_VOTERS = 300  # The rows that decide the width: more than any title, and quick to look at.


@dataclass(frozen=True)
class Layout:
    """After the headings each row has so many `columns`, of which those in `used` are its values."""

    headings: int
    columns: int
    used: list[int]


def layout_of(rows: list[Row], name: str, hints: Hints, account: Account) -> Layout:
    """For a file that starts with these rows."""
    widths = Counter(len(row) for _, row in reversed(rows[:_VOTERS]) if cells.is_mostly_numbers(row))
    if not widths and not hints.columns:
        example = f": line {rows[0][0]} is {' '.join(rows[0][1])[:40]!r}" if rows else ""
        raise ValueError(f"{name} has no rows of numbers{example}")
    columns = (widths or Counter([len(rows[-1][1]) if rows else 0])).most_common(1)[0][0]
    headings = next((i for i, (_, row) in enumerate(rows) if not _is_heading(row, columns, hints)), len(rows))
    names = rows[headings - 1][1] if headings else []
    # A row of names is the header, unless it repeats itself, as the upper of two levels does.
    if headings < len(rows) and (len(names) != columns or len(set(names)) < columns):
        headings += _is_numbered_header(rows[headings:], columns, len(names) == columns, name, hints)
    for number, _ in rows[:headings]:
        account.set_aside(number, "read as a heading")
    if headings == len(rows):
        raise ValueError(f"{name} has a header but no rows of numbers" if rows else f"{name} has no rows of numbers")

    names = rows[headings - 1][1] if headings else []
    names = [""] * (columns - len(names)) + names if columns - len(names) in (0, 1) and names else []
    if hints.columns:
        used = chosen_columns(hints.columns, columns, names, name)
        account.note(f"read {len(used)} of {columns} columns")
    else:
        labels = _label_columns(names, [row for _, row in rows[headings:]], columns, name, hints)
        used = list(range(labels, columns))
        if labels:
            account.note(
                f"the first {f'{labels} columns were' if labels > 1 else 'column was'} read as the rows' names"
            )
    return Layout(headings, columns, used)


def _is_heading(row: list[str], columns: int, hints: Hints) -> bool:
    """A title or a row of names. A row of data with a slip in it must not pass for one."""
    if any(cells.is_mostly_numbers(pieces) and len(pieces) > 2 for pieces in map(cells.pieces, row)):
        return False  # A stray quote has made one cell of several values.
    numbers, words = sum(map(is_number, row)), sum(_is_word(cell) for cell in row)
    if len(row) == columns:
        return not any(map(is_meant_as_number, row)) or (2 * words > columns and not hints.columns)
    return numbers == 0 or (2 * numbers <= sum(map(bool, row)) and words > 0 and "." not in row[0] * is_number(row[0]))


def _is_word(cell: str) -> bool:
    return bool(re.match(r"[^\W\d](?![.,]?\d)", cell)) and not is_meant_as_number(cell)


def _is_numbered_header(rows: list[Row], columns: int, is_lower_level: bool, name: str, hints: Hints) -> bool:
    """Whether the first row only numbers the columns, as pandas does, after the names of any index."""
    number, first = rows[0]
    labels = _unnumbered(first)
    could_be = (
        all(cell.isdecimal() for cell in first)
        if is_lower_level
        else _counts_up(first[labels:]) and labels < len(first)
    )
    if hints.header is not None:
        return hints.header and (could_be or not is_lower_level)
    is_beside_an_index = labels > 0 or len(first) < columns
    if not could_be or columns - len(first) not in (0, 1) or (is_beside_an_index and first[labels] != "0" and first[0]):
        return False
    if is_beside_an_index:
        return True
    if len(rows) == 1 or columns == 1:  # In a column, a leading 0 is a header only if the vector is whole without it.
        return len(rows) > 2 and _is_power_of_two(len(rows) - 1) and not hints.blocks
    stands_out = first[0] == "0" and not _are_whole([cell for _, row in rows[1:] for cell in row])
    if stands_out != is_lower_level:
        return stands_out
    raise ValueError(
        f"{name}, line {number}: {' '.join(first[:4])!r}... may be a vector, or the numbers of the columns: "
        "say which with --no-header or --header"
    )


def _label_columns(names: list[str], data: list[list[str]], columns: int, name: str, hints: Hints) -> int:
    """How many columns at the left only name the rows."""
    firsts = [row[0] if row else "" for row in data]
    unnamed = next((i for i, cell in enumerate(names) if cell), 0)
    marked = (
        _unnumbered(names) if names and _counts_up(names[_unnumbered(names) :]) and names[-1].isdecimal() else unnamed
    )
    if hints.index is not None:
        return max(1, marked) if hints.index else 0
    if marked or columns == 1:
        return marked
    title = names[0].lower() if names else ""
    if title in ("index", "unnamed: 0") or not any(map(is_meant_as_number, firsts)):
        return 1
    if title in ("id", "row") and _are_whole(firsts):
        return 1
    if not _counts_up(firsts) or (len(data) == 1 and not names):
        return 0
    is_free = hints.transpose or hints.blocks
    if columns > 2 and not is_free:  # Only one of the two readings has a lattice.
        return int(_is_power_of_two(columns - 1))
    is_telling = len(data) > 2 or (len(data) == 2 and not _are_whole([cell for row in data for cell in row]))
    if is_telling and (is_free or _is_power_of_two(len(data))):
        raise ValueError(f"{name}: the first column may be values, or the rows' numbers: say --no-index or --index")
    return 0


def _unnumbered(row: list[str]) -> int:
    return next((i for i, cell in enumerate(row) if is_meant_as_number(cell)), len(row))


def _are_whole(texts: list[str]) -> bool:
    return all(re.fullmatch(r"[+-]?\d*", text) for text in texts)


def _counts_up(texts: list[str]) -> bool:
    return any(texts == [str(start + i) for i in range(len(texts))] for start in (0, 1))


def _is_power_of_two(count: int) -> bool:
    return count.bit_count() == 1
