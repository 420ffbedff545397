import itertools
import pickle

import numpy as np
import pytest

import barneswall as bw
from oracle import enumerator, in_paper_lattice, paper_basis
from samples import as_set


def all_messages(code):
    return np.array(list(itertools.product(*map(range, code.alphabet_sizes))))


@pytest.mark.parametrize(
    "kind", [bw.BoundedDecoder, bw.ListDecoder, bw.EnsembleDecoder, bw.reference.SequentialDecoder]
)
@pytest.mark.parametrize(("bits", "rotated", "scale"), [(4, False, 1), (0.5, False, 0.3), (2.5, True, 7), (1, True, 1)])
def test_every_message_comes_back_whichever_decoder_shapes(kind, bits, rotated, scale, rng):
    lattice = bw.BarnesWall(64, rotated, scale)
    sender = bw.VoronoiConstellation(lattice, bits, shaping_decoder=kind(lattice))
    receiver = pickle.loads(pickle.dumps(bw.VoronoiConstellation(lattice, bits)))
    symbols = rng.integers(0, sender.alphabet_sizes, (2, 10, 64))
    x = sender.encode(symbols)
    assert sender.bits_per_word == 64 * bits
    assert lattice.contains(x - sender.offset).all()
    np.testing.assert_array_equal(receiver.decode(x), symbols)
    np.testing.assert_array_equal(receiver.decode(x.view(complex)), symbols)


@pytest.mark.parametrize(("n", "bits"), [(2, 3), (4, 2.5), (8, 1), (8, 1.5), (16, 0.5)])
@pytest.mark.parametrize("rotated", [False, True])
@pytest.mark.parametrize("dither", [False, True])
def test_small_codes_in_full(n, bits, rotated, dither):
    code = bw.VoronoiConstellation(bw.BarnesWall(n, rotated), bits, dither=dither)
    x = code.encode(all_messages(code))
    assert len(as_set(x.round(6))) == 2 ** (n * bits)
    assert code.mean_energy == pytest.approx(np.mean(x**2))
    if dither:
        np.testing.assert_allclose(x.mean(axis=0), 0, atol=1e-12)
        return
    doublings, is_rotated = divmod(int(2 * bits) + rotated, 2)
    for word in x[:: len(x) // 32] / 2**doublings:  # No point of the shaping lattice is nearer than the origin.
        assert ((word - enumerator(n, bool(is_rotated)).closest(word)) ** 2).sum() == (word**2).sum()


def test_bw2_gives_square_qam():
    code = bw.VoronoiConstellation(bw.BarnesWall(2), 2)
    assert as_set(code.encode(all_messages(code)).round(9)) == set(itertools.product([-1.5, -0.5, 0.5, 1.5], repeat=2))


def test_a_large_code_is_centred_and_has_the_published_shaping_gain(rng):
    code = bw.VoronoiConstellation(bw.BarnesWall(16), 4)
    x = code.encode(rng.integers(0, 16, (40_000, 16)))
    assert np.abs(x.mean(axis=0)).max() < 4 * (code.mean_energy / len(x)) ** 0.5
    assert code.shaping_gain_db == pytest.approx(10 * np.log10(1 / 12 / 0.068298), abs=0.015)


def test_labels():
    natural, gray = (bw.VoronoiConstellation(bw.BarnesWall(2), 3, labels=name) for name in ("natural", "gray"))
    assert natural.symbols_to_bits([6, 1]).tolist() == [1, 1, 0, 0, 0, 1]
    words = gray.symbols_to_bits([[symbol % 8, 0] for symbol in range(9)])
    assert (words[1:] != words[:-1]).sum(axis=1).tolist() == [1] * 8


def test_mmse_scaling_helps_at_a_low_rate():
    code = bw.VoronoiConstellation(bw.BarnesWall(8), 1)
    plain, scaled = (bw.simulate(code, 8, None, 20_000, mmse=mmse)[0] for mmse in (False, True))
    assert scaled.errors < 0.7 * plain.errors


@pytest.mark.parametrize(("n", "rotated", "scale", "q"), [(4, False, 1, 8), (8, True, 2, 8), (16, False, 1, 4)])
def test_a_modular_code_is_the_lattice_modulo_q(n, rotated, scale, q, rng):
    code = bw.ModularCode(bw.BarnesWall(n, rotated, scale), q)
    volume = round(abs(np.linalg.det(scale * paper_basis(n, rotated))))
    assert 2 ** (code.rate * n) == q**n / volume
    symbols = all_messages(code) if n < 16 else np.unique(rng.integers(0, code.alphabet_sizes, (999, n)), axis=0)
    words = code.encode(symbols)
    assert len(as_set(words)) == len(symbols)
    assert (words.min(), words.max()) == (0, q - scale)
    assert in_paper_lattice(words / scale, rotated).all()
    np.testing.assert_array_equal(code.decode(words - 2**62), symbols)
    np.testing.assert_array_equal(code.decode((words + rng.uniform(-0.3, 0.3, words.shape)) % q), symbols)


BW8 = bw.BarnesWall(8)
CODE = bw.VoronoiConstellation(BW8, 3)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: CODE.encode([0, 0, 8, 0, 0, 0, 0, 0]), "column 2, is 8, but must be a whole number from 0 to 7"),
        (lambda: CODE.encode([[0] * 8, [-1] * 8]), "row 1 of symbols"),
        (lambda: CODE.encode([0.5] * 8), "whole number"),
        (lambda: CODE.encode([0] * 7), "7 values per row"),
        (lambda: CODE.encode_bits([0] * 25), "25 values per row, but a word carries 24"),
        (lambda: CODE.encode_bits([2] * 24), "from 0 to 1"),
        (lambda: CODE.decode([np.nan] * 8), "NaN"),
        (lambda: CODE.decode([0] * 8, noise_variance=-1), "negative"),
        (lambda: bw.VoronoiConstellation(BW8, 1.25), "multiple of 0.5"),
        (lambda: bw.VoronoiConstellation(BW8, 0), "multiple of 0.5"),
        (lambda: bw.VoronoiConstellation(BW8, 2, labels="grey"), "'natural' or 'gray'"),
        (lambda: bw.VoronoiConstellation(BW8, 2, decoder=bw.ExactDecoder(bw.BarnesWall(8, True))), "is for RBW8"),
        (lambda: bw.ModularCode(BW8, 12), "power of two"),
        (lambda: bw.ModularCode(BW8, 3329), r"use modulus=4096.*round\(word \* 3329 / 4096\)"),
        (lambda: bw.ModularCode(bw.BarnesWall(64), 4), "at least 8"),
        (lambda: bw.ModularCode(bw.BarnesWall(8, scale=0.5), 8), "scale must be"),
        (lambda: bw.ModularCode(bw.BarnesWall(2, scale=2), 2), "no bits"),
    ],
)
def test_errors_name_the_cause(make, message):
    with pytest.raises(ValueError, match=message):
        make()
