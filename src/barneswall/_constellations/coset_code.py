"""What the finite codes share: messages name the cosets of a sublattice."""

from abc import ABC, abstractmethod
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from barneswall import _random
from barneswall._arrays import Array, Batch
from barneswall._decoders.base import Decoder, checked_decoder
from barneswall._decoders.default import default_decoder
from barneswall._lattice import BarnesWall, rounded_coordinates
from barneswall._numbers import as_numbers

Labels = Literal["natural", "gray"]


class CosetCode(ABC):
    """The lattice modulo a sublattice whose basis is the lattice's own, with row i times 2^symbol_bits[i].

    So a coset is named by its coordinates, each modulo its power of two, and those are the symbols.
    """

    def __init__(self, lattice: BarnesWall, symbol_bits: Array, decoder: Decoder | None, labels: Labels) -> None:
        if labels not in ("natural", "gray"):
            raise ValueError(f"labels must be 'natural' or 'gray', not {labels!r}")
        self._lattice, self._symbol_bits, self._labels = lattice, symbol_bits, labels
        self._decoder = default_decoder(lattice) if decoder is None else checked_decoder(decoder)
        if self._decoder.lattice != lattice:
            raise ValueError(f"decoder is for {self._decoder.lattice}, but the code is carved from {lattice}")

    @property
    def lattice(self) -> BarnesWall:
        """The lattice that the code is carved from."""
        return self._lattice

    @property
    def decoder(self) -> Decoder:
        """The receiver's decoder."""
        return self._decoder

    @property
    def labels(self) -> Labels:
        """How bits name a symbol: "natural" or "gray", most significant bit first."""
        return self._labels

    @property
    def alphabet_sizes(self) -> NDArray[np.int64]:
        """Symbol i of a word runs from 0 to `alphabet_sizes[i] - 1`."""
        return np.asarray(1 << self._symbol_bits)

    @property
    def bits_per_word(self) -> int:
        """The number of message bits in one word of n symbols."""
        return int(self._symbol_bits.sum())

    @property
    def rate(self) -> float:
        """Message bits per real dimension."""
        return self.bits_per_word / self.lattice.dimension

    @abstractmethod
    def encode(self, symbols: ArrayLike, threads: int | None = None) -> Array:
        """The word to send for each row of n symbols."""

    def encode_bits(self, bits: ArrayLike, threads: int | None = None) -> Array:
        """The word to send for each row of `bits_per_word` zeros and ones."""
        return self.encode(self.bits_to_symbols(bits), threads)

    def bits_to_symbols(self, bits: ArrayLike) -> NDArray[np.int64]:
        """From shape (..., bits_per_word) to (..., n)."""
        array = as_numbers(bits, "bits")
        if array.ndim > 0 and array.shape != (0,) and array.shape[-1] != self.bits_per_word:
            raise ValueError(
                f"bits has {array.shape[-1]} values per row, but a word carries {self.bits_per_word}: "
                f"pad the message and reshape it to (-1, {self.bits_per_word})"
            )
        array = _digits(array, np.full(self.bits_per_word, 2), "bits")
        symbols = np.zeros((*array.shape[:-1], self.lattice.dimension), dtype=np.int64)
        ends = np.cumsum(self._symbol_bits)
        for place in range(self._symbol_bits.max()):
            has_it = self._symbol_bits > place
            symbols[..., has_it] |= array[..., ends[has_it] - 1 - place] << place
        if self.labels == "gray":
            for shift in (1, 2, 4, 8, 16):
                symbols ^= symbols >> shift
        return symbols

    def symbols_to_bits(self, symbols: ArrayLike) -> NDArray[np.uint8]:
        """From shape (..., n) to (..., bits_per_word)."""
        values = self._checked_symbols(symbols)
        if self.labels == "gray":
            values = values ^ values >> 1
        owner = np.repeat(np.arange(self.lattice.dimension), self._symbol_bits)
        place = np.cumsum(self._symbol_bits)[owner] - 1 - np.arange(self.bits_per_word)
        return np.asarray(values[..., owner] >> place & 1, dtype=np.uint8)

    def _checked_symbols(self, symbols: ArrayLike) -> Array:
        return _digits(symbols, self.alphabet_sizes, "symbols")

    def _coset_point(self, symbols: Array) -> Array:
        """A point of each coset, unscaled."""
        return BarnesWall(self.lattice.dimension, self.lattice.rotated).point(symbols)

    def _received(self, y: ArrayLike) -> tuple[Array, tuple[int, ...]]:
        """y as checked float64 rows, and the shape of its symbols."""
        n = self.lattice.dimension
        batch = Batch(y, n, self.lattice)
        received = np.empty((batch.count, n))
        for start, rows in batch.chunks():
            batch.check(rows, start, self.lattice.scale)
            received[start : start + len(rows)] = rows
        return received, (*batch.array.shape[:-1], n)


def symbols_of(code: CosetCode, points: Array) -> NDArray[np.int64]:
    """The message whose coset holds each lattice point."""
    symbols = rounded_coordinates(code.lattice, points)
    symbols &= code.alphabet_sizes - 1
    return symbols


def random_symbols(code: CosetCode, key: int, first: int, count: int) -> Array:
    """Messages `first` to `first + count` of a stream of uniform ones."""
    return np.asarray(_random.words(key, first, count, code.lattice.dimension) & code.alphabet_sizes - 1)


def _digits(values: ArrayLike, sizes: Array, name: str) -> Array:
    """`values` as int64, each a whole number below its column's size."""
    array = as_numbers(values, name)
    if array.dtype.kind == "c":
        raise TypeError(f"{name} must hold integers, not complex numbers")
    batch = Batch(array, len(sizes), "a word", name)
    array = batch.array
    fits = (array >= 0) & (array < sizes)
    if array.dtype.kind == "f":
        fits &= array == np.rint(array)
    if not fits.all():
        row, column = divmod(int(np.argmin(fits)), len(sizes))
        raise ValueError(
            f"{batch.place(row, column)} is {array.reshape(-1, len(sizes))[row, column]}, "
            f"but must be a whole number from 0 to {sizes[column] - 1}"
        )
    return array.astype(np.int64)
