"""How sure a measured rate is, and where a measured curve crosses a rate. `barneswall.bounds` exports them."""

import json
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from scipy import optimize, special

from barneswall import _checks
from barneswall._results.curves import curve_key
from barneswall._results.pooling import pool_seeds
from barneswall._results.result import Result


def binomial_interval(errors: int, trials: int, confidence: float = 0.95) -> tuple[float, float]:
    """The Clopper-Pearson interval for a rate. With no errors it runs from 0 to an upper limit."""
    errors = _checks.integer("errors", errors, 0, _checks.integer("trials", trials, 0))
    tail = (1 - _checks.probability("confidence", confidence)) / 2
    if trials == 0:
        return 0.0, 1.0
    # SciPy's inverses of the beta function are wrong at some parameters, so we find the roots ourselves.
    hits, misses, rate, least = float(errors), float(trials - errors), errors / trials, tail / trials / 2
    low = _root(lambda p: special.betainc(hits, misses + 1, p) - tail, least, rate) if errors else 0.0
    high = _root(lambda p: tail - special.betaincc(hits + 1, misses, p), max(rate, least), 1) if misses else 1.0
    return min(low, rate), max(high, rate)


def _root(rising: Callable[[float], Any], low: float, high: float) -> float:
    if rising(low) >= 0 or rising(high) <= 0:  # Rounding, in an interval of no width.
        return low if rising(low) >= 0 else high
    return float(optimize.brentq(rising, low, high, xtol=1e-300, rtol=1e-14, maxiter=1000))


class _Measurement(Protocol):
    @property
    def level_db(self) -> float: ...
    @property
    def errors(self) -> int: ...
    @property
    def trials(self) -> int: ...


@dataclass(frozen=True)
class Crossing:
    """Where a measured curve crosses a rate, and the interval. An end that the data leave open is infinite."""

    level_db: float
    low_db: float
    high_db: float


def crossing(results: Iterable[_Measurement], rate: float, confidence: float = 0.95) -> Crossing:
    """Where one curve's results cross `rate`, with log(rate) taken as linear between two levels.

    Seeds are pooled, and so are neighbouring levels whose rates rise by chance. The interval runs from where
    the lower limits of the points' own intervals first fall to the rate, to where the upper limits last do,
    extended from the nearest two points if need be. The crossing itself is never extrapolated.
    """
    rate = _checks.probability("rate", rate)
    points = [point for point in _one_curve(list(results)) if point.errors > 0]
    levels = [point.level_db for point in points]
    measured, weights = np.array([p.errors / p.trials for p in points]), np.array([float(p.trials) for p in points])
    rates = optimize.isotonic_regression(measured, weights=weights, increasing=False).x.tolist() if points else []
    falls = [i for i in range(len(rates) - 1) if rates[i] >= rate >= rates[i + 1] != rates[i]]
    if not falls:
        raise ValueError(f"no two levels with errors lie on either side of the rate {rate:g}: simulate more levels")
    level = _level_between(levels, rates, falls[0], rate, math.nan)

    lows, highs = map(list, zip(*(binomial_interval(p.errors, p.trials, confidence) for p in points), strict=True))
    first_below = next((i for i, low in enumerate(lows) if low < rate), len(points))
    last_above = max((i for i, high in enumerate(highs) if high > rate), default=-1)
    low_db = _level_between(levels, lows, first_below - 1, rate, -math.inf)
    high_db = _level_between(levels, highs, last_above, rate, math.inf)
    return Crossing(level, min(low_db, level), max(high_db, level))


def _one_curve(points: list[_Measurement]) -> list[_Measurement]:
    results = [point for point in points if isinstance(point, Result)]
    curves = {_without_instances(curve_key(result)): result.label for result in results}
    if len(curves) > 1:
        raise ValueError(f"results holds {len(curves)} curves ({'; '.join(curves.values())}): pass those of one")
    points = [*pool_seeds(results), *(point for point in points if not isinstance(point, Result))]
    if len({point.level_db for point in points}) < len(points):
        raise ValueError("results holds a level twice: pass the results of one curve")
    return sorted(points, key=lambda point: point.level_db)


def _without_instances(key: str) -> str:
    """A user may make a new decoder for each level."""
    return json.dumps(json.loads(key, object_hook=lambda part: {k: v for k, v in part.items() if k != "instance"}))


def _level_between(levels: list[float], rates: list[float], i: int, rate: float, otherwise: float) -> float:
    """On the line through points i and i + 1, or through the nearest two that there are, if it falls."""
    i = min(max(i, 0), len(rates) - 2)
    if rates[i] <= rates[i + 1]:
        return otherwise
    return levels[i] + (levels[i + 1] - levels[i]) * math.log(rates[i] / rate) / math.log(rates[i] / rates[i + 1])
