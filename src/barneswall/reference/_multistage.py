"""One multistage pass, in the fixed-point numbers of the ensemble decoder's kernel. Each row is a lane."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from barneswall._arrays import Array
from barneswall._butterflies import hadamard, subset_sums
from barneswall._decoders.ensemble_frames import draw_order
from barneswall._decoders.ensemble_plan import Rung


class Effort(NamedTuple):
    """What a round adds to a plain pass."""

    rung: Rung
    words: Iterator[int]


def wrapped(values: Array) -> Array:
    """Modulo the lattice's period, which spans 16 bits."""
    return np.asarray((values + 2**15) % 2**16 - 2**15)


def multistage(y: Array, effort: Effort | None = None) -> Array:
    """y less a nearby lattice point, found one binary level at a time: RM(1, m), RM(3, m), ..."""
    m = y.shape[1].bit_length() - 1
    for level in range(m // 2):
        certain = 2 ** (16 - m) if effort and level == 1 and m >= 7 else None
        y = y - (_reed_muller(2 * level + 1, reliabilities(y, level), effort, certain) << (16 - m // 2 + level))
    return wrapped(y)


def reliabilities(y: Array, level: int) -> Array:
    """Positive where the level's bit is more likely even. They are as fine as leaves room for the kernel's sums."""
    m = y.shape[1].bit_length() - 1
    phase = y << (m // 2 - 1 - level)
    if level < min(m - 5, 2):  # The noise spans several periods, so nearly a cosine: t (2 - |t|).
        angle = wrapped(phase + 2**14)
        value = (angle * (2**15 - np.abs(angle)) >> 16) * 4
    else:  # The triangle t.
        value = 2**14 - np.abs(wrapped(phase))
    headroom = 2 ** (m - 2 * level)
    return np.asarray((value + headroom // 2) // headroom)


def _reed_muller(order: int, reliability: Array, effort: Effort | None, certain: int | None = None) -> Array:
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

    word = _by_halves(order, reliability, effort, certain)
    if effort:  # The code is the same in any linear order of its bits, but the decoder's luck is not.
        for _ in range(effort.rung.tries(order, m) - 1):
            shuffle, other = draw_order(m, effort.words), np.empty_like(word)
            other[:, shuffle] = _by_halves(order, reliability[:, shuffle], effort, certain)
            word = np.where(_misfit(reliability, other) < _misfit(reliability, word), other, word)
    return word


def _by_halves(order: int, reliability: Array, effort: Effort | None, certain: int | None) -> Array:
    """(u, u + v). Given the reliability of a `certain` bit, v's come from products and not from min-sum."""
    left, right = np.split(reliability, 2, axis=1)
    both = left * right // certain if certain else np.sign(left * right) * np.minimum(np.abs(left), np.abs(right))
    v = _reed_muller(order - 1, both, effort, certain)
    u = _reed_muller(order, left + np.where(v % 2, -right, right), effort)
    return np.hstack([u, u + v])


def _misfit(reliability: Array, word: Array) -> Array:
    """The sum of the reliabilities that a word goes against."""
    return np.asarray(np.maximum(0, np.where(word % 2, reliability, -reliability)).sum(axis=1, keepdims=True) % 2**16)
