"""`compress` and `decompress`."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from barneswall import _checks, _random
from barneswall._arrays import Array
from barneswall._interrupt import poll
from barneswall._numbers import as_numbers
from barneswall._quantizing.chunks import BLOCK, Coded, Quantized
from barneswall._quantizing.container import CHUNK_VALUES, Header, damaged, opened, sealed, type_code
from barneswall._quantizing.point_coder import entropy_coder
from barneswall._quantizing.step_search import search
from barneswall._threads import limited_to

_LEAST_BITS = 0.001  # A chunk of zeros takes half of this.
_SPARE_BYTES = 32  # Beyond the limit, for a chunk's own header: a tiny array has no room for that.

# The step is sought on samples of so many blocks, to so many bits, before the whole array is tried.
_SAMPLES = ((256, 0.03), (8192, 0.002))
_SAMPLE_MARGIN = 0.005  # Bits. Three standard errors of the larger sample's rate, if the values are alike throughout.
_LARGE_TOLERANCE, _SMALL_TOLERANCE = 0.03, 0.002  # Bits left unused; a second pass over a large array costs more.


def compress(
    array: ArrayLike, bits_per_value: float | None = None, *, rms_error: float | None = None, threads: int | None = None
) -> bytes:
    """A real or complex array of any shape as bytes, with some loss: quantized by BW64, and entropy-coded.

    Give one of two limits. With `bits_per_value` the result takes at most that, plus 44 bytes and a few for each axis.
    With `rms_error` the root of the mean squared error is at most that. A complex number is one value. An array
    that fits its limit as it is, is kept exactly. It needs the `compress` extra.

    >>> values = np.random.default_rng(0).normal(size=(100, 1000))
    >>> data = compress(values, bits_per_value=3)
    >>> len(data) <= 37_500 + 50, round(float(np.std(decompress(data) - values)), 2)
    (True, 0.13)
    """
    if (bits_per_value is None) == (rms_error is None):
        raise ValueError("give one of bits_per_value and rms_error, such as bits_per_value=3")
    if bits_per_value is not None and _checks.positive("bits_per_value", bits_per_value) < _LEAST_BITS:
        raise ValueError(f"bits_per_value must be at least {_LEAST_BITS}, not {bits_per_value}")
    if rms_error is not None and _checks.real("rms_error", rms_error) < 0:
        raise ValueError(f"rms_error must not be negative, but it is {rms_error}")
    entropy_coder()
    values = _Values(as_numbers(array, "array"))
    exact_bytes = values.array.size * _portable(values.array.dtype).itemsize
    body = None
    with limited_to(threads):
        if bits_per_value is not None and exact_bytes > bits_per_value * values.array.size / 8 + _SPARE_BYTES:
            body = _Search(values, float(bits_per_value), None).body()
        elif rms_error is not None and values.count:
            body = _Search(values, None, max(float(rms_error), math.ulp(0))).body()
    if body is None or sum(map(len, body)) >= exact_bytes:
        exact = values.array.astype(_portable(values.array.dtype)).tobytes()
        return sealed(Header(values.array.dtype, values.array.shape, is_exact=True), [exact])
    return sealed(Header(values.array.dtype, values.array.shape, is_exact=False), body)


def decompress(data: bytes | bytearray | memoryview) -> Array:
    """The array that `compress` made `data` from, with its shape and type. Bad bytes raise `CompressedDataError`."""
    try:
        view = memoryview(data).cast("B")
    except TypeError:
        raise TypeError(f"data must be the bytes from compress, not {type(data).__name__}") from None
    header, reader = opened(view)
    if header.is_exact:
        stored = _portable(header.dtype)
        exact, chunks = reader.take(math.prod(header.shape) * stored.itemsize), []
    else:
        starts = range(0, header.reals, CHUNK_VALUES)
        chunks = [(start, Coded.read(reader, min(CHUNK_VALUES, header.reals - start))) for start in starts]
    if len(reader):
        raise damaged(f"{len(reader)} bytes follow its last value")
    if header.is_exact:
        return np.frombuffer(exact, stored).astype(header.dtype).reshape(header.shape)
    array = np.empty(header.shape, header.dtype)
    reals = array.reshape(-1).view(array.real.dtype)
    for start, chunk in chunks:
        poll()
        reals[start : start + chunk.count] = _in_range(chunk.values(), reals.dtype)
    return array


def _portable(dtype: np.dtype[Any]) -> np.dtype[Any]:
    """The type in which values are stored exactly. Long doubles differ between machines."""
    if dtype.name == "bfloat16":
        return dtype
    return np.dtype({"g": "<f8", "G": "<c16"}.get(dtype.char) or dtype.newbyteorder("<"))


def _in_range(values: Array, dtype: np.dtype[Any]) -> Array:
    """`values`, changed in place so that a cast to `dtype` gives the nearest that it has."""
    if dtype.kind in "iub":
        low, high = (0, 1) if dtype.kind == "b" else (np.iinfo(dtype).min, np.iinfo(dtype).max)
        top = float(high) if float(high) == high else math.nextafter(high, 0)
        return np.clip(np.rint(values, out=values), low, top, out=values)
    most = 2.0**128 - 2.0**120 if dtype.name == "bfloat16" else float(np.finfo(_portable(dtype)).max)
    return np.clip(values, -most, most, out=values)


class _Values:
    """An array's real numbers in order, a chunk at a time, whatever its layout in memory."""

    def __init__(self, array: Array) -> None:
        type_code(array.dtype)
        self.array, self.parts = array, 2 if array.dtype.kind == "c" else 1
        self.count, self.real_type = array.size * self.parts, array.real.dtype
        self._flat: Any = array.reshape(-1) if array.flags.c_contiguous or array.ndim == 1 else array.flat
        for number, chunk in enumerate(self.chunks()):
            if not (finite := np.isfinite(chunk)).all():
                at = int(np.argmin(finite))
                index = np.unravel_index((number * CHUNK_VALUES + at) // self.parts, array.shape)
                raise ValueError(
                    f"array{list(map(int, index)) or ''} is {'NaN' if np.isnan(chunk[at]) else 'infinite'}"
                )

    def chunks(self) -> Iterator[Array]:
        step = CHUNK_VALUES // self.parts
        for start in range(0, self.array.size, step):
            poll()
            yield self._reals(slice(start, start + step))

    def sample(self, blocks: int) -> Array:
        """One block from each of so many equal stretches."""
        width = BLOCK // self.parts
        stretch = self.array.size // width / blocks
        luck = _random.fractions(_random.stream_key("compress"), 0, blocks, 1)
        firsts = ((np.arange(blocks)[:, None] + luck) * stretch).astype(np.intp) * width
        return self._reals((firsts + np.arange(width)).ravel())

    def _reals(self, where: slice | Array) -> Array:
        with np.errstate(over="ignore"):  # A long double past float64 is refused as infinite.
            return np.ascontiguousarray(self._flat[where], (np.float64, np.complex128)[self.parts - 1]).view(np.float64)


class _Search:
    """For the step that meets one of the two limits."""

    def __init__(self, values: _Values, bits_per_value: float | None, rms_error: float | None) -> None:
        self._values, self._relief = values, 1 if bits_per_value else -1
        self._bits = (bits_per_value or 0) / values.parts
        self._error = (rms_error or 0) / math.sqrt(values.parts)
        most_blocks = _SAMPLES[-1][0]
        self._is_large = values.count > 2 * most_blocks * BLOCK
        some = values.sample(most_blocks) if values.count > most_blocks * BLOCK else next(values.chunks())
        self._centre = float(np.partition(some, len(some) // 2)[len(some) // 2])  # Outliers do not move a median.
        self._spread = float(np.quantile(np.abs(some / 2 - self._centre / 2), 0.9, method="higher"))

    def body(self) -> list[bytes] | None:
        """The chunks' bytes, or None if no step meets the limit."""
        # For Gaussian values these guesses are near: the error is 0.6 steps.
        at = math.log2(self._error) + 0.7 if self._error else math.log2(self._spread or 1) + 1 - self._bits
        at = min(max(at, -1000), 1000)
        for blocks, tolerance in _SAMPLES:
            if self._values.count > 2 * blocks * BLOCK:
                sample = self._values.sample(blocks)
                margin = _SAMPLE_MARGIN * self._is_large

                def on_sample(log_step: float, sample: Array = sample, margin: float = margin) -> tuple[float, None]:
                    return self._attempt(iter([sample]), len(sample), log_step)[0] + margin, None

                at = search(on_sample, at, self._relief, tolerance / 2, tolerance)[0]
        tolerance = _LARGE_TOLERANCE if self._is_large else _SMALL_TOLERANCE

        def on_all(log_step: float) -> tuple[float, list[bytes]]:
            return self._attempt(self._values.chunks(), self._values.count, log_step)

        return search(on_all, at, self._relief, min(_SAMPLE_MARGIN, tolerance / 2), tolerance)[1]

    def _attempt(self, chunks: Iterator[Array], count: int, log_step: float) -> tuple[float, list[bytes]]:
        """The excess over the limit in bits, which is 0 where another step could do no better; and the bytes."""
        body, squares, is_flat = [], 0.0, True
        for chunk in chunks:
            quantized = Quantized.of(chunk, self._centre, 2.0**log_step if log_step < 1024 else math.inf)
            body.append(quantized.to_bytes())
            if self._error:
                squares += self._squared_errors(chunk, quantized)
                is_flat &= quantized.gain == 0 and len(quantized.places) == 0
            else:  # No finer step can help values that all lie at the centre, or are kept exactly.
                is_flat = is_flat and int((chunk != self._centre).sum()) == len(quantized.places)
        if self._error:
            excess = math.log2(squares / count) / 2 if squares else -math.inf
        else:
            excess = 8 * (sum(map(len, body)) - _SPARE_BYTES) / count - self._bits
            excess /= min(1.0, 4 * self._bits)  # At low rates the tolerance is a share of the rate.
        return 0.0 if is_flat and excess < 0 else excess, body

    def _squared_errors(self, chunk: Array, quantized: Quantized) -> float:
        """In units of the limit, after rounding to the array's type."""
        real_type = self._values.real_type
        with np.errstate(over="ignore"):
            errors = (
                _in_range(quantized.values(), real_type).astype(real_type).astype(np.float64) - chunk
            ) / self._error
            if real_type.itemsize >= 8 and real_type.char != "d":  # float64 may already have rounded these.
                lost = np.spacing(np.abs(chunk)) / 2 * ((np.abs(chunk) >= 2**53) | (real_type.kind == "f"))
                errors = np.abs(errors) + lost / self._error
            return float(np.einsum("i,i", errors, errors))
