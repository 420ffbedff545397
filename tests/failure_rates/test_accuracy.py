"""Estimates against closed forms, the first shell and sampling. `make validate` runs and prints the slow ones."""

import math

import numpy as np
import pytest
from scipy import special, stats

import barneswall as bw

L, Z2 = bw.BarnesWall, bw.BarnesWall(2)
slow = pytest.mark.slow


def first_shell(lattice, sigma):
    tail = special.log_ndtr(-lattice.packing_radius / sigma)
    return math.log2(lattice.kissing_number) + tail / math.log(2)


def sigma_at(lattice, vnr_db):
    return lattice.noise_variance(vnr_db) ** 0.5


def coin_tail(coins, beyond):
    return sum(math.comb(coins, k) for k in range(coins // 2 + beyond, coins + 1)) / 2**coins


BINOMIAL = stats.binom(400, 0.5, loc=-200)


@pytest.mark.parametrize(
    ("scale", "noise", "rate"),
    [
        (1, 0.0365, 2 * math.erfc(0.5 / 0.0365 / math.sqrt(2))),
        (1e-7, stats.norm(0, 0.0365e-7), 2 * math.erfc(0.5 / 0.0365 / math.sqrt(2))),
        (1, 0.0125, None),
        (1, stats.laplace(scale=0.005), 2 * math.exp(-100)),
        (1, stats.expon(scale=0.005), 2 * math.exp(-100)),
        (1, stats.cauchy(scale=1e-9), 8e-9 / math.pi),
        (263, BINOMIAL, 4 * coin_tail(400, 132)),
        (26.3, lambda u: BINOMIAL.ppf(special.ndtr(-np.abs(u))) * -np.sign(u) / 10, 4 * coin_tail(400, 132)),
        (263, stats.binom(400, 0.5, -200.1), 4 * coin_tail(400, 132)),
        # At a tie, half of the points sent are lucky. The zero point always is.
        (2, stats.rv_discrete(values=([-1, 0, 1], [2.0**-40, 1 - 2.0**-39, 2.0**-40])), 2.0**-39),
        (61, stats.poisson(1), 2 * sum(math.exp(-1) / math.factorial(k) for k in range(31, 60))),
    ],
)
def test_closed_forms_in_z2(scale, noise, rate):
    lattice = L(2, scale=scale)
    estimate = bw.failure_rate(lattice, noise, walkers=64 if scale == 26.3 else 512)
    assert estimate.log2_rate == pytest.approx(math.log2(rate) if rate else first_shell(lattice, noise), abs=0.5)
    assert (estimate.stopped_by, estimate.doubts, estimate.method) == ("precision", (), "annealing")


def test_dependent_noise_from_more_inputs_than_coordinates():
    """Two normals summed, and the same in both coordinates: one chance to fail, not two."""
    estimate = bw.failure_rate(Z2, lambda u: (0.03 * u[:, :1] + 0.04 * u[:, 2:]) * [1, 1], inputs=3)
    assert estimate.log2_rate == pytest.approx(math.log2(math.erfc(10 / math.sqrt(2))), abs=0.3)


@pytest.mark.parametrize("lattice", [L(8), L(16), L(16, True, 0.3)], ids=str)
def test_a_curve_follows_the_first_shell(lattice):
    sigmas = [lattice.packing_radius / deviations for deviations in (12.5, 24, 17)]
    for estimate, sigma in zip(bw.failure_rate(bw.ExactDecoder(lattice), sigmas), sigmas, strict=True):
        assert estimate.log2_rate == pytest.approx(first_shell(lattice, sigma), abs=0.5)
        assert estimate.log2_rate < -99


@pytest.mark.parametrize(
    ("n", "vnr_db", "errors"),
    [(32, 4.4, 60), *(pytest.param(n, db, 30, marks=slow) for n, db in [(32, 4.8), (64, 4.85), (128, 5.0)])],
)
def test_algorithm_2_against_sampling(n, vnr_db, errors):
    decoder = bw.BoundedDecoder(L(n))
    [sampled] = bw.simulate(decoder, vnr_db, errors, None)
    estimate = bw.failure_rate(decoder, sigma_at(decoder.lattice, vnr_db))
    print(f"\nBW{n}: sampled {np.log2([sampled.rate, *sampled.interval()]).round(2)}, {estimate}")
    assert estimate.method == "annealing"
    assert max(sampled.interval()[0], estimate.interval()[0]) < min(sampled.interval()[1], estimate.interval()[1])


def sampled_under_laplace(lattice, scale, errors):
    rng, found, trials = np.random.default_rng(1), 0, 0
    sent = lattice.point(rng.integers(-9, 9, (100_000, lattice.dimension)))
    while found < errors:
        noise = scale * rng.standard_exponential(sent.shape) * rng.choice(np.int8([-1, 1]), sent.shape)
        found, trials = found + (bw.decode(sent + noise) != sent).any(axis=1).sum(), trials + len(sent)
    return found / trials, bw.bounds.binomial_interval(found, trials)


@pytest.mark.parametrize(("scale", "errors"), [(0.118, 60), pytest.param(0.094, 40, marks=slow)])
def test_laplace_noise_against_sampling(scale, errors):
    rate, (low, high) = sampled_under_laplace(L(16), scale, errors)
    estimate = bw.failure_rate(L(16), stats.laplace(scale=scale))
    print(f"\nsampled {np.log2([rate, low, high]).round(2)}, {estimate}")
    assert estimate.method == "annealing"
    assert max(low, estimate.interval()[0]) < min(high, estimate.interval()[1])


@pytest.mark.parametrize("walkers", [64, pytest.param(512, marks=slow)])
def test_the_interval_covers_a_closed_form(walkers):
    truth = first_shell(Z2, 0.08)
    intervals = [bw.failure_rate(Z2, 0.08, seed=seed, walkers=walkers).log2_interval for seed in range(100)]
    print(f"\ncovered {(covered := sum(low < truth < high for low, high in intervals))} times in 100")
    assert covered >= 90


@slow
def test_the_interval_covers_a_sampled_rate():
    decoder = bw.BoundedDecoder(L(16))
    [sampled] = bw.simulate(decoder, 4.3, 6000, None)
    estimates = [bw.failure_rate(decoder, sigma_at(L(16), 4.3), seed=seed) for seed in range(100)]
    covered = sum(low < sampled.rate < high for low, high in map(bw.FailureRate.interval, estimates))
    print(f"\n{sampled.rate:.3g} covered {covered} times in 100")
    assert sum(estimate.method == "annealing" for estimate in estimates) >= 90
    assert covered >= 90


@pytest.mark.parametrize(
    ("kind", "n", "variance", "expected", "bits"),
    [
        (bw.default_decoder, 32, 228.5, -195.2, 0.5),
        (bw.BoundedDecoder, 32, 228.5, -190.4, 0.5),
        pytest.param(bw.BoundedDecoder, 128, 416.5, -383, 2, marks=slow),
    ],
)
def test_blocks_of_a_key_exchange(kind, n, variance, expected, bits):
    """The figures are from an independent program, with plain moves alone and NumPy's random numbers."""
    estimate = bw.failure_rate(kind(L(n, scale=128)), variance**0.5, precision_bits=bits, max_seconds=None)
    print(f"\n{estimate}, {estimate.seconds:.0f} s")
    assert estimate.log2_rate == pytest.approx(expected, abs=bits)
