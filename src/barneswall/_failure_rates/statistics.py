"""From independent runs, or from counted errors, to an estimate and its 95% interval, in bits."""

import math

import numpy as np
from scipy import special

from barneswall._results.intervals import binomial_interval

_UPPER = 0.975
_BITS = 1 / math.log(2)

Estimate = tuple[float, tuple[float, float]]


def from_runs(runs: list[float]) -> Estimate:
    """The mean of two or more runs, as rates: each is unbiased as a rate, and so too low as a logarithm.

    The interval holds both Student's for that mean, and Cox's for the mean of a lognormal distribution, which
    allows for the rare high runs that have not been seen yet.
    """
    logs, count = np.array(runs) / _BITS, len(runs)
    quantile = float(special.stdtrit(count - 1, _UPPER))
    rates = np.exp(logs - logs.max())
    mean = float(logs.max()) + math.log(rates.mean())
    reach = quantile * float(rates.std(ddof=1) / rates.mean()) / math.sqrt(count)

    variance = float(logs.var(ddof=1))
    lognormal_mean = float(logs.mean()) + variance / 2
    lognormal_reach = quantile * math.sqrt(variance / count + variance**2 / (2 * (count - 1)))
    low, high = min(mean - reach, lognormal_mean - lognormal_reach), max(mean + reach, lognormal_mean + lognormal_reach)
    return min(0.0, mean * _BITS), (min(0.0, low * _BITS), min(0.0, high * _BITS))


def from_counts(errors: int, trials: int) -> Estimate:
    """With the Clopper-Pearson interval."""
    low, high = (math.log2(limit) if limit else -math.inf for limit in binomial_interval(errors, trials))
    return math.log2(errors / trials) if errors else -math.inf, (low, high)


def half_width(estimate: Estimate) -> float:
    """How far the interval reaches on its longer side."""
    value, (low, high) = estimate
    return max(value - low, high - value)


def errors_for(precision_bits: float) -> int:
    """How many errors give that half width, however many trials they take."""
    errors = 10
    while math.log2(errors / special.gammaincinv(errors, 1 - _UPPER)) > precision_bits or (
        math.log2(special.gammaincinv(errors + 1, _UPPER) / errors) > precision_bits
    ):
        errors += 1 + errors // 20
    return errors
