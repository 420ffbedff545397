"""What a process remembers of a user's decoder that has no `simulation_key`.

Nothing can show that such a decoder is what it was in an earlier call, so counts never carry over: each
call is a `run` of its own. The `instance` token only says which results to draw as one curve.
"""

import functools
import secrets
import weakref
from collections import deque
from dataclasses import dataclass, field

from barneswall._results.result import Result

_MAX_PINNED = 16


def new_token() -> str:
    return secrets.token_hex(8)


@dataclass
class Acquaintance:
    """One object. `earlier` has its latest result for each task, by the definition less the run."""

    token: str = field(default_factory=new_token)
    attributes: dict[str, object] | None = None
    earlier: dict[str, Result] = field(default_factory=dict)

    def forget(self) -> None:
        """From now on it is another decoder."""
        self.token, self.earlier = new_token(), {}


_known: dict[int, Acquaintance] = {}
_pinned: deque[object] = deque()  # Objects that take no weak reference, kept alive so that no other gets their id.


def acquaintance(thing: object) -> Acquaintance:
    """What is known of `thing`: nothing, if its attributes were changed since its last simulation."""
    if id(thing) not in _known:
        _known[id(thing)] = Acquaintance()
        try:
            weakref.finalize(thing, _known.pop, id(thing), None)
        except TypeError:
            _pinned.append(thing)
            if len(_pinned) > _MAX_PINNED:
                del _known[id(_pinned.popleft())]
    known = _known[id(thing)]
    if known.attributes not in (None, _attributes(thing)):
        known.forget()
    return known


def note_attributes(thing: object) -> None:
    """Called when a simulation ends, since what a decoder changes in itself as it works does not make it another."""
    if id(thing) in _known:
        _known[id(thing)].attributes = _attributes(thing)


def _attributes(thing: object) -> dict[str, object]:
    return {
        name: repr(value) if isinstance(value, int | float | str) else id(value)
        for name, value in getattr(thing, "__dict__", {}).items()
        if not isinstance(getattr(type(thing), name, None), functools.cached_property)
    }
