"""Sorting results into curves, and naming those so that no two look alike."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from barneswall._results.result import Result, definition_without
from barneswall._results.revisions import revision_notes


def curve_key(result: Result) -> str:
    """Equal for the results of one decoder or constellation."""
    key = definition_without(result, "seed", "level_db", "run")
    # A decoder without a key may have been changed out of our sight. Then only its label can tell.
    return json.dumps(json.loads(key) | {"label": result.label}) if '"instance":' in key else key


def group_curves(results: Iterable[Result]) -> list[list[Result]]:
    """The results of each decoder or constellation, in order of level."""
    curves: dict[str, list[Result]] = {}
    for result in results:
        curves.setdefault(curve_key(result), []).append(result)
    return [sorted(curve, key=lambda result: result.level_db) for curve in curves.values()]


def curve_names(curves: list[list[Result]]) -> list[str]:
    """Each curve's label; with its revision beside others of its decoder, and what differs beside a namesake."""
    examples = [curve[-1] for curve in curves]
    names = [
        f"{example.label} ({note})" if note else example.label
        for example, note in zip(examples, revision_notes(examples), strict=True)
    ]
    settings = [dict(_flat(json.loads(curve_key(example)))) for example in examples]
    for shared in [name for name, count in Counter(names).items() if count > 1]:
        namesakes = [i for i, name in enumerate(names) if name == shared]
        for i in namesakes:
            differing = [
                f"{key}={value}"
                for key, value in settings[i].items()
                if any(settings[other].get(key) != value for other in namesakes)
            ]
            names[i] += f" ({', '.join(differing)})" if differing else ""
    return names


def _flat(settings: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in settings.items():
        if isinstance(value, dict):
            yield from _flat(value, "" if key == "subject" else f"{prefix}{key}.")
        else:
            yield prefix + key, value
