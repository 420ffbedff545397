"""Decides how each level is estimated, and for how long."""

import math
import statistics
import time
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import replace
from typing import Any

from barneswall._failure_rates.annealing import Annealing, Run
from barneswall._failure_rates.experiment import Experiment, Sampling, StartSearch
from barneswall._failure_rates.statistics import errors_for, from_counts, from_runs, half_width
from barneswall._results.estimate import FailureRate
from barneswall._results.result import Result
from barneswall._simulation.collector import REPORT_SECONDS, Limits, collect
from barneswall._simulation.executors import Executor, Job

_PROBE = Limits(errors=6, trials=2**15, seconds=None)  # From a rate of 2e-4 up, sampling is the cheaper.
_LEAST_RUNS = 8  # With fewer, their spread says too little.
_AGREEMENT_BITS = 1.0  # Runs with a wider deviation may well have missed the high ones that make up the mean.
_MAX_WALKER_GROWTH = 4  # Past this, more effort is more stirring alone, so that memory stays bounded.
_UNTOLD_MARGIN_BITS = 7  # What the distribution could not give is then under 1% of the rate.


class Estimator:
    """Estimates the rate at each variance of the noise's inputs. `blanks` has a result to fill in for each."""

    def __init__(
        self,
        experiment: Experiment,
        blanks: dict[float, FailureRate],
        executor: Executor,
        precision_bits: float,
        max_seconds: float,
        progress: Callable[[FailureRate], None] | None,
    ) -> None:
        self._experiment, self._found, self._executor = experiment, dict(blanks), executor
        self._precision, self._progress = precision_bits, progress
        self._began = time.monotonic()
        self._deadline = self._began + max_seconds

    def estimate(self, walkers: int) -> dict[float, FailureRate]:
        """Samples from the noisiest level down for as long as that is cheap, and anneals through the rest."""
        left = sorted(self._found)
        while left:
            probe = self._count(left[-1], "probe", _PROBE)
            if probe.stopped_by != "errors":
                ceiling = from_counts(probe.errors, probe.trials)[1][1]
                self._update(left, method="annealing", log2_rate=math.nan, log2_interval=(-math.inf, ceiling))
                self._update(left, stopped_by=self._anneal(left, walkers))
                break
            counted = self._count(left[-1], "sample", Limits(errors_for(self._precision), None, None))
            self._update([left.pop()], stopped_by="precision" if counted.stopped_by == "errors" else "time")
        return {variance: self._with_doubts(found) for variance, found in self._found.items()}

    def _count(self, variance: float, stream: str, limits: Limits) -> Result:
        counted = Result(label="", definition="")

        def report(latest: Result) -> None:
            nonlocal counted
            counted = latest
            value, interval = from_counts(latest.errors, latest.trials)
            self._update([variance], log2_rate=value, log2_interval=interval, decodings=latest.trials)
            self._report(variance)

        limits = replace(limits, seconds=self._deadline - time.monotonic())
        collect(Sampling(self._experiment, variance, stream), counted, limits, self._executor, report)
        return counted

    def _anneal(self, stops: list[float], walkers: int) -> str:
        """Returns what ended it. When runs disagree, it starts again with more walkers and more stirring."""
        with closing(self._in_order(StartSearch(self._experiment, stops[-1]), stops[0], most=1)) as search:
            start = next(search, math.nan)
        if start is None:
            self._update(stops, log2_rate=-math.inf)
            return "no failures"
        effort = 1
        while True:
            job = Annealing(self._experiment, start, tuple(stops), walkers * min(effort, _MAX_WALKER_GROWTH), effort)
            runs: list[Run] = []
            with closing(self._in_order(job, stops[0])) as finished:
                for run in finished:
                    runs.append(run)
                    self._update(stops, decodings=self._found[stops[0]].decodings + run.decodings)
                    if effort == 1 or len(runs) >= _LEAST_RUNS // 2:  # Until then the earlier runs say more.
                        self._summarise(stops, runs)
                    if run.has_stalled:
                        return "stalled"
                    found = [self._found[stop] for stop in stops]
                    if len(runs) >= _LEAST_RUNS and any(map(self._disagrees, found)):
                        break
                    widths = (half_width((one.log2_rate, one.log2_interval)) for one in found)
                    if len(runs) >= _LEAST_RUNS and max(widths) <= self._precision:
                        return "precision"
                else:
                    return "time"
            effort *= 2

    def _in_order(self, job: Job, watched: float, most: float = math.inf) -> Generator[Any, None, None]:
        """The answers of blocks 0, 1, ... until time is up. In this order they do not depend on the workers."""
        running: dict[Any, int] = {}
        waiting: dict[int, Any] = {}
        given = 0
        try:
            while time.monotonic() < self._deadline:
                while (
                    len(running) < self._executor.workers(job)
                    and (number := given + len(running) + len(waiting)) < most
                ):
                    running[self._executor.submit(job, number, 1)] = number
                for handle, (answer, _) in self._executor.finished(running, REPORT_SECONDS).items():
                    waiting[running.pop(handle)] = answer
                while given in waiting:
                    given += 1
                    yield waiting.pop(given - 1)
                self._report(watched)
        finally:
            self._executor.abandon(running)

    def _summarise(self, stops: list[float], runs: list[Run]) -> None:
        for index, stop in enumerate(stops):
            bits = [run.log_rates[index] / math.log(2) for run in runs]
            value, interval = from_runs(bits) if len(bits) > 1 else (bits[0], self._found[stop].log2_interval)
            self._update([stop], log2_rate=value, log2_interval=interval, runs=tuple(bits))

    def _disagrees(self, found: FailureRate) -> bool:
        return len(found.runs) > 1 and statistics.stdev(found.runs) > max(_AGREEMENT_BITS, self._precision)

    def _with_doubts(self, found: FailureRate) -> FailureRate:
        doubts, (low, high) = [], found.log2_interval
        if found.stopped_by == "no failures":
            doubts.append(
                "no failure was found, however far the noise was inflated: it may never fail, but that is not shown"
            )
        elif found.stopped_by == "stalled":
            doubts.append(
                "the stirring stalled, as it does when failures lie scattered or at random, so there is no interval"
            )
            low, high = -math.inf, 0.0
        elif found.method == "annealing" and len(found.runs) < _LEAST_RUNS:
            doubts.append(f"only {len(found.runs)} of at least {_LEAST_RUNS} runs ended in time: raise max_seconds")
        if self._disagrees(found):
            least, most = min(found.runs), max(found.runs)
            doubts.append(f"the runs disagree, from 2^{least:.1f} to 2^{most:.1f}, so the true rate may be higher")
            low, high = min(low, least), max(high, most)
        untold = self._experiment.noise.log2_untold
        if -math.inf < found.log2_rate < untold + _UNTOLD_MARGIN_BITS:
            doubts.append(
                f"SciPy gives this distribution's tails only down to 2^{untold:.0f} a vector, and what lies beyond "
                "counts as the worst: the true rate may be lower. Write the noise as a function"
            )
            low = -math.inf
        return replace(found, doubts=tuple(doubts), log2_interval=(low, high))

    def _update(self, variances: list[float], **changes: Any) -> None:
        for variance in variances:
            self._found[variance] = replace(self._found[variance], seconds=time.monotonic() - self._began, **changes)

    def _report(self, variance: float) -> None:
        if self._progress:
            self._update([variance])
            self._progress(self._found[variance])
