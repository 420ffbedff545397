"""The Barnes-Wall lattices."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from barneswall import _checks, _instruction_sets
from barneswall._arrays import FLOAT64, MAX_MAGNITUDE, Array, Batch

MAX_DIMENSION = 4096


@dataclass(frozen=True)
class BarnesWall:
    """The Barnes-Wall lattice BW_n, for n = 2, 4, ... 4096.

    BW_2 is Z^2, and BW_2n is the set of (u, u + v) with u in BW_n and v in R BW_n, where R maps each
    pair of coordinates (a, b) to (a + b, a - b). `rotated=True` gives R BW_n, and `scale` multiplies
    every point. Methods that take points also take n/2 complex numbers, real and imaginary parts
    interleaved.

    >>> lattice = BarnesWall(16)
    >>> lattice.min_squared_distance, lattice.kissing_number
    (8.0, 4320)
    >>> BarnesWall(4).point([1, 0, 0, -1])
    array([ 1.,  1.,  1., -1.])
    """

    dimension: int
    rotated: bool = False
    scale: float = 1.0

    def __post_init__(self) -> None:
        n = _checks.integer("dimension", self.dimension, -(2**63))
        if not 2 <= n <= MAX_DIMENSION or n & (n - 1):
            raise ValueError(f"dimension must be a power of two from 2 to {MAX_DIMENSION}, not {n}")
        scale = _checks.real("scale", self.scale)
        if not 1e-30 <= scale <= 1e30:  # Keeps every accepted point within the range of float32.
            raise ValueError(f"scale must be positive, between 1e-30 and 1e30, not {scale}")
        object.__setattr__(self, "dimension", n)
        object.__setattr__(self, "rotated", _checks.boolean("rotated", self.rotated))
        object.__setattr__(self, "scale", scale)

    @classmethod
    def unit_volume(cls, dimension: int, rotated: bool = False) -> Self:
        """The lattice scaled so that its cell has volume 1."""
        plain = cls(dimension, rotated)
        return cls(dimension, rotated, 2.0 ** (-plain.log2_volume / plain.dimension))

    def __str__(self) -> str:
        name = f"{'R' if self.rotated else ''}BW{self.dimension}"
        return name if self.scale == 1 else f"{self.scale:.6g}*{name}"

    @property
    def basis(self) -> NDArray[np.float64]:
        """An upper triangular generator matrix: the points are `z @ basis` for integer rows z."""
        return self.point(np.eye(self.dimension, dtype=np.int8))

    @property
    def min_squared_distance(self) -> float:
        """The least squared distance between two points: n/2, doubled if rotated, times scale^2."""
        return (self.dimension if self.rotated else self.dimension / 2) * self.scale**2

    @property
    def packing_radius(self) -> float:
        """Half the least distance between two points."""
        return math.sqrt(self.min_squared_distance) / 2

    @property
    def log2_volume(self) -> float:
        """The base-2 logarithm of the volume of a cell, which itself overflows a float at large n."""
        return int(diagonal_exponents(self).sum()) + self.dimension * math.log2(self.scale)

    @property
    def coding_gain(self) -> float:
        """The least squared distance over vol^(2/n), as a ratio: sqrt(n/2)."""
        return math.sqrt(self.dimension / 2)

    @property
    def kissing_number(self) -> int:
        """The number of shortest nonzero vectors."""
        return math.prod(2**i + 2 for i in range(1, self.dimension.bit_length()))

    def noise_variance(self, vnr_db: float) -> float:
        """The noise variance per real dimension at `vnr_db` dB from the Poltyrev limit."""
        vnr_db = _checks.real("vnr_db", vnr_db)
        if abs(vnr_db) > 1000:
            raise ValueError(f"vnr_db must be between -1000 and 1000 dB, not {vnr_db}")
        cell = self.min_squared_distance / self.coding_gain
        return cell / (2 * math.pi * math.e * math.pow(10, vnr_db / 10))

    def point(self, z: ArrayLike) -> NDArray[np.float64]:
        """The points `z @ basis` for integer coordinates z of shape (..., n), in O(n log n) each."""
        batch = Batch(z, self.dimension, self, "z")
        if batch.is_complex:
            raise TypeError("z must hold integers, not complex numbers")
        points = np.empty((batch.count, self.dimension))
        for start, rows in batch.small_chunks():
            z, x = rows.astype(np.float64, copy=False), points[start : start + len(rows)]
            if (done := _instruction_sets.active.to_points(self.rotated, self.scale, z, x)) < len(z):
                is_whole = (np.isfinite(z[done]) & (z[done] == np.rint(z[done]))).all()
                fault = "is too large for float64 to hold its point" if is_whole else "is not all integers"
                raise ValueError(f"{batch.place(start + done)} {fault}")
        return batch.shaped(points)

    def coordinates(self, x: ArrayLike) -> NDArray[np.int64]:
        """The integers z with `point(z) == x`, in O(n log n) each. Other x raise a ValueError."""
        batch = Batch(x, self.dimension, self, "x")
        z = np.empty((batch.count, self.dimension), dtype=np.int64)
        for start, rows in batch.small_chunks():
            inside = self._solve(batch, start, rows, z[start : start + len(rows)])
            if not inside.all():
                raise ValueError(
                    f"{_first_failing(batch, start, inside)} is not a point of {self} to the precision of "
                    f"{batch.array.dtype}: decode it first, or pass it in the type that it was rounded to"
                )
        return z.reshape(*batch.array.shape[:-1], self.dimension)

    def contains(self, x: ArrayLike) -> NDArray[np.bool_]:
        """Whether each row of x is a lattice point, up to the rounding of its type, in O(n log n) each."""
        batch = Batch(x, self.dimension, self, "x")
        inside = np.empty(batch.count, dtype=np.bool_)
        for start, rows in batch.small_chunks():
            inside[start : start + len(rows)] = self._solve(batch, start, rows, None)
        return inside.reshape(batch.array.shape[:-1])[()]

    def _solve(self, batch: Batch, start: int, rows: Array, z: Array | None) -> Array:
        """Which rows are points. z gets their coordinates."""
        absolute = 1e-9 if rows.dtype == FLOAT64 else 1e-5
        # A power-of-two scale rounds nothing; any other leaves an error of a few units in the last place.
        relative = 0.0 if math.frexp(self.scale)[0] == 0.5 else 0.25 / MAX_MAGNITUDE[rows.dtype]
        x = rows.astype(np.float64, copy=False)
        if relative and (spacing := batch.coarse_spacing(rows)) is not None:
            batch.check(rows, start, self.scale)
            if not (resolved := spacing < self.scale / 2).all():
                raise ValueError(
                    f"{_first_failing(batch, start, resolved)} is too large for the precision of {batch.array.dtype} "
                    f"to tell the points of {self} apart: keep them in float32 or float64"
                )
            nearest = np.rint(x / self.scale) * self.scale
            x = np.where(np.abs(x - nearest) <= spacing, nearest, x)
        inside, limit = np.empty(len(x), dtype=np.bool_), batch.limit(self.scale)
        _instruction_sets.active.to_coordinates(self.rotated, self.scale, absolute, relative, limit, x, z, inside)
        if not inside.all():
            batch.check(rows, start, self.scale)
        return inside


def rounded_coordinates(lattice: BarnesWall, points: Array) -> NDArray[np.int64]:
    """`coordinates` for the rows that a decoder has returned, unchecked."""
    x = np.ascontiguousarray(points, np.float64)
    z = np.empty(x.shape, np.int64)
    _instruction_sets.active.to_coordinates(lattice.rotated, lattice.scale, 0, 0, 0, x, z, np.empty(len(x), np.bool_))
    return z


def diagonal_exponents(lattice: BarnesWall) -> NDArray[np.int64]:
    """The base-2 logarithms of the basis's diagonal, before scaling."""
    weights = np.bitwise_count(np.arange(lattice.dimension)).astype(np.int64)
    return (weights + lattice.rotated) // 2


def cubic_period(lattice: BarnesWall) -> float:
    """The least q for which the lattice contains q Z^n."""
    return lattice.scale * (1 << (lattice.dimension.bit_length() - 1 + lattice.rotated) // 2)


def lattice_for_width(width: int, is_complex: bool, name: str) -> BarnesWall:
    """The plain lattice whose vectors have `width` values; `name` is what holds them, for the message."""
    try:
        return BarnesWall(2 * width if is_complex else width)
    except ValueError:
        kind, least = ("complex values", 1) if is_complex else ("values", 2)
        raise ValueError(
            f"{name} has {width} {kind} per row, but a Barnes-Wall lattice needs a power of two "
            f"from {least} to {MAX_DIMENSION * least // 2}"
        ) from None


def checked_lattice(lattice: object) -> BarnesWall:
    """`lattice` itself, if it is one."""
    if not isinstance(lattice, BarnesWall):
        raise TypeError(f"lattice must be a BarnesWall, such as BarnesWall(64), not {lattice!r}")
    return lattice


def _first_failing(batch: Batch, start: int, passed: Array) -> str:
    return batch.place(start + int(np.argmin(passed.reshape(len(passed), -1).all(axis=1))))
