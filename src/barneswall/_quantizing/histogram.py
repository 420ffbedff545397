"""One histogram of a chunk's integers, whose bins widen away from zero, so that it stays short at any rate."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from barneswall._arrays import Array
from barneswall._quantizing.container import Reader, damaged, varints

MAX_VALUE = 2**40  # Of an integer to be coded, in size. The last bins reach twice as far.
_BINS_PER_OCTAVE = 8  # A smooth density loses a five-hundredth of a bit to these.
_LAST_BIN = 39 * _BINS_PER_OCTAVE - 1
_MAX_SHIFT = 40
_MAX_ROOT = 2**11
_TABLE_VALUES = 2**16  # A narrower range than this is looked up.
_PROBABILITY_BITS = 24  # The coder's.


def bins_of(values: Array, shift: int) -> Array:
    """Bins are 2^shift wide up to 16 from zero, and then 8 to an octave. Bin ~b mirrors bin b, as ~v mirrors v."""
    low, high = int(values.min()), int(values.max())
    if high - low < min(_TABLE_VALUES, values.size // 4):
        return np.asarray(bins_of(np.arange(low, high + 1), shift).take(values - low))
    signs = values.astype(np.int64) >> 63
    sizes = (values ^ signs) >> shift
    octaves = np.maximum(np.frexp(sizes)[1] - 4, 0)
    return np.asarray((_BINS_PER_OCTAVE * octaves + (sizes >> octaves)) ^ signs, dtype=np.int16)


def bin_edges(bins: Array, shift: int) -> tuple[Array, Array]:
    """Each bin's lowest value, and the base-2 logarithm of its width."""
    bins = bins.astype(np.int64)
    sizes = bins ^ bins >> 63
    octaves = np.maximum(sizes // _BINS_PER_OCTAVE - 1, 0)
    starts, log_widths = (sizes - _BINS_PER_OCTAVE * octaves) << (octaves + shift), octaves + shift
    return np.where(bins < 0, -starts - (1 << log_widths), starts), log_widths


@dataclass(frozen=True)
class Alphabet:
    """The bins that can hold a value of one residue. `weights` are one less than their probabilities, in 2^-24."""

    bins: Array
    weights: Array
    lowest: Array  # The least value of that residue in each.
    raw_bits: Array  # How many bits say which of its values it is.


@dataclass(frozen=True)
class Histogram:
    """The frequency of each of `bins` is the square of its root, which is as precise as a count deserves."""

    shift: int
    bins: Array
    roots: Array

    @classmethod
    def of(cls, values: Array) -> Self:
        """With the width of bin that makes the histogram and the values shortest together."""
        finest = bins_of(values, 0).ravel()
        counts = np.bincount(finest + (_LAST_BIN + 1))
        used = np.flatnonzero(counts)
        starts, choices = bin_edges(used - (_LAST_BIN + 1), 0)[0], []
        for shift in range(int(np.abs(starts).max()).bit_length() + 1):
            bins, merged = np.unique(bins_of(starts, shift), return_inverse=True)
            totals = np.bincount(merged, counts[used])
            histogram = cls(min(shift, _MAX_SHIFT), bins, np.rint(np.sqrt(totals)).astype(np.int64))
            bits = (totals * (bin_edges(bins, shift)[1] - np.log2(totals / values.size))).sum()
            choices.append((bits + 8 * len(histogram.to_bytes()), shift, histogram))
        return min(choices[: _MAX_SHIFT + 1])[2]

    def to_bytes(self) -> bytes:
        """A root of 0 is followed by the number of empty bins."""
        numbers = []
        for gap, root in zip(np.diff(self.bins, prepend=self.bins[0] - 1) - 1, self.roots, strict=True):
            numbers += [0, int(gap), int(root)] if gap else [int(root)]
        return varints(self.shift, int(self.bins[0]) + _LAST_BIN + 1, len(self.bins), *numbers)

    @classmethod
    def read(cls, reader: Reader) -> Self:
        shift, at = reader.varint(_MAX_SHIFT), reader.varint(2 * _LAST_BIN + 1) - _LAST_BIN - 1
        bins, roots = [], []
        for _ in range(reader.varint(2 * _LAST_BIN + 2)):
            while (root := reader.varint(_MAX_ROOT)) == 0:
                at += reader.varint(2 * _LAST_BIN)
            bins.append(at)
            roots.append(root)
            at += 1
        last = int(bins_of(np.array([2 * MAX_VALUE - 1]), shift)[0])
        if not bins or bins[0] < ~last or bins[-1] > last:
            raise damaged("a histogram is empty or too wide")
        return cls(shift, np.array(bins), np.array(roots))

    def reach(self) -> int:
        """No value is larger than this in size."""
        starts, log_widths = bin_edges(self.bins, self.shift)
        return int(max(-starts[0], starts[-1] + (1 << log_widths[-1])))

    def alphabet(self, known_bits: int, residue: int) -> Alphabet:
        """For values that are known to be `residue` modulo 2^known_bits."""
        starts, log_widths = bin_edges(self.bins, self.shift)
        lowest = starts + (residue - starts) % (1 << known_bits)
        holds = lowest < starts + (1 << log_widths)
        frequencies = (self.roots**2 << np.maximum(known_bits - log_widths, 0))[holds]
        free = (1 << _PROBABILITY_BITS) - len(frequencies)
        weights = frequencies * free // max(1, frequencies.sum())
        if len(weights):
            weights[np.argmax(weights)] += free - weights.sum()
        return Alphabet(self.bins[holds], weights, lowest[holds], np.maximum(log_widths - known_bits, 0)[holds])
