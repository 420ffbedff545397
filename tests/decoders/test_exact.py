import numpy as np
import pytest

import barneswall as bw
from oracle import enumerator, in_paper_lattice
from samples import channel, distances, hard_directions, random_points, tied, uniform


@pytest.mark.parametrize("n", [2, 4, 8, 16, 32])
@pytest.mark.parametrize("rotated", [False, True])
def test_same_distance_as_fpylll(isa, n, rotated, rng):
    lattice, count = bw.BarnesWall(n, rotated), 25 if n == 32 else 200
    y = np.vstack([uniform(lattice, rng, count), tied(lattice, rng, count)]).astype(np.float32)
    expected = distances(y, [enumerator(n, rotated).closest(row) for row in y])
    for dtype, tolerance in [(np.float64, 1e-12), (np.float32, 1e-5)]:
        x = bw.ExactDecoder(lattice).decode(y.astype(dtype))
        assert in_paper_lattice(x, rotated).all()
        np.testing.assert_allclose(distances(y, x), expected, atol=tolerance, rtol=0)


@pytest.mark.parametrize(
    ("vnr_db", "count"),
    [(1, 3), (2, 3), (3, 10), *(pytest.param(db, 20, marks=pytest.mark.slow) for db in (1, 1.5, 2))],
)
def test_same_distance_as_fpylll_on_the_channel_at_64(vnr_db, count, rng):
    lattice = bw.BarnesWall(64)
    _, y = channel(lattice, rng, count, vnr_db)
    ours = distances(y, bw.ExactDecoder(lattice).decode(y))
    theirs = distances(y, [enumerator(64).closest(row, bound) for row, bound in zip(y, ours, strict=True)])
    np.testing.assert_allclose(ours, theirs, rtol=1e-12)


@pytest.mark.parametrize(("n", "rotated", "scale"), [(64, False, 1), (64, True, 0.7), (128, False, 1)])
def test_the_search_mends_a_poor_first_guess(isa, n, rotated, scale, rng, monkeypatch):
    lattice = bw.BarnesWall(n, rotated, scale)
    sent, y = channel(lattice, rng, 200, 1.0 if n == 64 else 3.0)
    best_known = np.minimum(distances(y, sent), distances(y, bw.EnsembleDecoder(lattice).decode(y)))
    poor = bw.EnsembleDecoder(lattice, max_frames=1)
    mendable = np.flatnonzero(distances(y, poor.decode(y)) > best_known + 1e-9)
    mendable = mendable[np.argsort(distances(y, poor.decode(y))[mendable])][: 20 if n == 64 else 1]
    assert len(mendable) > 0
    monkeypatch.setattr("barneswall._decoders.exact.EnsembleDecoder", lambda _: poor)
    x = bw.ExactDecoder(lattice).decode(y[mendable])
    assert lattice.contains(x).all()
    assert (distances(y[mendable], x) <= best_known[mendable] + 1e-9).all()


def test_past_the_work_limit_it_refuses_and_names_the_row(rng):
    lattice = bw.BarnesWall(128)
    y = np.vstack([np.zeros((2, 128)), uniform(lattice, rng, 1)])
    with pytest.raises(bw.WorkLimitError, match=r"row 2 of y.*EnsembleDecoder"):
        bw.ExactDecoder(lattice, max_work=10**6).decode(y)


@pytest.mark.parametrize("decoder", [bw.ExactDecoder, bw.DoubleSidedDecoder])
@pytest.mark.parametrize("limit", ["max_work", "max_points"])
def test_a_refusal_names_the_limit_that_was_met(decoder, limit, rng):
    lattice = bw.BarnesWall(128)
    with pytest.raises(bw.WorkLimitError, match=f"row.* is too far.*raise {limit}$"):
        decoder(lattice, **{limit: 1}).decode(uniform(lattice, rng, 20))


def test_dimensions_out_of_reach_point_elsewhere():
    with pytest.raises(ValueError, match="EnsembleDecoder"):
        bw.ExactDecoder(bw.BarnesWall(256))
    with pytest.raises(ValueError, match="up to 256"):
        bw.DoubleSidedDecoder(bw.BarnesWall(512))


@pytest.mark.parametrize("n", [4, 16, 64])
def test_algorithm_1_against_fpylll_on_the_halves(isa, n, rng):
    lattice, plain, rotated_half = bw.BarnesWall(n), enumerator(n // 2), enumerator(n // 2, True)
    for y in uniform(lattice, rng, 5):
        y1, y2 = np.split(y, 2)
        u1, u2 = plain.closest(y1), plain.closest(y2)
        pair = [np.r_[u1, u1 + rotated_half.closest(y2 - u1)], np.r_[u2 + rotated_half.closest(y1 - u2), u2]]
        np.testing.assert_array_equal(
            bw.DoubleSidedDecoder(lattice).decode(y), min(pair, key=lambda x: distances(y, x))
        )


@pytest.mark.parametrize("n", [2, 8, 64, 128])
def test_theorem_1(n, rng):
    lattice = bw.BarnesWall(n)
    noise = hard_directions(n, rng, 20) * lattice.packing_radius * (1 - 1e-9)
    sent = random_points(lattice, rng, len(noise))
    np.testing.assert_array_equal(bw.DoubleSidedDecoder(lattice).decode(sent + noise), sent)
