"""The two bounded-distance decoders of Micciancio and Nicolosi (ISIT 2008), which the paper cites."""

import numpy as np

from barneswall._arrays import Array
from barneswall._butterflies import rotate, subset_sums
from barneswall._decoders.plain import PlainDecoder
from barneswall._interrupt import poll
from barneswall.reference._bounded import closest_of


class ParallelDecoder(PlainDecoder):
    """Micciancio and Nicolosi's parallel decoder: O(n^2), and right within the packing radius.

    A point (x1, x2) has x1, x2, R^-1 (x1 + x2) and R^-1 (x1 - x2) all in BW_(n/2). The four are decoded
    independently, and each half with each combination gives a candidate.
    """

    def _decode_plain(self, y: Array, threads: int | None) -> Array:
        step = max(1, 2**20 // y.shape[1] ** 2)  # The four calls run as one, on twice the values.
        return np.vstack([_parallel(y[first : first + step]) for first in range(0, len(y), step)])


def four_views(y: Array) -> Array:
    """y1, y2, R^-1 (y1 + y2) and R^-1 (y1 - y2), stacked on a new first axis."""
    y1, y2 = np.split(y, 2, axis=-1)
    return np.stack([y1, y2, rotate(y1 + y2) / 2, rotate(y1 - y2) / 2])


def four_candidates(x1: Array, x2: Array, total: Array, difference: Array) -> list[Array]:
    """The points fixed by one decoded half and one decoded combination; shapes broadcast."""
    total, difference = rotate(total), rotate(difference)
    pairs = [(x1, total - x1), (x1, x1 - difference), (total - x2, x2), (x2 + difference, x2)]
    return [np.concatenate(np.broadcast_arrays(*pair), axis=-1) for pair in pairs]


def _parallel(y: Array) -> Array:
    poll()
    if y.shape[-1] == 2:
        return np.asarray(np.rint(y))
    return closest_of(y, np.stack(four_candidates(*_parallel(four_views(y)))))


class SequentialDecoder(PlainDecoder):
    """Micciancio and Nicolosi's sequential decoder: O(n log^2 n), and right within the packing radius.

    Over the Gaussian integers, with phi = 1 + i, the lattice is RM(0) + phi RM(1) + phi^2 RM(2) + ...
    Each level is soft-decoded in turn, lifted, subtracted, and divided out.
    """

    def _decode_plain(self, y: Array, threads: int | None) -> Array:
        target = np.ascontiguousarray(y).view(np.complex128)
        point = np.zeros_like(target)
        phi, unit = 1 + 1j, 1 + 0j
        for order in range(target.shape[1].bit_length() - 1):
            rest = (target - point) / unit
            nearest = np.round(rest)
            confidence = 1 - 2 * np.maximum(np.abs((rest - nearest).real), np.abs((rest - nearest).imag))
            sign = 1 - 2 * ((nearest.real + nearest.imag) % 2)
            coefficients, _ = _reed_muller(order, sign * confidence)
            point += unit * subset_sums(coefficients)
            unit *= phi
        point += unit * np.round((target - point) / unit)
        return np.asarray(point.view(np.float64))


def _reed_muller(order: int, soft: Array) -> tuple[Array, Array]:
    """A codeword for soft values that are positive for a 0: its polynomial's coefficients, and its bits."""
    if order == 0 or soft.shape[1] == 1:
        bit = (soft.sum(axis=1, keepdims=True) < 0).astype(np.int64)
        return bit * (np.arange(soft.shape[1]) == 0), np.broadcast_to(bit, soft.shape)
    left, right = np.split(soft, 2, axis=1)
    v_coefficients, v = _reed_muller(order - 1, np.sign(left * right) * np.minimum(np.abs(left), np.abs(right)))
    u_coefficients, u = _reed_muller(order, (left + (1 - 2 * v) * right) / 2)
    return np.hstack([u_coefficients, v_coefficients]), np.hstack([u, u ^ v])
