"""Adding up the results of independent runs."""

import functools
import json
import warnings
from collections.abc import Iterable
from dataclasses import replace

from barneswall._results.result import COUNT_NAMES, Result, added, definition_without


def pool_seeds(results: Iterable[Result]) -> list[Result]:
    """Adds up results that differ only in their seeds. Each trial counts once, however they were pooled before."""
    groups: dict[str, list[Result]] = {}
    for result in results:
        groups.setdefault(definition_without(result, "seed"), []).append(result)
    return [_pooled(group, definition) for definition, group in groups.items()]


def _pooled(group: list[Result], definition: str) -> Result:
    longest: dict[int, Result] = {}  # Every run of a seed starts at trial 0, so the longest holds the others.
    opaque = []
    for result in group:
        if not (runs := _runs(result)):
            opaque.append(result)
        for seed, run in runs.items():
            if run.trials >= longest.get(seed, run).trials:
                longest[seed] = run
    candidates = [*opaque, *([_sum(longest, definition)] if longest else [])]
    if len(set(candidates)) > 1:
        warnings.warn(
            f"a pooled result of {group[0].label} at {group[0].level_db:g} dB does not say which trials it holds, so "
            "only the largest result for that level is used: read it from its results file again",
            stacklevel=2,
        )
    return max(candidates, key=lambda result: result.trials)


def _sum(runs: dict[int, Result], definition: str) -> Result:
    first, *others = runs.values()
    if not others:
        return first
    return replace(
        functools.reduce(added, others, first),
        stopped_by="+".join(sorted({run.stopped_by for run in runs.values()})),
        definition=definition,
        _parts=tuple(
            (seed, run.stopped_by, *(getattr(run, name) for name in COUNT_NAMES)) for seed, run in runs.items()
        ),
    )


def _runs(result: Result) -> dict[int, Result]:
    """By seed. There are none in a pooled result from a version that did not keep them."""
    defined = json.loads(result.definition)
    if "seed" in defined:
        return {defined["seed"]: result}
    return {
        seed: Result(
            *counts,
            label=result.label,
            stopped_by=stopped_by,
            definition=json.dumps(defined | {"seed": seed}, sort_keys=True),
        )
        for seed, stopped_by, *counts in result._parts
    }
