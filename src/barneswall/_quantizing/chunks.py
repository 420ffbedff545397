"""One chunk of real values: quantized in blocks of BW64, and coded."""

import struct
from dataclasses import dataclass
from typing import Self

import numpy as np

from barneswall._arrays import Array
from barneswall._decoders.default import default_quantizer
from barneswall._lattice import BarnesWall, diagonal_exponents
from barneswall._quantizing.container import Reader, damaged, varints
from barneswall._quantizing.histogram import MAX_VALUE, Histogram
from barneswall._quantizing.point_coder import decode_points, encode_points, read_coded_points

# Larger lattices gain a tenth of a decibel at most, for twenty times the time.
LATTICE = BarnesWall(64)
BLOCK = LATTICE.dimension
_KNOWN_BITS = diagonal_exponents(LATTICE)
_HUGE_STEP = 2.0**900  # Only with such a step can a value matter whose distance from the centre overflows.
_QUANTIZER = default_quantizer(LATTICE)


@dataclass(frozen=True)
class Quantized:
    """The values are about centre + gain * points. Those at `places` are too far out for that, and are `outliers`."""

    count: int
    centre: float
    gain: float
    places: Array
    outliers: Array
    columns: Array  # Row i is coordinate i of each block.

    @classmethod
    def of(cls, values: Array, centre: float, step: float) -> Self:
        targets = np.zeros(-(-len(values) // BLOCK) * BLOCK)
        scaled = targets[: len(values)]
        with np.errstate(over="ignore"):
            if step < _HUGE_STEP:
                np.divide(np.subtract(values, centre, out=scaled), step, out=scaled)
            else:
                np.subtract(values / step, centre / step, out=scaled)
        is_tame = scaled.min() >= -MAX_VALUE and scaled.max() <= MAX_VALUE
        places = np.empty(0, np.intp) if is_tame else np.flatnonzero(np.abs(scaled) > MAX_VALUE)
        scaled[places] = 0
        points = _QUANTIZER.decode(targets.reshape(-1, BLOCK))
        # Points spread wider than their values do, so the least-squares gain is a little below the step.
        flat = points.ravel()[: len(values)]
        energy = float(np.einsum("i,i", flat, flat))
        gain = step * min(1.0, float(np.einsum("i,i", flat, scaled)) / energy) if energy else 0.0
        integers = points.astype(np.int32 if energy < 2**56 else np.int64)
        return cls(len(values), centre, gain, places, values[places], np.ascontiguousarray(integers.T))

    def to_bytes(self) -> bytes:
        gaps = np.diff(self.places, prepend=-1) - 1
        start = struct.pack("<dd", self.centre, self.gain) + varints(len(gaps), *gaps.tolist())
        return start + self.outliers.astype("<f8").tobytes() + encode_points(self.columns, _KNOWN_BITS)

    def values(self) -> Array:
        with np.errstate(over="ignore"):  # The caller clips to the type's range.
            values = np.multiply(self.columns.T, self.gain, order="C").ravel()[: self.count]
            values += self.centre
        values[self.places] = self.outliers
        return np.asarray(values)


@dataclass(frozen=True)
class Coded:
    """A chunk whose bytes have been found to be there, and not yet decoded."""

    count: int
    centre: float
    gain: float
    places: Array
    outliers: Array
    points: tuple[Histogram, Array]

    @classmethod
    def read(cls, reader: Reader, count: int) -> Self:
        centre, gain = reader.real(), reader.real()
        places = np.cumsum([reader.varint(count) + 1 for _ in range(reader.varint(count))], dtype=np.int64) - 1
        outliers = np.frombuffer(reader.take(8 * len(places)), "<f8")
        if (places >= count).any() or not np.isfinite(outliers).all():
            raise damaged("an outlier is out of its chunk, or not finite")
        return cls(count, centre, gain, places, outliers, read_coded_points(reader))

    def values(self) -> Array:
        columns = decode_points(*self.points, _KNOWN_BITS, -(-self.count // BLOCK))
        return Quantized(self.count, self.centre, self.gain, self.places, self.outliers, columns).values()
