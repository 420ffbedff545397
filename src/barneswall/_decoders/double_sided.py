"""Algorithm 1."""

from dataclasses import dataclass, field

import numpy as np

from barneswall import _checks
from barneswall._arrays import Array, Batch
from barneswall._decoders import exact
from barneswall._decoders.ball import DEFAULT_MAX_WORK, checked_max_points
from barneswall._decoders.exact import ExactDecoder
from barneswall._decoders.plain import PlainDecoder
from barneswall._lattice import BarnesWall


@dataclass(frozen=True)
class DoubleSidedDecoder(PlainDecoder):
    """The paper's double-sided (u, u + v) decoder (Algorithm 1) over exact decoders of the halves.

    It covers n up to 256, and within the packing radius returns the closest point. `max_work` and
    `max_points` are the limits of the exact decoders.

    >>> DoubleSidedDecoder(BarnesWall(4)).decode([0.9, 0.2, -0.4, 0.1])
    array([ 1.,  0., -1.,  0.])
    """

    max_work: int = field(default=DEFAULT_MAX_WORK, kw_only=True)
    max_points: int | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.lattice.dimension > 2 * exact.MAX_DIMENSION:
            raise ValueError(
                f"Algorithm 1 decodes its halves exactly, so it covers n up to {2 * exact.MAX_DIMENSION}, "
                f"not {self.lattice.dimension}: use BoundedDecoder or EnsembleDecoder"
            )
        self._settle(
            max_work=_checks.integer("max_work", self.max_work, 1, 2**62),
            max_points=checked_max_points(self.max_points),
        )

    def _revision_on_ties(self) -> int:
        return max(self._revision, ExactDecoder(BarnesWall(max(2, self.lattice.dimension // 2)))._revision_on_ties())

    def _decode_plain(self, y: Array, threads: int | None) -> Array:
        half = self.lattice.dimension // 2
        if half == 1:
            return np.asarray(np.rint(y))
        sides = y.reshape(-1, 2, half)
        u = self._closest(sides, rotated=False, threads=threads)
        rest = sides[:, ::-1] - u
        v = self._closest(rest, rotated=True, threads=threads)
        distances = ((sides - u) ** 2 + (rest - v) ** 2).sum(axis=-1)
        first = np.hstack([u[:, 0], u[:, 0] + v[:, 0]])
        second = np.hstack([u[:, 1] + v[:, 1], u[:, 1]])
        return np.where(distances[:, 1:] < distances[:, :1], second, first)

    def _closest(self, halves: Array, rotated: bool, threads: int | None) -> Array:
        lattice = BarnesWall(halves.shape[-1], rotated)
        decoder = ExactDecoder(lattice, max_work=self.max_work, max_points=self.max_points)
        batch = Batch(halves, lattice.dimension, lattice, namer=lambda row, column: "half of a row of y")
        return decoder._decode_batch(batch, threads)
