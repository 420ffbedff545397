"""The base of the decoders that are written in NumPy."""

from abc import abstractmethod
from typing import Any

import numpy as np

from barneswall._arrays import FLOAT32, FLOAT64, Array, Batch
from barneswall._butterflies import rotate
from barneswall._decoders.base import BatchDecoder
from barneswall._decoders.kernels import Request
from barneswall._interrupt import poll
from barneswall._lattice import BarnesWall

# Beyond this, in units of the scale, dividing by it would round too much: the offset comes off first.
_NEAR = {FLOAT32: 2**7, FLOAT64: 2**16}


class PlainDecoder(BatchDecoder):
    """A decoder that sees only plain BW_n, in float64, near the origin."""

    def _decode_batch(self, batch: Batch, threads: int | None) -> Array:
        batch.check_all(self.lattice.scale)
        return super()._decode_batch(batch, threads)

    def _decode_rows(self, request: Request, points: Array) -> None:
        rows, threads = request.rows, request.threads
        step = max(1, 2**17 // self.lattice.dimension)  # Bounds the memory that the algorithm's temporaries take.
        for first in range(0, len(rows), step):
            poll()
            y, offset = to_plain(self.lattice, rows[first : first + step])
            points[first : first + step] = from_plain(self.lattice, self._decode_plain(y, threads), offset)

    @abstractmethod
    def _decode_plain(self, y: Array, threads: int | None) -> Array:
        """Points of plain BW_n for the rows of y."""


def to_plain(lattice: BarnesWall, rows: Array) -> tuple[Array, Array]:
    """Rows as the kernels place them (native/runtime/rows.hpp), and the offset that `from_plain` puts back."""
    unscaled = rows * (1 / lattice.scale)
    period = 4 << (lattice.dimension.bit_length() - 1) // 2
    offset = np.rint(unscaled / period) * period
    y = (unscaled - offset).astype(np.float64)
    if (far := np.abs(unscaled) > _NEAR[rows.dtype]).any():
        high, low = _exact_product(offset[far].astype(np.float64), lattice.scale)
        y[far] = ((rows[far] - high - low) / lattice.scale).astype(rows.dtype)
    return (rotate(y) / 2 if lattice.rotated else y), offset


def _exact_product(a: Array, b: float) -> tuple[Array, Array]:
    """Dekker's: the rounded product, and what rounding took off it."""

    def halves(value: Any) -> tuple[Any, Any]:
        spread = value * (2**27 + 1)
        high = spread - (spread - value)
        return high, value - high

    (a_high, a_low), (b_high, b_low) = halves(a), halves(b)
    return a * b, a_high * b_high - a * b + a_high * b_low + a_low * b_high + a_low * b_low


def from_plain(lattice: BarnesWall, points: Array, offset: Array) -> Array:
    """The inverse of `to_plain`, for lattice points."""
    rotated = rotate(points) if lattice.rotated else points
    return np.asarray((offset + rotated.astype(offset.dtype)) * lattice.scale + 0.0)  # The sum clears -0.
