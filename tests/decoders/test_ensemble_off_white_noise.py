"""The default decoder where it was not tuned: deep tails, other noises, and targets on a grid."""

import math

import numpy as np
import pytest

import barneswall as bw
from samples import distances, random_points

L = bw.BarnesWall


@pytest.mark.parametrize(
    ("n", "rate"), [(32, 2.0**-128), *((n, rate) for n in (32, 64, 128) for rate in (1e-10, 1e-15))]
)
def test_no_error_floor(n, rate):
    sigma = L(n).noise_variance(bw.bounds.optimal_estimate_vnr(n, rate)) ** 0.5
    estimate = bw.failure_rate(L(n), sigma, walkers=128)
    print(f"\nBW{n} at {rate:.0e}: {estimate.rate / rate:.2f} times the first shell")
    assert estimate.log2_rate <= math.log2(2 * rate)


def burst(where):
    return lambda rng, shape: rng.normal(size=shape) * where(np.arange(shape[1]), shape[1])


NOISES = {
    "first quarter": burst(lambda i, n: i < n // 4),
    "last quarter": burst(lambda i, n: i >= 3 * n // 4),
    "across the middle": burst(lambda i, n: abs(i - n // 2 + 0.5) < n // 8),
    "off the blocks": burst(lambda i, n: (i - 13) % n < n // 4),
    "an eighth": burst(lambda i, n: i // (n // 8) == 5),
    "a half": burst(lambda i, n: i < n // 2),
    "every fourth": burst(lambda i, n: i % 4 == 1),
    "sparse": lambda rng, shape: rng.normal(size=shape) * (rng.random(shape).argsort() < shape[1] // 12),
    "heavy tails": lambda rng, shape: rng.standard_t(1.5, shape),
}


@pytest.mark.parametrize("name", NOISES)
@pytest.mark.parametrize("n", [32, 64, 128])
def test_other_noises(n, name, rng):
    """Exact decoding errs wherever a closer point was found, so this counts its errors too low if anything."""
    directions = NOISES[name](rng, (10_000, n))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    sent = random_points(L(n), rng, len(directions))
    for radii in np.arange(1.02, 2, 0.04):  # The least noise that gives enough errors: there a hasty stop shows most.
        y = sent + directions * radii * L(n).packing_radius
        found = bw.decode(y)
        wrong, closer = (found != sent).any(axis=1), distances(y, found) < distances(y, sent) - 1e-9
        if closer.sum() >= 50:
            break
    print(f"\nBW{n}, {name} at {radii:.2f} radii: {wrong.sum()} errors, {closer.sum()} ML")
    assert 50 <= closer.sum() <= wrong.sum() <= 1.5 * closer.sum()


@pytest.mark.parametrize(("n", "count"), [(32, 3000), (64, 500)])
@pytest.mark.parametrize(("step", "shift"), [(1, 0), (0.5, 0), (1, 0.5)], ids=["whole", "halves", "half-odd"])
def test_targets_on_a_grid(n, count, step, shift, rng):
    y = rng.integers(-50, 50, (count, n)) * step + shift
    missed = distances(y, bw.decode(y)) > distances(y, bw.ExactDecoder(L(n)).decode(y))
    print(f"\nBW{n}, steps of {step} from {shift}: {missed.mean():.2%} not closest")
    assert missed.mean() <= 0.01


@pytest.mark.parametrize("n", [512, 1024])
def test_half_a_lattice_point(n, rng):
    y = random_points(L(n), rng, 8) / 2
    found = distances(y, bw.EnsembleDecoder(L(n), 20_000).decode(y))
    assert (found <= distances(y, bw.BoundedDecoder(L(n)).decode(y))).all()
    assert (found < distances(y, bw.EnsembleDecoder(L(n), 64).decode(y))).mean() > 0.7
