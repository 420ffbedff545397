"""What the ensemble decoder's kernel and its NumPy version share: the settings."""

from dataclasses import dataclass, replace

from barneswall import _checks, _random
from barneswall._decoders.base import BatchDecoder
from barneswall._decoders.ensemble_plan import Plan
from barneswall._decoders.ensemble_tuning import PLANS
from barneswall._lattice import BarnesWall

MIN_DIMENSION, MAX_DIMENSION = min(PLANS), max(PLANS)


@dataclass(frozen=True, init=False)
class BaseEnsembleDecoder(BatchDecoder):
    """A decoder with a limit on its frames, and a seed that fixes them."""

    max_frames: int
    seed: int

    _revision = 2

    def __init__(self, lattice: BarnesWall, max_frames: int | None = None, seed: int = 0) -> None:
        super().__init__(lattice)
        n = lattice.dimension
        if n not in PLANS:
            other = "ExactDecoder" if n < MIN_DIMENSION else "BoundedDecoder"
            raise ValueError(
                f"the ensemble decoder covers n = {MIN_DIMENSION} to {MAX_DIMENSION}, not {n}: use {other}"
            )
        frames = PLANS[n].max_frames if max_frames is None else _checks.integer("max_frames", max_frames, 1, 2**62)
        self._settle(max_frames=frames, seed=_random.checked_seed(seed))

    def _plan(self) -> Plan:
        return replace(PLANS[self.lattice.dimension], max_frames=self.max_frames)
