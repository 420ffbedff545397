"""The ensemble decoder, in the fixed-point numbers of its kernel so that the two agree to the last bit."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from barneswall._arrays import Array
from barneswall._butterflies import hadamard, subset_differences, subset_sums
from barneswall._decoders.ensemble_base import BaseEnsembleDecoder
from barneswall._decoders.ensemble_frames import BLOCK_VALUES, draw_order, opening_frames, split_mix
from barneswall._decoders.ensemble_plan import ROUND_LANES, Plan, Rung, Verdict, in_pass_units
from barneswall._decoders.plain import PlainDecoder
from barneswall._interrupt import poll
from barneswall._lattice import BarnesWall, diagonal_exponents
from barneswall.reference._bounded import closest_of, rec_bw
from barneswall.reference._multistage import Effort, multistage, reliabilities, wrapped


class EnsembleDecoder(BaseEnsembleDecoder, PlainDecoder):
    """The ensemble decoder in NumPy; see `barneswall.EnsembleDecoder`."""

    def _decode_plain(self, y: Array, threads: int | None) -> Array:
        n = y.shape[1]
        search = _Search(self._plan(), n, self.seed)
        input_unit = search.unit // search.growth
        targets = np.rint(y * input_unit).astype(np.int64)
        diagonal = input_unit << diagonal_exponents(BarnesWall(n))
        targets = subset_sums(subset_differences(targets) % diagonal)  # So ties fall alike at every lattice point.

        distances, residuals, hard = search.opening(targets)
        for row in hard:
            distances[row], residuals[row] = search.episodes(targets[row], _Find(distances[row], residuals[row]))
        points = np.rint(y - residuals / search.unit)

        # Midway between two neighbours, 16 bits cannot tell which is inside the packing radius.
        blur, relative = 5 * n / 16384, distances / in_pass_units(1 / 4, n)
        unsure = (1 - blur / 2 < relative) & (relative < 1 + blur)
        if unsure.any():
            points[unsure] = closest_of(y[unsure], np.stack([points[unsure], rec_bw(y[unsure])]))
        return np.asarray(points)


class _Find(NamedTuple):
    """A lattice point, as the target less that point."""

    distance: int
    residual: Array


class _Search:
    def __init__(self, plan: Plan, n: int, seed: int) -> None:
        self.plan, self.n, self.m, self.seed = plan, n, n.bit_length() - 1, seed
        self.bits = self.m // 2 * 2  # A Hadamard transform on an even number of index bits maps BW_n onto itself.
        self.growth, self.unit = 2 ** (self.m // 2), 2 ** (16 - self.m // 2)
        signs, self.block_orders = opening_frames(n, seed)
        self.signs = 1 + 2 * signs.astype(np.int64)

    def opening(self, targets: Array) -> tuple[Array, Array, Array]:
        """Plain passes. Gives each row's best distance and residual, and the rows that have not stopped."""
        best, hits = np.full(len(targets), 2**62), np.zeros(len(targets), dtype=np.int64)
        residuals, active = np.zeros_like(targets), np.arange(len(targets))
        stop_below = np.array([min(in_pass_units(limit, self.n), 2**62) for limit in self.plan.stop_below])
        for frame in range(min(self.plan.opening_frames, self.plan.max_frames)):
            poll()
            order = np.arange(self.n).reshape(-1, BLOCK_VALUES)[self.block_orders[frame]].ravel()
            found = multistage(hadamard(targets[active][:, order] * self.signs[frame], self.bits))
            distance = (found**2).sum(axis=1)
            residual = wrapped(hadamard(found, self.bits) * self.signs[frame] // self.growth)[:, np.argsort(order)]

            better = distance < best[active]
            rows = active[better]
            best[rows], residuals[rows], hits[rows] = distance[better], residual[better], 0
            hits[active] += (distance == best[active]) & (residual == residuals[active]).all(axis=1)
            active = active[best[active] >= stop_below[np.minimum(hits[active], len(stop_below)) - 1]]
            if len(active) == 0:
                break
        return best, residuals, active if self.plan.max_frames > self.plan.opening_frames else active[:0]

    def episodes(self, target: Array, opening: _Find) -> _Find:
        """Each is a round from afar and a climb from its point; the first climbs from the opening's."""
        plan = self.plan
        rungs = itertools.chain(*([rung] * rung.rounds for rung in plan.ladder[:-1]), itertools.repeat(plan.ladder[-1]))
        budget = whole_budget = plan.max_frames - plan.opening_frames
        best, arrivals, number = _Find(2**62, target), 0, 0
        while budget > 0 and not self._is_certain(best) and arrivals < self._verdict(best).arrivals:
            number += 1
            streams = (split_mix(next(split_mix(self.seed, number)), i) for i in itertools.count())
            find, cost, idle = opening, 0, 0
            if number > 1:
                rung = next(rungs)
                find, cost = self._round(target, 0 * target, rung, next(streams)), rung.cost(self.m)

            if find.distance < in_pass_units(plan.gate, self.n):
                while idle < plan.patience and cost < whole_budget and not self._is_certain(find):
                    find, idle, cost = self._climb(find, idle, cost, plan.shrink, next(streams))
            if find.distance < best.distance:
                while idle < self._verdict(find).patience and cost < budget and not self._is_certain(find):
                    find, idle, cost = self._climb(find, idle, cost, plan.confirming_shrink, next(streams))
                best, arrivals = find, 1
            elif find.distance == best.distance and (find.residual == best.residual).all():
                arrivals += 1
            budget -= cost
        return best

    def _climb(self, find: _Find, idle: int, cost: int, shrink: int, words: Iterator[int]) -> tuple[_Find, int, int]:
        """One round from the target moved towards the point, where the noise is smaller."""
        residual = find.residual // self.growth
        rest = (residual * shrink + 128) // 256
        near = self._round(residual - rest, rest, self.plan.near, words)
        cost += self.plan.near.cost(self.m)
        return (near, 0, cost) if near.distance < find.distance else (find, idle + 1, cost)

    def _round(self, start: Array, rest: Array, rung: Rung, words: Iterator[int]) -> _Find:
        """Searches from `start` in a frame for each lane, and gives the point closest to start + rest.

        Where a lane chooses among frames, they share a stem with all of the Hadamard transform but two bits. Each
        twig permutes again, and applies those two.
        """
        poll()
        signs = self.signs[next(words) % 2 * ROUND_LANES :][:ROUND_LANES]
        stem_order, twig_seed = draw_order(self.m, words), next(words)
        twig_bits = 2 if rung.frames > 1 else 0
        y, rests = (hadamard(part[stem_order] * signs, self.bits - twig_bits) for part in (start, rest))
        orders = np.tile(np.arange(self.n), (ROUND_LANES, 1))
        if twig_bits:
            twigs = np.array([draw_order(self.m, split_mix(twig_seed, twig)) for twig in range(rung.frames)])
            peaks = [np.abs(hadamard(reliabilities(hadamard(y[:, twig], 2), 0))).max(axis=1) for twig in twigs]
            orders = twigs[np.argmax(peaks, axis=0)]  # Each lane goes on where level 0 is surest.
            y = hadamard(np.take_along_axis(y, orders, axis=1), 2)

        found = wrapped(multistage(y, Effort(rung, words)) + rests)
        distances = (found**2).sum(axis=1)
        lane = int(np.argmin(distances))
        stem = hadamard(found[lane], twig_bits)[np.argsort(orders[lane])]
        residual = (hadamard(stem, self.bits - twig_bits) * signs[lane] // self.growth)[np.argsort(stem_order)]
        return _Find(int(distances[lane]), wrapped(residual))

    def _verdict(self, find: _Find) -> Verdict:
        fitting = (one for one in self.plan.verdicts if find.distance < in_pass_units(one.below, self.n))
        return next(fitting, self.plan.verdicts[-1])

    def _is_certain(self, find: _Find) -> bool:
        return find.distance < in_pass_units(self.plan.stop_below[0], self.n)
