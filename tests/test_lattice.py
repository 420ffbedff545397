import math
import tracemalloc

import ml_dtypes
import numpy as np
import pytest

import barneswall as bw
from oracle import enumerator, in_paper_lattice, paper_basis

DIMENSIONS = [2**m for m in range(1, 13)]


@pytest.mark.parametrize("rotated", [False, True])
@pytest.mark.parametrize("n", DIMENSIONS[:8])
def test_it_is_the_lattice_of_the_paper(isa, n, rotated):
    lattice = bw.BarnesWall(n, rotated)
    assert in_paper_lattice(lattice.basis, rotated).all()
    assert lattice.contains(paper_basis(n, rotated)).all()
    assert lattice.log2_volume == pytest.approx(np.linalg.slogdet(lattice.basis)[1] / math.log(2), abs=1e-9)


@pytest.mark.parametrize("rotated", [False, True])
@pytest.mark.parametrize("n", DIMENSIONS[:4])
def test_shortest_vectors_match_enumeration(n, rotated):
    lattice = bw.BarnesWall(n, rotated)
    norms = np.sort((enumerator(n, rotated).ball(np.zeros(n), lattice.min_squared_distance) ** 2).sum(axis=1))
    assert norms[1] == lattice.min_squared_distance == pytest.approx(4 * lattice.packing_radius**2)
    assert len(norms) - 1 == lattice.kissing_number


def test_published_kissing_numbers():
    assert [bw.BarnesWall(n).kissing_number for n in (32, 64, 128)] == [146880, 9694080, 1260230400]


@pytest.mark.parametrize("n", DIMENSIONS)
@pytest.mark.parametrize(("rotated", "scale"), [(False, 1), (True, 1), (False, 0.3), (True, 1e9)])
def test_points_and_coordinates_are_inverse(isa, n, rotated, scale, rng):
    lattice = bw.BarnesWall(n, rotated, scale)
    z = rng.integers(-1000, 1000, (2, 3, n))
    x = lattice.point(z)
    np.testing.assert_array_equal(lattice.coordinates(x), z)
    assert lattice.contains(x).shape == (2, 3)
    assert lattice.contains(x).all()
    x[1, 1, -1] += scale * (0.5 if n == 2 else 1)
    assert lattice.contains(x).tolist() == [[True, True, True], [True, False, True]]
    with pytest.raises(ValueError, match=r"row \(1, 1\) of x is not a point"):
        lattice.coordinates(x)


@pytest.mark.parametrize("n", DIMENSIONS)
def test_volume_gain_and_noise(n):
    lattice = bw.BarnesWall.unit_volume(n, rotated=n % 8 == 0)
    assert lattice.log2_volume == pytest.approx(0, abs=1e-9)
    assert lattice.min_squared_distance == pytest.approx(lattice.coding_gain)
    assert lattice.noise_variance(10) == pytest.approx(1 / (20 * math.pi * math.e))


@pytest.mark.parametrize("dtype", [np.float32, np.float16, ml_dtypes.bfloat16])
def test_a_point_may_be_rounded_to_its_type(dtype, rng):
    lattice, z = bw.BarnesWall.unit_volume(16), rng.integers(-1, 2, (50, 16))
    x = lattice.point(z).astype(dtype)
    np.testing.assert_array_equal(lattice.coordinates(x), z)
    assert not lattice.contains((lattice.point(z) + 0.4 * lattice.scale).astype(dtype)).any()
    with pytest.raises(ValueError, match="to the precision of float64"):
        lattice.coordinates(x.astype(np.float64).tolist())


def test_a_type_that_is_too_coarse_is_named():
    lattice = bw.BarnesWall(2, scale=0.3)
    with pytest.raises(ValueError, match=r"row 1 of x .* precision of float16"):
        lattice.contains(np.float16([[0, 0], [3000, 0]]))


@pytest.mark.parametrize("method", ["contains", "coordinates", "point"])
def test_memory_beyond_the_answer_is_flat(method):
    def extra(rows):
        values = np.zeros((rows, 64))
        tracemalloc.start()
        answer = getattr(bw.BarnesWall(64, scale=0.3), method)(values)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak - answer.nbytes

    assert extra(150_000) < 1.2 * extra(30_000) + 10**5


def test_point_is_the_product_with_the_basis(rng):
    lattice, z = bw.BarnesWall(32, True, 0.25), rng.integers(-9, 9, (5, 32))
    np.testing.assert_array_equal(lattice.point(z), z @ lattice.basis)


@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        (lambda: bw.BarnesWall(48), ValueError, "power of two"),
        (lambda: bw.BarnesWall(8192), ValueError, "2 to 4096"),
        (lambda: bw.BarnesWall(-4), ValueError, "power of two"),
        (lambda: bw.BarnesWall(8.0), TypeError, "integer"),
        (lambda: bw.BarnesWall(8, scale=0), ValueError, "positive"),
        (lambda: bw.BarnesWall(8, scale=math.nan), ValueError, "finite"),
        (lambda: bw.BarnesWall(8, 2.0), TypeError, "True or False"),
        (lambda: bw.BarnesWall(2).point([0.5, 1]), ValueError, "not all integers"),
        (lambda: bw.BarnesWall(2).point([2**53 + 1, 0]), ValueError, "too large"),
        (lambda: bw.BarnesWall(2).noise_variance(math.inf), ValueError, "finite"),
    ],
)
def test_bad_arguments(make, error, message):
    with pytest.raises(error, match=message):
        make()
