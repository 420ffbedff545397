"""From a file's rows to vectors: choosing columns, transposing, and cutting into blocks."""

import bisect
import functools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from barneswall._arrays import Namer
from barneswall._lattice import MAX_DIMENSION, BarnesWall
from barneswall._vector_files.account import Account
from barneswall._vector_files.vectors import CHUNK_VALUES, Chunk, Hints, Vectors, chosen_columns


def with_columns(vectors: Vectors, hints: Hints, account: Account) -> Vectors:
    """An array's columns that were asked for. Text picks its own, since the others need not be numbers."""
    if not hints.columns:
        return vectors
    used = chosen_columns(hints.columns, vectors.width, [], vectors.name)
    account.note(f"read {len(used)} of {vectors.width} columns")

    def renamed(place: Namer) -> Namer:
        return lambda row, column: place(row, None if column is None else used[column])

    chunks = (Chunk(chunk.rows[:, used], renamed(chunk.place), chunk.span) for chunk in vectors.chunks)
    return replace(vectors, width=len(used), chunks=chunks, shape=vectors.shape and (*vectors.shape[:-1], len(used)))


def shaped(vectors: Vectors, hints: Hints, account: Account) -> Vectors:
    """Rows whose width is that of a lattice, and of the one that was asked for."""
    parts = 2 if vectors.is_complex else 1
    if hints.transpose:
        vectors = _transposed(vectors, None if hints.blocks else MAX_DIMENSION)
    if hints.blocks or hints.raw_type:
        if hints.dimension is None:
            raise ValueError("--blocks and --raw need the dimension: add -n")
        return _in_blocks(vectors, BarnesWall(hints.dimension).dimension // parts)
    is_column = vectors.width == 1 and len(vectors.shape or (0, 0)) == 2 and not (parts == 2 == hints.dimension)
    if is_column and not hints.transpose:
        vectors = replace(_transposed(vectors, MAX_DIMENSION), shape=vectors.shape)
        account.note("its one column was read as one vector")
    n, count = vectors.width * parts, vectors.count
    if not _fits(n) or hints.dimension not in (None, n):
        raise ValueError(_width_error(vectors, hints, is_column))
    if count and _fits(count * parts) and 2 < count * parts < n and not (hints.transpose or hints.dimension):
        account.note(f"if the vectors are its columns, of BW{count * parts}, add --transpose")
    return vectors


def _fits(n: int) -> bool:
    return 2 <= n <= MAX_DIMENSION and n.bit_count() == 1


def _width_error(vectors: Vectors, hints: Hints, is_column: bool) -> str:
    parts, kind = (2, "complex values") if vectors.is_complex else (1, "values")
    n, count, wanted = vectors.width * parts, vectors.count, hints.dimension
    rows = "rows" if count is None else f"{count} row{'s' * (count != 1)}"
    found = (
        f"is one column of {vectors.width} {kind}" if is_column else f"has {rows} with {vectors.width} {kind} per row"
    )
    need = (
        f"-n asks for {wanted} real values"
        if wanted
        else f"a lattice needs a power of two from 2 to {MAX_DIMENSION} real values"
    )
    ways = []
    if count and not is_column and not hints.transpose and _fits(count * parts) and wanted in (None, count * parts):
        ways.append(f"--transpose reads the columns as vectors of BW{count * parts}")
    block = wanted or min(n & -n, MAX_DIMENSION)
    if n and _fits(block) and (n % block == 0 or block % n == 0):
        ways.append(f"-n {block} --blocks {'cuts' if block < n else 'joins'} them into vectors of BW{block}")
    if n > (kept := wanted or 1 << max(1, n.bit_length() - 1)) and kept <= MAX_DIMENSION and not is_column:
        ways.append(f"--columns picks {kept // parts} of them")
    return f"{vectors.name} {found}, but {need}" + (": " + "; ".join(ways) if ways else "")


def _transposed(vectors: Vectors, most_rows: int | None) -> Vectors:
    """It holds the whole file, which has few rows."""
    if len(vectors.shape or ()) > 2:
        raise ValueError(f"{vectors.name} has the shape {vectors.shape}, but --transpose is for a matrix")
    chunks, starts = [], [0]
    for chunk in vectors.chunks:
        chunks.append(chunk)
        starts.append(starts[-1] + len(chunk.rows))
        if most_rows and starts[-1] > most_rows:
            raise ValueError(
                f"{vectors.name} has {'one column' if vectors.width == 1 else 'columns'} of over {most_rows} values, "
                "which no lattice has: cut them up with -n and --blocks"
            )

    def place(first: int, row: int, column: int | None) -> str:
        if column is None:
            return f"{vectors.name}, column {first + row + 1},"
        number = bisect.bisect(starts, column) - 1
        return chunks[number].place(column - starts[number], first + row)

    def pieces() -> Iterator[Chunk]:
        step = max(1, CHUNK_VALUES // starts[-1])
        for first in range(0, vectors.width, step):
            rows = np.vstack([chunk.rows[:, first : first + step] for chunk in chunks]).T
            yield Chunk(
                rows, functools.partial(place, first), (first / vectors.width, (first + len(rows)) / vectors.width)
            )

    shape = vectors.shape and (vectors.width, starts[-1])
    return replace(vectors, width=starts[-1], chunks=pieces(), count=vectors.width, shape=shape)


def _in_blocks(vectors: Vectors, width: int) -> Vectors:
    """A block never takes the end of one row and the start of the next, unless it is made of whole rows."""
    if not vectors.width or (vectors.width % width and width % vectors.width):
        raise ValueError(f"{vectors.name} has {vectors.width} values per row, which do not cut into blocks of {width}")

    def refuse_leftovers(count: int) -> None:
        if count:
            raise ValueError(f"{vectors.name} ends with {count} values, too few for a last block of {width}")

    def place(chunk: Chunk, carried: int, row: int, column: int | None) -> str:
        at = row * width + (column or 0) - carried
        if at < 0:
            return f"a value shortly before {chunk.place(0, None)}"
        return chunk.place(at // vectors.width, None if column is None else at % vectors.width)

    def pieces() -> Iterator[Chunk]:
        left = None
        for chunk in vectors.chunks:
            values = chunk.rows.ravel() if left is None else np.concatenate([left, chunk.rows.ravel()])
            whole = len(values) // width * width
            if whole:
                namer = functools.partial(place, chunk, len(values) - chunk.rows.size)
                yield Chunk(values[:whole].reshape(-1, width), namer, chunk.span)
            left = values[whole:]
        refuse_leftovers(0 if left is None else len(left))

    count = None
    if vectors.count is not None:
        count, left_over = divmod(vectors.count * vectors.width, width)
        refuse_leftovers(left_over)
    return replace(vectors, width=width, chunks=pieces(), count=count, shape=None)
