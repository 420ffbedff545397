"""Algorithm 5."""

from numpy.typing import ArrayLike

from barneswall._arrays import Array
from barneswall._decoders import kernels
from barneswall._decoders.kernels import Request
from barneswall._decoders.list_base import BaseListDecoder


class ListDecoder(BaseListDecoder):
    """The paper's list decoder for the Gaussian channel (Algorithm 5).

    `delta` is the squared radius over the least squared distance, 1/4 <= delta < 3/4. Each step keeps its
    `list_size` nearest candidates, the paper's aleph(delta). Above delta = 3/8 the inner calls make lists
    too, of `inner_list_size`, the paper's aleph(2 delta / 3). The defaults are the paper's: 3/8 with 10 up
    to n = 32, 3/8 with 20 at n = 64 (and past 128), and 1/2 with 1000 and 4 at n = 128.

    Within the packing radius it returns the closest point. A truncated list may miss points of the sphere; for all
    of them use `points_within`.

    >>> from barneswall import BarnesWall
    >>> ListDecoder(BarnesWall(4), list_size=2).candidates([0.9, 0.2, -0.4, 0.1])
    array([[ 1.,  0., -1.,  0.],
           [ 1.,  1.,  0.,  0.]])
    """

    def candidates(self, y: ArrayLike) -> Array:
        """The final list for one vector y: distinct lattice points of shape (k, n), nearest first."""
        request = Request.for_one_vector(self.lattice, y)
        return request.scaled(request.run(kernels.active.candidates, self._tiers()))

    def _decode_rows(self, request: Request, points: Array) -> None:
        request.run(kernels.active.list, points, self._tiers())
