"""The packing radius, for every decoder, away from plain lattices at scale 1."""

from fractions import Fraction

import numpy as np
import pytest

import barneswall as bw
from oracle import rotation
from samples import hard_directions, random_points

KINDS = [bw.BoundedDecoder, bw.ListDecoder, bw.ExactDecoder, bw.EnsembleDecoder, bw.DoubleSidedDecoder]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("n", "rotated", "scale"), [(16, False, 0.3), (32, True, 1), (64, True, 7e-5), (16, True, 3e9)]
)
@pytest.mark.parametrize(
    ("dtype", "far", "margin"),
    [(np.float64, 0, 1e-9), (np.float64, 2**46, 1e-9), (np.float32, 0, 1e-4), (np.float32, 2**19, 1e-4)],
)
def test_right_up_to_the_packing_radius(isa, kind, n, rotated, scale, dtype, far, margin, rng):
    lattice, unscaled = bw.BarnesWall(n, rotated, scale), bw.BarnesWall(n, rotated)
    directions = hard_directions(n, rng, 40) @ (rotation(n) / 2**0.5 if rotated else np.eye(n))
    sent = random_points(unscaled, rng, len(directions)) + far
    y = ((sent + directions * unscaled.packing_radius * (1 - 2 * margin)) * scale).astype(dtype)
    # Far from the origin the type itself moves a target, so measure where each now lies.
    noise = [float(Fraction(v) / Fraction(scale) - int(x)) for v, x in zip(y.ravel().tolist(), sent.flat, strict=True)]
    inside = np.linalg.norm(np.reshape(noise, y.shape), axis=1) < unscaled.packing_radius * (1 - margin)
    assert inside.sum() > 20
    x = kind(lattice).decode(y[inside])
    np.testing.assert_array_equal(np.rint(x.astype(np.float64) / scale), sent[inside])
