"""Exact decoding."""

from dataclasses import dataclass, field

from barneswall import _checks, _instruction_sets
from barneswall._arrays import Array
from barneswall._decoders.ball import DEFAULT_MAX_VALUES, DEFAULT_MAX_WORK, checked_max_points
from barneswall._decoders.base import KernelDecoder
from barneswall._decoders.ensemble import EnsembleDecoder
from barneswall._decoders.kernels import Request, Search

MAX_DIMENSION = 128
_MAX_TRELLIS_DIMENSION = 32


@dataclass(frozen=True)
class ExactDecoder(KernelDecoder):
    """The closest lattice point, always, for n up to 128.

    Up to n = 32 it runs Forney's trellis, in the same time for every row. At n = 64 and 128 it takes the
    ensemble decoder's point and searches the whole ball inside it for a closer one. A row that needs more
    than `max_work` steps, of a few nanoseconds each, or lists of more than `max_points` (default: 2^25 / n),
    raises `WorkLimitError`.

    >>> from barneswall import BarnesWall
    >>> ExactDecoder(BarnesWall(8)).decode([0.9, 0.8, 0.1, 0.3, 0.6, 0.4, 0.2, 0.0])
    array([1., 1., 0., 0., 1., 1., 0., 0.])
    """

    max_work: int = field(default=DEFAULT_MAX_WORK, kw_only=True)
    max_points: int | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.lattice.dimension > MAX_DIMENSION:
            raise ValueError(
                f"exact decoding covers n up to {MAX_DIMENSION}, not {self.lattice.dimension}: "
                "use EnsembleDecoder, or BoundedDecoder past n = 1024"
            )
        self._settle(
            max_work=_checks.integer("max_work", self.max_work, 1, 2**62),
            max_points=checked_max_points(self.max_points),
        )

    def _revision_on_ties(self) -> int:
        return max(self._revision, 1 if self._kernel() else EnsembleDecoder._revision)  # Its guess wins a tie.

    def _kernel(self) -> tuple[str, tuple[object, ...]] | None:
        return ("trellis", ()) if self.lattice.dimension <= _MAX_TRELLIS_DIMENSION else None

    def _decode_rows(self, request: Request, points: Array) -> None:
        n = self.lattice.dimension
        if n <= _MAX_TRELLIS_DIMENSION:
            super()._decode_rows(request, points)
            return
        EnsembleDecoder(self.lattice)._decode_rows(request, points)
        complaint = f"{{row}} is too far from {self.lattice} for exact decoding"
        search = Search(self.max_points or DEFAULT_MAX_VALUES // n, self.max_work, complaint, "Use EnsembleDecoder")
        request.run(_instruction_sets.active.improve, points, search=search)
