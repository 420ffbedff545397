"""What the ensemble decoder's kernel and its NumPy version share: the settings, the frames and the stop rule."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from barneswall import _checks, _random
from barneswall._arrays import Array
from barneswall._decoders.base import BatchDecoder
from barneswall._lattice import BarnesWall

FRAMES_PER_GROUP = 64

# For each n: the default max_frames, and the stop rule. A row stops when its best point has been found k
# times and its squared distance, over the lattice's least, is below the k-th figure; or when it has been
# found once more than there are figures. Below the first, a closer point is very unlikely to exist.
_TUNING: dict[int, tuple[int, tuple[float, ...]]] = {
    16: (64, (0.27, 0.30, 0.33, 0.36, 0.39)),
    32: (128, (0.30, 0.325, 0.35, 0.375, 0.40, 0.425, 0.45)),
    64: (1024, (0.42, 0.445, 0.47, 0.495, 0.52, 0.545, 0.57, 0.595)),
    128: (8192, (0.60, 0.63, 0.66, 0.69, 0.72, 0.75, 0.78, 0.81, 0.84)),
    256: (2**20, (0.88, 1.05, 1.20, 1.30)),
    512: (2**18, (1.1, 1.4)),
    1024: (2**16, (1.2, 1.6)),
}
MIN_DIMENSION, MAX_DIMENSION = min(_TUNING), max(_TUNING)


@dataclass(frozen=True, init=False)
class BaseEnsembleDecoder(BatchDecoder):
    """A decoder with a limit on its frames, and a seed that fixes them."""

    max_frames: int
    seed: int

    def __init__(self, lattice: BarnesWall, max_frames: int | None = None, seed: int = 0) -> None:
        super().__init__(lattice)
        n = lattice.dimension
        if n not in _TUNING:
            other = "ExactDecoder" if n < MIN_DIMENSION else "BoundedDecoder"
            raise ValueError(
                f"the ensemble decoder covers n = {MIN_DIMENSION} to {MAX_DIMENSION}, not {n}: use {other}"
            )
        frames = _TUNING[n][0] if max_frames is None else _checks.integer("max_frames", max_frames, 1, 2**62)
        self._settle(max_frames=frames, seed=_random.checked_seed(seed))

    def _stop_below(self) -> tuple[float, ...]:
        return _TUNING[self.lattice.dimension][1]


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


@functools.lru_cache(maxsize=64)
def sign_patterns(n: int, seed: int) -> Array:
    """One row for each frame of a group: a random quadratic form of the index bits, as 0 and -1."""
    m = n.bit_length() - 1
    words = split_mix(seed, 0)  # Group 0 is not permuted, so its stream is free.
    forms = np.array([[next(words) >> (64 - m) for _ in range(m)] for _ in range(FRAMES_PER_GROUP)])
    index = np.arange(n)
    odd = np.zeros((FRAMES_PER_GROUP, n), dtype=np.int16)
    for bit in range(m):
        odd ^= np.bitwise_count(forms[:, bit, None] & index) & (index >> bit) & 1
    signs = -odd
    signs.flags.writeable = False
    return signs
