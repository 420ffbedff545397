"""The ensemble decoder, in the fixed-point numbers of its kernel so that the two agree to the last bit."""

import numpy as np

from barneswall._arrays import Array
from barneswall._butterflies import hadamard, subset_differences, subset_sums
from barneswall._decoders.ensemble_base import (
    FRAMES_PER_GROUP,
    BaseEnsembleDecoder,
    sign_patterns,
    split_mix,
)
from barneswall._decoders.plain import PlainDecoder
from barneswall._interrupt import poll
from barneswall._lattice import BarnesWall, diagonal_exponents
from barneswall.reference._bounded import closest_of, rec_bw


class EnsembleDecoder(BaseEnsembleDecoder, PlainDecoder):
    """The ensemble decoder in NumPy; see `barneswall.EnsembleDecoder`."""

    def _decode_plain(self, y: Array, threads: int | None) -> Array:
        n = y.shape[1]
        m = n.bit_length() - 1
        bits = m // 2 * 2  # A Hadamard transform on an even number of index bits maps BW_n onto itself.
        growth = 2 ** (bits // 2)
        unit = 2 ** (16 - m // 2)  # The period 2^(m/2) of the lattice spans 16 bits.
        target = np.rint(y * (unit // growth)).astype(np.int64)
        diagonal = (unit // growth) << diagonal_exponents(BarnesWall(n))
        target = subset_sums(subset_differences(target) % diagonal)  # So ties fall alike at every lattice point.

        points = np.zeros_like(y)
        best, hits = np.full(len(y), np.inf), np.zeros(len(y), dtype=np.int64)
        stop_below = np.floor(np.array([0, *self._stop_below(), np.inf]) * (n / 2) * unit**2)
        active = np.arange(len(y))
        for frame in range(self.max_frames):
            poll()
            order = _group_order(m, self.seed, frame // FRAMES_PER_GROUP)
            signs = 1 + 2 * sign_patterns(n, self.seed)[frame % FRAMES_PER_GROUP]
            residual = _multistage(hadamard(target[active][:, order] * signs, bits), unit)

            distance = (residual**2).sum(axis=1)
            better = distance < best[active]
            rows = active[better]
            in_place = (hadamard(residual[better], bits) * signs)[:, np.argsort(order)] / (growth * unit)
            points[rows], best[rows], hits[rows] = np.rint(y[rows] - in_place), distance[better], 0
            hits[active] += distance == best[active]
            active = active[best[active] >= stop_below[hits[active]]]
            if len(active) == 0:
                break

        # Midway between two neighbours, 16 bits cannot tell which is inside the packing radius.
        blur, relative = 5 * n / 16384, best / (n / 8 * unit**2)
        unsure = (1 - blur / 2 < relative) & (relative < 1 + blur)
        if unsure.any():
            points[unsure] = closest_of(y[unsure], np.stack([points[unsure], rec_bw(y[unsure])]))
        return points


def _group_order(m: int, seed: int, group: int) -> Array:
    """A random invertible linear map of the m index bits, as a permutation. Group 0 keeps the order."""
    if group == 0:
        return np.arange(2**m)
    order, words = np.zeros(1, dtype=np.int64), split_mix(seed, group)
    while len(order) < 2**m:
        column = next(words) >> (64 - m)
        if column not in order:
            order = np.concatenate([order, order ^ column])
    return order


def _multistage(y: Array, unit: int) -> Array:
    """y less a nearby lattice point, found one binary level at a time: RM(1, m), RM(3, m), ..."""
    m = y.shape[1].bit_length() - 1
    for level in range(m // 2):
        step = unit << level
        from_even = np.abs((y + step) % (2 * step) - step)
        full_scale = 2 ** (14 - m + 2 * level)  # As fine as leaves room for the kernel's sums.
        reliability = np.floor((1 - 2 * from_even / step) * full_scale + 0.5).astype(np.int64)
        y = y - step * _reed_muller(2 * level + 1, reliability)
    return np.asarray((y + 2**15) % 2**16 - 2**15)


def _reed_muller(order: int, reliability: Array) -> Array:
    """Successive cancellation. Gives an integer polynomial's table, whose parities are the codeword."""
    count, n = reliability.shape
    m, rows = n.bit_length() - 1, np.arange(count)
    if order == m - 1:  # One parity check: the alternating sum must vanish.
        word = -(reliability < 0).astype(np.int64)
        word[rows, np.argmin(np.abs(reliability), axis=1)] -= word.sum(axis=1)
        return np.where(np.bitwise_count(np.arange(n)) % 2, -word, word)
    if order == 1:  # The largest Hadamard coefficient; its last stage is settled by signs.
        low, high = np.split(hadamard(reliability, m - 1), 2, axis=1)
        peak = np.argmax(np.abs(low) + np.abs(high), axis=1)
        constant = low[rows, peak] < 0
        slope = peak + n // 2 * (constant ^ (high[rows, peak] < 0))
        coefficients = np.zeros((count, n), dtype=np.int64)
        coefficients[:, 0] = -constant.astype(np.int64)
        coefficients[:, 2 ** np.arange(m)] = slope[:, None] >> np.arange(m) & 1
        return subset_sums(coefficients)
    left, right = np.split(reliability, 2, axis=1)
    v = _reed_muller(order - 1, np.sign(left * right) * np.minimum(np.abs(left), np.abs(right)))
    u = _reed_muller(order, left + np.where(v % 2, -right, right))
    return np.hstack([u, u + v])
