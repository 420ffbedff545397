"""One run of population annealing.

The inputs on which the decoder fails are a fixed set. Start at a variance that makes them common, and lower
it in steps. At each step the walkers' mean weight is the ratio of the two failure rates; they are then
resampled by weight, and stirred by moves that are kept only if the decoder still fails.
"""

import math
from dataclasses import dataclass

import numpy as np

from barneswall import _random
from barneswall._arrays import Array
from barneswall._failure_rates.experiment import Experiment, Offers, Walkers, joined

_WEIGHT_SPREAD = 0.6  # The deviation of the log-weights in a step, which keeps about 70% of the effective sample.
_MAX_DROP = 2.0  # Of the variance in a step, for walkers that happen to lie close together.

_STIRRING = 0.5  # Each step's sum of step^2 over kept moves. Three times this took a quarter off the runs' spread.
_LEAST_ROUNDS = 4  # Guided moves never approach the boundary, so this many plain ones are always made.
_ACCEPTANCE = 0.3  # Step lengths are steered towards this share of kept moves.
_STEERING = 1.0  # How much a step length's logarithm changes for each unit by which that share is off.
_STALLED_STEP = 2e-3  # A rate of 2^-1000 needs steps ten times as long.
_NEW_POINTS_EVERY = 4  # Rounds. More often would stall a decoder that fails at a few points only.


@dataclass(frozen=True)
class Run:
    """The natural logarithm of the rate at each variance asked for."""

    log_rates: tuple[float, ...]
    has_stalled: bool
    decodings: int


@dataclass(frozen=True)
class Annealing:
    """A job whose blocks are independent runs from the variance `start` down through `stops`."""

    experiment: Experiment
    start: float
    stops: tuple[float, ...]
    walkers: int
    effort: int  # Multiplies the stirring.

    @property
    def is_thread_safe(self) -> bool:
        return self.experiment.is_thread_safe

    def run(self, first: int, count: int) -> Run:
        """Run number `first`."""
        population = _Population(self, self.experiment.key("run", self.walkers, self.effort, first))
        log_rate, variance, last = population.collect(self.start), self.start, min(self.stops)
        log_rates = {}
        while True:
            norms = np.einsum("ij,ij->i", population.walkers.u, population.walkers.u)
            precision_gain = 2 * _WEIGHT_SPREAD / max(float(norms.std()), 1e-300)
            lower = max(last, variance / _MAX_DROP, 1 / (1 / variance + precision_gain))
            for stop in self.stops:
                if lower <= stop < variance:
                    log_rates[stop] = log_rate + _log_mean(self._log_weights(norms, variance, stop))
            if lower == last:
                return Run(tuple(log_rates[stop] for stop in self.stops), population.has_stalled, population.decodings)
            log_weights = self._log_weights(norms, variance, lower)
            log_rate, variance = log_rate + _log_mean(log_weights), lower
            population.resample(np.exp(log_weights - log_weights.max()))
            population.stir(variance)

    def _log_weights(self, norms: Array, variance: float, lower: float) -> Array:
        return (
            np.asarray(self.experiment.noise.inputs * math.log(variance / lower) - norms * (1 / lower - 1 / variance))
            / 2
        )


def _log_mean(logs: Array) -> float:
    return float(logs.max()) + math.log(np.exp(logs - logs.max()).mean())


class _Population:
    """Failing trials, distributed as the failures are at some variance."""

    walkers: Walkers

    def __init__(self, job: Annealing, key: int) -> None:
        self._experiment, self._size, self._effort, self._key = job.experiment, job.walkers, job.effort, key
        self._plain_step, self._guided_step = 0.3, 0.3
        self._offers, self._rounds = Offers(job.experiment, key, job.walkers), 0
        self.decodings = 0  # Also the number of the next unused row of the random streams.
        self.has_stalled = False

    def collect(self, variance: float) -> float:
        """Samples until there are enough failures, and returns the logarithm of their rate."""
        found: list[Walkers] = []
        while sum(len(group.u) for group in found) < self._size:
            found.append(self._experiment.sample(self._key, variance, self.decodings, self._experiment.chunk))
            self.decodings += self._experiment.chunk
        self.walkers = joined(found)[: self._size]
        return math.log((self._size - 1) / int(self.walkers.points[-1]))  # Unbiased, given where it stopped.

    def resample(self, weights: Array) -> None:
        ladder = np.cumsum(weights)
        offset = _random.fractions(self._key ^ 1, self.decodings, 1, 1)[0, 0]
        rungs = (offset + np.arange(self._size)) * (ladder[-1] / self._size)
        self.walkers = self.walkers[np.minimum(np.searchsorted(ladder, rungs), self._size - 1)]

    def stir(self, variance: float) -> None:
        """Plain moves explore everything, but must be short. Guided ones are long, and keep to one error."""
        stirred, rounds = 0.0, 0
        while rounds < _LEAST_ROUNDS * self._effort or (stirred < _STIRRING * self._effort and not self.has_stalled):
            rounds, self._rounds = rounds + 1, self._rounds + 1
            share = self._move(variance, self._plain_step, is_guided=False)
            stirred += share * self._plain_step**2
            self._plain_step = _steered(self._plain_step, share)
            self.has_stalled |= self._plain_step <= _STALLED_STEP

            renews = self._rounds % _NEW_POINTS_EVERY == 0
            share = self._move(variance, self._guided_step, is_guided=True, renews_points=renews)
            stirred += share * self._guided_step**2
            if not renews:
                self._guided_step = _steered(self._guided_step, share)

    def _move(self, variance: float, step: float, is_guided: bool, renews_points: bool = False) -> float:
        """Offers each walker one move, and returns the share that took it."""
        walkers, first = self.walkers, self.decodings
        self.decodings += self._size
        guides = self._experiment.noise.guides(walkers.errors) if is_guided else None
        points = np.arange(first, self.decodings, dtype=np.uint64) if renews_points else walkers.points
        self._offers.make(first, step, variance, walkers.u, guides, points)
        # The way back from a guided move must have the same guide, or the move would not be reversible.
        return self._offers.give_to(walkers, keeps_errors=is_guided) / self._size


def _steered(step: float, share: float) -> float:
    return min(1.0, max(_STALLED_STEP, step * math.exp(_STEERING * (share - _ACCEPTANCE))))
