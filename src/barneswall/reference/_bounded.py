"""Algorithm 2."""

import numpy as np

from barneswall._arrays import Array
from barneswall._butterflies import rotate
from barneswall._decoders.plain import PlainDecoder
from barneswall._interrupt import poll


class BoundedDecoder(PlainDecoder):
    """Algorithm 2 in NumPy; see `barneswall.BoundedDecoder`."""

    def _decode_plain(self, y: Array, threads: int | None) -> Array:
        return rec_bw(y)


def rec_bw(y: Array) -> Array:
    """The paper's RecBW, on every vector along the last axis."""
    poll()
    n = y.shape[-1]
    if n == 2:
        return np.asarray(np.rint(y))
    if n == 4:
        return _nearest_in_bw4(y)
    y1, y2 = y[..., : n // 2], y[..., n // 2 :]
    u1, u2 = rec_bw(np.stack([y1, y2]))
    v2, v1 = rotate(rec_bw(rotate(np.stack([y2 - u1, y1 - u2])) / 2))
    return closest_of(y, np.stack([np.concatenate([u1, u1 + v2], -1), np.concatenate([u2 + v1, u2], -1)]))


def closest_of(y: Array, candidates: Array) -> Array:
    """The first of `candidates[0]`, `candidates[1]`, ... that is closest to y, for each vector."""
    best = np.argmin(((candidates - y) ** 2).sum(axis=-1), axis=0)
    return np.asarray(np.take_along_axis(candidates, best[None, ..., None], axis=0)[0])


def _nearest_in_bw4(y: Array) -> Array:
    """At n = 4 the recursion finds the closest point. This finds it too, breaking ties as the kernel does."""
    rotated = rotate(y)  # The points of R BW_4 have four even coordinates or four odd ones.
    even = 2 * np.rint(rotated / 2)
    odd = even + np.where(rotated < even, -1, 1)
    return np.asarray(rotate(closest_of(rotated, np.stack([even, odd]))) / 2)
