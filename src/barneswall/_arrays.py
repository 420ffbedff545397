"""The one input path: whatever a user passes as vectors becomes checked rows of real numbers."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
Namer = Callable[[int, int | None], str]

FLOAT32, FLOAT64 = np.dtype(np.float32), np.dtype(np.float64)

# Up to this magnitude, in units of the lattice's scale, a type's numbers are at most 1/8 apart.
MAX_MAGNITUDE: dict[np.dtype[Any], float] = {FLOAT32: 2.0**20, FLOAT64: 2.0**49}

_CHUNK_VALUES = 1 << 19  # 4 MB of float64: small beside any batch that matters, and enough to share among threads.


def as_numbers(values: ArrayLike, name: str) -> Array:
    """`values` as a numeric array, without a copy where it is one already."""
    if type(values) is np.ndarray and values.dtype.kind in "fiubc":
        return values
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries: fill them or drop their rows")
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{name} is not a rectangular array of numbers: {_ragged(values) or error}") from None
    if array.dtype.kind == "O" and not any(isinstance(v, str | bytes | None) for v in array.flat):
        for dtype in (np.float64, np.complex128):
            try:
                return array.astype(dtype)
            except OverflowError:
                raise ValueError(f"{name} holds an integer too large for float64") from None
            except (TypeError, ValueError):
                continue
    if array.dtype.kind not in "fiubc":
        raise TypeError(f"{name} must hold numbers, but its type is {array.dtype}")
    return array


def _ragged(values: Any) -> str | None:
    try:
        lengths = [len(row) for row in values]
    except TypeError:
        return None
    for index, length in enumerate(lengths):
        if length != lengths[0]:
            return f"row {index} has {length} values, but row 0 has {lengths[0]}"
    return None


class Batch:
    """Vectors of shape (..., n), or complex ones of shape (..., n/2), seen as `count` rows of n reals.

    `dtype` is the type to compute in: float32 for float32 and complex64, otherwise float64.
    For error messages, `owner` names what fixes the width, and `namer(row, column or None)` may name a place.
    """

    __slots__ = ("array", "count", "dtype", "is_complex", "name", "namer", "width")

    def __init__(
        self, values: ArrayLike, width: int, owner: object, name: str = "y", namer: Namer | None = None
    ) -> None:
        self.array = array = as_numbers(values, name)
        self.name, self.namer, self.width = name, namer, width
        self.is_complex = array.dtype.kind == "c"
        self.dtype: np.dtype[Any] = FLOAT32 if array.dtype.char in "fF" else FLOAT64
        needed = width // 2 if self.is_complex else width
        kind = "complex values" if self.is_complex else "values"
        if array.ndim == 0:
            raise ValueError(f"{name} is a single number, but {owner} needs {needed} {kind} per row")
        if array.shape[-1] != needed:
            if array.shape != (0,):
                raise ValueError(f"{name} has {array.shape[-1]} {kind} per row, but {owner} needs {needed}")
            self.array = array.reshape(0, needed)  # An empty list is an empty batch.
        self.count = array.size // needed

    def chunks(self) -> Iterable[tuple[int, Array]]:
        """Pairs (index of the first row, C-contiguous rows of `dtype`), converted a few MB at a time."""
        flags = self.array.flags
        if flags.c_contiguous and flags.aligned and self.array.dtype == self._element_type():
            return ((0, self._as_rows(self.array)),)
        return self._converted_chunks()

    def _converted_chunks(self) -> Iterator[tuple[int, Array]]:
        start = 0
        for piece in _pieces(self.array):
            with np.errstate(over="ignore"):  # Long doubles past float64 are refused later, as infinite.
                rows = self._as_rows(np.array(piece, dtype=self._element_type(), order="C"))
            yield start, rows
            start += len(rows)

    def check(self, rows: Array, start: int, scale: float) -> None:
        """Raises a ValueError for the first of `rows` that is not finite, or too large for its type."""
        limit = self.limit(scale)
        if rows.size > 0 and not (-limit <= rows.min() and rows.max() <= limit):
            raise self.first_fault(rows, start, scale)

    def first_fault(self, rows: Array, start: int, scale: float) -> ValueError:
        """The error for rows that are known to fail `check`."""
        limit = self.limit(scale)
        row, column = divmod(int(np.argmin(np.abs(rows) <= limit)), self.width)
        value = float(rows[row, column])
        where = self.place(start + row, column // 2 if self.is_complex else column)
        if math.isnan(value):
            return ValueError(f"{where} is NaN")
        if math.isinf(value):
            return ValueError(f"{where} is infinite")
        way_out = "use float64" if self.dtype == FLOAT32 else "subtract a nearby lattice point first"
        return ValueError(
            f"{where} is {value:.6g}, too large for {self.dtype} to resolve the lattice "
            f"(the limit is {limit:.6g}): {way_out}"
        )

    def check_all(self, scale: float) -> None:
        """`check` on every row."""
        for start, rows in self.chunks():
            self.check(rows, start, scale)

    def only_row(self, scale: float) -> Array:
        """The checked input as an array of shape (1, n), for functions of one vector."""
        if self.count != 1:
            raise ValueError(f"{self.name} must be one vector, but it has {self.count} rows: pass them one at a time")
        ((_, row),) = self.chunks()
        self.check(row, 0, scale)
        return row

    def limit(self, scale: float) -> float:
        """The largest magnitude accepted for a lattice of this scale."""
        return MAX_MAGNITUDE[self.dtype] * scale

    def place(self, row: int, column: int | None = None) -> str:
        """How messages refer to a row or a value: by its index in the caller's array."""
        if self.namer:
            return self.namer(row, column)
        return array_place(self.name, self.array.shape[:-1], row, column)

    def shaped(self, rows: Array) -> Array:
        """One real row per input row, in the input's form: its leading axes, and complex if it was."""
        return self.typed(rows).reshape(self.array.shape)

    def typed(self, rows: Array) -> Array:
        """Real rows of `dtype`, as complex ones if the input was complex."""
        return rows.view(self._element_type()) if self.is_complex else rows

    def _element_type(self) -> np.dtype[Any]:
        return np.result_type(self.dtype, np.complex64) if self.is_complex else self.dtype

    def _as_rows(self, array: Array) -> Array:
        return (array.view(self.dtype) if self.is_complex else array).reshape(-1, self.width)


def array_place(name: str, leading: tuple[int, ...], row: int, column: int | None) -> str:
    """Words for row number `row`, or a value in it, of an array with these leading axes."""
    index = tuple(map(int, np.unravel_index(row, leading))) if len(leading) > 1 else row
    return f"row {index} of {name}" + ("" if column is None else f", column {column},")


def _pieces(array: Array) -> Iterator[Array]:
    """Views of bounded size that cover the rows of `array` in order; a reshape could copy all of it."""
    if array.size <= _CHUNK_VALUES or array.ndim == 1:
        yield array
    elif (step := _CHUNK_VALUES // array[0].size) > 0:
        for start in range(0, len(array), step):
            yield array[start : start + step]
    else:
        for part in array:
            yield from _pieces(part)
