"""The paper's finite constellation."""

import functools
import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from barneswall import _checks, _random
from barneswall._arrays import Array
from barneswall._butterflies import rotate
from barneswall._constellations.coset_code import CosetCode, Labels, random_symbols, symbols_of
from barneswall._decoders.base import Decoder, checked_decoder, decode_with
from barneswall._decoders.default import default_quantizer
from barneswall._decoders.exact import ExactDecoder
from barneswall._lattice import BarnesWall, checked_lattice, cubic_period, diagonal_exponents
from barneswall._quantizing.second_moment import estimate_mean
from barneswall._threads import limited_to

_MAX_BITS_PER_DIMENSION = 24
_MAX_LISTED_BITS = 16


class VoronoiConstellation(CosetCode):
    """The lattice modulo 2^b times itself, each coset sent as its point of least energy.

    b is `bits_per_dimension`, a multiple of 1/2; an odd half is a factor R. `decoder` receives and
    `shaping_decoder` finds the points to send; by default they are the lattice's default decoder and default
    quantizer. An inexact shaping decoder costs energy, never correctness, and the receiver need not know it.

    `dither` shifts the lattice by a fixed vector drawn from `seed`, which leaves no point on the boundary
    of the cell and centres the constellation.

    >>> code = VoronoiConstellation(BarnesWall(8), bits_per_dimension=2)
    >>> x = code.encode([3, 0, 1, 2, 2, 1, 0, 3])
    >>> code.decode(x + 0.2)
    array([3, 0, 1, 2, 2, 1, 0, 3])
    """

    def __init__(
        self,
        lattice: BarnesWall,
        bits_per_dimension: float = 4,
        *,
        decoder: Decoder | None = None,
        shaping_decoder: Decoder | None = None,
        labels: Labels = "gray",
        dither: bool = True,
        seed: int = 0,
    ) -> None:
        n = checked_lattice(lattice).dimension
        bits = _checks.real("bits_per_dimension", bits_per_dimension)
        if not 0 < bits <= _MAX_BITS_PER_DIMENSION or bits % 0.5:
            raise ValueError(
                f"bits_per_dimension must be a multiple of 0.5 from 0.5 to {_MAX_BITS_PER_DIMENSION}, not {bits:g}"
            )
        doublings, rotated = divmod(int(2 * bits) + lattice.rotated, 2)  # R R = 2
        exponents = diagonal_exponents(BarnesWall(n, bool(rotated))) + doublings
        super().__init__(lattice, exponents - diagonal_exponents(lattice), decoder, labels)
        self._shaping_lattice = BarnesWall(n, bool(rotated), 2.0**doublings)  # Unscaled, like all sums here.

        self._shaper = default_quantizer(lattice) if shaping_decoder is None else shaping_decoder
        if checked_decoder(self._shaper, "shaping_decoder").lattice.dimension != n:
            raise ValueError(f"shaping_decoder is for {self._shaper.lattice}, but the code has dimension {n}")
        self._has_dither, self._seed = _checks.boolean("dither", dither), _random.checked_seed(seed)
        drawn = _random.fractions(_random.stream_key("dither", self._seed), 0, 1, n)[0] - 0.5
        self._dither = drawn * self._has_dither * cubic_period(BarnesWall(n, lattice.rotated))

    def __repr__(self) -> str:
        return f"VoronoiConstellation({self.lattice!r}, bits_per_dimension={self.rate:g})"

    @property
    def bits_per_dimension(self) -> float:
        """The same as `rate`."""
        return self.rate

    @property
    def shaping_decoder(self) -> Decoder:
        """The sender's decoder."""
        return self._shaper

    @property
    def offset(self) -> NDArray[np.float64]:
        """Every word less this vector is a lattice point. Without a dither it is zero."""
        return np.asarray((self._dither - self._centroid) * self.lattice.scale)

    @functools.cached_property
    def mean_energy(self) -> float:
        """The mean squared value of a real coordinate, over equally likely messages.

        It is exact for codes of up to 2^16 words, and else sampled to a standard error of 0.1% (0.004 dB).
        """
        if self.bits_per_word <= _MAX_LISTED_BITS:
            return float(np.mean(self.encode(self._all_symbols()) ** 2))
        key = _random.stream_key("energy")

        def energies(first: int, count: int) -> Array:
            return np.asarray(np.mean(self.encode(random_symbols(self, key, first, count)) ** 2, axis=1))

        return estimate_mean(energies, self.lattice.dimension, relative_error=1e-3)[0]

    @property
    def shaping_gain_db(self) -> float:
        """The energy saved against a solid cube of the same volume; at most 1.53 dB at high rates."""
        log2_side = self.lattice.log2_volume / self.lattice.dimension + self.rate
        return 10 * math.log10(4**log2_side / 12 / self.mean_energy)

    def encode(self, symbols: ArrayLike, threads: int | None = None) -> NDArray[np.float64]:
        """The point to send for each row of n symbols."""
        values = self._checked_symbols(symbols)
        with limited_to(threads):
            return words_for(self, values.reshape(-1, self.lattice.dimension)).reshape(values.shape)

    def decode(
        self, y: ArrayLike, threads: int | None = None, *, noise_variance: float | None = None
    ) -> NDArray[np.int64]:
        """The symbols for each received row. Given a `noise_variance`, y first gets MMSE scaling."""
        rows, shape = self._received(y)
        with limited_to(threads):
            points = decode_with(self.decoder, receiver_target(self, rows, noise_variance))
        return symbols_of(self, points).reshape(shape)

    def decode_bits(
        self, y: ArrayLike, threads: int | None = None, *, noise_variance: float | None = None
    ) -> NDArray[np.uint8]:
        """The message bits for each received row."""
        return self.symbols_to_bits(self.decode(y, threads, noise_variance=noise_variance))

    def _shaped(self, symbols: Array, shaper: Decoder) -> Array:
        """Each coset's dithered point, less the point of the shaping lattice that `shaper` finds near it."""
        points, period = self._coset_point(symbols), cubic_period(self._shaping_lattice)
        work = points * (1 / period)  # Reused, since a fresh array for each step would double the time.
        np.floor(work, out=work)
        work *= period
        points -= work
        # Every BW lattice of this dimension is the shaping lattice under some R^k and a scale.
        step, power = self._shaping_lattice.scale, self._shaping_lattice.rotated - shaper.lattice.rotated
        target = _rotated(np.add(points, self._dither, out=work), -power)
        target *= shaper.lattice.scale / step
        found = decode_with(shaper, target)
        np.rint(found if shaper.lattice.scale == 1 else found / shaper.lattice.scale, out=work)
        work *= step
        points -= _rotated(work, power)
        points += self._dither
        return points

    @functools.cached_property
    def _centroid(self) -> Array:
        """The mean that the dither leaves. Past a few words it is negligible, and is taken as zero."""
        n = self.lattice.dimension
        if not self._has_dither or self.bits_per_word > _MAX_LISTED_BITS:
            return np.zeros(n)
        return np.asarray(self._shaped(self._all_symbols(), ExactDecoder(BarnesWall(n))).mean(axis=0))

    def _all_symbols(self) -> Array:
        shifts = np.cumsum(self._symbol_bits) - self._symbol_bits
        return np.asarray(np.arange(2**self.bits_per_word)[:, None] >> shifts & self.alphabet_sizes - 1)


def words_for(code: VoronoiConstellation, symbols: Array) -> Array:
    """`encode` for rows of symbols that are known to be in range."""
    words = code._shaped(symbols, code.shaping_decoder)
    if code._centroid.any():
        words -= code._centroid
    if code.lattice.scale != 1:
        words *= code.lattice.scale
    return words


def receiver_target(code: VoronoiConstellation, rows: Array, noise_variance: float | None) -> Array:
    """What the receiver's decoder sees of real rows. Given a `noise_variance`, they get MMSE scaling."""
    if noise_variance is not None:
        if _checks.real("noise_variance", noise_variance) < 0:
            raise ValueError(f"noise_variance must not be negative, but it is {noise_variance}")
        rows = rows * (code.mean_energy / (code.mean_energy + noise_variance))
    return np.asarray(rows - code.offset)


def dither_seed(code: VoronoiConstellation) -> int | None:
    """The seed of the code's dither, if it has one."""
    return code._seed if code._has_dither else None


def _rotated(rows: Array, power: int) -> Array:
    """`rows` times R^power, for a power of -1, 0 or 1."""
    return rows if power == 0 else rotate(rows) / (1 if power > 0 else 2)
