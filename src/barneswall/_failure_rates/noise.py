"""Any noise, written as a function of independent standard normal inputs."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from barneswall import _checks
from barneswall._arrays import Array
from barneswall._lattice import BarnesWall
from barneswall._numbers import as_numbers

_MAX_INPUTS = 2**16
_FARTHEST = 2.0**40  # In units of the scale. Noise beyond this fails all the same, and a decoder might refuse it.
_PROBE = 2.0  # How far an input is moved to see what it does: enough to show through rounding.


@dataclass(frozen=True)
class Noise:
    """`gain` times `transform` of the inputs; Gaussian noise needs no transform.

    `response` says roughly how each input moves the noise, unless input i simply drives coordinate i.
    `log2_untold` is the chance of a value that the distribution could not give.
    """

    inputs: int
    gain: float = 1.0
    transform: Callable[[Array], Any] | None = None
    response: Array | None = None
    log2_untold: float = -math.inf

    def values(self, u: Array, lattice: BarnesWall) -> Array:
        """The noise for each row of inputs, before the gain."""
        if self.transform is None:
            return u
        noise = as_numbers(self.transform(u.copy()), "the noise")
        if noise.dtype.kind == "c":
            noise = np.ascontiguousarray(noise, np.complex128).view(np.float64)
        if noise.shape != (len(u), lattice.dimension):
            raise ValueError(
                f"noise returned shape {noise.shape} for inputs of shape {u.shape}, but {lattice} needs "
                f"{lattice.dimension} values a row; `inputs=` sets how many normals a row is given"
            )
        farthest = _FARTHEST * lattice.scale
        noise = np.ascontiguousarray(np.clip(noise.astype(np.float64, copy=False), -farthest, farthest))
        if np.isnan(noise).any():
            raise ValueError(
                f"noise returned NaN for inputs of up to {np.abs(u).max():.3g} in size: it must take any real "
                "inputs, since their variance is inflated"
            )
        return noise

    def guides(self, errors: Array) -> Array:
        """For each error of the decoder, the direction in which the inputs cause it."""
        towards = errors.astype(np.float32)
        return towards if self.response is None else np.einsum("rj,ij->ri", towards, self.response, order="C")


def gaussian(deviation: float, lattice: BarnesWall) -> Noise:
    return Noise(lattice.dimension, deviation)


def checked_deviation(deviation: Any, lattice: BarnesWall) -> float:
    """A standard deviation as a float."""
    if not 1e-6 <= _checks.real("a standard deviation", deviation) / lattice.scale <= 1e6:
        raise ValueError(
            f"a standard deviation must be positive, and within a factor of 1e6 of the lattice's scale, not {deviation}"
        )
    return float(deviation)


def from_function(function: Callable[[Array], Any], inputs: int | None, lattice: BarnesWall) -> Noise:
    """A user's function, tried out first."""
    count = lattice.dimension if inputs is None else _checks.integer("inputs", inputs, 1, _MAX_INPUTS)
    noise = Noise(count, transform=function)
    some = np.sin(np.arange(3.0 * count)).reshape(3, count)
    try:
        together, apart = noise.values(some, lattice), noise.values(some[:2], lattice)
    except IndexError as error:
        raise ValueError(f"noise failed on {count} inputs a row ({error}): say how many with `inputs=`") from error
    if not np.allclose(together[:2], apart, rtol=1e-9, atol=1e-9 * lattice.scale):
        raise ValueError("noise must make each row from that row's inputs alone, with no random numbers of its own")

    response = np.empty((count, lattice.dimension), dtype=np.float32)
    step = max(1, 2**18 // count)
    for first in range(0, count, step):
        probes = _PROBE * np.eye(min(step, count - first), count, first)
        response[first : first + step] = (
            noise.values(probes, lattice) - noise.values(-probes, lattice)
        ) / lattice.scale
    return Noise(count, transform=function, response=response)
