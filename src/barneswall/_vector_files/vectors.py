"""What every reader of a user's file produces."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from barneswall._arrays import Array, Namer

CHUNK_VALUES = 2**18


@dataclass(frozen=True)
class Chunk:
    """Some consecutive rows. `span` is the part of the file that they cover, as fractions, if known."""

    rows: Array
    place: Namer
    span: tuple[float, float] | None

    def fraction(self, rows_done: int) -> float | None:
        return self.span and self.span[0] + (self.span[1] - self.span[0]) * rows_done / len(self.rows)


@dataclass(frozen=True)
class Vectors:
    """An open file. `shape` is that of its array, if it has one; `notes` says what was not read as data."""

    name: str
    width: int
    is_complex: bool
    chunks: Iterator[Chunk]
    shape: tuple[int, ...] | None = None
    is_single_precision: bool = False
    notes: Sequence[str] = ()


def shifted(place: Namer, start: int) -> Namer:
    """Names places in the rows from `start` on."""
    return lambda row, column: place(start + row, column)


def is_column(width: int, is_complex: bool, dimension: int | None) -> bool:
    """Whether rows of this width are one vector written downwards. Complex ones may be asked for as BW2."""
    return width == 1 and not (is_complex and dimension == 2)
