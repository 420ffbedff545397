"""A decoder under a noise: trying inputs, sampling them at an inflated variance, and finding where to start."""

import math
from dataclasses import dataclass

import numpy as np

from barneswall import _instruction_sets, _random
from barneswall._arrays import Array
from barneswall._decoders.base import Decoder, decode_with
from barneswall._failure_rates.noise import Noise
from barneswall._interrupt import poll
from barneswall._simulation.identity import is_ours

_CHUNK_VALUES = 2**15  # Large enough to hide Python's share, small enough to stay in cache.

_MAX_INFLATION = 2.0**44  # Of the variance: enough for the least standard deviation that is accepted.
_START_FAILURES = 8  # In a batch. Of the first size that is 3%: cheap to collect, yet decoders are still quick.
_START_BATCHES = (2**8, 2**12, 2**16)
_SATURATED = 2.0**10  # Bounded noise is at its ends by here, so larger batches look no further.


@dataclass
class Walkers:
    """Trials, one a row: the noise's inputs, the number of the point sent, and the decoder's answer less that point."""

    u: Array
    points: Array
    errors: Array

    def __getitem__(self, rows: Array | slice) -> "Walkers":
        return Walkers(self.u[rows], self.points[rows], self.errors[rows])


@dataclass(frozen=True)
class Experiment:
    """All that a job needs to run trials anywhere."""

    decoder: Decoder
    noise: Noise
    seed: int

    @property
    def is_thread_safe(self) -> bool:
        """A noise function must be: it depends on its argument alone."""
        return is_ours(self.decoder)

    @property
    def chunk(self) -> int:
        """How many fresh trials to draw at once."""
        return max(1, _CHUNK_VALUES // max(self.noise.inputs, self.decoder.lattice.dimension))

    def key(self, *names: str | float) -> int:
        return _random.stream_key("failure rate", self.seed, *names)

    def sample(self, key: int, variance: float, first: int, count: int) -> Walkers:
        """The failures among fresh trials. A trial's number is that of its point."""
        found = []
        for start in range(first, first + count, self.chunk):
            offers = Offers(self, key, min(self.chunk, first + count - start))
            points = np.arange(start, start + len(offers.failed), dtype=np.uint64)
            offers.make(start, 1.0, variance, np.zeros_like(offers.walkers.u), None, points)
            found.append(offers.walkers[offers.failed])
        return joined(found)


class Offers:
    """Room for so many new trials, which is used again at each move."""

    def __init__(self, experiment: Experiment, key: int, count: int) -> None:
        self._decoder, self._noise, self._key = experiment.decoder, experiment.noise, key
        shape = count, self._decoder.lattice.dimension
        self._sent, self._y = np.empty(shape, np.int8), np.empty(shape)
        self.walkers = Walkers(
            np.empty((count, self._noise.inputs)), np.empty(count, np.uint64), np.empty(shape, np.int8)
        )
        self._drawn = np.full(count, 2**64 - 1, np.uint64)
        self.failed = np.empty(count, bool)

    def make(self, first: int, step: float, variance: float, u: Array, guides: Array | None, points: Array) -> None:
        """Moves each row of u a step, by the random rows from `first` on, and decodes its point in that noise."""
        poll()
        lattice, walkers, native = self._decoder.lattice, self.walkers, _instruction_sets.active
        native.propose(self._key, first, step, math.sqrt(variance), u, guides, walkers.u)
        walkers.points = points
        noise, points_key = self._noise.values(walkers.u, lattice), ~self._key % 2**64
        native.send(
            points_key,
            points,
            self._drawn,
            lattice.rotated,
            lattice.scale,
            self._noise.gain,
            noise,
            self._sent,
            self._y,
        )
        found = np.ascontiguousarray(decode_with(self._decoder, self._y), np.float64)
        native.judge(lattice.scale, found, self._sent, walkers.errors, self.failed)

    def give_to(self, walkers: Walkers, keeps_errors: bool) -> int:
        """How many walkers take their offer: those for which it failed, with their own error if `keeps_errors`."""
        offered = self.walkers
        return _instruction_sets.active.adopt(
            walkers.u,
            walkers.points,
            walkers.errors,
            offered.u,
            offered.points,
            offered.errors,
            self.failed,
            keeps_errors,
        )


def joined(groups: list[Walkers]) -> Walkers:
    return Walkers(*(np.concatenate([getattr(group, name) for group in groups]) for name in ("u", "points", "errors")))


@dataclass(frozen=True)
class Sampling:
    """A job whose blocks are plain trials, with failures in the form that the collector counts."""

    experiment: Experiment
    variance: float
    stream: str

    @property
    def is_thread_safe(self) -> bool:
        return self.experiment.is_thread_safe

    def prepare(self) -> None:
        pass

    def run(self, first: int, count: int) -> Array:
        key, step = self.experiment.key(self.stream, self.variance), self.experiment.chunk
        starts = range(first, first + count, step)
        failed = [self.experiment.sample(key, self.variance, at, min(step, first + count - at)).points for at in starts]
        return np.outer(np.concatenate(failed).astype(np.int64), [1, 0, 0, 0])


@dataclass(frozen=True)
class StartSearch:
    """A job of one block: the least variance above `lowest` at which failures are common, or else any with some."""

    experiment: Experiment
    lowest: float

    @property
    def is_thread_safe(self) -> bool:
        return self.experiment.is_thread_safe

    def run(self, first: int, count: int) -> float | None:
        # Rates climb from nothing to all over a few times this. Overshooting would make decoders slow.
        factor = 1 + 0.7 / math.sqrt(self.experiment.decoder.lattice.dimension)
        ceiling = _MAX_INFLATION
        for batch in _START_BATCHES:
            variance = self.lowest * factor
            while variance < self.lowest * ceiling:
                failures = self.experiment.sample(self.experiment.key("start", variance), variance, 0, batch)
                if len(failures.u) >= _START_FAILURES:
                    return variance
                variance *= factor
            factor, ceiling = max(4, factor), _SATURATED
        return None
