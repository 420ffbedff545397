import numpy as np
import pytest

import barneswall as bw
from barneswall import reference
from oracle import enumerator, rotation
from samples import as_set, distances, tied, uniform


def assert_is_the_ball(points, y, expected, rotated):
    assert len(points) == len(expected)
    assert as_set(points) == as_set(expected)
    unrotated = points @ rotation(len(y)) if rotated else points
    keys = [(round(d, 9), *point) for d, point in zip(distances(y, points).tolist(), unrotated.tolist(), strict=True)]
    assert keys == sorted(keys)


@pytest.mark.parametrize("rotated", [False, True])
@pytest.mark.parametrize(
    ("n", "deltas"),
    [
        (2, [0, 1 / 4, 1 / 2, 3, 50]),
        (4, [0, 1 / 4, 3 / 8, 1 / 2, 1, 5]),
        (8, [1 / 4, 3 / 8, 1 / 2, 9 / 16, 1, 2]),
        (16, [1 / 4, 3 / 8, 1 / 2, 9 / 16, 3 / 4, 1]),
        (32, [1 / 4, 3 / 8, 1 / 2, 9 / 16, 11 / 16]),
    ],
)
def test_equals_fpylll(isa, n, deltas, rotated, rng):
    lattice = bw.BarnesWall(n, rotated)
    on_the_sphere = 0
    for y in np.vstack([uniform(lattice, rng, 3), tied(lattice, rng, 6), np.zeros((1, n))]):
        largest = enumerator(n, rotated).ball(y, max(deltas) * lattice.min_squared_distance)
        for radius in np.multiply(deltas, lattice.min_squared_distance):
            points = bw.points_within(lattice, y, radius)
            assert_is_the_ball(points, y, largest[distances(y, largest) <= radius], rotated)
            on_the_sphere += (distances(y, points) == radius).sum()
    assert on_the_sphere > 0


@pytest.mark.parametrize(("n", "count"), [(4, 24), (8, 240), (16, 4320), (32, 146880)])
def test_finds_the_shortest_vectors(isa, n, count):
    assert len(bw.points_within(bw.BarnesWall(n), np.zeros(n), n / 2)) == count + 1


def test_second_shell_of_bw16(isa):
    assert len(bw.points_within(bw.BarnesWall(16), np.zeros(16), 14)) == 1 + 4320 + 61440


@pytest.mark.parametrize("n", [2, 4, 8, 16, 32, 64, 128])
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_lemma_1_is_met_with_2n_points(isa, n, dtype):
    y = np.full(n, 0.5, dtype=dtype)  # A shortest vector of R BW_n, halved.
    points = bw.points_within(bw.BarnesWall(n), y, n / 4)
    assert points.shape == (2 * n, n)
    assert points.dtype == dtype


@pytest.mark.parametrize(("n", "delta"), [(2, 2), (4, 1), (8, 1 / 4), (8, 3 / 8), (8, 3 / 4), (16, 1 / 2)])
@pytest.mark.parametrize("rotated", [False, True])
def test_agrees_with_numpy(isa, n, delta, rotated, rng):
    lattice = bw.BarnesWall(n, rotated)
    radius = delta * lattice.min_squared_distance
    for y in np.vstack([uniform(lattice, rng, 1), tied(lattice, rng, 2)]):
        np.testing.assert_array_equal(bw.points_within(lattice, y, radius), reference.points_within(lattice, y, radius))


def test_points_on_the_sphere_survive_an_awkward_scale():
    lattice = bw.BarnesWall.unit_volume(8)
    centre = lattice.point([1001, -70, 3, 5, 0, 9, 1, 77])
    assert len(bw.points_within(lattice, centre, lattice.min_squared_distance)) == 241
    assert len(bw.points_within(lattice, centre, lattice.min_squared_distance * (1 - 1e-9))) == 1


@pytest.mark.parametrize(("rotated", "radius"), [(False, 4.5), (True, 9)])
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_rounding_does_not_disorder_exact_ties(isa, rotated, radius, dtype):
    lattice, y = bw.BarnesWall(8, rotated), np.full(8, 0.1, dtype=dtype)
    expected = enumerator(8, rotated).ball(y, radius)
    for module in (bw, reference):
        assert_is_the_ball(module.points_within(lattice, y, radius), y, expected, rotated)
        listed = module.ListDecoder(lattice, 0.74, 30).candidates(y)
        assert_is_the_ball(listed, y, listed, rotated)


@pytest.mark.parametrize(("n", "radius"), [(2, 900), (8, 8), (16, 8), (32, 15), (64, 31), (128, 40)])
def test_a_ball_that_just_fits_is_whole(n, radius):
    lattice = bw.BarnesWall(n)
    whole = bw.points_within(lattice, np.zeros(n), radius)
    np.testing.assert_array_equal(bw.points_within(lattice, np.zeros(n), radius, max_points=len(whole)), whole)


def test_complex_in_complex_out():
    points = bw.points_within(bw.BarnesWall(2), [0.5 + 0j], 0.25)
    assert points.tolist() == [[0j], [1 + 0j]]


@pytest.mark.parametrize(
    ("n", "radius", "limits", "message"),
    [
        (64, 1e6, {}, "too big to hold"),
        (2, 1e300, {}, "too big to hold"),
        (8, 4, {"max_points": 240}, "limit is 240 points"),
        (32, 16, {"max_work": 10**5}, "raise max_work"),
        (4096, 2000, {"max_work": 10**7}, "raise max_work"),
    ],
)
def test_a_ball_past_a_limit_is_refused(n, radius, limits, message):
    with pytest.raises(bw.WorkLimitError, match=message):
        bw.points_within(bw.BarnesWall(n), np.zeros(n), radius, **limits)


@pytest.mark.parametrize(
    ("y", "radius", "message"),
    [
        ([0, 0], -1, "negative"),
        ([0, 0], np.nan, "finite"),
        ([[0, 0], [1, 1]], 1, "one vector"),
        ([0, np.nan], 1, "NaN"),
    ],
)
def test_bad_arguments(y, radius, message):
    with pytest.raises(ValueError, match=message):
        bw.points_within(bw.BarnesWall(2), y, radius)
