"""From results and estimates to the points of a picture."""

import fnmatch
import json
import math
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from barneswall._arrays import Array
from barneswall._results.axes import AXIS_NAMES
from barneswall._results.curves import curve_names, group_curves
from barneswall._results.estimate import FailureRate
from barneswall._results.pooling import pool_seeds
from barneswall._results.result import Result

_RATES = ("word", "symbol", "bit")
_HIGH_RATE = 2  # Bits a dimension. With fewer, a code's mean energy can be well below that of its shape.
_LOWEST_LOG2 = -950  # Matplotlib's axes need some room above the smallest float.


class Channel(NamedTuple):
    """What decides a curve's bound. `bits_per_word` is 0 for a lattice."""

    dimension: int
    bits_per_word: int
    axis: str


@dataclass(frozen=True)
class Curve:
    """A rate is NaN at a level without errors. `name` is the `label`, with what tells it from its namesakes."""

    label: str
    name: str
    channel: Channel
    levels: Array
    rates: Array
    lows: Array
    highs: Array
    has_a_bound: bool = True
    is_estimate: bool = False


def chosen_curves(
    results: Iterable[Result | FailureRate], labels: Iterable[str] | None, rate: str, per_dimension: bool
) -> list[Curve]:
    """The curves that `plot` was asked for, sampled ones first."""
    if rate not in _RATES:
        raise ValueError(f"rate must be one of {', '.join(_RATES)}, not {rate!r}")
    if rate != "word" and per_dimension:
        raise ValueError(f"a {rate} error rate is not divided by n: that is for words and points")
    given = list(results)
    given = given if labels is None else _with_labels(given, [labels] if isinstance(labels, str) else list(labels))
    sampled = group_curves(pool_seeds(one for one in given if not isinstance(one, FailureRate) and one.trials > 0))
    curves = [
        sampled_curve(one, per_dimension, rate, name) for one, name in zip(sampled, curve_names(sampled), strict=True)
    ]
    curves += estimated_curves([one for one in given if isinstance(one, FailureRate)], per_dimension)
    if not curves:
        raise ValueError("there are no results to plot")
    if len(axes := {AXIS_NAMES[curve.channel.axis] for curve in curves}) > 1:
        raise ValueError(f"the results are against {' and '.join(sorted(axes))}: plot one axis at a time")
    if rate != "word" and (lattices := [curve.name for curve in curves if not curve.channel.bits_per_word]):
        raise ValueError(f"{lattices[0]} has no {rate} error rate, since it is not a constellation")
    return curves


def sampled_curve(results: list[Result], per_dimension: bool, rate: str = "word", name: str | None = None) -> Curve:
    """The results of one decoder or constellation.

    Wrong symbols and bits come in bunches, so their interval is that of the words, times the share of a wrong
    word that is wrong. It leaves out the spread of that share.
    """
    last = results[-1]
    rows = []
    for result in results:
        shown = {"word": result.rate, "symbol": result.symbol_error_rate, "bit": result.bit_error_rate}[rate]
        share = shown / result.rate if shown and result.rate else 1
        rows.append([shown or math.nan, *(limit * share for limit in result.interval())])
    rates, lows, highs = np.array(rows).T / (last.dimension if per_dimension else 1)
    is_low_rate = last.bits_per_word is not None and last.bits_per_word < _HIGH_RATE * last.dimension
    return Curve(
        last.label,
        name or last.label,
        Channel(last.dimension, last.bits_per_word or 0, last.axis),
        np.array([result.level_db for result in results]),
        rates,
        lows,
        highs,
        has_a_bound=not is_low_rate and not json.loads(last.definition).get("mmse"),
    )


def estimated_curves(estimates: list[FailureRate], per_dimension: bool) -> list[Curve]:
    """One for each label and dimension."""
    groups: dict[tuple[str, int], list[tuple[float, ...]]] = {}
    for one in estimates:
        if one.vnr_db is None:
            raise ValueError(f"the estimate for {one.label} is not for Gaussian noise, so it has no VNR to be drawn at")
        if one.log2_rate > _LOWEST_LOG2:
            groups.setdefault((one.label, one.lattice.dimension), []).append((one.vnr_db, one.rate, *one.interval()))
        else:
            warnings.warn(
                f"{one.label} at {one.vnr_db:.3g} dB is left out: 2^{one.log2_rate:.0f} cannot be drawn", stacklevel=4
            )
    curves = []
    for (label, n), rows in groups.items():
        levels, *values = np.array(sorted(rows)).T
        rates, lows, highs = np.array(values) / (n if per_dimension else 1)
        curves.append(
            Curve(label, f"{label} (estimate)", Channel(n, 0, "vnr"), levels, rates, lows, highs, is_estimate=True)
        )
    return curves


def _with_labels(results: list[Result | FailureRate], patterns: list[str]) -> list[Result | FailureRate]:
    present = dict.fromkeys(result.label for result in results)
    chosen = []
    for pattern in patterns:
        matches = [pattern] if pattern in present else [name for name in present if fnmatch.fnmatchcase(name, pattern)]
        if not matches:
            raise ValueError(f"no curve has the label {pattern!r}: there are {', '.join(map(repr, present)) or 'none'}")
        chosen += matches
    return [result for label in dict.fromkeys(chosen) for result in results if result.label == label]
