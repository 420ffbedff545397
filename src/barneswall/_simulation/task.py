"""One way to run trials at one noise level, and the running of any stretch of them."""

import functools
import json
from dataclasses import dataclass

import numpy as np

from barneswall import _random
from barneswall._arrays import Array
from barneswall._interrupt import poll
from barneswall._simulation.identity import Identities, is_ours
from barneswall._simulation.trials import Channel, Trials

# Part of every task's name. Raise it only if the random messages or noise change: a decoder has its own.
TRIALS_REVISION = 1

_CHUNK_VALUES = 2**16  # Large enough to hide Python's share, small enough to stay in cache.


@dataclass(frozen=True)
class Task:
    """Trial number t is fixed by the seed, the dimension, the level and t, whatever the decoder."""

    trials: Trials
    level_db: float
    seed: int

    @property
    def is_thread_safe(self) -> bool:
        """Whether all of its decoders are known to be."""
        return all(map(is_ours, self.trials.parts))

    def definition(self, identities: Identities) -> str:
        """All that the counts depend on, as JSON."""
        lattice = self.trials.lattice
        defined = {
            "revision": TRIALS_REVISION,
            "dimension": lattice.dimension,
            "rotated": lattice.rotated,
            "scale": lattice.scale,
            "axis": self.trials.axis,
            "level_db": self.level_db,
            "seed": self.seed,
        }
        return json.dumps(defined | self.trials.defined(identities), sort_keys=True)

    def prepare(self) -> None:
        """Works out the lazy figures once, before threads or workers each would."""
        _ = self._channel

    def run(self, first: int, count: int) -> Array:
        """The `Trials.failures` among some trials."""
        step = max(1, _CHUNK_VALUES // self.trials.lattice.dimension)
        failures = []
        for start in range(first, first + count, step):
            poll()
            failures.append(self.trials.failures(self._channel, start, min(step, first + count - start)))
        return np.vstack(failures)

    @functools.cached_property
    def _channel(self) -> Channel:
        names = (self.seed, self.trials.lattice.dimension, self.trials.axis, self.level_db)
        keys = _random.stream_key("message", *names), _random.stream_key("noise", *names)
        return Channel(*keys, self.trials.noise_variance(self.level_db))
