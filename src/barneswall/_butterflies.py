"""The O(n log n) transforms that carry the lattice's structure, along the last axis of an array."""

from collections.abc import Iterator

import numpy as np

from barneswall._arrays import Array


def subset_sums(values: Array) -> Array:
    """out[j] = sum of values[i] over the i whose bits are all set in j: a polynomial's table of values."""
    columns = _columns(values)
    for low, high in stages(columns):
        high += low
    return _rows(columns, values)


def subset_differences(values: Array) -> Array:
    """The inverse of `subset_sums`: a polynomial's coefficients from its table of values."""
    columns = _columns(values)
    for low, high in stages(columns):
        high -= low
    return _rows(columns, values)


def hadamard(values: Array, bits: int | None = None) -> Array:
    """The unnormalised Hadamard transform on the lowest `bits` index bits (default: all)."""
    columns = _columns(values)
    for low, high in list(stages(columns))[:bits]:
        low[...], high[...] = low + high, low - high
    return _rows(columns, values)


def rotate(values: Array) -> Array:
    """The paper's R: (a, b) -> (a + b, a - b) on each pair. Applied twice it doubles."""
    first, second = values[..., 0::2], values[..., 1::2]
    return np.stack([first + second, first - second], axis=-1).reshape(values.shape)


def _columns(values: Array) -> Array:
    # With the batch innermost, even the shortest butterflies run over long contiguous stretches.
    return np.array(values.reshape(-1, values.shape[-1]).T, order="C")


def _rows(columns: Array, like: Array) -> Array:
    return np.ascontiguousarray(columns.T).reshape(like.shape)


def stages(columns: Array) -> Iterator[tuple[Array, Array]]:
    """For each index bit of the first axis, views of the rows that lack it and of those that have it."""
    n, count = columns.shape
    for bit in range(n.bit_length() - 1):
        pairs = columns.reshape(n >> (bit + 1), 2, count << bit)
        yield pairs[:, 0], pairs[:, 1]
