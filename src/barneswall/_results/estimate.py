"""What `failure_rate` found."""

import math
from dataclasses import dataclass, field

from barneswall._lattice import BarnesWall


@dataclass(frozen=True, kw_only=True)
class FailureRate:
    """An estimate of how often a decoder fails under one noise. It is not a proof.

    `log2_rate` is its base-2 logarithm, and `log2_interval` the 95% interval of that. `method` is "sampling" or
    "annealing", and `runs` has the estimate of each independent run of annealing. `stopped_by` is "precision"
    or "time"; or "stalled"; or "no failures", when `log2_rate` is -inf; or "unfinished", for `progress`. If
    time ran out before any run ended, `log2_rate` is NaN. `doubts` has a sentence for each reason to distrust
    the estimate. `sigma` is the standard deviation of Gaussian noise, and otherwise None.
    """

    label: str
    log2_rate: float
    log2_interval: tuple[float, float]
    method: str
    stopped_by: str
    doubts: tuple[str, ...] = ()
    sigma: float | None = None
    lattice: BarnesWall = field(repr=False)
    runs: tuple[float, ...] = field(default=(), repr=False)
    decodings: int = field(default=0, repr=False)
    seconds: float = field(default=0.0, repr=False, compare=False)

    @property
    def rate(self) -> float:
        """The rate itself, which is 0 below the smallest float."""
        return math.pow(2, self.log2_rate)

    @property
    def vnr_db(self) -> float | None:
        """For Gaussian noise, its distance to the Poltyrev limit."""
        return None if self.sigma is None else 10 * math.log10(self.lattice.noise_variance(0) / self.sigma**2)

    def interval(self) -> tuple[float, float]:
        """The 95% interval for `rate`."""
        return math.pow(2, self.log2_interval[0]), math.pow(2, self.log2_interval[1])
