"""What users may have stored. Releases run this too, so it uses public names alone."""

import dataclasses
import functools
import inspect

import numpy as np

import barneswall as bw

L = bw.BarnesWall
SAVED_ERRORS, RESUMED_ERRORS = 12, 30


def decoders():
    return {
        "bounded": bw.BoundedDecoder(L(128, True, 0.3)),
        "list": bw.ListDecoder(L(32), 1 / 2, 12, 2),
        "exact": bw.ExactDecoder(L(16, scale=4)),
        "exact search": bw.ExactDecoder(L(64), max_work=10**10),
        "ensemble": bw.EnsembleDecoder(L(128), 300, seed=3),
        "default": bw.default_decoder(L(256)),
        "double-sided": bw.DoubleSidedDecoder(L(32)),
        "NumPy bounded": bw.reference.BoundedDecoder(L(16)),
        "NumPy list": bw.reference.ListDecoder(L(8)),
        "NumPy ensemble": bw.reference.EnsembleDecoder(L(32), 20),
        "Grigorescu-Peikert": bw.reference.GrigorescuPeikertDecoder(L(8), 0.4, 5),
        "parallel": bw.reference.ParallelDecoder(L(16)),
        "sequential": bw.reference.SequentialDecoder(L(16)),
    }


def codes():
    voronoi, few_frames = bw.VoronoiConstellation, bw.EnsembleDecoder(L(256), 8)
    return {
        "QAM": voronoi(L(2), 2),
        "small and centred": voronoi(L(8), 1.5, seed=5),
        "BW16, no dither": voronoi(L(16, True, 0.3), 2.5, dither=False, labels="natural"),
        "BW32, 24 bits": voronoi(L(32), 24, shaping_decoder=bw.BoundedDecoder(L(32, True))),
        "BW64": voronoi(L(64)),
        "BW128, half a bit": voronoi(L(128, scale=7), 0.5, seed=2**64 - 1),
        "BW256": voronoi(L(256), 3, shaping_decoder=few_frames),
        "modulo 4096": bw.ModularCode(L(32, scale=512), 4096),
        "modulo 16, Gray": bw.ModularCode(L(8, True, 2), 16, labels="gray", decoder=bw.BoundedDecoder(L(8, True, 2))),
        "modulo 2^32": bw.ModularCode(L(128), 2**32),
    }


def others():
    curve = bw.simulate(L(8), [1, 3], 20)
    return {
        "lattice": L(64, True, 0.3),
        "result": curve[0],
        "result of a code": bw.simulate(bw.VoronoiConstellation(L(8), 2), 12, 20)[0],
        "crossing": bw.bounds.crossing(curve, 0.01),
        "second moment": bw.second_moment(L(8), 100),
        "bound method": bw.BoundedDecoder(L(4)).decode,
        "partial": functools.partial(bw.decode, threads=1),
        **{name: thing("why") for name, thing in _public().items() if _is_error(thing)},
        **{f"name {name}": thing for name, thing in _public().items()},
    }


def _public():
    return {
        f"{module.__name__}.{name}": getattr(module, name)
        for module in (bw, bw.bounds, bw.reference)
        for name in module.__all__
        if callable(getattr(module, name))
    }


def _is_error(thing):
    return inspect.isclass(thing) and issubclass(thing, Exception)


def behaviour(thing):
    """What a stored object does, as plain data by name. A later release may add to it, and change none."""
    if inspect.isclass(thing) or inspect.isfunction(thing):
        return {"public names": sorted(name for name, public in _public().items() if public is thing)}
    if isinstance(thing, Exception):
        return behaviour(type(thing)) | {"message": str(thing)}
    if callable(thing):
        return {"answer": thing([0.9, 0.2, -0.4, 0.1]).tolist()}
    found = behaviour(type(thing))
    if dataclasses.is_dataclass(thing):
        values = {field.name: getattr(thing, field.name) for field in dataclasses.fields(thing)}
        found |= {name: str(value) for name, value in values.items() if not name.startswith("_")}
    if isinstance(thing, bw.Result):
        return found | {"task": thing.task, "rates": [thing.rate, thing.bit_error_rate], "level": thing.level_db}
    if isinstance(thing, bw.VoronoiConstellation | bw.ModularCode):
        bits = np.arange(thing.bits_per_word) % 3 % 2
        back = thing.decode_bits(thing.encode_bits(bits) + 0.1 * thing.lattice.scale)
        return found | {"repr": repr(thing), "labels": thing.labels, "round trip": bool((back == bits).all())}
    if isinstance(thing, bw.Decoder):  # Within the packing radius, so that a better decoder answers the same.
        lattice, index = thing.lattice, np.arange(thing.lattice.dimension)
        y = lattice.point(index % 5 - 2) + (index % 7 - 3) / 10 * lattice.scale
        return found | {"answer": lattice.coordinates(thing.decode(y)).tolist()}
    return found


class Named:
    """A user's decoder with a name for resuming."""

    lattice, simulation_key = L(8), "rounds, version 1"

    def decode(self, y):
        return np.rint(y)


class Nameless:
    lattice = L(4)

    def decode(self, y):
        return np.rint(y)


CAMPAIGNS = {
    "exact": lambda: (L(16), [1.5, 2.5], {}),
    "exact, another seed": lambda: (L(16), 1.5, {"seed": 9}),
    "exact search": lambda: (bw.ExactDecoder(L(64)), 1.2, {}),
    "bounded": lambda: (bw.BoundedDecoder(L(64, True, 0.3)), 2, {"label": "Zoë's, 2nd"}),
    "list": lambda: (bw.ListDecoder(L(32), 1 / 2, 12, 2), 1, {}),
    "double-sided": lambda: (bw.DoubleSidedDecoder(L(16)), 1, {}),
    "sequential": lambda: (bw.reference.SequentialDecoder(L(16)), 1, {}),
    "ensemble": lambda: (L(64), 1.5, {}),
    "NumPy ensemble": lambda: (bw.reference.EnsembleDecoder(L(32), 3, 1), 1, {}),
    "code": lambda: (bw.VoronoiConstellation(L(16), 2.5), 9, {"axis": "ebn0", "mmse": True}),
    "code, no dither": lambda: (bw.VoronoiConstellation(L(8, scale=0.3), 1, dither=False), 9, {}),
    "code over the ensemble": lambda: (bw.VoronoiConstellation(L(32), 2), 14, {}),
    "user's, named": lambda: (Named(), 4, {}),
    "user's, nameless": lambda: (Nameless(), 4, {}),
}


def run_campaign(name, max_errors, output=None):
    subject, levels, options = CAMPAIGNS[name]()
    return bw.simulate(subject, levels, max_errors, output=output, **options)


def summary(results):
    """By task: the label, and the counts."""
    return {r.task: [r.label, r.trials, r.errors, r.ml_errors, r.symbol_errors, r.bit_errors] for r in results}
