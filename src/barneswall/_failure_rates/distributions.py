"""A SciPy distribution as a table from a standard normal value to the value with the same tail."""

import math
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from barneswall._arrays import Array
from barneswall._failure_rates.noise import Noise
from barneswall._lattice import BarnesWall

_REACH = 37  # The normal's tail beyond this, 2^-994, is near the smallest float.
_STEPS_PER_UNIT = 64  # Interpolation then errs by less than a hundredth of a bit.
_MAX_SUPPORT = 2**20  # Values on each side of the median in a discrete table.
_HUGE = 1e300  # Stands for infinity, which cannot be interpolated.


def is_distribution(noise: object) -> bool:
    """Of SciPy's older kind, or of its newer."""
    return hasattr(noise, "isf") or hasattr(noise, "iccdf")


def from_distribution(distribution: Any, lattice: BarnesWall) -> Noise:
    """Independent coordinates, each with this distribution."""
    try:
        median = distribution.median()
    except TypeError as error:
        raise TypeError(f"noise must be a frozen distribution, such as stats.laplace(scale=0.1): {error}") from None
    if np.ndim(median) > 0:
        raise ValueError("noise must be one distribution for every coordinate: for several, pass a function")
    if math.isnan(median):
        raise ValueError("the noise's distribution has parameters that SciPy does not allow")
    kinds = {kind.__name__ for kind in type(getattr(distribution, "dist", distribution)).__mro__}
    is_discrete = bool(kinds & {"rv_discrete", "DiscreteDistribution"})
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):  # The tables check their own ends.
        table, log_untold = _steps(distribution, float(median)) if is_discrete else _curve(distribution)
    return Noise(
        lattice.dimension, transform=table, log2_untold=(log_untold + math.log(lattice.dimension)) / math.log(2)
    )


@dataclass(frozen=True)
class _Curve:
    values: Array

    def __call__(self, u: Array) -> Array:
        place = (np.clip(u, -_REACH, _REACH) + _REACH) * _STEPS_PER_UNIT
        index = np.minimum(place.astype(np.intp), len(self.values) - 2)
        low = self.values[index]
        return np.asarray(low + (place - index) * (self.values[index + 1] - low))


@dataclass(frozen=True)
class _Steps:
    edges: Array
    values: Array

    def __call__(self, u: Array) -> Array:
        return np.asarray(self.values[np.searchsorted(self.edges, u)])


def _curve(distribution: Any) -> tuple[_Curve, float]:
    """Many of SciPy's distributions lose a tail near 1e-16. From there on a value counts as the worst possible."""
    grid = np.arange(_REACH * _STEPS_PER_UNIT + 1) / _STEPS_PER_UNIT
    is_older = hasattr(distribution, "isf")
    inverses = (distribution.ppf, distribution.isf) if is_older else (distribution.icdf, distribution.iccdf)
    halves, log_untold = [], float(special.log_ndtr(-_REACH))
    for sign, inverse, end in zip((-1, 1), inverses, distribution.support(), strict=True):
        half = np.full(len(grid), min(_HUGE, sign * float(end)))
        for first in range(0, len(grid), _STEPS_PER_UNIT):  # A unit at a time: a lost tail may be slow too.
            part = sign * inverse(special.ndtr(-grid[first : first + _STEPS_PER_UNIT]))
            rising = np.isfinite(part) & (np.diff(part, prepend=half[first - 1] if first else -np.inf) > 0)
            known = first + int(np.argmin(np.append(rising, False)))
            half[first:known] = np.minimum(part[: known - first], _HUGE)
            if not rising.all():
                if known == 0 or not math.isclose(
                    half[known - 1], half[-1], rel_tol=1e-9, abs_tol=1e-12 * abs(half[0])
                ):
                    log_untold = max(log_untold, float(special.log_ndtr(-grid[max(known - 1, 0)])))
                break
        halves.append(sign * half)
    return _Curve(np.concatenate([halves[0][:0:-1], halves[1]])), log_untold


def _steps(distribution: Any, median: float) -> tuple[_Steps, float]:
    """Tails are sums of the probabilities, in logarithms: SciPy's own tails of many of these end near 1e-16."""
    listed = getattr(distribution, "dist", distribution)
    log_beyond = np.full(2, -np.inf)
    if hasattr(listed, "xk"):
        values, logs = listed.xk + (distribution.support()[0] - listed.xk[0]), np.log(listed.pk)
    else:
        # SciPy gives no probability at a value that a shift has left a rounding error away from a whole number.
        shift = _location(distribution)
        plain = distribution if shift == 0 else listed(*distribution.args[: listed.numargs], **_shapes(distribution))
        span, centre, (low, high) = 64, round(median - shift), plain.support()
        while span < _MAX_SUPPORT and plain.logpmf([centre - span, centre + span]).max() > -(_REACH**2) / 2:
            span *= 2
        whole = np.arange(max(low, centre - span), min(high, centre + span) + 1.0)
        values, logs = whole + shift, plain.logpmf(whole)
        if span == _MAX_SUPPORT:
            above = plain.sf if hasattr(plain, "sf") else plain.ccdf
            log_beyond = np.log([plain.cdf(whole[0] - 1), above(whole[-1])])
    log_below = np.logaddexp.accumulate(np.append(log_beyond[0], logs))
    log_above = np.logaddexp.accumulate(np.append(log_beyond[1], logs[::-1]))[::-1]
    tails = special.ndtri_exp(np.minimum(log_below, log_above))
    edges = np.maximum.accumulate(np.where(log_below < log_above, tails, -tails))
    log_untold = max(float(np.logaddexp(*log_beyond)), float(special.log_ndtr(-_REACH)))
    return _Steps(edges, np.concatenate([[-_HUGE], values, [_HUGE]])), log_untold


def _location(frozen: Any) -> float:
    if not hasattr(frozen, "dist"):
        return 0.0
    return float(frozen.kwds.get("loc", (*frozen.args[frozen.dist.numargs :], 0)[0]))


def _shapes(frozen: Any) -> dict[str, Any]:
    return {name: value for name, value in frozen.kwds.items() if name != "loc"}
