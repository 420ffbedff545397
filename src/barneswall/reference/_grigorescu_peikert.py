"""The list decoder of Grigorescu and Peikert (Computational Complexity, 2017), which the paper cites."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from barneswall import _checks
from barneswall._arrays import Array
from barneswall._decoders.kernels import WorkLimitError
from barneswall._decoders.plain import PlainDecoder
from barneswall._interrupt import poll
from barneswall.reference._bounded import rec_bw
from barneswall.reference._lists import list_for, nearest_first, square_grid, squared_distances, z2_list
from barneswall.reference._micciancio_nicolosi import four_candidates, four_views

_MAX_VALUES = 2**25


@dataclass(frozen=True)
class GrigorescuPeikertDecoder(PlainDecoder):
    """The parallel decoder with lists. It pairs whole lists, so its time is quadratic in their length.

    With `list_size=None` it lists every point within squared distance `delta` times the lattice's least,
    0 < delta < 1, and where there is none `decode` gives Algorithm 2's point. With a `list_size` each step
    keeps that many nearest candidates instead, as Algorithm 5 does.
    """

    delta: float = 3 / 8
    list_size: int | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._settle(delta=_checks.real("delta", self.delta))
        if not 0 < self.delta < 1:
            raise ValueError(f"delta must be above 0 and below 1, not {self.delta}")
        if self.list_size is not None:
            self._settle(list_size=_checks.integer("list_size", self.list_size, 1))

    def candidates(self, y: ArrayLike) -> Array:
        """The list for one vector y: distinct lattice points of shape (k, n), nearest first."""
        return list_for(self.lattice, y, self._list)

    def _decode_plain(self, y: Array, threads: int | None) -> Array:
        return np.array([found[0] if len(found := self._list(row)) else rec_bw(row) for row in y])

    def _list(self, y: Array) -> Array:
        poll()
        n = len(y)
        if n == 2 and self.list_size is not None:
            return z2_list(y, self.delta)[: self.list_size]
        if n == 2:
            candidates = square_grid(y, math.sqrt(self.delta))
        else:
            x1, x2, total, difference = (self._list(view) for view in four_views(y))
            if (len(x1) + len(x2)) * (len(total) + len(difference)) * n > _MAX_VALUES:
                raise WorkLimitError("the lists are too big to hold: lower delta or list_size")
            pairs = four_candidates(x1[:, None], x2[:, None], total[None], difference[None])
            candidates = np.vstack([points.reshape(-1, n) for points in pairs])
        if self.list_size is not None:
            return nearest_first(y, candidates)[: self.list_size]
        return nearest_first(y, candidates[squared_distances(y, candidates) <= self.delta * n / 2 * (1 + 1e-13)])
