"""What any lattice or code could do, and where a measured curve stands.

Levels are in dB. Rates are per point or word, not per dimension. The bounds take a level or an array of
them, and keep their relative accuracy down to 1e-300.

>>> round(sphere_bound_vnr(64, 64e-5), 2)
1.86
"""

import math
from typing import Any, SupportsFloat

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from barneswall import _checks
from barneswall._arrays import Array
from barneswall._lattice import BarnesWall, checked_lattice
from barneswall._numbers import as_numbers
from barneswall._results.intervals import Crossing, binomial_interval, crossing

__all__ = [
    "Crossing",
    "binomial_interval",
    "crossing",
    "cutoff_limit",
    "lattice_code_bound",
    "lattice_code_bound_snr",
    "list_size_bound",
    "optimal_estimate",
    "optimal_estimate_vnr",
    "outside_packing_radius",
    "poltyrev_limit",
    "shannon_limit",
    "sphere_bound",
    "sphere_bound_vnr",
]


def sphere_bound(n: int, vnr_db: ArrayLike) -> Any:
    """The least point error rate of any lattice of dimension n: that of a ball with its cell's volume."""
    return special.gammaincc(_half(n), _sphere_factor(n) * _linear("vnr_db", vnr_db))


def sphere_bound_vnr(n: int, rate: float) -> float:
    """The VNR at which `sphere_bound` is `rate`."""
    return _db(special.gammainccinv(_half(n), _checks.probability("rate", rate)) / _sphere_factor(n))


def lattice_code_bound(n: int, bits_per_dimension: float, snr_db: ArrayLike) -> Any:
    """The least word error rate of any high-rate lattice code: a ball for the cell and one for the shape.

    It does not hold with MMSE scaling, nor below about 2 bits a dimension.
    """
    return special.gammaincc(_half(n), (n / 2 + 1) * _linear("snr_db", snr_db) / _points(bits_per_dimension))


def lattice_code_bound_snr(n: int, bits_per_dimension: float, rate: float) -> float:
    """The SNR at which `lattice_code_bound` is `rate`."""
    argument = special.gammainccinv(_half(n), _checks.probability("rate", rate))
    return _db(argument * _points(bits_per_dimension) / (n / 2 + 1))


def outside_packing_radius(n: int, vnr_db: ArrayLike, *, log2: bool = False) -> Any:
    """The chance that Gaussian noise leaves the packing radius of BW_n: an upper bound for every decoder here.

    `log2` gives its base-2 logarithm, which has no smallest value.
    """
    lattice = BarnesWall(n)
    x = lattice.packing_radius**2 / (2 * lattice.noise_variance(0)) * _linear("vnr_db", vnr_db)[..., None]
    k = np.arange(lattice.dimension // 2)  # A chi-square's tail is a Poisson sum.
    return _from_log(special.logsumexp(special.xlogy(k, x) - x - special.gammaln(k + 1), axis=-1), log2)


def optimal_estimate(n: int, vnr_db: ArrayLike, *, log2: bool = False) -> Any:
    """The point error rate of BW_n under optimal decoding, estimated from its nearest neighbours; at most 1.

    This is the first-shell estimate. It is good for n <= 128 from a rate of 1e-5 n down; at n = 256 it falls
    below the sphere bound there. `log2` gives its base-2 logarithm, which has no smallest value.
    """
    lattice = BarnesWall(n)
    tail = special.log_ndtr(-np.sqrt(math.pi * math.e * lattice.coding_gain * _linear("vnr_db", vnr_db) / 2))
    return _from_log(math.log(lattice.kissing_number) + tail, log2)


def optimal_estimate_vnr(n: int, rate: float) -> float:
    """The VNR at which `optimal_estimate` is `rate`."""
    lattice = BarnesWall(n)
    deviations = special.ndtri_exp(math.log(_checks.probability("rate", rate)) - math.log(lattice.kissing_number))
    return _db(2 * deviations**2 / (math.pi * math.e * lattice.coding_gain))


def poltyrev_limit(lattice: BarnesWall) -> float:
    """The largest noise variance that any lattice of this density bears as n grows: a VNR of 0 dB."""
    return checked_lattice(lattice).noise_variance(0)


def shannon_limit(bits_per_dimension: float) -> float:
    """The SNR at which the Gaussian channel's capacity is this rate."""
    return _db(_points(bits_per_dimension) - 1)


def cutoff_limit(bits_per_dimension: float | None = None) -> float:
    """The SNR at which the Gaussian channel's cut-off rate is this rate; with none, the VNR, 1.68 dB."""
    if bits_per_dimension is None:
        return _db(4 / math.e)
    capacity_snr = _points(bits_per_dimension) - 1

    def excess(snr: float) -> float:
        root = math.hypot(1, snr / 2)
        return 1 - 1 / (root + snr / 2) + math.log((1 + root) / 2) - bits_per_dimension * math.log(4)

    return _db(optimize.brentq(excess, capacity_snr, 3 * capacity_snr))


def list_size_bound(n: int, delta: float) -> float:
    """Lemma 1: at most this many points of BW_n lie within delta times its least squared distance of any y."""
    n, delta = BarnesWall(n).dimension, _checks.real("delta", delta)
    if not 0 <= delta < 1:
        raise ValueError(f"delta must be at least 0 and below 1, not {delta}")
    if delta < 1 / 2:
        return min(2 * n, math.floor(1 / (1 - 2 * delta) + 1e-9))
    if delta == 1 / 2:
        return 2 * n
    exponent = -16 * math.log2(1 - delta) * math.log2(n)
    return 2 * math.pow(2, exponent) if exponent < 1023 else math.inf


def _from_log(log_rate: Any, log2: bool) -> Any:
    log_rate = np.minimum(0, log_rate)
    return log_rate / math.log(2) if log2 else np.exp(log_rate)


def _half(n: int) -> float:
    return _checks.integer("n", n, 1) / 2


def _sphere_factor(n: int) -> float:
    return math.exp(1 + math.lgamma(n / 2 + 1) * 2 / n)


def _points(bits_per_dimension: float) -> float:
    if not 0 < _checks.real("bits_per_dimension", bits_per_dimension) <= 256:
        raise ValueError(f"bits_per_dimension must be positive and at most 256, not {bits_per_dimension}")
    return math.pow(4, bits_per_dimension)


def _linear(name: str, decibels: ArrayLike) -> Array:
    values = as_numbers(decibels, name).astype(np.float64, casting="same_kind")
    if np.isnan(values).any():
        raise ValueError(f"{name} holds NaN")
    return np.asarray(10 ** (np.minimum(values, 1000) / 10))


def _db(ratio: SupportsFloat) -> float:
    return 10 * math.log10(ratio)
