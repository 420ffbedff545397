"""The two ways to run trials: sending lattice points, and sending a constellation's words."""

import math
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from barneswall import _native
from barneswall._arrays import Array
from barneswall._constellations.coset_code import random_symbols, symbols_of
from barneswall._constellations.voronoi import VoronoiConstellation, receiver_target, words_for
from barneswall._decoders.base import Decoder, decode_with
from barneswall._lattice import BarnesWall
from barneswall._results.axes import AXIS_NAMES, snr_per_level
from barneswall._simulation.identity import Identities, is_ours

Subject = Decoder | VoronoiConstellation

# In units of the scale. A user's decoder may round a scaled point otherwise than we do, but never by this much.
_SAME_POINT = 1e-3


@dataclass(frozen=True)
class Channel:
    """The random streams of one level, and the noise variance per real dimension."""

    message_key: int
    noise_key: int
    variance: float

    def received(self, first: int, sent: Array) -> Array:
        """What arrives in the trials from number `first` on."""
        y = np.empty_like(sent)
        _native.add_noise(self.noise_key, first, math.sqrt(self.variance), sent, y)
        return y


class Trials(Protocol):
    """A way to run trials."""

    @property
    def lattice(self) -> BarnesWall: ...

    @property
    def axis(self) -> str:
        """What a level measures."""

    @property
    def parts(self) -> tuple[object, ...]:
        """Every object whose methods a trial calls."""

    def defined(self, identities: Identities) -> dict[str, Any]:
        """Its part of a task's definition."""

    def noise_variance(self, level_db: float) -> float:
        """Per real dimension. It also works out every lazy figure that `failures` needs."""

    def failures(self, channel: Channel, first: int, count: int) -> Array:
        """A row for each trial that fails: its number, 1 for an ML error, its wrong symbols and its wrong bits."""


def trials_for(subject: Subject, axis: str | None, mmse: bool) -> Trials:
    """The way to run `subject`, on `axis` or on its usual one."""
    if axis is not None and axis not in AXIS_NAMES:
        raise ValueError(f"axis must be one of {', '.join(AXIS_NAMES)}, not {axis!r}")
    if isinstance(subject, VoronoiConstellation):
        return WordTrials(subject, axis or "snr", mmse)
    if mmse or axis not in (None, "vnr"):
        raise ValueError(
            f"{'mmse' if mmse else AXIS_NAMES[axis or '']} needs a constellation: a lattice has no mean energy"
        )
    return PointTrials(subject)


@dataclass(frozen=True)
class PointTrials:
    """Sends random points of the whole lattice."""

    decoder: Decoder
    axis = "vnr"

    @property
    def lattice(self) -> BarnesWall:
        return self.decoder.lattice

    @property
    def parts(self) -> tuple[object, ...]:
        return (self.decoder,)

    def defined(self, identities: Identities) -> dict[str, Any]:
        return {"subject": identities.describe(self.decoder), "bits_per_word": 0}

    def noise_variance(self, level_db: float) -> float:
        return self.lattice.noise_variance(level_db)

    def failures(self, channel: Channel, first: int, count: int) -> Array:
        sent = np.empty((count, self.lattice.dimension))
        _native.draw_points(channel.message_key, first, self.lattice.rotated, self.lattice.scale, sent)
        y = channel.received(first, sent)
        found = decode_with(self.decoder, y)
        failed = np.unique(np.flatnonzero(found != sent) // self.lattice.dimension)
        failed = failed[~(np.abs(found[failed] - sent[failed]) < _SAME_POINT * self.lattice.scale).all(axis=1)]
        closer = _is_closer(self.decoder, found[failed], sent[failed], y[failed])
        return np.column_stack([first + failed, closer, 0 * failed, 0 * failed])


@dataclass(frozen=True)
class WordTrials:
    """Sends random messages of a constellation."""

    code: VoronoiConstellation
    axis: str
    mmse: bool

    @property
    def lattice(self) -> BarnesWall:
        return self.code.lattice

    @property
    def parts(self) -> tuple[object, ...]:
        return self.code, self.code.decoder, self.code.shaping_decoder

    def defined(self, identities: Identities) -> dict[str, Any]:
        return {"subject": identities.describe(self.code), "bits_per_word": self.code.bits_per_word, "mmse": self.mmse}

    def noise_variance(self, level_db: float) -> float:
        if self.axis == "vnr":
            variance = self.lattice.noise_variance(level_db)
        else:
            variance = self.code.mean_energy / (snr_per_level(self.axis, self.code.rate) * math.pow(10, level_db / 10))
        self._target(np.zeros(self.lattice.dimension), variance)
        return variance

    def failures(self, channel: Channel, first: int, count: int) -> Array:
        code = self.code
        symbols = random_symbols(code, channel.message_key, first, count)
        sent = words_for(code, symbols)
        target = self._target(channel.received(first, sent), channel.variance)
        found = decode_with(code.decoder, target)
        received = symbols_of(code, found)
        failed = np.flatnonzero((received != symbols).any(axis=1))
        if len(failed) == 0:
            return np.empty((0, 4), np.int64)
        symbols, received = symbols[failed], received[failed]
        return np.column_stack(
            [
                first + failed,
                _is_closer(code.decoder, found[failed], sent[failed] - code.offset, target[failed]),
                (received != symbols).sum(axis=1),
                (code.symbols_to_bits(received) != code.symbols_to_bits(symbols)).sum(axis=1),
            ]
        )

    def _target(self, y: Array, variance: float) -> Array:
        return receiver_target(self.code, y, variance if self.mmse else None)


def _is_closer(decoder: Decoder, found: Array, sent: Array, y: Array) -> Array:
    closer = ((found - y) ** 2).sum(axis=1) < ((sent - y) ** 2).sum(axis=1)
    if not is_ours(decoder):  # Only a lattice point shows that the best decoder errs too.
        closer[closer] = decoder.lattice.contains(found[closer])
    return np.asarray(closer)
