"""Algorithm 5."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from barneswall import _checks, _instruction_sets
from barneswall._arrays import Array
from barneswall._decoders.ball import DEFAULT_MAX_WORK
from barneswall._decoders.kernels import Request, Search
from barneswall._decoders.list_base import BaseListDecoder
from barneswall._lattice import BarnesWall

_NO_LIMIT = 2**64 - 1
_MAX_HELD_VALUES = 2**28  # Twice what a step of outer and inner lists can reach. Only lists within those get here.
_PAPERS_INNER_LIST_SIZE = 4


@dataclass(frozen=True, init=False)
class ListDecoder(BaseListDecoder):
    """The paper's list decoder for the Gaussian channel (Algorithm 5).

    `delta` is the squared radius over the least squared distance, 1/4 <= delta < 3/4. Each step keeps its
    `list_size` nearest candidates, the paper's aleph(delta). Above delta = 3/8 the inner calls make lists
    too, of `inner_list_size`, the paper's aleph(2 delta / 3). The defaults are the paper's: 3/8 with 10 up
    to n = 32, 3/8 with 20 at n = 64 (and past 128), and 1/2 with 1000 and 4 at n = 128.

    Within the packing radius it returns the closest point. A truncated list may miss points of the sphere; for all
    of them use `points_within`.

    Above delta = 9/16 the inner lists have inner lists, and the time is quadratic in `inner_list_size`. A row that
    takes more than `max_work` steps, of a few nanoseconds each, raises `WorkLimitError`. The default is 2e9 where
    such lists are longer than 4, and otherwise no limit.

    >>> from barneswall import BarnesWall
    >>> ListDecoder(BarnesWall(4), list_size=2).candidates([0.9, 0.2, -0.4, 0.1])
    array([[ 1.,  0., -1.,  0.],
           [ 1.,  1.,  0.,  0.]])
    """

    max_work: int | None = None

    def __init__(
        self,
        lattice: BarnesWall,
        delta: float | None = None,
        list_size: int | None = None,
        inner_list_size: int | None = None,
        *,
        max_work: int | None = None,
    ) -> None:
        super().__init__(lattice, delta, list_size, inner_list_size)
        self._settle(max_work=None if max_work is None else _checks.integer("max_work", max_work, 1, 2**62))

    def candidates(self, y: ArrayLike) -> Array:
        """The final list for one vector y: distinct lattice points of shape (k, n), nearest first."""
        request = Request.for_one_vector(self.lattice, y)
        return request.scaled(request.run(_instruction_sets.active.candidates, self._tiers(), search=self._search()))

    def _decode_rows(self, request: Request, points: Array) -> None:
        request.run(_instruction_sets.active.list, points, self._tiers(), search=self._search())

    def _search(self) -> Search:
        is_quadratic = len(self._tiers()) > 2 and self.inner_list_size > _PAPERS_INNER_LIST_SIZE
        return Search(
            max_held=_MAX_HELD_VALUES // self.lattice.dimension,
            max_work=self.max_work or (DEFAULT_MAX_WORK if is_quadratic else _NO_LIMIT),
            complaint="the lists for {row} are too long",
            way_out="Lower delta, list_size or inner_list_size",
            held_setting=None,
        )
