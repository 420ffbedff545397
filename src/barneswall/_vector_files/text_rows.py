"""From lines of data to rows of numbers: by NumPy's parser where that can be trusted, and else cell by cell."""

import itertools
import warnings
from typing import Any

import numpy as np

from barneswall._arrays import Array
from barneswall._vector_files import text_cells as cells
from barneswall._vector_files.text_layout import Layout
from barneswall._vector_files.text_lines import Block, may_have_comments
from barneswall._vector_files.text_numbers import is_number, number

# (A character that shows the need, theirs, NumPy's). Looking for one character is far quicker than for several.
_AS_NUMPY_WRITES_COMPLEX = ((" ", " + ", "+"), (" ", " - ", "-"), ("m", "im", "j"), ("i", "i", "j"), ("I", "I", "j"))


class RowParser:
    """`decimal` is None while no fraction has been seen. `is_grouped` allows the other mark between thousands."""

    def __init__(
        self, name: str, delimiter: str, layout: Layout, decimal: str | None, is_grouped: bool, is_complex: bool
    ) -> None:
        self._name, self._delimiter, self._layout = name, delimiter, layout
        self._decimal, self._is_grouped, self._is_complex = decimal, is_grouped, is_complex
        self._type = np.dtype(complex if is_complex else float)
        # With a field for every column, NumPy also checks each row's width.
        in_use = set(layout.used)
        runs = [
            (is_used, len(list(run))) for is_used, run in itertools.groupby(range(layout.columns), in_use.__contains__)
        ]
        self._record: Any = [
            (f"{i}", self._type if is_used else "U1", (count,)) for i, (is_used, count) in enumerate(runs)
        ]
        self._fields = [str(i) for i, (is_used, _) in enumerate(runs) if is_used]
        self._order = None if layout.used == sorted(in_use) else np.searchsorted(sorted(in_use), layout.used)

    def quickly(self, block: Block) -> Array | None:
        """The rows, if every line is a plain one; otherwise None."""
        text = given = "\n".join(block.texts)
        if (not block.is_clean and may_have_comments(text)) or not self._fields:
            return None
        if self._decimal == ",":
            if self._delimiter == "," or "." in text:
                return None
            text = text.replace(",", ".")
        if self._is_complex and self._delimiter != "," and "(" in text and "," in text:
            text = text.replace(",", "+").replace("+-", "-").replace(")", "j)")
        for sign, theirs, numpys in _AS_NUMPY_WRITES_COMPLEX if self._is_complex else ():
            text = text.replace(theirs, numpys) if sign in text else text
        lines = block.texts if text is given else text.split("\n")
        if block.is_clean:
            lines = [line.rstrip(";, \t") for line in lines]
        try:
            with warnings.catch_warnings(action="ignore"):  # Of blank lines.
                table = np.loadtxt(
                    lines, self._record, None, self._delimiter.strip(" ") or None, ndmin=1, quotechar='"'
                )
        except ValueError:
            return None
        if len(table) != len(lines):
            return None
        if self._decimal is None and "." in text:
            self._decimal = "."
        rows = np.hstack([table[name] for name in self._fields])
        return rows if self._order is None else rows[:, self._order]

    def slowly(self, block: Block) -> Array:
        """The rows of a clean block, or an error that names the first cell at fault."""
        rows = [self._row(*line) for line in zip(block.numbers, block.texts, strict=True)]
        return np.array(rows, self._type).reshape(len(rows), len(self._layout.used))

    def _row(self, line: int, text: str) -> list[complex]:
        layout, where = self._layout, f"{self._name}, line {line}"
        row = cells.split(text, self._delimiter)
        values = [self._value(row[i], f"{where}, value {k}") for k, i in enumerate(layout.used, 1) if i < len(row)]
        if len(row) != layout.columns:
            others = len(layout.used)
            raise ValueError(
                f"{where}: it has {len(row) - layout.columns + others} values, but the other rows have {others}"
            )
        return values

    def _value(self, cell: str, where: str) -> complex:
        if self._decimal is None and "." in cell:
            self._decimal = "."
        value = number(cell, self._decimal or ".", self._is_grouped)
        if value is None and is_number(cell):
            mark = "point" if self._decimal == "," else "comma"
            raise ValueError(f"{where}: {cell!r} has a decimal {mark}, unlike the values before it: see --decimal")
        if value is None and cell.strip(".…") == "" != cell:
            raise ValueError(f"{where}: an ellipsis stands for values that were not printed")
        if value is None:
            raise ValueError(f"{where}: {cell[:40]!r} is not a number" if cell else f"{where}: the cell is empty")
        if isinstance(value, complex) and not self._is_complex:
            raise ValueError(f"{where}: {cell!r} is complex, but the first rows are real: write those with +0j")
        return value
