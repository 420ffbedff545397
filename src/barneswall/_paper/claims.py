"""Each of the paper's claims, beside a measurement."""

import math

from barneswall import bounds
from barneswall._paper.experiments import BITS, RATE_PER_DIMENSION
from barneswall._results.result import Result

Curves = dict[tuple[str, int], list[Result]]

COLUMNS = ("At an error rate / n of 1e-5", "Paper", "Measured (95% interval)")


def crossing(curve: list[Result]) -> bounds.Crossing | None:
    """Where a curve crosses the paper's rate, if it was followed that far."""
    try:
        return bounds.crossing(curve, RATE_PER_DIMENSION * curve[0].dimension) if curve else None
    except ValueError:
        return None


def claims(curves: Curves) -> list[tuple[str, str, str]]:
    """The rows of the table."""
    rows = [
        (f"VNR of {name} on BW{n}", paper, _level(curves.get((kind, n), [])))
        for name, kind, n, paper in [
            ("Algorithm 5", "Algorithm 5", 64, "2.3 dB"),
            ("Algorithm 5", "Algorithm 5", 128, "1.7 dB"),
            ("the ensemble decoder", "default", 64, "-"),
            ("the ensemble decoder", "default", 128, "-"),
            ("the ensemble decoder", "default", 256, "intractable"),
        ]
    ]
    for n, paper in {16: "0.25 dB", 32: "0.5 dB", 64: "1.25 dB", 128: "2.25 dB"}.items():
        rows.append((f"Loss of Algorithm 2 on BW{n}", paper, _loss(curves["Algorithm 2", n], curves["default", n])))
    for name, n, paper in [("Algorithm 5", 64, "0.7 dB"), ("default", 64, "-"), ("default", 128, "-")]:
        bound = bounds.lattice_code_bound_snr(n, BITS, RATE_PER_DIMENSION * n)
        curve = curves.get((f"{name} code", n), [])
        rows.append((f"Gap to the code bound, BW{n}, {name}", paper, _level(curve, bound) + _symbol_rate(curve)))
    return rows


def _level(curve: list[Result], origin: float = 0) -> str:
    if found := crossing(curve):
        return _with_interval(found.level_db - origin, found.low_db - origin, found.high_db - origin)
    if not curve:
        return "left out"
    last = curve[-1]
    low, high = (limit / last.dimension for limit in last.interval())
    return f"not crossed; rate / n at {last.level_db:g} dB is {low:.1e} to {high:.1e}"


def _loss(curve: list[Result], optimal: list[Result]) -> str:
    worse, best = crossing(curve), crossing(optimal)
    if worse is None or best is None:
        return "not crossed"
    loss = worse.level_db - best.level_db
    below = math.hypot(worse.level_db - worse.low_db, best.high_db - best.level_db)
    above = math.hypot(worse.high_db - worse.level_db, best.level_db - best.low_db)
    return _with_interval(loss, loss - below, loss + above)


def _symbol_rate(curve: list[Result]) -> str:
    """At the crossing, from the share of wrong symbols in a wrong word at the nearest level."""
    if (found := crossing(curve)) is None:
        return ""
    nearest = min(
        (result for result in curve if result.errors), key=lambda result: abs(result.level_db - found.level_db)
    )
    return f"; symbol error rate {RATE_PER_DIMENSION * nearest.symbol_errors / nearest.errors:.1e}"


def _with_interval(value: float, low: float, high: float) -> str:
    return f"{value:.2f} dB ({low:.2f} to {high:.2f})"
