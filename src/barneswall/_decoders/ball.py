"""Algorithms 3 and 4."""

import math

import numpy as np
from numpy.typing import ArrayLike

from barneswall import _checks, _instruction_sets
from barneswall._arrays import Array
from barneswall._decoders.kernels import Request, Search, WorkLimitError
from barneswall._lattice import BarnesWall, checked_lattice

DEFAULT_MAX_VALUES = 2**25  # 256 MiB of float64.
DEFAULT_MAX_WORK = 2 * 10**9


def points_within(
    lattice: BarnesWall,
    y: ArrayLike,
    squared_radius: float,
    *,
    max_points: int | None = None,
    max_work: int = DEFAULT_MAX_WORK,
) -> Array:
    """Every lattice point in the closed ball around one vector y (Algorithms 3 and 4), of shape (k, n).

    Each comes once, nearest first; those equally near, up to rounding error, are in lexicographic order (of
    the points before rotation, if the lattice is rotated). A point within rounding error of the sphere counts
    as on it.

    A ball of more than `max_points` (default: 2^25 / n), raises `WorkLimitError`. So does a search that
    holds more than the larger of those two on the way, or takes over `max_work` steps of a few nanoseconds.

    >>> from barneswall import BarnesWall
    >>> len(points_within(BarnesWall(8), [0] * 8, 4))  # The origin and its 240 neighbours.
    241
    """
    request = Request.for_one_vector(checked_lattice(lattice), y)
    reach, most = checked_ball(lattice, request.rows, squared_radius, max_points)
    search = Search(
        max_held=max(most, DEFAULT_MAX_VALUES // lattice.dimension),  # Lists of halves may outgrow a short answer.
        max_work=_checks.integer("max_work", max_work, 1, 2**62),
        complaint=f"the ball of squared radius {squared_radius} in {lattice} is too big to search",
        way_out="Shrink it",
        too_many_points=_too_big(lattice, squared_radius, most),
    )
    return request.scaled(request.run(_instruction_sets.active.ball, reach, most, search=search))


def checked_max_points(max_points: int | None) -> int | None:
    """A `max_points` argument: a count, or None for the default."""
    return None if max_points is None else _checks.integer("max_points", max_points, 1, 2**40)


def checked_ball(lattice: BarnesWall, row: Array, squared_radius: float, max_points: int | None) -> tuple[float, int]:
    """The squared radius in the unscaled lattice, widened for rounding, and the most points to allow."""
    n = lattice.dimension
    if _checks.real("squared_radius", squared_radius) < 0:
        raise ValueError(f"squared_radius must not be negative, but it is {squared_radius}")
    most = checked_max_points(max_points) or DEFAULT_MAX_VALUES // n
    radius = math.sqrt(squared_radius) / lattice.scale
    if math.frexp(lattice.scale)[0] != 0.5:  # Then dividing y by the scale rounds it.
        size = float(np.linalg.norm(row.astype(np.float64))) / lattice.scale
        radius += 2 * float(np.finfo(row.dtype).eps) * size

    # Refuse at once a ball whose volume is that of far too many cells. Nearer the limit, the search counts.
    cell = math.sqrt(n / 2) * (2 if lattice.rotated else 1)
    if radius > 0:
        log_cells = n * math.log(radius * math.sqrt(math.pi / cell)) - math.lgamma(n / 2 + 1)
        if log_cells > math.log(16 * max(most, DEFAULT_MAX_VALUES // n)):
            raise WorkLimitError(_too_big(lattice, squared_radius, most))
    return radius**2 * (1 + 1e-13), most


def _too_big(lattice: BarnesWall, squared_radius: float, most: int) -> str:
    return (
        f"the ball of squared radius {squared_radius} in {lattice} is too big to hold (the limit is {most} "
        "points): shrink it, or raise max_points"
    )
