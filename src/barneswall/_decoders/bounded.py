"""Algorithm 2."""

from dataclasses import dataclass

from barneswall._arrays import Array
from barneswall._decoders import kernels
from barneswall._decoders.base import BatchDecoder
from barneswall._decoders.kernels import Request


@dataclass(frozen=True)
class BoundedDecoder(BatchDecoder):
    """The paper's recursive bounded-distance decoder (Algorithm 2), in time O(n^2).

    Within the packing radius it returns the closest point; beyond it, some nearby lattice point.

    >>> from barneswall import BarnesWall
    >>> BoundedDecoder(BarnesWall(4)).decode([0.9, 0.2, -0.4, 0.1])
    array([ 1.,  0., -1.,  0.])
    """

    def _decode_rows(self, request: Request, points: Array) -> None:
        request.run(kernels.active.bounded, points)
