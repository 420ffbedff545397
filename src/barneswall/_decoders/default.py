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

# Twice as many would gain under 0.02 dB up to n = 128. Above, these keep a row to a few milliseconds.
_QUANTIZER_FRAMES = {32: 24, 64: 64, 128: 560, 256: 2000, 512: 2000, 1024: 2000}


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


def default_quantizer(lattice: BarnesWall) -> ExactDecoder | EnsembleDecoder | BoundedDecoder:
    """A decoder for arbitrary targets, which takes a bounded time for every row.

    It is exact up to n = 16, and within 0.04 dB of the default decoder up to 128. From n = 256 up it quantizes
    worse than blocks of 64 would, and from 2048 up worse than plain rounding.

    >>> default_quantizer(BarnesWall(64))  # doctest: +ELLIPSIS
    EnsembleDecoder(...)
    """
    frames = _QUANTIZER_FRAMES.get(checked_lattice(lattice).dimension)
    return default_decoder(lattice) if frames is None else EnsembleDecoder(lattice, frames)


def decode(y: ArrayLike, threads: int | None = None) -> Array:
    """Decodes the rows of y with the default decoder of the lattice that their width names.

    That is for points in noise. For arbitrary data see `default_quantizer` and `compress`.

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
