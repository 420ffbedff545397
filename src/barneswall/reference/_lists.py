"""What the list decoders share: Algorithm 4, and the order of a list."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from barneswall._arrays import Array, Batch
from barneswall._butterflies import rotate
from barneswall._decoders.plain import from_plain, to_plain
from barneswall._interrupt import poll
from barneswall._lattice import BarnesWall

Lister = Callable[[Array], Array]  # From one vector to a list of points, of shape (k, n).

_DISTANCE_ERROR = 1024 * np.finfo(np.float64).eps


def subroutine(y1: Array, y2: Array, list_u: Lister, list_v: Lister, reverse: bool) -> Array:
    """Algorithm 4: the points (u, u + v), with u listed from y1 and v from y2 - u; `reverse` swaps halves."""
    poll()
    found = [np.empty((0, 2 * len(y1)))]
    for u in list_u(y1):
        v = rotate(list_v(rotate(y2 - u) / 2))
        halves = [np.broadcast_to(u, v.shape), u + v]
        found.append(np.hstack(halves[::-1] if reverse else halves))
    return np.vstack(found)


def four_subroutines(y: Array, wide: Lister, narrow: Lister) -> Array:
    """Steps 6 to 9 of Algorithm 3. `wide` lists at the radius delta, and `narrow` at two thirds of it."""
    y1, y2 = np.split(y, 2)
    return np.vstack(
        [
            subroutine(y1, y2, narrow, wide, reverse=False),
            subroutine(y1, y2, wide, narrow, reverse=False),
            subroutine(y2, y1, wide, narrow, reverse=True),
            subroutine(y2, y1, narrow, wide, reverse=True),
        ]
    )


def squared_distances(y: Array, points: Array) -> Array:
    """From y to each of `points`."""
    return np.asarray(((points - y) ** 2).sum(axis=-1))


def nearest_first(y: Array, points: Array) -> Array:
    """The distinct points by their distance from y, and equally near ones in lexicographic order."""
    distances = squared_distances(y, points)
    points = points[np.lexsort([*points.T[::-1], distances])]
    is_new = np.ones(len(points), dtype=bool)
    is_new[1:] = (points[1:] != points[:-1]).any(axis=1)
    return points[is_new]


def square_grid(y: Array, radius: float) -> Array:
    """The points of Z^2 in a square that holds the disc around y."""
    a, b = (np.arange(np.floor(value - radius), np.ceil(value + radius) + 1) for value in y)
    return np.stack([np.repeat(a, len(b)), np.tile(b, len(a))], axis=1)


def z2_list(y: Array, delta: float) -> Array:
    """The leaf of a truncated list: the points of Z^2 within sqrt(delta) of y, but at least the nearest."""
    points = nearest_first(y, square_grid(y, 1))
    points = points[squared_distances(y, points) <= delta]
    return points if len(points) else np.rint(y)[None]


def list_for(lattice: BarnesWall, y: ArrayLike, lister: Lister) -> Array:
    """Runs a lister of plain BW_n on a user's vector, and gives the list in the user's coordinates."""
    batch = Batch(y, lattice.dimension, lattice)
    plain, offset = to_plain(lattice, batch.only_row(lattice.scale))
    points = nearest_first(plain[0], lister(plain[0]))
    distances = squared_distances(plain[0], points)
    shells = np.cumsum(np.diff(distances, prepend=0) > _DISTANCE_ERROR * distances)  # Rounding must not split a tie.
    return batch.typed(from_plain(lattice, points[np.lexsort([*points.T[::-1], shells])], offset))
