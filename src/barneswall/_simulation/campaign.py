"""`simulate`: some decoders or constellations, over some noise levels."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, closing
from typing import Any

import numpy as np

from barneswall import _checks, _random
from barneswall._constellations.modular import ModularCode
from barneswall._decoders.base import checked_decoder
from barneswall._decoders.default import default_decoder
from barneswall._files import PathLike
from barneswall._lattice import BarnesWall
from barneswall._results.result import Result
from barneswall._results.results_file import ResultsFile
from barneswall._simulation.cluster import Cluster
from barneswall._simulation.collector import Limits
from barneswall._simulation.executors import Executor, Threads
from barneswall._simulation.identity import default_label
from barneswall._simulation.runner import Runner
from barneswall._simulation.task import Task
from barneswall._simulation.trials import Subject, trials_for
from barneswall._threads import default_threads, limited_to

_Given = Subject | BarnesWall


def simulate(
    decoder_or_code: _Given | Iterable[_Given] | Mapping[str, _Given],
    levels_db: float | Iterable[float],
    max_errors: int | None = 100,
    max_trials: int | None = 10**7,
    seed: int = 0,
    output: PathLike | None = None,
    *,
    max_seconds: float | None = None,
    axis: str | None = None,
    mmse: bool = False,
    label: str | None = None,
    threads: int | None = None,
    client: Any = None,
    cluster_timeout: float = 30.0,
    progress: Callable[[Result], None] | None = None,
) -> list[Result]:
    """Error rates on the Gaussian channel: one `Result` for each decoder and level, in that order.

    `decoder_or_code` is a decoder (any object with `lattice` and `decode`), a `VoronoiConstellation`, or a
    lattice for its default decoder; or a list of those, or a dict of them by label. All see the same noise.
    `axis` says what the levels measure: "vnr" for decoders; for constellations "snr" (the default),
    "ebn0", "snr_norm" or "vnr". `mmse` turns on a constellation's MMSE scaling.

    Each level runs until `max_errors`, `max_trials` or `max_seconds`; None is no limit. Under the first
    two, a `seed` gives the same counts however the work is shared out or interrupted.

    `output` is a results file to save to and resume from; a decoder of your own resumes only if it has a
    `simulation_key`. `client` is a Dask client or a scheduler's
    address; a cluster that is out of reach or empty for `cluster_timeout` seconds raises `ClusterError`.
    Otherwise `threads` run here: by default as many as for `decode`, but one for a decoder of your own.
    `progress` is called with the running total several times a second.

    >>> [result] = simulate(BarnesWall(16), 2.0, max_errors=50)
    >>> result.errors, result.ml_errors, result.stopped_by
    (50, 50, 'errors')
    """
    limits = _checked_limits(max_errors, max_trials, max_seconds)
    levels, seed, mmse = _checked_levels(levels_db), _random.checked_seed(seed), _checks.boolean("mmse", mmse)
    curves = [
        (name, [Task(trials_for(subject, axis, mmse), level, seed) for level in levels])
        for name, subject in _labelled(decoder_or_code, label, mmse)
    ]
    with ExitStack() as stack:
        stack.enter_context(limited_to(threads))
        executor = stack.enter_context(closing(executor_for(threads, client, cluster_timeout)))
        file = None if output is None else stack.enter_context(closing(ResultsFile(output)))
        runner = Runner(limits, executor, file, progress)
        for name, tasks in curves:
            runner.introduce(tasks[0], name)
        return [runner.run(task, name) for name, tasks in curves for task in tasks]


def executor_for(threads: int | None, client: Any, timeout: float) -> Executor:
    """This machine's threads, or a cluster."""
    if client is None:
        return Threads(default_threads(), for_any_decoder=threads is not None)
    if threads is not None:
        raise ValueError("threads cannot be set for a cluster: its workers bring their own")
    return Cluster(client, _checks.positive("cluster_timeout", timeout))


def _checked_limits(errors: int | None, trials: int | None, seconds: float | None) -> Limits:
    if errors is None and trials is None and seconds is None:
        raise ValueError("max_errors, max_trials and max_seconds are all None, so the simulation would never end")
    return Limits(
        _count("max_errors", errors),
        _count("max_trials", trials),
        None if seconds is None else _checks.positive("max_seconds", seconds),
    )


def _count(name: str, value: float | None) -> int | None:
    if isinstance(value, float) and value.is_integer():  # People write 1e7.
        value = int(value)
    return None if value is None else _checks.integer(name, value, 1, 2**62)


def _checked_levels(levels_db: Any) -> list[float]:
    given = list(levels_db) if np.iterable(levels_db) and not isinstance(levels_db, str) else [levels_db]
    # Rounded, so that 1.9 names the same task as the 1.9000000000000001 of an arange.
    levels = [round(_checks.real("a level", level), 6) + 0.0 for level in given]
    if not levels or not all(-100 <= level <= 300 for level in levels):
        raise ValueError(f"give at least one level, each between -100 and 300 dB, not {levels}")
    return levels


def _labelled(given: Any, label: str | None, mmse: bool) -> list[tuple[str, Subject]]:
    if isinstance(given, Mapping):
        named = list(given.items())
    else:
        is_many = isinstance(given, Iterable) and not isinstance(given, str) and not hasattr(given, "decode")
        named = [(label, one) for one in (given if is_many else [given])]
    if not named:
        raise ValueError("there is no decoder or constellation to simulate")
    if label is not None and (len(named) > 1 or isinstance(given, Mapping)):
        raise ValueError("label names one decoder: for several, pass a dict of them by label")

    found = []
    for name, subject in named:
        if isinstance(subject, ModularCode):
            raise TypeError("a ModularCode has no Gaussian channel of its own: simulate its `decoder`")
        subject = default_decoder(subject) if isinstance(subject, BarnesWall) else subject
        checked_decoder(subject, "decoder_or_code")
        name = default_label(subject, mmse) if name is None else name
        found.append((_checks.label(name), subject))
    return found
