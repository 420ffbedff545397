"""The input path that all decoders share."""

import tracemalloc

import ml_dtypes
import numpy as np
import pandas as pd
import pytest

import barneswall as bw
from samples import channel, uniform

LATTICE = bw.BarnesWall(16)
KINDS = [bw.BoundedDecoder, bw.ListDecoder, bw.ExactDecoder, bw.EnsembleDecoder, bw.DoubleSidedDecoder]
KINDS += [bw.reference.BoundedDecoder]


@pytest.fixture(params=KINDS, ids=lambda kind: f"{kind.__module__.split('.')[1]}.{kind.__name__}")
def decoder(request):
    return request.param(LATTICE)


class HasArray:
    def __init__(self, values):
        self.values = values

    def __array__(self, dtype=None, copy=None):
        return self.values


def read_only(y):
    y = y.copy()
    y.flags.writeable = False
    return y


FORMS = {
    "list": lambda y: y.tolist(),
    "fortran": np.asfortranarray,
    "strided": lambda y: np.repeat(y, 3, axis=-1)[..., ::3],
    "reversed": lambda y: y[::-1, :, ::-1].copy()[::-1, :, ::-1],
    "read-only": read_only,
    "swapped": lambda y: y.astype(y.dtype.newbyteorder()),
    "unaligned": lambda y: np.frombuffer(b"\0" + y.tobytes(), offset=1).reshape(y.shape),
    "protocol": HasArray,
    "float16": lambda y: y.astype(np.float16),
    "longdouble": lambda y: y.astype(np.longdouble),
    "objects": lambda y: y.astype(object),
    "buffer": memoryview,
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_answer(decoder, form, rng):
    y = rng.normal(0, 3, (3, 5, 16)).astype(np.float16).astype(np.float64)
    given = FORMS[form](y)
    before = np.array(given)
    x = decoder.decode(given)
    assert x.dtype == np.float64
    np.testing.assert_array_equal(x, decoder.decode(y.reshape(15, 16)).reshape(y.shape))
    np.testing.assert_array_equal(np.asarray(given), before)


class Tensor:
    """What PyTorch's does when it requires a gradient; and, if `is_bfloat16`, when NumPy lacks its type."""

    def __init__(self, values, is_bfloat16):
        self.values, self.is_bfloat16 = values, is_bfloat16

    def __array__(self, dtype=None, copy=None):
        return self.numpy()

    def detach(self):
        return self

    def double(self):
        return Tensor(self.values, False)

    def numpy(self, *, force=False):
        if not force:
            raise RuntimeError("Can't call numpy() on Tensor that requires grad")
        if self.is_bfloat16:
            raise TypeError("Got unsupported ScalarType BFloat16")
        return self.values


def test_the_types_of_machine_learning(decoder, rng):
    short = rng.normal(0, 3, (5, 16)).astype(ml_dtypes.bfloat16)
    y = short.astype(np.float64)
    for given in (short, list(short), Tensor(y, False), Tensor(y, True), [Tensor(row, True) for row in y]):
        np.testing.assert_array_equal(decoder.decode(given), decoder.decode(y), strict=True)


@pytest.mark.parametrize("kind", [np.complex128, np.complex64, complex])
def test_objects_keep_their_imaginary_parts(decoder, kind):
    y = np.array([3, *[kind(0.9 + 3.1j)] * 7], dtype=object)
    np.testing.assert_array_equal(decoder.decode(y), decoder.decode(y.astype(complex)), strict=True)


@pytest.mark.parametrize("dtype", [np.int8, np.uint16, np.int64, bool])
def test_integers(decoder, dtype, rng):
    y = rng.integers(0, 2 if dtype is bool else 99, (4, 16))
    np.testing.assert_array_equal(decoder.decode(y.astype(dtype)), decoder.decode(y.astype(float)), strict=True)


@pytest.mark.parametrize(("real", "complex_"), [(np.float32, np.complex64), (np.float64, np.complex128)])
def test_complex_is_interleaved_and_types_are_kept(decoder, real, complex_, rng):
    y = uniform(LATTICE, rng, 6).astype(real)
    x = decoder.decode(y)
    assert x.dtype == real
    given = np.asfortranarray((y[:, 0::2] + 1j * y[:, 1::2]).astype(complex_))
    np.testing.assert_array_equal(decoder.decode(given), x.view(complex_), strict=True)


@pytest.mark.parametrize("shape", [(0, 16), (3, 0, 16), (16,), (1, 1, 16)])
def test_shapes_are_kept(decoder, shape):
    assert decoder.decode(np.ones(shape)).shape == shape


@pytest.mark.parametrize(
    ("value", "dtype", "cause"),
    [
        (np.nan, np.float64, "NaN"),
        (-np.nan, np.float32, "NaN"),
        (-np.inf, np.float64, "infinite"),
        (1e17, np.float64, "too large for float64"),
        (1.7e308, np.float64, "too large for float64"),
        (-3e6, np.float32, "too large for float32.*use float64"),
        (2**62, np.int64, "too large"),
    ],
)
def test_a_bad_value_names_its_row(isa, decoder, value, dtype, cause):
    y = np.zeros((3, 7, 16), dtype=dtype)
    y[1, 6, 5] = y[2, 0, 0] = value
    with pytest.raises(ValueError, match=rf"row \(1, 6\) of y, column 5, is .*{cause}"):
        decoder.decode(y)


def test_a_bad_value_far_into_a_converted_batch():
    y = np.zeros((100_000, 16), dtype=np.float16)
    y[77_777, 3] = np.inf
    with pytest.raises(ValueError, match="row 77777 of y, column 3, is infinite"):
        bw.decode(y)


@pytest.mark.parametrize(
    ("y", "error", "message"),
    [
        (np.zeros((2, 12)), ValueError, "y has 12 values per row, but BW16 needs 16"),
        (np.zeros(16, dtype=complex), ValueError, "16 complex values per row, but BW16 needs 8"),
        (3.0, ValueError, "single number"),
        ([[0] * 16, [0] * 15], ValueError, "row 1 has 15 values"),
        (["1"] * 16, TypeError, "must hold numbers"),
        ([None] * 16, TypeError, "must hold numbers"),
        ([10**400] * 16, ValueError, "too large"),
        (np.ma.masked_less(np.arange(16.0), 1), ValueError, "masked"),
        (list(np.ma.masked_equal(np.arange(32.0).reshape(2, 16), 19)), ValueError, r"masked.*\[1, 3\]"),
        ([[0] * 16, [0, pd.NA] * 8], TypeError, "row 1 of y, column 1, is <NA>"),
        (np.zeros(16, dtype="m8[s]"), TypeError, "must hold numbers"),
    ],
)
def test_bad_input(decoder, y, error, message):
    with pytest.raises(error, match=message):
        decoder.decode(y)


def test_decode_names_a_width_that_no_lattice_has():
    with pytest.raises(ValueError, match=r"48 values per row.*power of two"):
        bw.decode(np.zeros(48))
    with pytest.raises(ValueError, match="threads must be between"):
        bw.decode(np.zeros(4), threads=0)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("rotated", "scale"), [(False, 1), (True, 1), (True, 0.3)])
@pytest.mark.parametrize(("dtype", "far"), [(np.float64, 2**30), (np.float64, 2**46), (np.float32, 2**16)])
def test_right_far_from_the_origin(isa, kind, rotated, scale, dtype, far, rng):
    lattice = bw.BarnesWall(64, rotated, scale)
    sent, y = channel(lattice, rng, 20, 7)
    shift = far * scale * rng.choice([-1, 1], sent.shape)
    x = kind(lattice).decode((y + shift).astype(dtype))
    assert lattice.contains(x).all()
    np.testing.assert_allclose(x - shift, sent, atol=0.1 * scale, rtol=0)


@pytest.mark.parametrize("kind", [bw.BoundedDecoder, bw.DoubleSidedDecoder])
def test_memory_beyond_the_output_does_not_grow(kind):
    def extra(rows):
        y = np.zeros((16, 2, rows // 2), dtype=np.int16).T
        tracemalloc.start()
        x = kind(LATTICE).decode(y)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak - x.nbytes

    assert extra(1_000_000) < 1.2 * extra(100_000)
