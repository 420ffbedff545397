"""The ensemble decoder."""

from barneswall._arrays import Array
from barneswall._decoders import kernels
from barneswall._decoders.ensemble_base import BaseEnsembleDecoder, sign_patterns
from barneswall._decoders.kernels import Request


class EnsembleDecoder(BaseEnsembleDecoder):
    """Near-optimal decoding for n = 16 to 1024: multistage passes in many frames, keeping the closest point.

    A frame is a symmetry of the lattice. A pass fails in one nearly independently of the next, and a row
    stops as soon as a closer point is implausible, or after `max_frames` (default: set for each n). `seed`
    fixes the frames. Within (1 - n/16384) of the packing radius the answer is always the closest point.

    This carries automorphism ensemble decoding of Reed-Muller codes (doi 10.1109/TCOMM.2021.3098798) over
    to the lattice.

    >>> import numpy as np
    >>> from barneswall import BarnesWall
    >>> noise = np.random.default_rng(0).normal(0, 0.45, 128)
    >>> bool(np.all(EnsembleDecoder(BarnesWall(128)).decode(3 + noise) == 3))
    True
    """

    def _decode_rows(self, request: Request, points: Array) -> None:
        signs = sign_patterns(self.lattice.dimension, self.seed)
        request.run(kernels.active.ensemble, points, signs, self.seed, self.max_frames, self._stop_below())
