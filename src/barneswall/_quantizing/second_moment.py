"""How good a quantizer a lattice and its decoder make."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from barneswall import _checks, _random
from barneswall._arrays import Array
from barneswall._decoders.base import Decoder, checked_decoder, decode_with
from barneswall._decoders.default import default_quantizer
from barneswall._lattice import BarnesWall, cubic_period


@dataclass(frozen=True)
class SecondMoment:
    """An estimate of the normalized second moment: the mean squared error per dimension over vol^(2/n)."""

    value: float
    standard_error: float
    samples: int

    @property
    def gain_db(self) -> float:
        """The gain over plain rounding, whose second moment is 1/12."""
        return -10 * math.log10(12 * self.value)


def second_moment(
    quantizer: BarnesWall | Decoder,
    samples: int | None = None,
    *,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[SecondMoment], None] | None = None,
) -> SecondMoment:
    """The normalized second moment of a decoder, or of a lattice under its default quantizer.

    Targets are uniform modulo the lattice. Without `samples`, it samples until the standard error is
    0.05% of the value. `progress` is called with the estimate so far.

    >>> round(second_moment(BarnesWall(8)).value, 3)
    0.072
    """
    decoder = default_quantizer(quantizer) if isinstance(quantizer, BarnesWall) else quantizer
    lattice = checked_decoder(decoder, "quantizer").lattice
    samples = None if samples is None else _checks.integer("samples", samples, 2)
    key = _random.stream_key("second moment", _random.checked_seed(seed))
    cell = lattice.min_squared_distance / lattice.coding_gain

    def errors(first: int, count: int) -> Array:
        y = _random.fractions(key, first, count, lattice.dimension) * cubic_period(lattice)
        return np.asarray(np.mean((y - decode_with(decoder, y, threads)) ** 2, axis=1) / cell)

    def report(*so_far: Any) -> None:
        if progress:
            progress(SecondMoment(*so_far))

    return SecondMoment(*estimate_mean(errors, lattice.dimension, 5e-4, samples, report))


def estimate_mean(
    draw: Callable[[int, int], Array],
    width: int,
    relative_error: float,
    samples: int | None = None,
    report: Callable[[float, float, int], None] | None = None,
) -> tuple[float, float, int]:
    """(mean, standard error, count) of the values `draw(first, count)`, in batches of bounded memory.

    It takes `samples` values, or else as many as bring the standard error to `relative_error` of the mean.
    """
    count, total, squares = 0, 0.0, 0.0
    while True:
        wanted = min(max(64, count // 2), (samples or 2**62) - count)
        values = draw(count, min(wanted, 2**18 // width))
        count, total, squares = count + len(values), total + math.fsum(values), squares + math.fsum(values**2)
        mean = total / count
        error = math.sqrt(max(0.0, squares / count - mean**2) / (count - 1))
        if not math.isfinite(mean):
            raise ValueError("the decoder returned NaN or infinity")
        if report:
            report(mean, error, count)
        if count == samples or (samples is None and error <= relative_error * mean):
            return mean, error, count
