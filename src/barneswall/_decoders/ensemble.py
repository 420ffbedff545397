"""The ensemble decoder."""

import functools

from barneswall import _native
from barneswall._decoders.base import KernelDecoder
from barneswall._decoders.ensemble_base import BaseEnsembleDecoder
from barneswall._decoders.ensemble_frames import opening_frames
from barneswall._decoders.ensemble_plan import Plan, Rung, in_pass_units


class EnsembleDecoder(BaseEnsembleDecoder, KernelDecoder):
    """Near-optimal decoding for n = 16 to 1024: multistage passes in many frames, keeping the closest point.

    A frame is a symmetry of the lattice. A pass fails in one nearly independently of the next, and a row
    stops as soon as a closer point is implausible, or after the work of about `max_frames` plain passes (default:
    set for each n). A hard row gets heavier passes, and searches again near the closest points that it finds. `seed`
    fixes the frames. Within (1 - n/16384) of the packing radius the answer is always the closest point.

    This carries automorphism ensemble decoding of Reed-Muller codes (doi 10.1109/TCOMM.2021.3098798), and its
    constituent form (arXiv:2409.03700), over to the lattice.

    >>> import numpy as np
    >>> from barneswall import BarnesWall
    >>> noise = np.random.default_rng(0).normal(0, 0.45, 128)
    >>> bool(np.all(EnsembleDecoder(BarnesWall(128)).decode(3 + noise) == 3))
    True
    """

    def _kernel(self) -> tuple[str, tuple[object, ...]]:
        return "ensemble", (_cached_plan(self._plan(), self.lattice.dimension, self.seed),)


def native_plan(plan: Plan, n: int, seed: int) -> _native.EnsemblePlan:
    """The plan as the kernel takes it."""

    def rung(given: Rung) -> _native.Rung:
        return _native.Rung(given.rounds, given.cost(n.bit_length() - 1), given.frames, given.nodes)

    signs, block_orders = opening_frames(n, seed)
    return _native.EnsemblePlan(
        seed=seed,
        max_frames=plan.max_frames,
        opening_frames=plan.opening_frames,
        stop_below=[in_pass_units(distance, n) for distance in plan.stop_below],
        signs=signs,
        block_orders=block_orders,
        ladder=[rung(step) for step in plan.ladder],
        near=rung(plan.near),
        gate=in_pass_units(plan.gate, n),
        patience=plan.patience,
        shrink=plan.shrink,
        confirming_shrink=plan.confirming_shrink,
        verdicts=[_native.Verdict(in_pass_units(v.below, n), v.patience, v.arrivals) for v in plan.verdicts],
    )


_cached_plan = functools.lru_cache(maxsize=64)(native_plan)
