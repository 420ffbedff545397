"""What a plan is judged by: its errors deep in the tail, and its time and errors where rates are measured."""

import math
import warnings
from dataclasses import replace

import numpy as np
from scipy import stats

import barneswall as bw
from barneswall import _instruction_sets
from barneswall._decoders import kernels
from barneswall._decoders.ensemble import native_plan
from barneswall._decoders.ensemble_plan import Verdict
from barneswall._interrupt import poll

SEED = 1000  # Every published figure uses seeds below this.


def decoder_for(plan, n):
    decoder = bw.EnsembleDecoder(bw.BarnesWall(n), plan.max_frames)
    vars(decoder)["_call"] = "ensemble", (native_plan(plan, n, decoder.seed),), {}
    return decoder


def floor_bits(plan, n, rate, walkers=128):
    """How far the plan's failure rate lies above the first shell's, at the level where that is `rate`."""
    sigma = bw.BarnesWall(n).noise_variance(bw.bounds.optimal_estimate_vnr(n, rate)) ** 0.5
    with warnings.catch_warnings(action="ignore"):
        found = bw.failure_rate(
            decoder_for(plan, n), sigma, seed=SEED, walkers=walkers, precision_bits=9, max_seconds=20
        )
    return found.log2_rate - math.log2(rate)


def run(plan, y):
    """The points for rows y, and the mean frames that a row took. Frames, unlike seconds, repeat exactly."""
    n, points = y.shape[1], np.empty_like(y)
    context = kernels.context(bw.BarnesWall(n), y.dtype, None, poll)
    return points, _instruction_sets.active.ensemble(context, y, points, native_plan(plan, n, 0)) / max(1, len(y))


def distances(y, points):
    """Squared, over the lattice's least."""
    return ((y - points) ** 2).sum(axis=1) / (y.shape[1] / 2)


def rows_at(n, wanted, stream=0):
    """(sent, y), with these distances between them."""
    rng = np.random.default_rng([SEED, stream])
    noise = rng.normal(size=(len(wanted), n))
    noise *= np.sqrt(wanted / distances(noise, 0))[:, None]
    sent = bw.BarnesWall(n).point(rng.integers(-4, 4, noise.shape))
    return sent, sent + noise


def distance_at(n, vnr_db, tail):
    """The distance that the noise passes with the chance `tail`."""
    return stats.chi2(n).isf(tail) * bw.BarnesWall(n).noise_variance(vnr_db) / (n / 2)


def frames_to_find(plan, n, distance, rows, most):
    """The mean frames until the point sent is found, in rows whose noise all has one length."""
    _, y = rows_at(n, np.full(rows, distance))
    never = (Verdict(math.inf, 0, 2**30),)
    return run(replace(plan, max_frames=most, stop_below=(distance * 1.003,), verdicts=never), y)[1]


def excess_under_bursts(plan, n, rows=20_000):
    """The errors over those that the best decoder makes too, for noise on a quarter of the coordinates."""
    rng = np.random.default_rng(SEED)
    noise = rng.normal(size=(rows, n)) * ((np.arange(n) - rng.integers(0, 8, (rows, 1)) * n // 8) % n < n // 4)
    y = (
        noise * np.sqrt({16: 1.03, 32: 1.05, 64: 1.12, 128: 1.28}[n] ** 2 / 4 / distances(noise, 0))[:, None]
    )  # The decoder commutes with lattice shifts.
    found = run(plan, y)[0]
    return found.any(axis=1).sum() / (distances(y, found) < distances(y, 0) - 1e-9).sum()
