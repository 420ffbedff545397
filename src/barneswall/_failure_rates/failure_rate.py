"""`failure_rate`: the arguments, and the warnings."""

import math
import numbers
import warnings
from collections.abc import Callable, Sequence
from contextlib import closing
from typing import Any, overload

import numpy as np

from barneswall import _checks, _random
from barneswall._arrays import Array
from barneswall._constellations.modular import ModularCode
from barneswall._constellations.voronoi import VoronoiConstellation
from barneswall._decoders.base import Decoder, checked_decoder
from barneswall._decoders.default import default_decoder
from barneswall._failure_rates.experiment import Experiment
from barneswall._failure_rates.noise import Noise, checked_deviation, from_function, gaussian
from barneswall._lattice import BarnesWall
from barneswall._results.estimate import FailureRate
from barneswall._simulation.campaign import executor_for
from barneswall._simulation.identity import default_label
from barneswall._threads import limited_to

_Given = Decoder | BarnesWall | ModularCode


@overload
def failure_rate(decoder: _Given, noise: Sequence[float] | Array, **options: Any) -> list[FailureRate]: ...
@overload
def failure_rate(decoder: _Given, noise: object, **options: Any) -> FailureRate: ...
def failure_rate(  # type: ignore[misc]
    decoder: _Given,
    noise: Any,
    *,
    inputs: int | None = None,
    precision_bits: float = 0.5,
    max_seconds: float | None = 600.0,
    seed: int = 0,
    walkers: int = 512,
    label: str | None = None,
    threads: int | None = None,
    client: Any = None,
    cluster_timeout: float = 30.0,
    progress: Callable[[FailureRate], None] | None = None,
) -> FailureRate | list[FailureRate]:
    """How often `decoder` fails on random lattice points in `noise`, however rarely: a `FailureRate`.

    `decoder` is any decoder, or a lattice for its default one, or a `ModularCode` for its own. `noise` is one of:

    - the standard deviation of Gaussian noise; or a list of them, for a list of estimates at the price of the lowest;
    - a frozen `scipy.stats` distribution, continuous or discrete, for each coordinate;
    - a function from standard normal values of shape (rows, `inputs`) to noise of shape (rows, n), for sums and
      dependent noise. `inputs` is n by default. It is also given values far larger than normal ones.

    It works until the 95% interval reaches at most `precision_bits` to each side, or for `max_seconds`. Unless
    time ends it, a `seed` gives the same answer on any number of threads. Each of the result's `doubts` is also
    a warning. A run of annealing has `walkers` failing trials; more of them find rarer kinds of failure.
    `label`, `threads`, `client`, `cluster_timeout` and `progress` are as for `simulate`.

    >>> estimate = failure_rate(BarnesWall(16), 0.1)
    >>> round(estimate.log2_rate), estimate.stopped_by
    (-137, 'precision')
    """
    from barneswall._failure_rates.estimator import Estimator  # It loads SciPy.

    decoder = _checked_decoder(decoder)
    lattice = decoder.lattice
    is_curve = np.iterable(noise) and not isinstance(noise, str) and not callable(noise)
    model, sigmas = _checked_noise(noise, is_curve, inputs, lattice)
    precision_bits = _checks.positive("precision_bits", precision_bits)
    if precision_bits < 0.001:
        raise ValueError(f"precision_bits must be at least 0.001, not {precision_bits}")
    seconds = math.inf if max_seconds is None else _checks.positive("max_seconds", max_seconds)
    walkers = _checks.integer("walkers", walkers, 32, 2**20)

    variances = [1.0 if sigma is None else (sigma / model.gain) ** 2 for sigma in sigmas]
    blanks = {
        variance: FailureRate(
            label=default_label(decoder) if label is None else _checks.label(label),
            lattice=lattice,
            sigma=sigma,
            log2_rate=math.nan,
            log2_interval=(-math.inf, 0.0),
            method="sampling",
            stopped_by="unfinished",
        )
        for variance, sigma in zip(variances, sigmas, strict=True)
    }
    experiment = Experiment(decoder, model, _random.checked_seed(seed))
    with limited_to(threads), closing(executor_for(threads, client, cluster_timeout)) as executor:
        found = Estimator(experiment, blanks, executor, precision_bits, seconds, progress).estimate(walkers)
    for doubt in dict.fromkeys(doubt for one in found.values() for doubt in one.doubts):
        warnings.warn(f"{found[1.0].label}: {doubt}", stacklevel=2)
    return [found[variance] for variance in variances] if is_curve else found[1.0]


def _checked_decoder(given: _Given) -> Decoder:
    if isinstance(given, VoronoiConstellation):
        raise TypeError("a constellation fails as often as its lattice does: pass its `decoder`")
    if isinstance(given, ModularCode):
        return given.decoder
    return default_decoder(given) if isinstance(given, BarnesWall) else checked_decoder(given)


def _checked_noise(
    noise: Any, is_curve: bool, inputs: int | None, lattice: BarnesWall
) -> tuple[Noise, Sequence[float | None]]:
    """The noise at its lowest level, and each level's standard deviation if it is Gaussian."""
    from barneswall._failure_rates.distributions import from_distribution, is_distribution

    if callable(noise) and not is_distribution(noise):
        return from_function(noise, inputs, lattice), [None]
    if inputs is not None:
        raise ValueError("inputs is for noise that is a function")
    if is_distribution(noise):
        return from_distribution(noise, lattice), [None]
    if not is_curve and not isinstance(noise, numbers.Real | np.ndarray):
        raise TypeError(
            f"noise must be a standard deviation, a list of them, a scipy.stats distribution of one variable or a "
            f"function, not {noise!r:.60}"
        )
    sigmas = [checked_deviation(sigma, lattice) for sigma in (noise if is_curve else [np.asarray(noise).item()])]
    if not sigmas:
        raise ValueError("noise is an empty list: give at least one standard deviation")
    return gaussian(min(sigmas), lattice), sigmas
