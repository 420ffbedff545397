"""Codes modulo q."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from barneswall import _checks
from barneswall._constellations.coset_code import CosetCode, Labels, symbols_of
from barneswall._decoders.base import Decoder, decode_with
from barneswall._lattice import BarnesWall, checked_lattice, cubic_period, diagonal_exponents
from barneswall._numbers import as_numbers


class ModularCode(CosetCode):
    """The lattice modulo q Z^n, for q = `modulus` a power of two, as post-quantum key exchange uses it.

    Words are integers modulo q. The lattice's scale, a power of two, spreads them out: doubling it doubles
    the noise that the code bears, and costs one bit per dimension.

    It is not constant-time. It is for designing schemes, not for handling secrets.

    >>> code = ModularCode(BarnesWall(32, scale=512), modulus=4096)
    >>> code.bits_per_word, code.rate
    (64, 2.0)
    >>> bits = np.arange(64) % 2
    >>> bool(np.all(code.decode_bits((code.encode_bits(bits) - 150) % 4096) == bits))
    True
    """

    def __init__(
        self, lattice: BarnesWall, modulus: int, *, decoder: Decoder | None = None, labels: Labels = "natural"
    ) -> None:
        self._modulus = q = _checks.integer("modulus", modulus, 2, 2**32)
        if q & (q - 1):
            wider = 1 << q.bit_length()
            raise ValueError(
                f"modulus must be a power of two, not {q}: use modulus={wider}, send each word as "
                f"round(word * {q} / {wider}), and decode y * {wider} / {q}"
            )
        mantissa, exponent = math.frexp(checked_lattice(lattice).scale)
        if mantissa != 0.5 or exponent < 1:
            raise ValueError(f"the lattice's scale must be 1, 2, 4, ... for integer words, not {lattice.scale:g}")
        if q < cubic_period(lattice):
            raise ValueError(
                f"{lattice} does not contain {q} Z^n: the modulus must be at least {cubic_period(lattice):.0f}"
            )
        symbol_bits = q.bit_length() - exponent - diagonal_exponents(lattice)
        if not symbol_bits.any():
            raise ValueError(f"{lattice} modulo {q} has one word and carries no bits: raise the modulus")
        super().__init__(lattice, symbol_bits, decoder, labels)

    def __repr__(self) -> str:
        return f"ModularCode({self.lattice!r}, modulus={self.modulus})"

    @property
    def modulus(self) -> int:
        """q."""
        return self._modulus

    def encode(self, symbols: ArrayLike, threads: int | None = None) -> NDArray[np.int64]:
        """The word, n integers from 0 to q - 1, for each row of n symbols."""
        points = self._coset_point(self._checked_symbols(symbols)).astype(np.int64)
        return points * int(self.lattice.scale) & self.modulus - 1

    def decode(self, y: ArrayLike, threads: int | None = None) -> NDArray[np.int64]:
        """The symbols for each row of y, whose values, integers or not, count modulo q."""
        y = as_numbers(y, "y")
        if y.dtype.kind in "iu":
            y = y.astype(np.int64) % self.modulus  # Exactly, before float64 can round a large one.
        rows, shape = self._received(y)
        return symbols_of(self, decode_with(self.decoder, rows % self.modulus, threads)).reshape(shape)

    def decode_bits(self, y: ArrayLike, threads: int | None = None) -> NDArray[np.uint8]:
        """The message bits for each row of y."""
        return self.symbols_to_bits(self.decode(y, threads))
