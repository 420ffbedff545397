"""Fits the ensemble decoder's plans, starting from the present ones, and writes them back into the package.

    python tuning/fit.py search 256    # the ladder and the climb: the fewest frames to find the point sent
    python tuning/fit.py stop 128      # the stop rule: the fewest frames that keep the errors near optimal

Each is a coordinate search on fixed rows, and takes some minutes. `ruff format` tidies the file afterwards.
"""

import math
import runpy
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

import measure
from barneswall._decoders import ensemble_tuning
from barneswall._decoders.ensemble_plan import Verdict

# By n: noise lengths from the usual to the hard, as (distance, rows, the most frames for one row).
LENGTHS = {
    64: [(0.55, 20_000, 512), (0.62, 20_000, 512)],
    128: [(0.74, 6000, 2000), (0.82, 3000, 4000), (0.88, 1500, 4000)],
    256: [(1.02, 2000, 8000), (1.14, 700, 20_000), (1.21, 300, 30_000)],
    512: [(1.3, 500, 20_000), (1.42, 200, 40_000), (1.49, 80, 60_000)],
    1024: [(1.45, 300, 10_000), (1.6, 100, 30_000)],
}
# By n: the VNR, the rows that measure the frames, those that measure the misses, and the share of the ML errors
# in misses that is worth a tenth more frames.
CHANNELS = {
    16: (3.0, 20_000, 1_000_000, 0.01),
    32: (2.6, 20_000, 1_000_000, 0.005),
    64: (2.0, 20_000, 600_000, 0.005),
    128: (1.2, 20_000, 150_000, 0.003),
    256: (1.05, 3000, 20_000, 0.02),
    512: (1.7, 600, 3000, None),
}
FLOOR_RATES, MOST_FLOOR_BITS = (1e-15, 1e-10), 0.6  # The promise is one bit.
LEAST_GAIN = {"search": 0.03, "stop": 0.005}  # Less is within the luck of the rows.
SWEEPS = 1


def with_item(items, index, item):
    return (*items[:index], item, *items[index + 1 :])


def scaled(count, up, least=1):
    """The next or the last of 1, 2, 3, 4, 6, 8, 12, ..."""
    steps = sorted({0, *(base << shift for base in (1, 3) for shift in range(12))})
    return min(k for k in steps if k > count) if up else max([least, *(k for k in steps if k < count)])


def search_moves(plan, m):
    """Functions from a plan and a direction to a neighbouring plan."""

    def doubled(count, up):
        return count * 2 if up else max(1, count // 2)

    def retried(rung, node, up):
        tries = {(r, k): count for r, k, count in rung.nodes} | {node: doubled(rung.tries(*node), up)}
        return rung._replace(nodes=tuple(sorted((*key, count) for key, count in tries.items() if count > 1)))

    def on_rung(i, change):
        return lambda plan, up: replace(plan, ladder=with_item(plan.ladder, i, change(plan.ladder[i], up)))

    nodes = [(3, m), (2, m - 1), (3, m - 1), (2, m - 2), (5, m), (4, m - 1), (3, m - 2), (2, m - 3)]
    nodes = [(r, k) for r, k in nodes if k >= 7]
    yield lambda plan, up: replace(plan, shrink=max(0, plan.shrink + (12 if up else -12)))
    yield lambda plan, up: replace(plan, gate=round(plan.gate * (1.025 if up else 1 / 1.025), 3))
    yield lambda plan, up: replace(plan, patience=scaled(plan.patience, up))
    for node in nodes[:5]:
        yield lambda plan, up, node=node: replace(plan, near=retried(plan.near, node, up))
    for i in reversed(range(len(plan.ladder))):
        yield on_rung(i, lambda rung, up: rung._replace(frames=doubled(rung.frames, up)))
        if i < len(plan.ladder) - 1:
            yield on_rung(i, lambda rung, up: rung._replace(rounds=doubled(rung.rounds, up)))
        for node in nodes if i == len(plan.ladder) - 1 else nodes[:2]:
            yield on_rung(i, lambda rung, up, node=node: retried(rung, node, up))


def stop_moves(plan, m):
    step = round(0.01 * 2 ** (m / 2 - 2.5), 3)

    def limit(i):
        def move(plan, up):
            value = max(0.26, round(plan.stop_below[i] + (step if up else -step), 3))
            limits = [min(old, value) if k < i else max(old, value) for k, old in enumerate(plan.stop_below)]
            return replace(plan, stop_below=with_item(limits, i, value))

        return move

    def on_verdict(i, name, least):
        def move(plan, up):
            verdict = plan.verdicts[i]._replace(**{name: scaled(getattr(plan.verdicts[i], name), up, least)})
            return replace(plan, verdicts=with_item(plan.verdicts, i, verdict))

        return move

    if m <= 7:  # Above, these are held by the floor alone, which is too slow to measure at each step.
        yield from (limit(i) for i, value in enumerate(plan.stop_below) if value < math.inf)
    if m >= 7:  # At n = 64 the opening and one round make up the default quantizer.
        yield lambda plan, up: replace(plan, opening_frames=min(64, scaled(plan.opening_frames, up)))
    if m >= 6:
        yield lambda plan, up: replace(plan, confirming_shrink=max(0, plan.confirming_shrink + (12 if up else -12)))
        for i, verdict in enumerate(plan.verdicts[:-1]):
            yield on_verdict(i, "patience", 1)
            if verdict.arrivals > 1 or plan.verdicts[i + 1].arrivals > 1:
                yield on_verdict(i, "arrivals", 1)
        yield on_verdict(len(plan.verdicts) - 1, "arrivals", 2)


def search_cost(n):
    return lambda plan: np.mean([math.log(measure.frames_to_find(plan, n, *length)) for length in LENGTHS[n]])


def stop_cost(plan, n):
    """Misses are rare, so they are counted on the rows that can mislead: those on which a hasty plan errs."""
    vnr_db, rows, many, worth = CHANNELS[n]
    _, usual = measure.rows_at(n, measure.distance_at(n, vnr_db, (np.arange(rows) + 0.5) / rows))
    hasty = replace(plan, stop_below=(plan.verdicts[-2].below if n > 32 else 1,), verdicts=(Verdict(math.inf, 0, 2),))
    kept = []
    for part in range(20):
        sent, y = measure.rows_at(n, measure.distance_at(n, vnr_db, (np.arange(part, many, 20) + 0.5) / many), part + 1)
        wrong = (measure.run(hasty, y)[0] != sent).any(axis=1)
        kept.append(np.stack([sent[wrong], y[wrong]]))
    sent, y = np.concatenate(kept, axis=1)

    def cost(plan):
        excess = measure.distances(y, measure.run(plan, y)[0]) - measure.distances(y, sent)
        misses, ml_errors = (excess > 1e-9).sum(), (excess < -1e-9).sum()
        frames = measure.run(plan, usual)[1]
        cost.told = f"{frames:.2f} frames, {misses} misses, {ml_errors} ML errors"
        return math.log(frames) + 0.1 * (misses / ml_errors / worth if worth else misses / 3)

    return cost


def keeps_its_promises(plan, n):
    return n > 128 or (
        measure.excess_under_bursts(plan, n) < 1.3
        and all(measure.floor_bits(plan, n, rate) < MOST_FLOOR_BITS for rate in FLOOR_RATES + (2.0**-200,) * (n <= 32))
    )


def descend(plan, moves, cost, least_gain, allowed, save):
    least = cost(plan)
    print(f"{least:.3f} {getattr(cost, 'told', '')}", flush=True)
    for move in moves * SWEEPS:
        for up in (True, False):
            start = plan
            while (other := move(plan, up)) != plan and (now := cost(other)) < least - least_gain and allowed(other):
                plan, least = other, now
                print(f"{least:.3f} {getattr(cost, 'told', '')} {plan}", flush=True)
                save(plan)
            if plan != start:
                break


def write(n, plan):
    path = Path(ensemble_tuning.__file__)
    plans = runpy.run_path(str(path))["PLANS"] | {n: plan}  # Read again, since another fit may be running.
    rows = "".join(f"    {size}: {one!r},\n" for size, one in plans.items()).replace(", nodes=()", "")
    path.write_text(path.read_text().split("PLANS =")[0] + f"PLANS = {{\n{rows}}}\n")


def main(what, n):
    plan, m = ensemble_tuning.PLANS[n], n.bit_length() - 1
    if what == "search":
        moves, cost, allowed = search_moves(plan, m), search_cost(n), lambda plan: True
    else:
        moves, cost, allowed = stop_moves(plan, m), stop_cost(plan, n), lambda plan: keeps_its_promises(plan, n)
    descend(plan, list(moves), cost, LEAST_GAIN[what], allowed, lambda plan: write(n, plan))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
