"""From lattice points to bits, and back without any search.

The basis is triangular, so a coordinate is known modulo a power of two once those before it are. Coding it from
the histogram restricted to that residue loses nothing against the ideal.
"""

from collections.abc import Iterator
from types import ModuleType
from typing import Any

import numpy as np

from barneswall._arrays import Array
from barneswall._butterflies import stages
from barneswall._quantizing.container import Reader, damaged, varints
from barneswall._quantizing.histogram import Alphabet, Histogram, bins_of

_RAW_BITS_AT_ONCE = 16


def entropy_coder() -> ModuleType:
    """constriction's stream codes."""
    try:
        import constriction  # type: ignore[import-untyped]
    except ImportError:
        raise ImportError(
            "compressing needs constriction: install barneswall with its `compress` extra, "
            "or pip install 'constriction>=0.5,<0.6'"
        ) from None
    stream: ModuleType = constriction.stream
    return stream


def encode_points(columns: Array, known_bits: Array) -> bytes:
    """Row i of `columns` is coordinate i of every point. It is known modulo 2^known_bits[i] from earlier rows."""
    stream, histogram = entropy_coder(), Histogram.of(columns)
    bins = bins_of(columns, histogram.shift) - histogram.bins[0]
    steps: list[tuple[Any, ...]] = []
    for bits in np.unique(known_bits).tolist():
        values, their_bins = columns[known_bits == bits].ravel(), bins[known_bits == bits].ravel()
        for residue, group in _by_residue(values.astype(np.uint8) & (1 << bits) - 1):
            alphabet = histogram.alphabet(bits, residue)
            places = np.zeros(histogram.bins[-1] - histogram.bins[0] + 1, np.int32)
            places[alphabet.bins - histogram.bins[0]] = np.arange(len(alphabet.bins))
            symbols = places[their_bins[group]]
            if len(alphabet.bins) > 1:
                steps.append((symbols, _model(alphabet)))
            for wide, done, sizes in _raw_pieces(alphabet, symbols):
                offsets = values[group[wide]] - alphabet.lowest[symbols[wide]] >> bits + done
                steps.append(((offsets & sizes - 1).astype(np.int32), stream.model.Uniform(), sizes))
    coder = stream.stack.AnsCoder()
    for step in reversed(steps):  # The coder is a stack.
        coder.encode_reverse(*step)
    words = coder.get_compressed().astype("<u4")
    return histogram.to_bytes() + varints(len(words)) + bytes(words.tobytes())


def read_coded_points(reader: Reader) -> tuple[Histogram, Array]:
    """What `decode_points` needs."""
    histogram = Histogram.read(reader)
    words = np.frombuffer(reader.take(4 * reader.varint()), "<u4")
    if len(words) and words[-1] == 0:
        raise damaged("a stream ends in a zero word")
    return histogram, words


def decode_points(histogram: Histogram, words: Array, known_bits: Array, count: int) -> Array:
    """The columns that `encode_points` was given for `count` points."""
    stream = entropy_coder()
    coder = stream.stack.AnsCoder(words.astype(np.uint32)) if len(words) else stream.stack.AnsCoder()
    # Narrow integers halve the traffic to memory, and nearly always do.
    dtype = np.int32 if histogram.reach() < 2**31 else np.int64
    columns, low_bytes = np.empty((len(known_bits), count), dtype), np.zeros((len(known_bits), count), np.uint8)
    for bits in np.unique(known_bits).tolist():
        residues = _residues(low_bytes, known_bits, bits)
        values = np.empty(len(residues), dtype)
        for residue, group in _by_residue(residues):
            alphabet = histogram.alphabet(bits, residue)
            if len(alphabet.bins) == 0:
                raise damaged("a value has no place in its histogram")
            is_sure = len(alphabet.bins) == 1
            symbols = np.zeros(len(group), np.int32) if is_sure else coder.decode(_model(alphabet), len(group))
            found: Array = alphabet.lowest.astype(dtype).take(symbols)
            for wide, done, sizes in _raw_pieces(alphabet, symbols):
                found[wide] += coder.decode(stream.model.Uniform(), sizes).astype(dtype) << bits + done
            values[group] = found
        columns[known_bits == bits] = low_bytes[known_bits == bits] = values.reshape(-1, count)
    if not coder.is_empty():
        raise damaged("a stream is longer than its values")
    return columns


def _residues(low_bytes: Array, known_bits: Array, bits: int) -> Array:
    """Of the coordinates that are known modulo 2^bits. Rows of the basis with a diagonal that large add nothing."""
    coefficients = low_bytes.copy()
    for low, high in stages(coefficients):
        high -= low
    coefficients[known_bits >= bits] = 0
    for low, high in stages(coefficients):
        high += low
    return np.asarray(coefficients[known_bits == bits].ravel() & (1 << bits) - 1)


def _by_residue(residues: Array) -> Iterator[tuple[int, Array]]:
    """Each residue that occurs, and where, in order."""
    for residue in range(int(residues.max()) + 1):
        if len(group := np.flatnonzero(residues == residue)):
            yield residue, group


def _raw_pieces(alphabet: Alphabet, symbols: Array) -> Iterator[tuple[Array, int, Array]]:
    """For each piece of the bits within a bin, lowest first: who has one, the bits below it, and its sizes."""
    for done in range(0, int(alphabet.raw_bits.max()), _RAW_BITS_AT_ONCE):
        sizes = (1 << np.clip(alphabet.raw_bits - done, 0, _RAW_BITS_AT_ONCE)).astype(np.int32).take(symbols)
        if len(wide := np.flatnonzero(sizes > 1)):
            yield wide, done, sizes[wide]


def _model(alphabet: Alphabet) -> Any:
    # The weights sum to just what this model shares out, so it rounds nothing and adds 1 to each.
    return entropy_coder().model.Categorical(alphabet.weights.astype(np.float64), perfect=False)
