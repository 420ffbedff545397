"""Which revisions of the decoders, and of the random trials, a result comes from.

A definition holds the trials' revision at its top. A decoder's is among its settings, unless it is 1.
"""

import json
from collections.abc import Iterable
from typing import Any

from barneswall._results.result import Result

_TRIALS = "the random trials"


def revisions(result: Result) -> dict[str, int]:
    """By the name of what was revised."""
    defined = json.loads(result.definition)
    subject = defined["subject"]
    decoders = [part for part in subject.values() if isinstance(part, dict)] or [subject]
    return {_TRIALS: defined["revision"]} | {decoder["kind"]: decoder.get("revision", 1) for decoder in decoders}


def revision_notes(results: list[Result]) -> list[str]:
    """For each, its revisions of whatever the results hold in more than one."""
    held = [revisions(result) for result in results]
    mixed = {name for one in held for other in held for name in one if other.get(name, one[name]) != one[name]}
    return [", ".join(sorted({f"revision {one[name]}" for name in one if name in mixed})) for one in held]


def why_not_extended(task: Result, saved: Iterable[Result]) -> str | None:
    """Words for a task that starts afresh beside saved results of another revision; None once it has begun."""
    present = revisions(task)
    kin = [revisions(result) for result in saved if _outline(result) == _outline(task)]
    changes = [[name for name in present if old.get(name, present[name]) != present[name]] for old in kin]
    if not changes or not all(changes):
        return None
    name = changes[-1][0]
    return (
        f"the saved results for {task.label} are from revision {kin[-1][name]} of {name}, which gives other counts "
        f"than this revision, {present[name]}. They are kept, and the new trials make a curve of their own"
    )


def _outline(result: Result) -> list[Any]:
    """What a revision leaves alone. It may change a decoder's default settings."""
    defined = json.loads(result.definition)
    receiver = defined["subject"].get("decoder", defined["subject"])
    return [receiver["kind"], *map(defined.get, ("dimension", "rotated", "scale", "bits_per_word", "axis", "mmse"))]
