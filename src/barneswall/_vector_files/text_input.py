"""Streaming the rows of a text file. Every line is data, empty, a comment or a reported heading."""

import itertools
from collections.abc import Callable, Iterator
from typing import TextIO

import numpy as np

from barneswall._arrays import Array
from barneswall._lattice import MAX_DIMENSION
from barneswall._vector_files import text_cells as cells
from barneswall._vector_files.text_layout import Line, TextHints, TextLayout, detect_layout
from barneswall._vector_files.vectors import Chunk, Vectors, is_column

MAX_LINE_LENGTH = 2**20
_BATCH_CHARACTERS, _BATCH_LINES = 2**20, 2**14
_SAMPLE_CHARACTERS = 2**18


def read_text(
    file: TextIO, name: str, hints: TextHints, dimension: int | None, fraction: Callable[[], float | None]
) -> Vectors:
    """The vectors in a text file; `fraction` says how much of it has been read."""
    lines = _lines(file, name)
    sample = _take(lines, _SAMPLE_CHARACTERS)
    sample += itertools.islice(lines, 2)  # Even after a very long line, a row of data is seen.
    layout = detect_layout(sample, name, hints)
    parser = _Parser(layout, name, hints)
    lines = itertools.chain(sample[layout.heading_lines :], lines)

    headings = sample[: layout.heading_lines]
    notes = [f"line {number} was read as a heading: {text[:40]!r}" for number, text in headings[:5]]
    notes += [f"so were the lines down to {number}" for number, _ in headings[5:][-1:]]
    notes += ["the first column was read as the rows' names"] * layout.has_index

    if is_column(layout.width, layout.is_complex, dimension):
        column = list(itertools.islice(lines, MAX_DIMENSION + 1))
        vector = parser.rows(column).T
        if len(column) > MAX_DIMENSION or len(column).bit_count() != 1:
            count = f"over {MAX_DIMENSION}" if len(column) > MAX_DIMENSION else len(column)
            raise ValueError(f"{name} is one column of {count} values, but a vector needs a power of two up to 4096")
        chunk = Chunk(vector, lambda _, value: f"{name}, line {column[value or 0][0]},", None)
        return Vectors(name, len(column), layout.is_complex, iter([chunk]), notes=notes)

    def chunks() -> Iterator[Chunk]:
        before = 0.0
        while batch := _take(lines, _BATCH_CHARACTERS):
            now = fraction()
            yield Chunk(parser.rows(batch), parser.namer(batch), None if now is None else (before, now))
            before = now or 0.0

    return Vectors(name, layout.width, layout.is_complex, chunks(), notes=notes)


def _lines(file: TextIO, name: str) -> Iterator[Line]:
    for number, line in enumerate(iter(lambda: file.readline(MAX_LINE_LENGTH + 2), ""), 1):
        if len(line.rstrip("\n")) > MAX_LINE_LENGTH:
            raise ValueError(
                f"{name}, line {number}: longer than {MAX_LINE_LENGTH} characters; write one vector a line"
            )
        if text := cells.content(line):
            yield number, text


def _take(lines: Iterator[Line], characters: int) -> list[Line]:
    taken = []
    for line in lines:
        taken.append(line)
        characters -= len(line[1])
        if characters <= 0 or len(taken) == _BATCH_LINES:
            break
    return taken


class _Parser:
    def __init__(self, layout: TextLayout, name: str, hints: TextHints) -> None:
        self._layout, self._name = layout, name
        self._decimal, self._grouped = layout.decimal, hints.decimal is not None

    def namer(self, lines: list[Line]) -> Callable[[int, int | None], str]:
        def place(row: int, column: int | None) -> str:
            return f"{self._name}, line {lines[row][0]}" + ("" if column is None else f", value {column + 1},")

        return place

    def rows(self, lines: list[Line]) -> Array:
        plain = self._plain_rows(lines)
        if plain is not None:
            return plain
        return np.array([self._row(*line) for line in lines], dtype=complex if self._layout.is_complex else float)

    def _plain_rows(self, lines: list[Line]) -> Array | None:
        """NumPy's fast parser, for lines that hold nothing but numbers and separators; otherwise None."""
        layout, texts = self._layout, [text for _, text in lines]
        if layout.is_complex or (self._decimal == "," and (layout.delimiter == "," or any("." in t for t in texts))):
            return None
        if self._decimal == ",":
            texts = [text.replace(",", ".") for text in texts]
        try:
            rows = np.loadtxt(texts, delimiter=layout.delimiter.strip(" ") or None, comments=None, ndmin=2)
        except ValueError:
            return None
        return rows[:, int(layout.has_index) :] if rows.shape == (len(lines), layout.width + layout.has_index) else None

    def _row(self, number: int, text: str) -> list[complex]:
        layout, where = self._layout, f"{self._name}, line {number}"
        row = cells.split(text, layout.delimiter)[layout.has_index :]
        values = [self._value(cell, f"{where}, value {column}") for column, cell in enumerate(row, 1)]
        if len(values) != layout.width:
            raise ValueError(f"{where}: it has {len(values)} values, but the other rows have {layout.width}")
        return values

    def _value(self, cell: str, where: str) -> complex:
        if self._decimal is None and "." in cell:
            self._decimal = "."
        value = cells.number(cell, self._decimal or ".", self._grouped)
        if value is None and cells.is_number(cell):
            mark = "point" if self._decimal == "," else "comma"
            raise ValueError(f"{where}: {cell!r} has a decimal {mark}, unlike the values before it: see --decimal")
        if value is None:
            raise ValueError(f"{where}: {cell[:40]!r} is not a number" if cell else f"{where}: the cell is empty")
        if isinstance(value, complex) and not self._layout.is_complex:
            raise ValueError(f"{where}: {cell!r} is complex, but the first rows are real: write those with +0j")
        return value
