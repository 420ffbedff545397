"""Writes what a release has promised into a folder. Run it with that release installed, never a later one:

PYTHONPATH=tests python -m release.record tests/release/COMMIT
"""

import json
import pickle
import sys
from pathlib import Path

import numpy as np

import barneswall as bw
from release import samples, surface


def record_pickles(folder):
    things = samples.decoders() | samples.codes() | samples.others()
    used = bw.VoronoiConstellation(bw.BarnesWall(8), 1.5)
    assert used.mean_energy > 0  # Now it carries its lazily computed figures.
    things["used code"] = used
    things["pooled result"] = bw.read_results(folder / "results.csv")[0]
    stored = {name: (pickle.dumps(thing), samples.behaviour(thing)) for name, thing in things.items()}
    (folder / "pickles.pickle").write_bytes(pickle.dumps(stored))


def record_words(folder):
    arrays = {}
    for name, code in samples.codes().items():
        bits = np.random.default_rng(0).integers(0, 2, (3, code.bits_per_word), dtype=np.uint8)
        arrays |= {f"{name}: bits": bits, f"{name}: words": code.encode_bits(bits)}
        arrays[f"{name}: symbols"] = code.bits_to_symbols(bits)
    np.savez_compressed(folder / "words.npz", **arrays)


def record_results(folder):
    path = folder / "results.csv"
    path.unlink(missing_ok=True)
    expected = {}
    for name in samples.CAMPAIGNS:
        samples.run_campaign(name, samples.SAVED_ERRORS // 2, path)
        saved = samples.run_campaign(name, samples.SAVED_ERRORS, path)
        unbroken = samples.run_campaign(name, samples.RESUMED_ERRORS)
        expected[name] = {"saved": samples.summary(saved), "unbroken": samples.summary(unbroken)}
    (folder / "results.json").write_text(json.dumps(expected, indent=1) + "\n")


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(exist_ok=True)
    interface = {"library": surface.library(), "commands": surface.commands()}
    (folder / "interface.json").write_text(json.dumps(interface, indent=1) + "\n")
    record_results(folder)
    record_pickles(folder)
    record_words(folder)
