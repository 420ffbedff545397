import math
from decimal import Decimal
from types import SimpleNamespace

import pytest
from scipy import special, stats

import barneswall as bw
from barneswall import bounds


@pytest.mark.parametrize(("n", "vnr_db"), [(16, 3.38), (32, 2.55), (64, 1.86), (128, 1.32), (256, 0.91)])
def test_sphere_bound_at_the_papers_rate(n, vnr_db):
    assert bounds.sphere_bound_vnr(n, 1e-5 * n) == pytest.approx(vnr_db, abs=0.005)


@pytest.mark.parametrize("rate", [1e-3, 1e-50, 1e-300])
def test_deep_tails_against_exact_sums(rate):
    def poisson_tail(x):  # Q(32, x)
        return float((-Decimal(x)).exp() * sum(Decimal(x) ** k / math.factorial(k) for k in range(32)))

    vnr_db, snr_db = bounds.sphere_bound_vnr(64, rate), bounds.lattice_code_bound_snr(64, 4, rate)
    estimate_db = bounds.optimal_estimate_vnr(8, rate)
    found = [
        bounds.sphere_bound(64, vnr_db),
        poisson_tail(math.e * math.factorial(32) ** (1 / 32) * 10 ** (vnr_db / 10)),
        bounds.lattice_code_bound(64, 4, [snr_db])[0],
        poisson_tail(33 * 10 ** (snr_db / 10) / 256),
        bounds.optimal_estimate(8, estimate_db),
        120 * math.erfc(math.sqrt(math.pi * math.e * 2 * 10 ** (estimate_db / 10) / 4)),
    ]
    assert [value / rate for value in found] == pytest.approx([1] * 6, rel=1e-9)


def test_outside_the_packing_radius():
    lattice = bw.BarnesWall(32, scale=128)
    vnr_db = 10 * math.log10(lattice.noise_variance(0) / 228.5)
    expected = stats.chi2(32).sf([lattice.packing_radius**2 / 228.5, 4 / bw.BarnesWall(32).noise_variance(1)])
    assert bounds.outside_packing_radius(32, [vnr_db, 1]) / expected == pytest.approx([1, 1])
    assert bounds.outside_packing_radius(2, 40, log2=True) == pytest.approx(-1e4 * math.pi * math.e / 4 / math.log(2))
    assert bounds.optimal_estimate(32, vnr_db, log2=True) == pytest.approx(-195.1, abs=0.05)


def test_limits():
    assert bounds.shannon_limit(0.5) == 0
    assert bounds.poltyrev_limit(bw.BarnesWall(2)) == pytest.approx(1 / 17.0795, rel=1e-5)
    assert bounds.cutoff_limit() == pytest.approx(1.68, abs=0.005)
    assert bounds.cutoff_limit(12) - bounds.shannon_limit(12) == pytest.approx(bounds.cutoff_limit(), abs=1e-4)
    assert bounds.cutoff_limit(0.001) - bounds.shannon_limit(0.001) == pytest.approx(3.01, abs=0.01)


def test_lemma_1():
    sizes = [bounds.list_size_bound(16, delta) for delta in (0.2, 1 / 4, 1 / 3, 3 / 8, 0.499, 1 / 2, 3 / 4)]
    assert sizes == [1, 2, 3, 4, 32, 32, 2 * 16**32]


@pytest.mark.parametrize(("errors", "trials"), [(0, 1000), (7, 50), (100, 10**7), (9, 9)])
def test_interval_is_clopper_pearson(errors, trials):
    expected = stats.binomtest(errors, trials).proportion_ci()
    assert bounds.binomial_interval(errors, trials) == pytest.approx(tuple(expected), rel=1e-5)


@pytest.mark.parametrize("errors", [0, 1, 2, 30, 998, 999, 1000, 1001, 1002, 9999, 10**6])
@pytest.mark.parametrize("confidence", [0.5, 0.95, 1 - 1e-9])
def test_each_limit_leaves_its_tail(errors, confidence):
    tail = (1 - confidence) / 2
    for trials in [errors + 1, errors + 1000, 10108, 134_000_000, *(int(10 ** (k / 2)) for k in range(2, 25))]:
        if trials > errors:
            low, high = bounds.binomial_interval(errors, trials, confidence)
            assert low <= errors / trials <= high
            near = [1 - 1e-9, 1 + 1e-9]
            above, below = (special.betaincc(errors + 1, trials - errors, min(1, high * k)) for k in near)
            assert below < tail < above
            below, above = (special.betainc(errors, trials - errors + 1, low * k) for k in near)
            assert errors == 0 or below < tail < above


def test_limits_at_1000_errors_against_an_exact_sum():
    def at_most(errors, trials, rate):
        return float(sum(math.comb(trials, k) * rate**k * (1 - rate) ** (trials - k) for k in range(errors + 1)))

    assert at_most(999, 134_000_000, Decimal(bounds.binomial_interval(1000, 134_000_000)[0])) == pytest.approx(0.975)
    assert at_most(999, 10108, Decimal(bounds.binomial_interval(999, 10108)[1])) == pytest.approx(0.025)


@pytest.mark.parametrize("n", [1, 2, 1998, 2000, 2002, 4096])
@pytest.mark.parametrize("rate", [0.9, 0.025, 1e-5, 1e-200])
def test_the_other_inverses_invert(n, rate):
    assert bounds.sphere_bound(n, bounds.sphere_bound_vnr(n, rate)) / rate == pytest.approx(1)
    assert bounds.lattice_code_bound(n, 3, bounds.lattice_code_bound_snr(n, 3, rate)) / rate == pytest.approx(1)


def test_crossing_of_curves_that_are_not_monotone(rng):
    levels, found = [1 + k / 20 for k in range(12)], []
    for _ in range(300):
        runs = zip(levels, rng.choice([100, 1000, 10_000], len(levels)).tolist(), strict=True)
        points = [SimpleNamespace(level_db=x, trials=k, errors=rng.binomial(k, 10 ** (-1.5 * x))) for x, k in runs]
        found.append(bounds.crossing(points, 10 ** (-1.5 * 1.25)))
    assert all(at.low_db <= at.level_db <= at.high_db for at in found)
    assert sum(at.low_db < 1.25 < at.high_db for at in found) >= 285


def test_crossing_pools_seeds_and_refuses_two_curves():
    lattice = bw.BarnesWall(16)
    one, other = (bw.simulate(lattice, [1, 3], 50, seed=seed) for seed in (0, 1))
    alone, pooled = bounds.crossing(one, 0.01), bounds.crossing(one + other, 0.01)
    assert pooled.high_db - pooled.low_db < 0.8 * (alone.high_db - alone.low_db)
    with pytest.raises(ValueError, match=r"2 curves \(BW16 Exact; BW16 Bounded\)"):
        bounds.crossing(one + bw.simulate(bw.BoundedDecoder(lattice), 2, 50), 0.01)


def test_crossing_covers_the_truth(rng):
    def curve():
        levels = (1, 1.5, 2, 2.5)
        return [SimpleNamespace(level_db=x, trials=10**5, errors=rng.binomial(10**5, 10 ** (-1.5 * x))) for x in levels]

    found = [bounds.crossing(curve(), 10 ** (-1.5 * 1.9)) for _ in range(200)]
    assert sum(at.low_db < 1.9 < at.high_db for at in found) >= 188
    assert all(at.low_db < at.level_db < at.high_db < at.low_db + 0.15 for at in found)
    with pytest.raises(ValueError, match="simulate more levels"):
        bounds.crossing(curve(), 1e-9)
