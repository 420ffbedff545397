"""What every decoder shares."""

import functools
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from barneswall import _checks, _instruction_sets, _native
from barneswall._arrays import FLOAT32, FLOAT64, Array, Batch
from barneswall._decoders import kernels
from barneswall._decoders.kernels import Request
from barneswall._interrupt import poll
from barneswall._lattice import BarnesWall, checked_lattice
from barneswall._threads import limited_to

_SHORTCUT_VALUES = 1024  # So few rows that a bad last one is met at once.


@runtime_checkable
class Decoder(Protocol):
    """All that simulations and constellations ask of a decoder, so your own class can be one."""

    @property
    def lattice(self) -> BarnesWall:
        """The lattice whose points `decode` returns."""

    def decode(self, y: Any, /) -> Any:
        """Maps a float64 array of shape (rows, n) to lattice points of the same shape."""


@dataclass(frozen=True)
class BatchDecoder(ABC):
    """The base of this package's decoders: frozen settings, and `decode` over the shared input path."""

    lattice: BarnesWall

    # Part of the name of every simulation task that uses the decoder. Raise it in a decoder whose answers
    # change, so that its old and new trials are never added up.
    _revision: ClassVar[int] = 1

    def __post_init__(self) -> None:
        checked_lattice(self.lattice)

    def _revision_on_ties(self) -> int:
        """`_revision`, for targets that may be equally near several points."""
        return self._revision

    def decode(self, y: ArrayLike, threads: int | None = None) -> Array:
        """A lattice point for each row of y, of shape (..., n), or complex of shape (..., n/2).

        float32 and complex64 keep their type; other input gives float64 or complex128. `threads=None`
        uses the fewest that the affinity mask, the container's CPU quota, BARNESWALL_THREADS and
        OMP_NUM_THREADS allow. A row's answer depends on that row and the decoder's settings alone.
        """
        return self._decode_batch(Batch(y, self.lattice.dimension, self.lattice), _checks.threads(threads))

    def _decode_batch(self, batch: Batch, threads: int | None) -> Array:
        points = np.empty((batch.count, batch.width), dtype=batch.dtype)
        for start, rows in batch.chunks():
            if start > 0:
                batch.check_when_due(self.lattice.scale)
            self._decode_rows(Request(self.lattice, batch, start, rows, threads), points[start : start + len(rows)])
        return batch.shaped(points)

    def _settle(self, **settings: object) -> None:
        """Stores checked settings while the frozen instance is being made."""
        for name, value in settings.items():
            object.__setattr__(self, name, value)

    @abstractmethod
    def _decode_rows(self, request: Request, points: Array) -> None:
        """Fills `points` with the answers to `request`. The values are unchecked: kernels check as they read."""


class KernelDecoder(BatchDecoder):
    """A decoder that is one call of a kernel. A few plain rows go straight to it, since Python's share would show."""

    def decode(self, y: ArrayLike, threads: int | None = None) -> Array:
        if type(y) is np.ndarray and y.size <= _SHORTCUT_VALUES and (threads is None or type(threads) is int):
            name, arguments, contexts = self._call
            context = contexts.get((y.dtype.char, threads))
            if context and y.shape[-1:] == (self.lattice.dimension,):
                points = np.empty(y.shape, y.dtype)
                try:
                    getattr(_instruction_sets.active, name)(context, y, points, *arguments)
                    return points
                except (_native.Refusal, _native.UnfitArray):
                    pass  # The usual way converts the rows, or words the error.
        return super().decode(y, threads)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_call"}

    @abstractmethod
    def _kernel(self) -> tuple[str, tuple[object, ...]] | None:
        """The kernel's name, and its arguments after the rows; or None where `_decode_rows` does more."""

    @functools.cached_property
    def _call(self) -> tuple[str, tuple[object, ...], dict[tuple[str, int | None], _native.Context]]:
        if (kernel := self._kernel()) is None:
            return "", (), {}
        return *kernel, {
            (dtype.char, threads): kernels.context(self.lattice, dtype, threads, poll)
            for dtype in (FLOAT32, FLOAT64)
            for threads in (None, 1)
        }

    def _decode_rows(self, request: Request, points: Array) -> None:
        name, arguments, _ = self._call
        request.run(getattr(_instruction_sets.active, name), points, *arguments)


def decode_with(decoder: Decoder, y: Array, threads: int | None = None) -> Array:
    """Calls any decoder on real rows. A user's own gets a copy, and its answer's shape is checked."""
    if isinstance(decoder, BatchDecoder):
        return decoder.decode(y, threads)
    with limited_to(threads):
        points = np.asarray(decoder.decode(y.copy()))
    if points.shape != y.shape:
        raise ValueError(f"{type(decoder).__name__}.decode returned shape {points.shape} for input {y.shape}")
    return points


def checked_decoder(decoder: object, name: str = "decoder") -> Decoder:
    """`decoder` itself, if it has a BarnesWall `lattice` and a `decode`."""
    if not isinstance(decoder, Decoder) or not isinstance(decoder.lattice, BarnesWall):
        raise TypeError(f"{name} must have a `lattice` (a BarnesWall) and a `decode` method, not {decoder!r}")
    return decoder
