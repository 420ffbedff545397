"""The decoder to use when there is no reason to pick another."""

import functools

from numpy.typing import ArrayLike

from barneswall._arrays import Array
from barneswall._decoders import ensemble_base
from barneswall._decoders.bounded import BoundedDecoder
from barneswall._decoders.ensemble import EnsembleDecoder
from barneswall._decoders.exact import ExactDecoder
from barneswall._lattice import BarnesWall, checked_lattice, lattice_for_width
from barneswall._numbers import as_numbers


def default_decoder(lattice: BarnesWall) -> ExactDecoder | EnsembleDecoder | BoundedDecoder:
    """Exact decoding up to n = 16, the ensemble decoder up to 1024, and Algorithm 2 above that.

    >>> default_decoder(BarnesWall(16))  # doctest: +ELLIPSIS
    ExactDecoder(...)
    """
    if checked_lattice(lattice).dimension <= 16:
        return ExactDecoder(lattice)
    if lattice.dimension <= ensemble_base.MAX_DIMENSION:
        return EnsembleDecoder(lattice)
    return BoundedDecoder(lattice)


def decode(y: ArrayLike, threads: int | None = None) -> Array:
    """Decodes the rows of y with the default decoder of the lattice that their width names.

    >>> decode([0.9, 0.2, -0.4, 0.1])
    array([ 1.,  0., -1.,  0.])
    """
    y = as_numbers(y, "y")
    if y.ndim == 0:
        raise ValueError("y is a single number, but a lattice needs a vector of 2, 4, 8, ... values")
    return _decoder_for(y.shape[-1], y.dtype.kind == "c").decode(y, threads)


@functools.cache
def _decoder_for(width: int, is_complex: bool) -> ExactDecoder | EnsembleDecoder | BoundedDecoder:
    return default_decoder(lattice_for_width(width, is_complex, "y"))
