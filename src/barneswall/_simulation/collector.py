"""Runs one task to its stop rule.

Blocks of trials finish in any order and are as long as timing suggests, but they are counted in the
trials' own order, up to the very trial that meets a limit. So the counts depend on the seed alone.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Protocol

from barneswall._arrays import Array
from barneswall._results.result import Counts, Result, added
from barneswall._simulation.executors import Executor, Job

REPORT_SECONDS = 0.1  # Often enough for a progress bar to look alive.
_BLOCKS_PER_WORKER = 2  # One to run and one at hand, so that no worker waits for the collector.
_MAX_WAITING_BLOCKS = 1024  # For each worker. Bounds the memory that piles up behind one slow block.
_MAX_GROWTH = 8  # Of a block over the one that was timed, since a few quick trials say little about many.
_MAX_TAPER = 16  # Near a limit blocks shrink by up to this. Shorter ones would cost more than they balance.
_CLOCK_TICK = 1e-6  # No block counts as quicker.


class Countable(Job, Protocol):
    """A job whose pieces are trials, and whose answers are as those of `Trials.failures`."""

    def prepare(self) -> None:
        """Works out the lazy figures once, before threads or workers each would."""


@dataclass(frozen=True)
class Limits:
    """The stop rule: whichever comes first. None is no limit."""

    errors: int | None
    trials: int | None
    seconds: float | None

    def reached(self, counts: Counts) -> str | None:
        for name, limit, value in [
            ("errors", self.errors, counts.errors),
            ("trials", self.trials, counts.trials),
            ("time", self.seconds, counts.seconds),
        ]:
            if limit is not None and value >= limit:
                return name
        return None

    def are_passed(self, counts: Counts) -> bool:
        """Whether a run under these limits would have stopped sooner."""
        return counts.errors > (self.errors or counts.errors) or counts.trials > (self.trials or counts.trials)


def collect(
    task: Countable, result: Result, limits: Limits, executor: Executor, report: Callable[[Result], None]
) -> None:
    """Extends `result` until a limit is reached. `report` gets each running total, the final one last."""
    running: dict[Any, tuple[int, int]] = {}
    waiting: dict[int, tuple[int, Array]] = {}
    unclaimed, size = result.trials, 1
    if reason := limits.reached(result):
        report(replace(result, stopped_by=reason))
        return
    task.prepare()
    clock = time.monotonic()
    try:
        while not reason:
            workers = executor.workers(task)
            while len(running) < _BLOCKS_PER_WORKER * workers and len(waiting) < _MAX_WAITING_BLOCKS * workers:
                count = size if limits.trials is None else _tapered(size, limits.trials - unclaimed, workers)
                if count == 0:
                    break
                running[executor.submit(task, unclaimed, count)] = unclaimed, count
                unclaimed += count

            for handle, (failures, seconds) in executor.finished(running, REPORT_SECONDS).items():
                first, count = running.pop(handle)
                waiting[first] = count, failures
                fitting = int(count * executor.block_seconds / max(seconds, _CLOCK_TICK))
                size = max(1, min(fitting, max(size, _MAX_GROWTH * count)))
            while result.trials in waiting and result.errors != limits.errors:
                result = added(result, _counted(*waiting.pop(result.trials), result, limits))
            now = time.monotonic()
            result, clock = added(result, Counts(seconds=now - clock)), now
            reason = limits.reached(result)
            report(replace(result, stopped_by=reason or "unfinished"))
    finally:
        executor.abandon(running)


def _tapered(size: int, left: int, workers: int) -> int:
    """Shorter blocks near the end let the workers finish together."""
    fair_share = left // (_BLOCKS_PER_WORKER * workers)
    return min(size, left, max(fair_share, size // _MAX_TAPER, 1))


def _counted(count: int, failures: Array, before: Counts, limits: Limits) -> Counts:
    """A block's counts, cut after the trial that reaches the limit on errors."""
    if limits.errors is not None and len(failures) >= limits.errors - before.errors:
        failures = failures[: limits.errors - before.errors]
        count = int(failures[-1, 0]) + 1 - before.trials
    return Counts(count, len(failures), *map(int, failures[:, 1:].sum(axis=0)))
