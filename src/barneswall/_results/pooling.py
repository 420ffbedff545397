"""Adding up the results of independent runs."""

from collections.abc import Iterable
from dataclasses import replace

from barneswall._results.result import Result, added, definition_without


def pool_seeds(results: Iterable[Result]) -> list[Result]:
    """Adds up results that differ only in their seed. A task given twice counts once, at its longest."""
    longest: dict[str, Result] = {}
    for result in results:
        if result.trials >= longest.get(result.definition, result).trials:
            longest[result.definition] = result
    pooled: dict[str, Result] = {}
    for result in longest.values():
        key = definition_without(result, "seed")
        if key in pooled:
            reasons = sorted({*pooled[key].stopped_by.split("+"), result.stopped_by})
            result = replace(added(pooled[key], result), stopped_by="+".join(reasons), definition=key)
        pooled[key] = result
    return list(pooled.values())
