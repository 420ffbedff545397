"""Random draws that depend on a key and a row's number alone (native/channel/channel.hpp).

NumPy's generators are sequential, and do not promise the same stream in its next release.
"""

import hashlib
import json

import numpy as np

from barneswall import _checks, _native
from barneswall._arrays import Array


def checked_seed(seed: int) -> int:
    """`seed` as an int of 64 bits."""
    return _checks.integer("seed", seed, 0, 2**64 - 1)


def stream_key(*names: str | float) -> int:
    """A key for the stream that `names` identify. Other names give an independent stream."""
    return int.from_bytes(hashlib.sha256(json.dumps(names).encode()).digest()[:8], "little")


def words(key: int, first: int, count: int, width: int) -> Array:
    """Rows `first` to `first + count` of a stream of uniform 63-bit integers."""
    out = np.empty((count, width), dtype=np.uint64)
    _native.draw_words(key, first, out)
    out >>= np.uint64(1)
    return out.view(np.int64)


def fractions(key: int, first: int, count: int, width: int) -> Array:
    """Rows of a stream that is uniform on [0, 1)."""
    return (words(key, first, count, width) >> 10) * 2.0**-53
