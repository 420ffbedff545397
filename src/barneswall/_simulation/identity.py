"""Describing a decoder or a constellation as JSON, so that a task can be named by all that defines it."""

import hashlib
import warnings
from dataclasses import fields
from typing import Any

from barneswall._constellations.voronoi import VoronoiConstellation, dither_seed
from barneswall._decoders.base import BatchDecoder, Decoder
from barneswall._simulation.keyless import Acquaintance, acquaintance

_NOT_SETTINGS = ("lattice", "max_work", "max_points")  # A limit ends a run, but changes no count.


def is_ours(thing: object) -> bool:
    """Whether its class is this package's own, and not a user's subclass."""
    return type(thing).__module__.startswith("barneswall.")


class Identities:
    """Who each decoder of one call is. Ours are their settings, and a user's is its `simulation_key`."""

    def __init__(self) -> None:
        self._key_holders: dict[tuple[object, ...], object] = {}
        self._keyed: dict[int, dict[str, Any]] = {}
        self._keyless: dict[int, Acquaintance] = {}

    def describe(self, subject: Decoder, meets_ties: bool = False) -> dict[str, Any]:
        if isinstance(subject, VoronoiConstellation) and is_ours(subject):
            return {
                "kind": type(subject).__name__,
                "decoder": self.describe(subject.decoder),
                "shaping_decoder": self.describe(subject.shaping_decoder, meets_ties=dither_seed(subject) is None),
                "labels": subject.labels,
                "dither_seed": dither_seed(subject),
            }
        is_known = isinstance(subject, BatchDecoder) and is_ours(subject)
        return _settings(subject, meets_ties) if is_known else self._users(subject)

    def keyless(self, *things: object) -> list[Acquaintance]:
        """Those of `things` that were described and have no key."""
        return [self._keyless[id(thing)] for thing in things if id(thing) in self._keyless]

    def _users(self, thing: Decoder) -> dict[str, Any]:
        kind = type(thing).__qualname__
        if id(thing) not in self._keyed and id(thing) not in self._keyless:
            if (key := self._usable_key(thing)) is None:
                self._keyless[id(thing)] = acquaintance(thing)
            else:
                self._keyed[id(thing)] = {"kind": kind, "digest": hashlib.sha256(repr(key).encode()).hexdigest()[:20]}
        return self._keyed.get(id(thing)) or {"kind": kind, "instance": self._keyless[id(thing)].token}

    def _usable_key(self, thing: Decoder) -> str | None:
        if (given := getattr(thing, "simulation_key", None)) is None:
            return None
        kind, key = type(thing).__qualname__, str(given)
        if not isinstance(given, str) and (callable(given) or " at 0x" in key or "..." in key):
            fault = f"the simulation_key of {kind} does not print as what it is"
        elif self._key_holders.setdefault((kind, key, thing.lattice), thing) is not thing:
            fault = f"two {kind} objects have the simulation_key {key!r:.60}"
        else:
            return key
        warnings.warn(f"{fault}, so it is ignored for this one: give each decoder a string of its own", stacklevel=2)
        return None


def default_label(subject: Decoder, mmse: bool = False) -> str:
    """A short name that tells apart the settings people compare."""
    if isinstance(subject, VoronoiConstellation):
        return f"{default_label(subject.decoder)} at {subject.rate:g} bits" + ", MMSE" * mmse
    is_known = isinstance(subject, BatchDecoder) and is_ours(subject)
    description: dict[str, Any] = _settings(subject) if is_known else {"kind": type(subject).__qualname__}
    name = description.pop("kind").removesuffix("Decoder") or "Decoder"
    description.pop("revision", None)
    if description.get("seed") == 0:
        del description["seed"]
    if description.get("delta", 1) <= 3 / 8:
        description.pop("inner_list_size", None)
    settings = ", ".join(f"{value:g}" if isinstance(value, float) else str(value) for value in description.values())
    return f"{subject.lattice} {name}({settings})" if settings else f"{subject.lattice} {name}"


def _settings(decoder: Any, meets_ties: bool = False) -> dict[str, Any]:
    kind, revision = type(decoder), decoder._revision_on_ties() if meets_ties else decoder._revision
    return {
        "kind": ("reference." if ".reference." in kind.__module__ else "") + kind.__name__,
        **{field.name: getattr(decoder, field.name) for field in fields(decoder) if field.name not in _NOT_SETTINGS},
        **({"revision": revision} if revision > 1 else {}),
    }
