"""Inputs for the tests."""

import numpy as np

from barneswall import BarnesWall


def random_points(lattice, rng, count):
    unscaled = BarnesWall(lattice.dimension, lattice.rotated)
    return (unscaled.point(rng.integers(-9, 10, (count, lattice.dimension))) % 128 - 64) * lattice.scale


def channel(lattice, rng, count, vnr_db):
    sent = random_points(lattice, rng, count)
    return sent, sent + rng.normal(0, lattice.noise_variance(vnr_db) ** 0.5, sent.shape)


def uniform(lattice, rng, count):
    return rng.uniform(-64, 64, (count, lattice.dimension)) * lattice.scale


def tied(lattice, rng, count):
    """Halves and quarters of lattice points, which are equally near to many."""
    return random_points(lattice, rng, count) / rng.choice([2, 4], (count, 1))


def shortest_vectors(n, rng, count):
    """Shortest vectors of every shape: (u, u) or (0, R u), under random changes of index and sign."""
    found = np.empty((count, n))
    for row in found:
        x = np.array([1.0, 0.0])
        while len(x) < n:
            rotated = np.stack([x[0::2] + x[1::2], x[0::2] - x[1::2]], axis=1).ravel()
            x = np.concatenate([(x, x), (x, -x), (0 * x, rotated), (rotated, 0 * x)][rng.integers(4)])
            x = x[np.arange(len(x)) ^ rng.integers(len(x))]
        row[:] = x
    assert ((found**2).sum(axis=1) == n / 2).all()
    return found


def hard_directions(n, rng, count):
    """Unit vectors: random ones, those towards a neighbour, and the sign patterns of the paper's appendix."""
    directions = np.vstack(
        [rng.normal(size=(count, n)), shortest_vectors(n, rng, count), rng.choice([-1.0, 1.0], (count, n))]
    )
    return directions / np.linalg.norm(directions, axis=1, keepdims=True)


def distances(y, x):
    return ((np.asarray(y, dtype=np.float64) - x) ** 2).sum(axis=-1)


def as_set(points):
    return set(map(tuple, points.tolist()))
