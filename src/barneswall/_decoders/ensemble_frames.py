"""The ensemble decoder's random choices, as its kernel makes them."""

import functools
from collections.abc import Iterator

import numpy as np

from barneswall._arrays import Array

OPENING_FRAMES = 64
BLOCK_VALUES = 8


def split_mix(seed: int, stream: int) -> Iterator[int]:
    """The 64-bit words of the kernels' generator (native/channel/random.hpp)."""
    step, mask = 0x9E3779B97F4A7C15, 2**64 - 1

    def mix(z: int) -> int:
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 & mask
        z = (z ^ z >> 27) * 0x94D049BB133111EB & mask
        return z ^ z >> 31

    state = mix(mix(seed + step & mask) ^ stream)
    while True:
        state = state + step & mask
        yield mix(state)


def draw_order(m: int, words: Iterator[int]) -> Array:
    """A random invertible linear map of m index bits, as a permutation."""
    order = np.zeros(1, dtype=np.int64)
    while len(order) < 2**m:
        column = next(words) >> (64 - m)
        if column not in order:
            order = np.concatenate([order, order ^ column])
    return order


@functools.lru_cache(maxsize=64)
def opening_frames(n: int, seed: int) -> tuple[Array, Array]:
    """One row for each frame: a random quadratic form of the index bits, as 0 and -1; and the order of its blocks."""
    m = n.bit_length() - 1
    words = split_mix(seed, 0)  # Episodes have the streams from 1 on.
    forms = np.array([[next(words) >> (64 - m) for _ in range(m)] for _ in range(OPENING_FRAMES)])
    index = np.arange(n)
    odd = np.zeros((OPENING_FRAMES, n), dtype=np.int16)
    for bit in range(m):
        odd ^= np.bitwise_count(forms[:, bit, None] & index) & (index >> bit) & 1
    orders = np.tile(np.arange(n // BLOCK_VALUES), (OPENING_FRAMES, 1))
    if m % 2:  # The Hadamard transform leaves out the top bit, so it trades places with the bits below it.
        runs = orders[0].reshape(2 ** (m // 2), -1)
        orders = np.array([runs[draw_order(m // 2, words)].ravel() for _ in range(OPENING_FRAMES)])
    return -odd, orders.astype(np.uint8)
