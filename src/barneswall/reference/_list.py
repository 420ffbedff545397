"""Algorithm 5."""

import numpy as np
from numpy.typing import ArrayLike

from barneswall._arrays import Array
from barneswall._decoders.list_base import BaseListDecoder
from barneswall._decoders.plain import PlainDecoder
from barneswall.reference._bounded import rec_bw
from barneswall.reference._lists import four_subroutines, list_for, nearest_first, z2_list


class ListDecoder(BaseListDecoder, PlainDecoder):
    """Algorithm 5 in NumPy; see `barneswall.ListDecoder`."""

    def candidates(self, y: ArrayLike) -> Array:
        """The final list for one vector y: distinct lattice points of shape (k, n), nearest first."""
        return list_for(self.lattice, y, lambda plain: self._list(plain, self.delta))

    def _decode_plain(self, y: Array, threads: int | None) -> Array:
        return np.array([self._list(row, self.delta)[0] for row in y])

    def _list(self, y: Array, delta: float) -> Array:
        if delta <= 1 / 4:
            return rec_bw(y)[None]
        keep = self.list_size if delta == self.delta else self.inner_list_size
        if len(y) == 2:
            return z2_list(y, delta)[:keep]
        candidates = four_subroutines(
            y, wide=lambda half: self._list(half, delta), narrow=lambda half: self._list(half, delta * 2 / 3)
        )
        return nearest_first(y, candidates)[:keep]
