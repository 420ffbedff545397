import pytest

import barneswall as bw


@pytest.mark.parametrize(
    ("lattice", "published"),
    [(bw.BarnesWall(2), 1 / 12), (bw.BarnesWall(8, True, 0.3), 929 / 12960), (bw.BarnesWall(16), 0.068298)],
)
def test_published_second_moments(lattice, published):
    found = bw.second_moment(lattice, 200_000)
    assert found.samples == 200_000
    assert abs(found.value - published) < 3 * found.standard_error < 0.005 * published


@pytest.mark.parametrize(("n", "most"), [(32, 0.0657), (64, 0.0633), (128, 0.0617), (256, 0.0645)])
def test_second_moments_of_the_default_quantizer(n, most):
    found = bw.second_moment(bw.BarnesWall(n), {32: 200_000, 64: 100_000, 128: 15_000, 256: 1000}[n])
    print(f"\nBW{n}: {found}")
    assert found.value <= most


@pytest.mark.parametrize("n", [2, 16, 32, 512, 1024, 4096])
def test_the_default_quantizer_covers_every_lattice_and_shapes_by_default(n, rng):
    lattice = bw.BarnesWall(n, True, 0.3)
    assert lattice.contains(bw.default_quantizer(lattice).decode(rng.uniform(0, 99, (2, n)))).all()
    assert bw.VoronoiConstellation(lattice).shaping_decoder == bw.default_quantizer(lattice)
