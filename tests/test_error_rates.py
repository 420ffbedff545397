"""The published error rates. The slow ones are run, and printed, by `make validate`."""

import pytest

import barneswall as bw


def measure(subject, vnr_db, errors):
    [result] = bw.simulate(subject, vnr_db, errors)
    print(f"\n{result.label} at {vnr_db} dB: {errors} errors, {result.ml_errors} ML, rate {result.rate:.2e}")
    assert result.errors == errors
    return result


@pytest.mark.parametrize(("n", "vnr_db"), [(32, 3.0), (64, 1.0), (64, 2.3), (128, 1.0), (128, 1.6)])
def test_the_default_decoder_is_near_optimal(n, vnr_db):
    result = measure(bw.BarnesWall(n), vnr_db, 500)
    assert result.errors <= 1.02 * result.ml_errors


def test_algorithm_5_on_bw64():
    assert measure(bw.ListDecoder(bw.BarnesWall(64)), 2.3, 300).rate <= 1.05e-3


@pytest.mark.slow
@pytest.mark.parametrize("vnr_db", [1.0, 1.15])
def test_bw256(vnr_db):
    result = measure(bw.BarnesWall(256), vnr_db, 100)
    assert result.errors <= 1.3 * result.ml_errors


@pytest.mark.slow
def test_bw512():
    assert measure(bw.BarnesWall(512), 1.3, 30).rate_per_dimension <= 1e-5
