"""Who a user's decoder is, and when it runs."""

import functools
import time
import warnings
from types import SimpleNamespace

import numpy as np
import pytest

import barneswall as bw

Z2 = bw.BarnesWall(2)
SHIFT = 0.0
keyless = functools.partial(pytest.warns, UserWarning, match="no simulation_key.*resume")


def by_function(pick):
    def choose(y, side):
        corners = np.stack([np.floor(y), np.ceil(y)])
        return np.take_along_axis(corners, side[None], axis=0)[0], None

    def distances(y):
        return np.abs(np.stack([np.floor(y), np.ceil(y)]) - y)

    return SimpleNamespace(lattice=Z2, decode=lambda y: choose(y, pick(distances(y), axis=0))[0])


def by_keyword(shift):
    return SimpleNamespace(lattice=Z2, decode=lambda y, *, shift=shift: np.rint(y + shift))


def by_static_body(is_right):
    def right(y):
        return np.rint(y)

    def wrong(y):
        return np.floor(y)

    return type("Mine", (), {"lattice": Z2, "decode": staticmethod(right if is_right else wrong)})()


class ByGlobal:
    lattice = Z2

    def decode(self, y):
        return np.rint(y + SHIFT)


class Cached:
    lattice, shift, calls = Z2, 0, 0

    @functools.cached_property
    def table(self):
        return np.eye(2)

    def decode(self, y):
        self.calls += 1
        return np.rint(y @ self.table + self.shift)


def rate(decoder, level=12, **options):
    [result] = bw.simulate(decoder, level, None, 500, **options)
    return result.errors / result.trials


@pytest.mark.parametrize(
    ("make", "right", "wrong"), [(by_function, np.argmin, np.argmax), (by_keyword, 0, 1), (by_static_body, True, False)]
)
def test_two_decoders_never_share_counts(make, right, wrong, tmp_path):
    together = bw.simulate([make(right), make(wrong)], 12, None, 500)
    assert together[0].errors == 0 < 300 < together[1].errors
    assert together[0].task != together[1].task
    with keyless():
        assert rate(make(right), output=tmp_path / "r.csv") == 0 < rate(make(wrong), output=tmp_path / "r.csv")
    assert [result.errors for result in bw.read_results(tmp_path / "r.csv")] == [result.errors for result in together]


@pytest.mark.parametrize("seed", [0, 1])
def test_a_change_out_of_sight_makes_another_task(tmp_path, monkeypatch, seed):
    mine = ByGlobal()
    with keyless():
        assert rate(mine, output=tmp_path / "r.csv") == 0
    monkeypatch.setitem(globals(), "SHIFT", 1.0)
    with keyless():
        assert rate(mine, output=tmp_path / "r.csv", seed=seed) == 1
    assert [(result.trials, result.errors) for result in bw.read_results(tmp_path / "r.csv")] == [(500, 0), (500, 500)]


def test_a_decoder_that_fills_a_cache_stays_one_task_and_one_curve(tmp_path):
    mine = Cached()
    with keyless():
        results = [bw.simulate(mine, *run, output=tmp_path / "r.csv")[0] for run in [(1, 20), (2, 20), (1, 50)]]
    assert results[0].task == results[2].task
    assert [(r.trials, r.errors) for r in bw.read_results(tmp_path / "r.csv")] == [
        (r.trials, r.errors) for r in [*bw.simulate(Z2, 1, 50), *bw.simulate(Z2, 2, 20)]
    ]
    assert len(bw.plot(results, bounds=False).axes[0].lines) == 1
    assert bw.simulate(mine, 1, 10)[0].errors == 10

    mine.shift = 0.1
    assert len(bw.plot([*results, *bw.simulate(mine, 3, 5)], bounds=False).axes[0].lines) == 2


def test_a_key_resumes_without_decoding_again(tmp_path):
    first, second = Cached(), Cached()
    first.simulation_key = second.simulation_key = "rounding"
    with warnings.catch_warnings(action="error"):
        assert rate(first, 1, output=tmp_path / "r.csv") == rate(second, 1, output=tmp_path / "r.csv") > 0
    assert second.calls == 0


@pytest.mark.parametrize("key", ["shared", np.arange(2000), object(), len], ids=["shared", "cut", "address", "method"])
def test_a_key_that_cannot_tell_two_decoders_apart_is_ignored(key):
    right, wrong = by_keyword(0), by_keyword(1)
    right.simulation_key = wrong.simulation_key = key
    with pytest.warns(UserWarning, match="simulation_key.*is ignored"):
        assert [result.errors for result in bw.simulate([right, wrong], 12, None, 500)] == [0, 500]


def test_a_users_decoder_inside_a_constellation():
    codes = [bw.VoronoiConstellation(Z2, 2, decoder=by_keyword(shift)) for shift in (0, 1)]
    assert [result.errors for result in bw.simulate(codes, 30, None, 100)] == [0, 100]


@pytest.mark.parametrize("ending", [None, KeyboardInterrupt])
def test_nothing_runs_after_a_call_returns(ending):
    class Stateful:
        lattice, running, pause = Z2, 0, 0.05

        def decode(self, y):
            self.running += 1
            self.y = y
            time.sleep(self.pause)
            self.running -= 1
            return np.rint(self.y)

    def progress(result):
        if ending:
            raise ending

    mine = Stateful()
    for _ in range(3):
        try:
            bw.simulate(mine, -30, 1, progress=progress)
        except KeyboardInterrupt:
            assert ending
        time.sleep(0.01)
        assert mine.running == 0
    mine.pause = 0
    assert rate(mine, 15) == 0
