import math
import tracemalloc
import zlib
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

import barneswall as bw
from barneswall import _instruction_sets, _native
from barneswall._failure_rates import estimator
from barneswall._failure_rates.annealing import Run
from oracle import in_paper_lattice

Z2, BW8 = bw.BarnesWall(2), bw.BarnesWall(8)


@pytest.mark.parametrize("noise", [[0.3, 0.1], stats.laplace(scale=0.02)], ids=["curve", "Laplace"])
def test_a_seed_gives_one_answer_on_any_threads_or_instruction_set(noise, monkeypatch):
    expected = bw.failure_rate(BW8, noise, walkers=64, threads=1)
    assert bw.failure_rate(BW8, noise, walkers=64, seed=1) != expected
    for threads, found in enumerate(_native.usable_instruction_sets(), 2):
        monkeypatch.setattr(_instruction_sets, "active", found)
        assert bw.failure_rate(BW8, noise, walkers=64, threads=threads) == expected


@pytest.mark.parametrize("width", [1, 2, 33, 64])
def test_steps_are_independent_normal_values(isa, width):
    zeros = np.zeros((2**20 // width, width))
    steps, later = np.empty_like(zeros), np.empty_like(zeros[7:])
    _instruction_sets.active.propose(5, 0, 1.0, 1.0, zeros, None, steps)
    _instruction_sets.active.propose(5, 7, 1.0, 1.0, zeros[7:], None, later)
    np.testing.assert_array_equal(steps[7:], later)
    edges = np.r_[-np.inf, np.linspace(-4.2, 4.2, 85), np.inf]
    assert stats.chisquare(np.histogram(steps, edges)[0], np.diff(stats.norm.cdf(edges)) * steps.size).pvalue > 1e-4
    assert stats.kstest((steps**2).sum(axis=1), stats.chi2(width).cdf).pvalue > 1e-4
    assert np.abs(np.corrcoef(np.hstack([steps[1:], steps[:-1]]).T) - np.eye(2 * width)).max() < 0.04


def test_a_users_decoder_sees_random_points_and_may_fail_at_only_some():
    seen = []

    def decode(y):
        seen.append(np.rint(y[:1]))
        return np.rint(y - 0.1 * (np.rint(y[:, :1]) % 4 == 0) * [1, 0])  # A quarter of the points have less room.

    estimate = bw.failure_rate(SimpleNamespace(lattice=Z2, decode=decode), 0.04)
    assert estimate.log2_rate == pytest.approx(math.log2(math.erfc(10 / math.sqrt(2)) / 8), abs=0.5)
    assert len(np.unique(seen, axis=0)) > 50
    assert in_paper_lattice(np.vstack(seen)).all()


def test_a_high_rate_is_sampled():
    estimate = bw.failure_rate(Z2, 0.3, precision_bits=0.05)
    low, high = estimate.interval()
    assert (estimate.method, estimate.stopped_by, estimate.runs) == ("sampling", "precision", ())
    assert low < 1 - math.erf(0.5 / 0.3 / math.sqrt(2)) ** 2 < high < low * 2**0.1
    assert bw.failure_rate(SimpleNamespace(lattice=Z2, decode=lambda y: y * np.nan), 0.01).rate == 1


@pytest.mark.parametrize("noise", [stats.uniform(-0.3, 0.6), stats.randint(0, 1), lambda u: 0 * u])
def test_noise_that_never_fails(noise):
    with pytest.warns(UserWarning, match="may never fail"):
        estimate = bw.failure_rate(BW8, noise)
    assert (estimate.log2_rate, estimate.rate, estimate.stopped_by) == (-math.inf, 0, "no failures")
    assert -14 < estimate.log2_interval[1] < -12


def test_bounded_noise_that_fails_only_in_its_corners():
    """In Z^2 it must pass 0.5, so only the last millionth of each side fails."""
    estimate = bw.failure_rate(Z2, stats.uniform(-0.5000005, 1.000001))
    assert estimate.log2_rate == pytest.approx(math.log2(2e-6), abs=0.3)


def test_stalled_stirring_is_reported():
    def decode(y):
        is_unlucky = np.array([zlib.crc32(row.tobytes()) % 20 == 0 for row in y])
        return np.rint(y) + (is_unlucky & (np.abs(y - np.rint(y)).max(axis=1) > 0.3))[:, None]

    with pytest.warns(UserWarning, match="stirring stalled"):
        estimate = bw.failure_rate(SimpleNamespace(lattice=Z2, decode=decode), 0.03, walkers=64)
    assert (estimate.stopped_by, estimate.log2_interval) == ("stalled", (-math.inf, 0))


def test_runs_that_disagree_get_more_effort_and_are_reported(monkeypatch):
    efforts = set()

    def run(job, first, count):
        efforts.add((job.walkers, job.effort))
        return Run((-50.0 if first % 4 else -40.0,), False, 1)

    monkeypatch.setattr(estimator.Annealing, "run", run)
    with pytest.warns(UserWarning, match="runs disagree|runs ended in time") as told:
        estimate = bw.failure_rate(Z2, 0.05, max_seconds=1.5)
    assert {(512, 1), (1024, 2), (2048, 8)} <= efforts
    assert estimate.stopped_by == "time"
    assert [str(warning.message).split(": ", 1)[1] for warning in told] == list(estimate.doubts)
    assert "runs disagree, from 2^-72.1 to 2^-57.7" in estimate.doubts[-1]
    assert estimate.log2_interval[0] <= min(estimate.runs)


def test_time_can_end_it_before_any_run():
    seen = []
    with pytest.warns(UserWarning, match="only 0 of at least 8 runs"):
        estimate = bw.failure_rate(bw.BoundedDecoder(bw.BarnesWall(128)), 0.1, max_seconds=2, progress=seen.append)
    assert math.isnan(estimate.log2_rate)
    assert estimate.stopped_by == "time"
    assert {one.stopped_by for one in seen} == {"unfinished"}


def test_a_tail_that_scipy_loses_is_reported():
    class Lossy(stats.rv_continuous):  # SciPy makes its upper tail from 1 - p.
        _cdf, _ppf = staticmethod(stats.norm.cdf), staticmethod(stats.norm.ppf)

    with pytest.warns(UserWarning, match=r"tails only down to 2\^-[45]\d"):
        assert bw.failure_rate(Z2, Lossy()(scale=0.03)).log2_interval[0] == -math.inf
    assert bw.failure_rate(Z2, Lossy()(scale=0.1)).doubts == ()


def test_memory_does_not_grow_with_depth():
    def peak(sigma):
        tracemalloc.start()
        bw.failure_rate(BW8, sigma, threads=1)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    bw.failure_rate(Z2, 1.0)  # Imports.
    assert peak(0.02) < 1.2 * peak(0.15)


def test_estimates_are_drawn_as_such_beside_sampled_results():
    curve = bw.failure_rate(BW8, [BW8.noise_variance(vnr_db) ** 0.5 for vnr_db in (9, 3, 12)])
    [axes] = bw.plot([*curve, *bw.simulate(BW8, [1, 2], 20)]).axes
    sampled, estimated, _ = axes.lines
    assert [line.get_label() for line in axes.lines] == ["BW8 Exact", "BW8 Exact (estimate)", "sphere bound, n = 8"]
    assert (estimated.get_linestyle(), estimated.get_color()) == ("--", sampled.get_color())
    assert list(estimated.get_xdata()) == pytest.approx([3, 9, 12])
    assert list(estimated.get_ydata()) == [curve[i].rate for i in (1, 0, 2)]
    with pytest.raises(ValueError, match="not for Gaussian noise"):
        bw.plot([bw.failure_rate(Z2, stats.laplace())])


@pytest.mark.parametrize(
    ("noise", "options", "error", "message"),
    [
        (0, {}, ValueError, "must be positive"),
        ([0.1, math.nan], {}, ValueError, "finite"),
        ([], {}, ValueError, "empty list"),
        ("0.1", {}, TypeError, "noise must be"),
        (stats.multivariate_normal([0, 0]), {}, TypeError, "noise must be"),
        (stats.binom, {}, TypeError, "frozen"),
        (stats.norm(scale=-1), {}, ValueError, "does not allow"),
        (stats.norm(scale=[1, 2]), {}, ValueError, "pass a function"),
        (lambda u: u[:, :1], {}, ValueError, "returned shape"),
        (lambda u: u[:, [0, 5]], {}, ValueError, "say how many with `inputs=`"),
        (lambda u: np.where(u > 5, np.nan, u / 99), {}, ValueError, "returned NaN"),
        (lambda u: np.random.default_rng().normal(size=u.shape), {}, ValueError, "no random numbers"),
        (0.1, {"inputs": 4}, ValueError, "is a function"),
        (0.1, {"precision_bits": 0}, ValueError, "precision_bits"),
        (0.1, {"walkers": 1}, ValueError, "walkers"),
    ],
)
def test_bad_arguments(noise, options, error, message):
    with pytest.raises(error, match=message):
        bw.failure_rate(Z2, noise, **options)
