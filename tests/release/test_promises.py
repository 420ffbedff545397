"""Programs written against a release keep working, and what it stored keeps opening.

Each folder beside this file is named after a released commit, and was written by it: see record.py.
"""

import json
import pickle
import shutil
import warnings
from pathlib import Path

import numpy as np
import pytest

import barneswall as bw
from processes import python
from release import samples, surface

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/interface.json"))
assert RELEASES

# For each release, the campaigns that it saved and that are not to be extended now. All others must resume.
STARTED_AFRESH = {"3d5f919": {"user's, nameless", "ensemble", "NumPy ensemble", "code over the ensemble"}}


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


def stored_json(release, name):
    return json.loads((release / f"{name}.json").read_text())


def broken_parameters(old, new):
    """Those that an old call could no longer pass as it did, and new ones that it would have to pass."""
    broken = [parameter for parameter in new if parameter not in old and " = " not in parameter]
    for position, parameter in enumerate(old):
        candidates = new if ": keyword_only" in parameter else new[position : position + 1]
        if not any(candidate == parameter or candidate.startswith(f"{parameter} = ") for candidate in candidates):
            broken.append(parameter)
    return broken


def test_every_public_name_and_argument_is_still_there(release):
    now = surface.library()
    for name, old in stored_json(release, "interface")["library"].items():
        assert name in now
        assert (now[name] is None) == (old is None), name
        if old and "bases" in old:
            assert set(old["bases"]) <= set(now[name]["bases"]), name
        elif old:
            assert broken_parameters(old["parameters"], now[name]["parameters"]) == [], name


def test_every_command_and_option_is_still_there(release):
    now = surface.commands()
    for command, options in stored_json(release, "interface")["commands"].items():
        assert command in now
        for spelling, old in options.items():
            where = f"{command} {spelling}"
            assert spelling in now[command], where
            new = now[command][spelling]
            assert new["takes_a_value"] == old["takes_a_value"], where
            assert new["repeats"] >= old["repeats"], where
            assert set(new["words"]) >= set(old["words"]), where
            assert old["required"] or new["default"] == old["default"], where
        required = {spelling for spelling, new in now[command].items() if new["required"]}
        assert required <= {spelling for spelling, old in options.items() if old["required"]}, command


def test_pickles_load_and_work(release):
    for name, (data, expected) in pickle.loads((release / "pickles.pickle").read_bytes()).items():
        thing = pickle.loads(data)
        for copy in (thing, pickle.loads(pickle.dumps(thing))):
            found = samples.behaviour(copy)
            assert {key: found.get(key) for key in expected} == expected, name


def test_a_pickle_may_be_the_first_thing_to_import_the_package(release):
    code = f"""
        import os, pickle
        import numpy  # Once, not in each child.
        stored = pickle.load(open({str(release / "pickles.pickle")!r}, "rb"))
        for name in ("result", "second moment", "ensemble", "barneswall.ResultsFileError", "name barneswall.plot"):
            if os.fork() == 0:
                pickle.loads(stored[name][0])
                os._exit(0)
            assert os.wait()[1] == 0, name
        print("loaded")
    """
    assert python(code) == "loaded\n"


def test_pickled_results_can_be_plotted(release):
    stored = pickle.loads((release / "pickles.pickle").read_bytes())
    results = [pickle.loads(stored[name][0]) for name in ("result", "pooled result")]
    [axes] = bw.plot(results, bounds=False).axes
    assert [list(line.get_ydata()) for line in axes.lines] == [[result.rate] for result in results]


@pytest.mark.parametrize("name", samples.codes())
def test_words_decode_to_the_same_bits(release, name):
    with np.load(release / "words.npz") as stored:
        words, symbols, bits = (stored[f"{name}: {part}"] for part in ("words", "symbols", "bits"))
    pickled = pickle.loads(pickle.loads((release / "pickles.pickle").read_bytes())[name][0])
    for code in (samples.codes()[name], pickled):
        np.testing.assert_array_equal(code.decode(words), symbols)
        np.testing.assert_array_equal(code.decode_bits(words), bits)
        # A sender may come to find a better word, but the released receiver must read it: the same coset.
        assert code.lattice.contains(code.encode_bits(bits) - words).all()


def test_the_results_file_opens_whole(release):
    expected = {}
    for campaign in stored_json(release, "results").values():
        expected |= campaign["saved"]
    assert samples.summary(bw.read_results(release / "results.csv", pool=False)) == expected


@pytest.mark.parametrize("name", samples.CAMPAIGNS)
def test_a_campaign_resumes_to_the_counts_of_an_unbroken_run(release, name, tmp_path):
    expected = stored_json(release, "results")[name]
    path = Path(shutil.copy(release / "results.csv", tmp_path))
    with warnings.catch_warnings(record=True, action="always") as told:
        resumed = samples.summary(samples.run_campaign(name, samples.RESUMED_ERRORS, path))
    in_file = samples.summary(bw.read_results(path, pool=False))
    assert path.read_bytes().startswith((release / "results.csv").read_bytes())
    assert resumed.items() <= in_file.items()
    if name in STARTED_AFRESH[release.name]:
        assert len(told) == 1
        assert expected["saved"].items() <= in_file.items()
        assert list(resumed.values()) == list(
            samples.summary(samples.run_campaign(name, samples.RESUMED_ERRORS)).values()
        )
    else:
        assert not told
        assert (
            {task: row[1:] for task, row in resumed.items()}
            == {  # A default label may come to say more.
                task: row[1:] for task, row in expected["unbroken"].items()
            }
        )
