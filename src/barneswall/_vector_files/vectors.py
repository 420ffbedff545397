"""What every reader of a user's file produces."""

import re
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
    """An open file's rows. `count` is their number, if that is known, and `shape` that of its array, if it has one."""

    name: str
    width: int
    is_complex: bool
    chunks: Iterator[Chunk]
    count: int | None = None
    shape: tuple[int, ...] | None = None
    is_single_precision: bool = False


@dataclass(frozen=True)
class Hints:
    """What the user has said outright; None leaves it to the file."""

    dimension: int | None = None
    variable: str | None = None
    raw_type: str | None = None
    decimal: str | None = None
    header: bool | None = None
    index: bool | None = None
    columns: str | None = None
    transpose: bool = False
    blocks: bool = False


def shifted(place: Namer, start: int) -> Namer:
    """Names places in the rows from `start` on."""
    return lambda row, column: place(start + row, column)


def chosen_columns(text: str, width: int, names: Sequence[str], name: str) -> list[int]:
    """From 0, the columns that "2-5,7" or "I,Q" asks for. Numbers count from 1, and a range may lack its end."""
    chosen: list[int] = []
    for item in map(str.strip, text.split(",")):
        if span := re.fullmatch(r"([0-9]{1,9})(?:[-:]([0-9]{0,9}))?", item):
            first, last = int(span[1]), int(span[1] if span[2] is None else span[2] or width)
            if not 1 <= first <= last <= width:
                raise ValueError(f"{name} has columns 1 to {width}, but --columns asks for {item}")
            chosen += range(first - 1, last)
        elif item and names.count(item) == 1:
            chosen.append(names.index(item))
        else:
            known = f"; its header has {', '.join(filter(None, names[:12]))}" if any(names) else ""
            raise ValueError(f"{name} has no one column named {item!r}: give numbers such as 2-5,7{known}")
    return chosen


def chosen_variable(arrays: list[str], wanted: str | None, name: str) -> str:
    """The only numeric array of a file, or the one that --variable names."""
    if wanted is None and len(arrays) == 1:
        return arrays[0]
    if wanted is None or wanted not in arrays:
        advice = f"choose one of {', '.join(arrays[:20])} with --variable" if arrays else "save a full numeric matrix"
        found = f"{len(arrays)} numeric arrays" if wanted is None else f"no numeric array named {wanted!r}"
        raise ValueError(f"{name} holds {found}: {advice}")
    return wanted
