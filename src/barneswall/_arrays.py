"""The one input path: whatever a user passes as vectors becomes checked rows of real numbers."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from barneswall._numbers import array_place, as_numbers

Array = NDArray[Any]
Namer = Callable[[int, int | None], str]

FLOAT32, FLOAT64 = np.dtype(np.float32), np.dtype(np.float64)

# Up to this magnitude, in units of the lattice's scale, a type's numbers are at most 1/8 apart.
MAX_MAGNITUDE: dict[np.dtype[Any], float] = {FLOAT32: 2.0**20, FLOAT64: 2.0**49}

_CHUNK_VALUES = 1 << 19  # 4 MB of float64: small beside any batch that matters, and enough to share among threads.
_SMALL_CHUNK_VALUES = 1 << 16  # Stays in cache, with its temporaries.
_SECONDS_PER_VALUE_BEFORE_CHECK = 2e-8  # Ten to twenty times what checking one takes.


class Batch:
    """Vectors of shape (..., n), or complex ones of shape (..., n/2), seen as `count` rows of n reals.

    `dtype` is the type to compute in: float32 for float32 and complex64, otherwise float64.
    For error messages, `owner` names what fixes the width, and `namer(row, column or None)` may name a place.
    """

    __slots__ = ("_check_at", "array", "count", "dtype", "is_complex", "name", "namer", "width")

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
        self._check_at: float | None = None

    def chunks(self) -> Iterable[tuple[int, Array]]:
        """Pairs (index of the first row, C-contiguous rows of `dtype`), converted a few MB at a time."""
        flags = self.array.flags
        if flags.c_contiguous and flags.aligned and self.array.dtype == self._element_type():
            return ((0, self._as_rows(self.array)),)
        return self.small_chunks(_CHUNK_VALUES)

    def small_chunks(self, values: int = _SMALL_CHUNK_VALUES) -> Iterator[tuple[int, Array]]:
        """As `chunks`, but never more than so many values, or one row: for work that makes temporaries."""
        start = 0
        for piece in _pieces(self.array, values):
            with np.errstate(over="ignore"):  # Long doubles past float64 are refused later, as infinite.
                rows = self._as_rows(np.require(piece, self._element_type(), ["C", "A"]))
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
        for start, rows in self.small_chunks():
            self.check(rows, start, scale)
        self._check_at = math.inf

    def check_when_due(self, scale: float) -> None:
        """`check_all`, once a call has run so long that this adds little. Then a bad last row wastes no long run."""
        if self._check_at is None:
            self._check_at = time.monotonic() + _SECONDS_PER_VALUE_BEFORE_CHECK * self.count * self.width
        elif time.monotonic() > self._check_at:
            self.check_all(scale)

    def only_row(self, scale: float) -> Array:
        """The checked input as an array of shape (1, n), for functions of one vector."""
        if self.count != 1:
            raise ValueError(f"{self.name} must be one vector, but it has {self.count} rows: pass them one at a time")
        ((_, row),) = self.chunks()
        self.check(row, 0, scale)
        return row

    def coarse_spacing(self, rows: Array) -> Array | None:
        """If the input's type is a float of under 32 bits: the step from each value to the next of that type."""
        given = self.array.dtype
        if given.itemsize > 2 or np.array(0.5).astype(given) != 0.5:
            return None
        size = np.abs(rows)
        return np.asarray(np.nextafter(size.astype(given), np.array(np.inf).astype(given)).astype(np.float64) - size)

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


def _pieces(array: Array, values: int) -> Iterator[Array]:
    """Views of bounded size that cover the rows of `array` in order; a reshape could copy all of it."""
    if array.size <= values or array.ndim == 1:
        yield array
    elif (step := values // array[0].size) > 0:
        for start in range(0, len(array), step):
            yield array[start : start + step]
    else:
        for part in array:
            yield from _pieces(part, values)
