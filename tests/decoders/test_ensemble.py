import math
from dataclasses import replace

import numpy as np
import pytest

import barneswall as bw
from barneswall import _instruction_sets, _native, reference
from barneswall._decoders.ensemble_tuning import PLANS
from oracle import in_paper_lattice
from samples import channel, distances, hard_directions, random_points, tied, uniform

DIMENSIONS = [16, 32, 64, 128, 256, 512, 1024]


@pytest.mark.parametrize("n", DIMENSIONS)
@pytest.mark.parametrize(("rotated", "scale", "seed"), [(False, 1, 0), (True, 0.37, 2**64 - 1)])
def test_kernel_agrees_with_numpy(n, rotated, scale, seed, rng, monkeypatch):
    lattice, count = bw.BarnesWall(n, rotated, scale), 20 if n <= 64 else 4 if n == 128 else 1
    noisy = channel(lattice, rng, 2 * count, 1.2 if n <= 256 else 2.5)[1]
    y = np.vstack([noisy, uniform(lattice, rng, count), tied(lattice, rng, count)])
    plan = PLANS[n]
    if rotated:  # Straight to the heaviest rung's nodes, and every round climbs.
        top = plan.ladder[-1]
        short = top._replace(frames=5, nodes=tuple((r, k, 2) for r, k, _ in top.nodes))
        monkeypatch.setitem(
            PLANS, n, replace(plan, ladder=(short,), near=short._replace(frames=1), gate=math.inf, shrink=50)
        )
    frames = (1100 if n <= 256 else 700) if rotated else 400
    expected = reference.EnsembleDecoder(lattice, frames, seed).decode(y)
    for found in _native.usable_instruction_sets():
        monkeypatch.setattr(_instruction_sets, "active", found)
        np.testing.assert_array_equal(bw.EnsembleDecoder(lattice, frames, seed).decode(y), expected)


@pytest.mark.parametrize("n", DIMENSIONS)
@pytest.mark.parametrize("rotated", [False, True])
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_every_output_is_a_lattice_point(isa, n, rotated, dtype, rng):
    lattice = bw.BarnesWall(n, rotated)
    y = np.vstack([uniform(lattice, rng, 300), tied(lattice, rng, 100)]).astype(dtype)
    assert in_paper_lattice(bw.EnsembleDecoder(lattice, max_frames=3).decode(y), rotated).all()


@pytest.mark.parametrize("n", DIMENSIONS)
def test_one_frame_keeps_the_stated_guarantee(isa, n, rng):
    lattice = bw.BarnesWall(n)
    noise = hard_directions(n, rng, 150) * lattice.packing_radius * (1 - n / 16384)
    sent = random_points(lattice, rng, len(noise))
    np.testing.assert_array_equal(bw.EnsembleDecoder(lattice, max_frames=1).decode(sent + noise), sent)


@pytest.mark.parametrize("n", DIMENSIONS)
def test_midway_to_a_neighbour_is_settled_in_full_precision(isa, n, rng):
    lattice = bw.BarnesWall(n)
    noise = hard_directions(n, rng, 60) * lattice.packing_radius * (1 - 1e-9)
    sent = random_points(lattice, rng, len(noise))
    np.testing.assert_array_equal(bw.EnsembleDecoder(lattice).decode(sent + noise), sent)


@pytest.mark.parametrize(("n", "vnr_db", "count"), [(16, 1, 5000), (32, 1, 5000), (64, 1, 2000)])
def test_nearly_always_the_closest_point(n, vnr_db, count, rng):
    lattice = bw.BarnesWall(n)
    sent, y = channel(lattice, rng, count, vnr_db)
    exact = bw.ExactDecoder(lattice).decode(y)
    missed = (bw.EnsembleDecoder(lattice).decode(y) != exact).any(axis=1).sum()
    assert missed < 0.15 * (exact != sent).any(axis=1).sum()


def test_more_frames_never_give_a_further_point(rng):
    lattice = bw.BarnesWall(128)
    y = uniform(lattice, rng, 50)
    found = np.array([distances(y, bw.EnsembleDecoder(lattice, k).decode(y)) for k in (1, 7, 64, 65, 1000)])
    assert (np.diff(found, axis=0) < 0.02).all()  # The frames compare distances from y rounded to 2^-10.
    assert found[-1].mean() < 0.9 * found[0].mean()


def test_a_hard_vector_gets_the_same_answer_on_any_number_of_threads(isa, rng):
    lattice = bw.BarnesWall(256)
    decoder = bw.EnsembleDecoder(lattice, max_frames=20_000)
    for y in np.vstack([uniform(lattice, rng, 2), channel(lattice, rng, 4, 0.6)[1]]):
        alone = decoder.decode(y, threads=1)
        for threads in (2, 7):
            np.testing.assert_array_equal(decoder.decode(y, threads=threads), alone)


@pytest.mark.parametrize("n", DIMENSIONS)
@pytest.mark.parametrize("rotated", [False, True])
def test_a_shift_by_a_lattice_point_shifts_even_a_poor_answer(n, rotated, rng):
    decoder = bw.EnsembleDecoder(bw.BarnesWall(n, rotated), max_frames=2)
    y, shift = uniform(decoder.lattice, rng, 100), random_points(decoder.lattice, rng, 100)
    np.testing.assert_array_equal(decoder.decode(y + shift), decoder.decode(y) + shift)


def test_the_seed_picks_the_frames(rng):
    lattice = bw.BarnesWall(128)
    y = uniform(lattice, rng, 5)
    first, again, other = (bw.EnsembleDecoder(lattice, 4, seed).decode(y) for seed in (1, 1, 2))
    assert (first == again).all()
    assert (first != other).any()


@pytest.mark.parametrize(
    ("n", "settings", "message"),
    [
        (8, {}, "ExactDecoder"),
        (2048, {}, "BoundedDecoder"),
        (64, {"max_frames": 0}, "max_frames"),
        (64, {"seed": -1}, "seed"),
    ],
)
def test_bad_settings(n, settings, message):
    with pytest.raises(ValueError, match=message):
        bw.EnsembleDecoder(bw.BarnesWall(n), **settings)


def test_the_defaults():
    kinds = [type(bw.default_decoder(bw.BarnesWall(n))) for n in (2, 16, 32, 1024, 2048)]
    assert kinds == [
        bw.ExactDecoder,
        bw.ExactDecoder,
        bw.EnsembleDecoder,
        bw.EnsembleDecoder,
        bw.BoundedDecoder,
    ]
