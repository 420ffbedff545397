"""Runs the tasks of one campaign, each from where it may rightly start."""

import json
import warnings
from collections.abc import Callable
from dataclasses import replace

from barneswall._results.result import Result
from barneswall._results.results_file import ResultsFile
from barneswall._results.revisions import why_not_extended
from barneswall._simulation.collector import Limits, collect
from barneswall._simulation.executors import Executor
from barneswall._simulation.identity import Identities
from barneswall._simulation.keyless import Acquaintance, new_token, note_attributes
from barneswall._simulation.task import Task

_CALLER = 3  # The frame of a warning: whoever called `simulate`.


class Runner:
    """Resumes from `file` and saves to it, if there is one. `progress` sees each running total."""

    def __init__(
        self, limits: Limits, executor: Executor, file: ResultsFile | None, progress: Callable[[Result], None] | None
    ) -> None:
        self._limits, self._executor, self._file, self._progress = limits, executor, file, progress
        self._known = dict(file.saved) if file else {}
        self._identities = Identities()

    def introduce(self, task: Task, label: str) -> None:
        """Names a curve's decoders before any trial can change them, and warns if it will not resume."""
        start = Result(label=label, definition=task.definition(self._identities))
        if self._file and self._identities.keyless(*task.trials.parts):
            warnings.warn(
                f"{label} has no simulation_key, so its results are saved as a new task that no later run can "
                "resume: give the decoder a `simulation_key` string, and change it whenever the decoder changes",
                stacklevel=_CALLER,
            )
        elif reason := why_not_extended(start, self._known.values()):
            warnings.warn(reason, stacklevel=_CALLER)

    def run(self, task: Task, label: str) -> Result:
        """The task's result at the limits."""
        if keyless := self._identities.keyless(*task.trials.parts):
            try:
                return self._run_keyless(task, label, keyless)
            finally:
                for part in task.trials.parts:
                    note_attributes(part)
        start = Result(label=label, definition=task.definition(self._identities))
        resumed = replace(self._known.get(start.definition, start), label=label)
        self._known[start.definition] = self._extend(task, resumed, self._limits, self._file)
        return self._known[start.definition]

    def _run_keyless(self, task: Task, label: str, keyless: list[Acquaintance]) -> Result:
        """Every trial is run. The task keeps the name that it had earlier only if its counts come out the same."""
        result = Result(label=label, definition=self._new_run(task))
        earlier = keyless[0].earlier.get(task.definition(self._identities))
        if earlier and not self._limits.are_passed(earlier):
            result = self._extend(task, result, replace(self._limits, trials=earlier.trials), None, is_final=False)
            if (result.trials, result.errors, result.ml_errors, result.bit_errors) == (
                (earlier.trials, earlier.errors, earlier.ml_errors, earlier.bit_errors)
            ):
                result = replace(result, definition=earlier.definition)
            elif result.stopped_by != "time":
                keyless[0].forget()
                result = replace(result, definition=self._new_run(task))
        result = self._extend(task, result, self._limits, self._file)
        if result.trials > 0:
            keyless[0].earlier[task.definition(self._identities)] = result
        return result

    def _new_run(self, task: Task) -> str:
        return json.dumps(json.loads(task.definition(self._identities)) | {"run": new_token()}, sort_keys=True)

    def _extend(
        self, task: Task, result: Result, limits: Limits, file: ResultsFile | None, is_final: bool = True
    ) -> Result:
        def report(latest: Result) -> None:
            nonlocal result
            result = latest
            if file:
                file.save(result, only_if_due=True)
            if self._progress:
                self._progress(result if is_final else replace(result, stopped_by="unfinished"))

        try:
            collect(task, result, limits, self._executor, report)
        finally:
            if file:
                file.save(result)
        return result
