"""The way to the native kernels: a kernel's context, and the words for its refusals."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from barneswall import _native
from barneswall._arrays import MAX_MAGNITUDE, Array, Batch
from barneswall._interrupt import poll
from barneswall._lattice import BarnesWall
from barneswall._threads import default_threads

_Answer = TypeVar("_Answer")


class WorkLimitError(ValueError):
    """A search would pass its limit on work or on points held. Nothing partial is returned."""


def context(
    lattice: BarnesWall, dtype: np.dtype[Any], threads: int | None, poll: Callable[[], None]
) -> _native.Context:
    """The first argument of every decoder's kernel."""
    limit = MAX_MAGNITUDE[dtype] * lattice.scale
    return _native.Context(lattice.rotated, lattice.scale, limit, threads or 0, default_threads, poll)


@dataclass(frozen=True)
class Search:
    """The limits of a search, and what to say past one. `complaint` may name `{row}`."""

    max_held: int
    max_work: int
    complaint: str
    way_out: str
    held_setting: str | None = "max_points"  # The argument that raises `max_held`, if any does.
    too_many_points: str = ""  # The whole message, for a search that returns every point.


@dataclass(slots=True)
class Request:
    """The rows of `batch` from number `start` on, to be decoded in `lattice`."""

    lattice: BarnesWall
    batch: Batch
    start: int
    rows: Array
    threads: int | None

    @classmethod
    def for_one_vector(cls, lattice: BarnesWall, y: Any) -> "Request":
        batch = Batch(y, lattice.dimension, lattice)
        return cls(lattice, batch, 0, batch.only_row(lattice.scale), threads=1)

    def run(self, kernel: Callable[..., _Answer], *arguments: Any, search: Search | None = None) -> _Answer:
        """Calls a kernel on the rows, the arguments and a search's limits. A refusal becomes the user's error."""
        scale = self.lattice.scale
        if search:
            arguments += (_native.SearchLimits(search.max_held, search.max_work),)
        try:
            return kernel(context(self.lattice, self.batch.dtype, self.threads, self.poll), self.rows, *arguments)
        except _native.Refusal as refusal:
            reason, row = refusal.args
        if reason == _native.Reason.BAD_VALUE or search is None:
            raise self.batch.first_fault(self.rows, self.start, scale)
        if reason == _native.Reason.TOO_MANY_POINTS:
            raise WorkLimitError(search.too_many_points)
        setting: str | None
        if reason == _native.Reason.TOO_MUCH_WORK:
            cause, setting = f"takes more than {search.max_work:.3g} steps", "max_work"
        else:
            cause, setting = f"holds more than {search.max_held} points on the way", search.held_setting
        complaint = search.complaint.format(row=self.batch.place(self.start + row))
        raise WorkLimitError(
            f"{complaint}: the search {cause}. {search.way_out}" + f", or raise {setting}" * bool(setting)
        )

    def poll(self) -> None:
        """Runs several times a second during a long call."""
        poll()
        self.batch.check_when_due(self.lattice.scale)

    def scaled(self, points: Array) -> Array:
        """Unscaled points from a kernel, in the type of the input and rounded just as `decode` rounds them."""
        points = points.astype(self.batch.dtype, copy=False)
        if self.lattice.scale != 1:
            points *= self.lattice.scale
        return self.batch.typed(points)
