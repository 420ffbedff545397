import dataclasses
import itertools
import pickle

import pytest

import barneswall as bw

BW8 = bw.BarnesWall(8)


def plotted_rate(results):
    [line] = bw.plot(results, bounds=False).axes[0].lines
    [rate] = line.get_ydata()
    return rate


@pytest.fixture
def runs(tmp_path):
    """By (file, seed). Seed 1 is in two files, at two lengths."""
    errors = {("a", 0): 10, ("a", 1): 20, ("b", 1): 35, ("b", 2): 40, ("c", 3): 7, ("c", 4): 90}
    return {
        (name, seed): bw.simulate(BW8, 1, k, seed=seed, output=tmp_path / name)[0] for (name, seed), k in errors.items()
    }


def rate_of(results):
    return sum(result.errors for result in results) / sum(result.trials for result in results)


def test_any_mix_of_files_and_memory_counts_each_trial_once(runs, tmp_path):
    a, b, c = (bw.read_results(tmp_path / name) for name in "abc")
    assert a[0].trials_by_seed == {seed: runs["a", seed].trials for seed in (0, 1)}
    assert plotted_rate([*a, runs["a", 0]]) == rate_of([runs["a", 0], runs["a", 1]])
    whole = rate_of([result for key, result in runs.items() if key != ("a", 1)])
    for files in itertools.permutations([a, b, pickle.loads(pickle.dumps(c))]):
        assert plotted_rate(itertools.chain(*files)) == whole
    assert plotted_rate([*a, *runs.values(), *bw.read_results(tmp_path / "a", tmp_path / "c")]) == whole


def test_a_pooled_result_that_does_not_know_its_trials_is_never_added(runs, tmp_path):
    old = dataclasses.replace(bw.read_results(tmp_path / "c")[0], _parts=())
    with pytest.warns(UserWarning, match="does not say which trials"):
        assert plotted_rate([old, runs["c", 3]]) == old.rate
