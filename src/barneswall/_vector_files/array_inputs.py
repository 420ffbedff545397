"""Reading .npy files, MATLAB's, and raw samples."""

import functools
import io
import math
import warnings
from collections.abc import Callable, Iterator
from typing import Any, BinaryIO

import numpy as np

from barneswall._arrays import Array, Namer
from barneswall._numbers import array_place
from barneswall._vector_files.account import Account
from barneswall._vector_files.vectors import CHUNK_VALUES, Chunk, Vectors, chosen_variable, shifted

_MAX_MAT_VALUES = 2**28
_MAT_NUMBERS = {"double", "single", "logical", *(f"{u}int{bits}" for u in ("", "u") for bits in (8, 16, 32, 64))}


def read_npy(file: BinaryIO, name: str) -> Vectors:
    """Streams the array. An array of objects is refused unread, since it is a pickle."""
    try:
        is_first_version = np.lib.format.read_magic(file) == (1, 0)
        read_header = np.lib.format.read_array_header_1_0 if is_first_version else np.lib.format.read_array_header_2_0
        shape, is_fortran, dtype = read_header(file)
    except Exception as error:  # The header is parsed as Python, which fails in many ways.
        raise ValueError(f"{name} has a damaged .npy header: {error}") from None
    if dtype.kind not in "fiubc":
        kind = "pickled objects, and those are never loaded" if dtype.hasobject else f"values of type {dtype}"
        raise ValueError(f"{name} holds {kind}: save a plain array of numbers")
    start = file.tell()
    held, needed = file.seek(0, io.SEEK_END) - start, math.prod(shape) * dtype.itemsize
    if held != needed or min(shape, default=0) < 0:
        cause = "it was cut short" if held < needed else "it may hold a second array"
        raise ValueError(f"{name} has {held} bytes of data, but its shape {shape} needs {needed}: {cause}")

    def values(first: int, count: int) -> Array:
        file.seek(start + first * dtype.itemsize)
        return np.frombuffer(file.read(count * dtype.itemsize), dtype)

    def rows(first: int, count: int, shape: tuple[int, ...]) -> Array:
        width, total = shape[-1], math.prod(shape[:-1])
        if not is_fortran or total == 1:
            return values(first * width, count * width).reshape(count, width)
        if len(shape) == 2:
            return np.stack([values(column * total + first, count) for column in range(width)], axis=1)
        return _rows_of(np.memmap(file, dtype, "r", start, shape, "F"), first, count)

    return _vectors(name, shape, dtype, rows, lambda shape: functools.partial(array_place, name, shape[:-1]))


def read_mat(file: Any, name: str, variable: str | None, account: Account) -> Vectors:
    """Loads one numeric variable, whole: the format is compressed and stored by columns."""
    from scipy import io as scipy_io

    listed = {key: (shape, kind) for key, shape, kind in _mat_call(name, lambda: scipy_io.whosmat(file))}
    arrays = [key for key, (shape, kind) in listed.items() if kind in _MAT_NUMBERS and math.prod(shape) != 1]
    variable = chosen_variable(arrays, variable, name)
    account.note(f"read the variable {variable}")
    if math.prod(listed[variable][0]) > _MAX_MAT_VALUES:
        raise ValueError(f"{variable} in {name} has more than 2^28 values: save it as .npy or text, which stream")
    array = _mat_call(name, lambda: scipy_io.loadmat(file, variable_names=[variable])[variable])

    def namer(shape: tuple[int, ...]) -> Namer:
        def place(row: int, column: int | None) -> str:  # As MATLAB indexes, from 1.
            index = [str(i + 1) for i in np.unravel_index(row, shape[:-1])] if len(shape) > 1 else []
            return f"{name}: {variable}({', '.join([*index, ':' if column is None else str(column + 1)])})"

        return place

    def rows(first: int, count: int, shape: tuple[int, ...]) -> Array:
        return _rows_of(array.reshape(shape), first, count)

    return _vectors(name, array.shape, array.dtype, rows, namer)


def read_raw(file: BinaryIO, name: str, type_name: str, size: int | None) -> Vectors:
    """Bare samples, as one column. `size` is in bytes, if it is known."""
    try:
        dtype = np.dtype(type_name)
    except (TypeError, ValueError, SyntaxError):
        dtype = np.dtype(object)
    if dtype.kind not in "fiuc":
        raise ValueError(f"--raw takes a NumPy type such as float32, complex64, int16 or >f8, not {type_name!r}")

    def chunks() -> Iterator[Chunk]:
        first = 0
        while data := file.read(CHUNK_VALUES * dtype.itemsize):
            if len(data) % dtype.itemsize:
                raise ValueError(f"{name} ends within a sample, so it was cut short or is not of {dtype}")
            end = first + len(data) // dtype.itemsize
            span = (first * dtype.itemsize / size, end * dtype.itemsize / size) if size else None
            place = shifted(lambda row, column: f"{name}, sample {row + 1},", first)
            yield Chunk(np.frombuffer(data, dtype)[:, None], place, span)
            first = end

    count = None if size is None else size // dtype.itemsize
    return Vectors(name, 1, dtype.kind == "c", chunks(), count, is_single_precision=dtype.char in "fF")


def _mat_call(name: str, call: Callable[[], Any]) -> Any:
    try:
        with warnings.catch_warnings(action="error"):  # SciPy only warns of a variable that it cannot read.
            return call()
    except MemoryError:
        raise
    except Exception as error:  # A damaged file fails in many ways.
        raise ValueError(f"{name} is not a readable MATLAB file: {error}") from None


def _rows_of(array: Array, first: int, count: int) -> Array:
    array = np.atleast_2d(array)
    return np.asarray(array[np.unravel_index(np.arange(first, first + count), array.shape[:-1])])


def _vectors(
    name: str,
    shape: tuple[int, ...],
    dtype: np.dtype[Any],
    rows: Callable[[int, int, tuple[int, ...]], Array],
    namer: Callable[[tuple[int, ...]], Namer],
) -> Vectors:
    if not shape:
        raise ValueError(f"{name} holds a single number, not vectors")
    total = math.prod(shape[:-1])

    def chunks() -> Iterator[Chunk]:
        place, step = namer(shape), max(1, CHUNK_VALUES // max(1, shape[-1]))
        for first in range(0, total, step):
            count = min(step, total - first)
            span = first / total, (first + count) / total
            yield Chunk(rows(first, count, shape), shifted(place, first), span)

    return Vectors(name, shape[-1], dtype.kind == "c", chunks(), total, shape, dtype.char in "fF")
