"""Algorithm 2."""

from dataclasses import dataclass

from barneswall._decoders.base import KernelDecoder


@dataclass(frozen=True)
class BoundedDecoder(KernelDecoder):
    """The paper's recursive bounded-distance decoder (Algorithm 2), in time O(n^2).

    Within the packing radius it returns the closest point; beyond it, some nearby lattice point.

    >>> from barneswall import BarnesWall
    >>> BoundedDecoder(BarnesWall(4)).decode([0.9, 0.2, -0.4, 0.1])
    array([ 1.,  0., -1.,  0.])
    """

    def _kernel(self) -> tuple[str, tuple[object, ...]]:
        return "bounded", ()
