"""Describing a decoder or a constellation as JSON, so that a task can be named by all that defines it."""

import hashlib
import inspect
import pickle
from dataclasses import fields
from typing import Any

import numpy as np

from barneswall._constellations.voronoi import VoronoiConstellation, dither_seed
from barneswall._decoders.base import BatchDecoder
from barneswall._lattice import BarnesWall

_NOT_SETTINGS = ("lattice", "max_work", "max_points")  # A limit ends a run, but changes no count.


def is_ours(thing: object) -> bool:
    """Whether its class is this package's own, and not a user's subclass."""
    return type(thing).__module__.startswith("barneswall.")


def describe(subject: object) -> dict[str, Any]:
    """The settings of one of our objects; for a user's decoder, its class and a digest of its code and state."""
    kind = type(subject)
    if isinstance(subject, VoronoiConstellation) and is_ours(subject):
        return {
            "kind": kind.__name__,
            "decoder": describe(subject.decoder),
            "shaping_decoder": describe(subject.shaping_decoder),
            "labels": subject.labels,
            "dither_seed": dither_seed(subject),
        }
    if isinstance(subject, BatchDecoder) and is_ours(subject):
        settings = {f.name: getattr(subject, f.name) for f in fields(subject) if f.name not in _NOT_SETTINGS}
        if subject._revision > 1:
            settings["revision"] = subject._revision
        return {
            "kind": ("reference." if ".reference." in kind.__module__ else "") + kind.__name__,
            **settings,
        }
    key = getattr(subject, "simulation_key", None)
    content = repr(_content(subject, frozenset()) if key is None else str(key))
    return {"kind": kind.__qualname__, "digest": hashlib.sha256(content.encode()).hexdigest()[:20]}


def default_label(subject: object, lattice: BarnesWall) -> str:
    """A short name that tells apart the settings people compare."""
    if isinstance(subject, VoronoiConstellation):
        return f"{default_label(subject.decoder, lattice)} at {subject.rate:g} bits"
    description = describe(subject)
    name = description.pop("kind").removesuffix("Decoder") or "Decoder"
    description.pop("digest", None)
    description.pop("revision", None)
    if description.get("seed") == 0:
        del description["seed"]
    if description.get("delta", 1) <= 3 / 8:
        description.pop("inner_list_size", None)
    settings = ", ".join(f"{value:g}" if isinstance(value, float) else str(value) for value in description.values())
    return f"{lattice} {name}({settings})" if settings else f"{lattice} {name}"


def _content(value: Any, parents: frozenset[int]) -> Any:
    """A value as nested lists of text, free of addresses and of the order of hashing."""
    if value is None or isinstance(value, str | bytes | int | float | complex | np.generic | BarnesWall):
        return repr(value)
    if id(value) in parents:
        return "cycle"
    parents |= {id(value)}
    if isinstance(value, np.ndarray) and value.dtype != object:
        return [str(value.dtype), value.shape, hashlib.sha256(value.tobytes()).hexdigest()]
    if isinstance(value, list | tuple | np.ndarray):
        return [_content(item, parents) for item in value]
    if isinstance(value, dict | set | frozenset):
        items = value.items() if isinstance(value, dict) else value
        return sorted(repr(_content(item, parents)) for item in items)
    if inspect.ismethod(value):
        return _content([value.__func__, value.__self__], parents)
    if inspect.isfunction(value):
        cells = [cell.cell_contents for cell in value.__closure__ or ()]
        return _content([value.__code__, value.__defaults__, cells], parents)
    if inspect.iscode(value):
        return _content([value.co_code, value.co_names, value.co_consts], parents)
    if inspect.ismodule(value) or inspect.isclass(value):
        return value.__name__
    if is_ours(value) and isinstance(value, BatchDecoder):
        return [repr(value.lattice), describe(value)]
    members = [
        (name, member)
        for kind in type(value).__mro__
        for name, member in vars(kind).items()
        if not name.startswith("_") and not kind.__module__.startswith(("barneswall.", "builtins"))
    ]
    try:
        state = _content(value.__reduce_ex__(2)[1:3], parents)
    except (TypeError, pickle.PicklingError):  # A lock, a file, or a handle into a native library.
        state = None
    return [type(value).__qualname__, _content(members, parents), state]
