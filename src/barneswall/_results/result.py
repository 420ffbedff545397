"""What a simulation found."""

import hashlib
import json
from dataclasses import dataclass, field, fields, replace
from typing import Any, TypeVar


@dataclass(frozen=True)
class Counts:
    """What some trials came to. Counts of different trials add."""

    trials: int = 0
    errors: int = 0
    ml_errors: int = 0
    symbol_errors: int = 0
    bit_errors: int = 0
    seconds: float = 0.0


COUNT_NAMES = tuple(count.name for count in fields(Counts))
_Total = TypeVar("_Total", bound=Counts)


@dataclass(frozen=True, kw_only=True)
class Result(Counts):
    """The counts of one decoder or constellation at one noise level.

    `errors` counts wrong points or words. `ml_errors` counts those in which the decoder found a lattice
    point closer than the one sent, where the best decoder errs too. `symbol_errors` and `bit_errors` are
    for constellations. `seconds` is wall-clock time. `stopped_by` is "errors", "trials" or "time", or
    "unfinished" for a run that was cut short. `definition` is the JSON text of all that defines the task.
    """

    label: str
    stopped_by: str = "unfinished"
    definition: str = field(repr=False)
    # Of a pooled result, for each seed: the seed, why its run stopped, and its counts, which start at trial 0.
    _parts: tuple[tuple[Any, ...], ...] = field(default=(), repr=False, compare=False)

    @property
    def task(self) -> str:
        """The task's name: a hash of its definition."""
        return task_name(self.definition)

    @property
    def trials_by_seed(self) -> dict[int, int]:
        """Which trials it counts: the first so many of each seed."""
        seed = json.loads(self.definition).get("seed")
        return {part[0]: part[2] for part in self._parts} if seed is None else {seed: self.trials}

    @property
    def dimension(self) -> int:
        """n."""
        return int(self._defined("dimension"))

    @property
    def axis(self) -> str:
        """What `level_db` measures: "vnr", "snr", "ebn0" or "snr_norm"."""
        return str(self._defined("axis"))

    @property
    def level_db(self) -> float:
        """The noise level on `axis`."""
        return float(self._defined("level_db"))

    @property
    def bits_per_word(self) -> int | None:
        """The message bits in a constellation's word; None for a lattice."""
        return int(self._defined("bits_per_word")) or None

    @property
    def rate(self) -> float | None:
        """The point or word error rate. With no errors it is None: `interval` then gives an upper limit."""
        return self._ratio(self.errors, 1)

    @property
    def rate_per_dimension(self) -> float | None:
        """`rate` divided by n, the paper's normalized error probability."""
        return self._ratio(self.errors, self.dimension)

    @property
    def symbol_error_rate(self) -> float | None:
        """For a constellation with errors, the fraction of wrong symbols."""
        return self._ratio(self.symbol_errors, self.dimension)

    @property
    def bit_error_rate(self) -> float | None:
        """For a constellation with errors, the fraction of wrong bits."""
        return self._ratio(self.bit_errors, self.bits_per_word or 1)

    @property
    def vectors_per_second(self) -> float:
        """Trials over wall-clock time."""
        return self.trials / self.seconds if self.seconds else 0.0

    def interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """The Clopper-Pearson interval for `rate`."""
        from barneswall._results.intervals import binomial_interval  # SciPy is slow to import.

        return binomial_interval(self.errors, self.trials, confidence)

    def _defined(self, name: str) -> Any:
        return json.loads(self.definition)[name]

    def _ratio(self, count: int, per_trial: int) -> float | None:
        return count / (self.trials * per_trial) if count else None


def added(total: _Total, more: Counts) -> _Total:
    """`total` with the counts of `more` added."""
    sums: dict[str, Any] = {name: getattr(total, name) + getattr(more, name) for name in COUNT_NAMES}
    return replace(total, **sums)


def task_name(definition: str) -> str:
    """The leading letter keeps spreadsheets from reading the hash as a number."""
    return "t" + hashlib.sha256(definition.encode()).hexdigest()[:20]


def definition_without(result: Result, *names: str) -> str:
    """A key that is equal for results whose tasks differ at most in `names`."""
    return json.dumps({k: v for k, v in json.loads(result.definition).items() if k not in names}, sort_keys=True)
