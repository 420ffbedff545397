import math
import sys
import tracemalloc
import zlib
from pathlib import Path

import ml_dtypes
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import barneswall as bw
from barneswall._quantizing.point_coder import encode_points
from quantizing import plain_reader

STORED = Path(__file__).parents[1] / "data" / "compressed_format_1.npz"
HEADER = 44 + 6


def rms(values, data):
    back = bw.decompress(data)
    assert (back.shape, back.dtype) == (values.shape, values.dtype)
    return math.sqrt(np.mean(np.abs(back.astype(np.clongdouble) - values.astype(np.clongdouble)) ** 2))


@pytest.mark.parametrize("bits", [2, 3, 4])
def test_near_the_rate_distortion_bound(bits, rng):
    values = rng.normal(size=10**6)
    data = bw.compress(values, bits_per_value=bits)
    gap_db = 20 * math.log10(rms(values, data) * 2**bits)
    print(f"\n{bits} bits: {gap_db:.3f} dB from the bound")
    assert len(data) <= bits * values.size / 8 + HEADER
    assert 0 < gap_db <= 0.40


def test_heavy_tails_against_rounding_through_the_same_coder(rng):
    values, step = rng.standard_t(4, 10**6), 0.33
    for _ in range(3):
        integers = np.rint(values / step)
        bits = 8 * len(encode_points(integers.astype(np.int64)[None], np.zeros(1, int))) / values.size
        step *= 2 ** (bits - 4)
    rounding = np.std(values - integers * (integers @ values) / (integers @ integers))
    gain_db = 20 * math.log10(rounding / rms(values, bw.compress(values, 4)))
    print(f"\n{gain_db:.3f} dB better than rounding at {bits:.4f} bits")
    assert bits == pytest.approx(4, abs=1e-3)
    assert gain_db >= 1.1


ARRAYS = {
    "one value": lambda rng: np.array(0.3),
    "tiny": lambda rng: rng.normal(size=9),
    "a block and a bit": lambda rng: rng.normal(size=(7, 10)).astype(np.float32),
    "complex": lambda rng: rng.normal(size=(30, 40, 2)).view(complex),
    "complex64, by columns": lambda rng: rng.normal(size=(201, 400)).astype("f4").view("c8").T,
    "big-endian": lambda rng: rng.normal(5, 1, 3000).astype(">f4"),
    "big-endian complex": lambda rng: rng.normal(size=3000).view(complex).astype(">c16"),
    "float16 to its limit": lambda rng: rng.uniform(-65504, 65504, 3000).astype(np.float16),
    "bfloat16": lambda rng: rng.normal(size=3000).astype(ml_dtypes.bfloat16),
    "long double": lambda rng: rng.normal(size=3000).astype(np.longdouble),
    "bytes": lambda rng: rng.integers(0, 256, 3000, dtype=np.uint8),
    "int64": lambda rng: rng.integers(-(2**63), 2**63, 3000),
    "bool": lambda rng: rng.random(3000) < 0.3,
    "far from zero": lambda rng: rng.normal(1e12, 1, 3000),
    "huge": lambda rng: rng.uniform(-1, 1, 3000) * 1.7e308,
    "subnormal": lambda rng: rng.normal(size=3000) * 1e-315,
    "sparse": lambda rng: rng.normal(size=3000) * (rng.random(3000) < 0.02),
    "every size": lambda rng: np.exp(rng.uniform(-300, 300, 3000)),
    "unlike parts": lambda rng: rng.normal(size=(3, 20_000))[::-1] * [[0], [1], [1000]],
}


@pytest.mark.parametrize("name", ARRAYS)
def test_either_limit_holds(name, rng):
    values = ARRAYS[name](rng)
    wide = values.astype(np.clongdouble if values.dtype.kind == "c" else np.longdouble)
    spread, errors = float(np.std(wide)) or 1, []
    for bits in (0.05, 2.5, 21):
        data = bw.compress(values, bits)
        assert len(data) <= bits * values.size / 8 + HEADER
        errors.append(float(np.sqrt(np.mean(np.abs(bw.decompress(data).astype(wide.dtype) - wide) ** 2))))
    assert errors[2] <= spread * (2e-3 if values.size > 64 else 0.05)  # Padding to a block is dear in a tiny array.
    assert errors[2] <= errors[1] <= errors[0]
    for limit in (spread / 4, spread * 1e-7):
        back = bw.decompress(bw.compress(values, rms_error=limit))
        assert (back.shape, back.dtype) == (values.shape, values.dtype)
        assert np.sqrt(np.mean(np.abs(back.astype(wide.dtype) - wide) ** 2)) <= limit


@pytest.mark.parametrize("size", [5000, 1_200_000])
def test_a_limit_on_the_error_is_used_up(size, rng):
    values = rng.normal(size=size).astype(np.float32)
    assert 0.0975 < rms(values, bw.compress(values, rms_error=0.1)) <= 0.1


@pytest.mark.parametrize("values", [np.full((900, 900), 0.1), np.zeros((0, 5), "c8"), np.float32([1, 2])], ids=np.shape)
@pytest.mark.parametrize(
    "limit", [{"bits_per_value": 0.001}, {"bits_per_value": 3}, {"rms_error": 1e-30}, {"rms_error": 0}]
)
def test_constant_empty_and_tiny_arrays_come_back_exactly(values, limit):
    data = bw.compress(values, **limit)
    np.testing.assert_array_equal(bw.decompress(data), values, strict=True)
    assert len(data) < 100


@pytest.mark.parametrize("outlier", [1e6, -1e14, 1e300])
def test_huge_outliers_cost_the_rest_nothing(outlier, rng):
    values = rng.normal(size=50_000)
    values[[5, 77, -1]] = outlier
    assert rms(values, bw.compress(values, 4)) < 0.067


def test_the_bytes_do_not_depend_on_threads_layout_or_instruction_set(isa, rng):
    values = rng.normal(size=(300, 300))
    data = bw.compress(values, 3, threads=1)
    assert bw.compress(np.asfortranarray(values), 3, threads=3) == data
    np.testing.assert_array_equal(bw.decompress(bytearray(data)), bw.decompress(data))


def stored():
    with np.load(STORED) as file:
        return {name: (file[name].tobytes(), file[f"{name} values"]) for name in file if not name.endswith("values")}


@pytest.mark.parametrize("name", ["3 bits", "outliers", "40 bits", "exact", "complex", "two chunks"])
def test_stored_bytes_read_back_the_same(name):
    data, expected = stored()[name]
    np.testing.assert_array_equal(bw.decompress(data), expected, strict=True)


@pytest.mark.parametrize("name", ["3 bits", "outliers", "40 bits", "exact"])
def test_the_description_of_the_format_is_enough_to_read_it(name):
    data, expected = stored()[name]
    for content in (data, bw.compress(expected, 8 * len(data) / expected.size - 1)):
        array = bw.decompress(content)
        assert plain_reader.read(content) == (list(array.shape), array.ravel().tolist())


def test_every_cut_and_every_flipped_bit_is_refused():
    data = stored()["3 bits"][0]
    flipped = [data[:i] + bytes([data[i] ^ 1 << i % 8]) + data[i + 1 :] for i in range(len(data))]
    for bad in [*(data[:length] for length in range(len(data))), *flipped, data + b"\0"]:
        with pytest.raises(bw.CompressedDataError):
            bw.decompress(bad)


def with_checksum(content):
    return content + zlib.crc32(content).to_bytes(4, "little")


@pytest.mark.parametrize("is_exact", [0, 1])
@pytest.mark.parametrize("shape", [b"\1\xff\xff\xff\xff\xff\x7f", b"\3" + b"\xff\xff\xff\xff\x7f" * 3, b"\x7f"])
def test_a_header_that_claims_too_much(is_exact, shape):
    chunk = bw.compress(np.zeros(2**19), 1)[11:-4]
    tracemalloc.start()
    with pytest.raises(bw.CompressedDataError, match="claims"):
        bw.decompress(with_checksum(b"BWLQ\1\x0b" + bytes([is_exact]) + shape + chunk))
    assert tracemalloc.get_traced_memory()[1] < 10**6
    tracemalloc.stop()


STORED_BYTES = [data for name, (data, _) in stored().items() if name != "two chunks"]


@settings(max_examples=700)
@given(
    st.sampled_from(STORED_BYTES),
    st.lists(st.tuples(st.integers(4, 110), st.integers(0, 3), st.binary(max_size=4)), min_size=1, max_size=3),
)
def test_fuzzed_bytes_behind_a_good_checksum(data, edits):
    content = data[:-4]
    for start, length, inserted in edits:
        content = content[:start] + inserted + content[start + length :]
    try:
        assert bw.decompress(with_checksum(content)).size < 2**19 * len(content)
    except bw.CompressedDataError as error:
        assert "damaged" in str(error)  # noqa: PT017


@pytest.mark.parametrize(
    ("array", "limits", "error", "message"),
    [
        ([[1, 2], [3, math.nan]], {"bits_per_value": 99}, ValueError, r"array\[1, 1\] is NaN"),
        (np.r_[np.zeros(2**19), complex(0, math.inf)], {"rms_error": 1}, ValueError, r"array\[524288\] is infinite"),
        ([1.0], {}, ValueError, "one of bits_per_value and rms_error"),
        ([1.0], {"bits_per_value": 1, "rms_error": 1}, ValueError, "one of"),
        ([1.0], {"bits_per_value": 0}, ValueError, "positive"),
        ([1.0], {"rms_error": -1}, ValueError, "negative"),
        (["a"], {"rms_error": 1}, TypeError, "must hold numbers"),
    ],
)
def test_bad_arguments(array, limits, error, message):
    with pytest.raises(error, match=message):
        bw.compress(array, **limits)


def test_without_the_coder_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "constriction", None)
    for call in (lambda: bw.compress([1.0], 2), lambda: bw.decompress(STORED_BYTES[0])):
        with pytest.raises(ImportError, match="`compress` extra"):
            call()
