"""Streaming the rows of a text file through its stages: lines, cells, layout, numbers."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TextIO

from barneswall._arrays import Namer
from barneswall._vector_files import text_cells as cells
from barneswall._vector_files.account import Account
from barneswall._vector_files.text_brackets import Unbracketer, has_brackets
from barneswall._vector_files.text_layout import layout_of
from barneswall._vector_files.text_lines import BLOCK_CHARACTERS, Block, blocks_of, cleaned, pieces_of
from barneswall._vector_files.text_numbers import decimal_mark, number
from barneswall._vector_files.text_rows import RowParser
from barneswall._vector_files.vectors import Chunk, Hints, Vectors

_LAYOUT_CELLS = 2**13  # Enough to hold the longest vector as a column with its index, and quick beside a large file.
_LAYOUT_LINES = 60  # At least, so that titles are outvoted.


def read_text(
    file: TextIO,
    name: str,
    hints: Hints,
    account: Account,
    fraction: Callable[[], float | None] = lambda: None,
    span: range | None = None,
) -> Vectors:
    """The rows in a text file, or in a `span` of its lines. `fraction` says how much of it has been read."""
    pieces = pieces_of(file)
    start = next(pieces, "")
    pieces, delimiter = itertools.chain([start], pieces), None
    if span is None and has_brackets(start):
        blocks, delimiter = Unbracketer(name, hints, account).blocks(pieces), ","
    else:
        blocks = blocks_of(pieces, name) if span is None else _within(blocks_of(pieces, name), span)
    if span or delimiter:  # A program wrote these rows, so they have no header and no names.
        hints = replace(hints, header=bool(hints.header), index=bool(hints.index), decimal=".")

    sample, is_whole = _sample(blocks, name, account)
    lines = list(zip(sample.numbers, sample.texts, strict=True))
    delimiter = delimiter or cells.delimiter_of(lines, name, hints.decimal)
    most = max(_LAYOUT_LINES, _LAYOUT_CELLS // len(cells.split(lines[-1][1], delimiter) or [""]) + 2) if lines else 0
    rows = [(line, cells.split(text, delimiter)) for line, text in lines[:most]]
    layout = layout_of(rows, name, hints, account)

    data = sample[layout.headings :]
    unusual = (line for line in lines[most:] if _is_unusual(line[1], delimiter))
    later = [(line, cells.split(text, delimiter)) for line, text in itertools.islice(unusual, _LAYOUT_LINES)]
    values = [(line, row[i]) for line, row in rows[layout.headings :] + later for i in layout.used if i < len(row)]
    decimal = hints.decimal or decimal_mark(values, delimiter, name)
    is_complex = any(isinstance(number(cell, decimal or "."), complex) for _, cell in values if cell[-1:] in "ijIJm)")
    parser = RowParser(name, delimiter, layout, decimal, hints.decimal is not None, is_complex)

    def chunks() -> Iterator[Chunk]:
        before = 0.0
        for block in itertools.chain([data], blocks):
            found = parser.quickly(block) if block.texts else None
            if found is None:
                block = cleaned(block, name, account)
                if not block.texts:
                    continue
                found = parser.quickly(block)
            now = fraction()
            span = None if now is None else (before, now)
            yield Chunk(parser.slowly(block) if found is None else found, _namer(name, block), span)
            before = now or 0.0

    return Vectors(name, len(layout.used), is_complex, chunks(), len(data.texts) if is_whole else None)


def _is_unusual(text: str, delimiter: str) -> bool:
    """Whether a line may be the first to show a complex number or a decimal comma."""
    return (delimiter != "," and "," in text) or any(mark in text for mark in "ijIJ(")


def _sample(blocks: Iterator[Block], name: str, account: Account) -> tuple[Block, bool]:
    """The first lines with any content, and whether they are all."""
    numbers: list[int] = []
    texts: list[str] = []
    characters = 0
    for block in blocks:
        block = cleaned(block, name, account)
        numbers += block.numbers
        texts += block.texts
        characters += sum(map(len, block.texts)) + len(block.texts)
        if (
            characters >= BLOCK_CHARACTERS // 2 and len(texts) > 2
        ):  # Even after a very long line, a row of data is seen.
            return Block(numbers, texts, is_clean=True), False
    return Block(numbers, texts, is_clean=True), True


def _within(blocks: Iterator[Block], span: range) -> Iterator[Block]:
    return (block[max(0, span.start - block.numbers[0]) : max(0, span.stop - block.numbers[0])] for block in blocks)


def _namer(name: str, block: Block) -> Namer:
    def place(row: int, column: int | None) -> str:
        return f"{name}, line {block.numbers[row]}" + ("" if column is None else f", value {column + 1},")

    return place
