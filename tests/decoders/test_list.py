import numpy as np
import pytest

import barneswall as bw
from barneswall import reference
from oracle import in_paper_lattice
from samples import channel, distances, tied, uniform

SETTINGS = [
    (2, 0.7, 3, 4),
    (2, 3 / 8, 10, 4),
    (4, 0.74, 5, 2),
    (4, 3 / 8, 10, 4),
    (4, 3 / 8, 2, 4),
    (8, 0.6, 6, 2),
    (8, 1 / 4, 5, 4),
    (8, 0.3, 1, 4),
    (8, 3 / 8, 20, 4),
    (16, 1 / 2, 8, 3),
    (16, 3 / 8, 5, 4),
    (32, 3 / 8, 10, 4),
]


@pytest.mark.parametrize(("n", "delta", "size", "inner"), SETTINGS)
@pytest.mark.parametrize("rotated", [False, True])
def test_lists_agree_with_numpy_ties_included(isa, n, delta, size, inner, rotated, rng):
    lattice, count = bw.BarnesWall(n, rotated), 20 if n <= 4 else 2 if n == 8 else 1
    fast, plain = (module.ListDecoder(lattice, delta, size, inner) for module in (bw, reference))
    for y in np.vstack([uniform(lattice, rng, count), tied(lattice, rng, count)]):
        expected = plain.candidates(y)
        np.testing.assert_array_equal(fast.candidates(y), expected)
        np.testing.assert_array_equal(fast.candidates(y.astype(np.float32)), expected)
        assert in_paper_lattice(expected, rotated).all()


@pytest.mark.parametrize(
    ("n", "delta", "size", "inner"), [*SETTINGS, (64, 3 / 8, 20, 4), (64, 1 / 2, 10, 2), (64, 1 / 2, 1, 1)]
)
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("rotated", [False, True])
def test_decode_gives_the_head_of_the_list(isa, n, delta, size, inner, dtype, rotated, rng):
    lattice = bw.BarnesWall(n, rotated)
    decoder = bw.ListDecoder(lattice, delta, size, inner)
    y = np.vstack([channel(lattice, rng, 30, 1)[1], uniform(lattice, rng, 20), tied(lattice, rng, 20)]).astype(dtype)
    np.testing.assert_array_equal(decoder.decode(y), [decoder.candidates(row)[0] for row in y])


@pytest.mark.parametrize("n", [64, 256, 1024])
def test_never_further_than_algorithm_2(isa, n, rng):
    lattice = bw.BarnesWall(n)
    y = uniform(lattice, rng, 4096 // n)
    listed, bounded = bw.ListDecoder(lattice).decode(y), bw.BoundedDecoder(lattice).decode(y)
    assert in_paper_lattice(listed).all()
    assert (distances(y, listed) <= distances(y, bounded)).all()
    assert (distances(y, listed) < distances(y, bounded)).any()


def test_a_limit_on_work_is_for_each_row(rng):
    lattice = bw.BarnesWall(32)
    y = np.vstack([np.zeros((500, 32)), uniform(lattice, rng, 1)])
    with pytest.raises(bw.WorkLimitError, match=r"row 500 of y.*raise max_work"):
        bw.ListDecoder(lattice, max_work=1000).decode(y)
    np.testing.assert_array_equal(bw.ListDecoder(lattice, max_work=10**7).decode(y), bw.ListDecoder(lattice).decode(y))


def test_defaults_are_the_papers():
    decoders = [bw.ListDecoder(bw.BarnesWall(n)) for n in (32, 64, 128)]
    assert [(d.delta, d.list_size) for d in decoders] == [(3 / 8, 10), (3 / 8, 20), (1 / 2, 1000)]
    assert decoders[-1].inner_list_size == 4


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"delta": 0.2}, "at least 1/4"),
        ({"delta": 0.75}, "below 3/4"),
        ({"list_size": 0}, "list_size must be at least 1"),
        ({"inner_list_size": 0}, "inner_list_size must be at least 1"),
        ({"list_size": 10**9}, "too big to hold"),
        ({"delta": 0.5, "list_size": 10**4, "inner_list_size": 10**4}, "too big to hold"),
    ],
)
def test_bad_settings(settings, message):
    with pytest.raises(ValueError, match=message):
        bw.ListDecoder(bw.BarnesWall(64), **settings)
