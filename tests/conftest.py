import numpy as np
import pytest
from hypothesis import settings

from barneswall import _instruction_sets, _native

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(params=_native.usable_instruction_sets(), ids=lambda found: found.name)
def isa(request, monkeypatch):
    """Runs a test once for each instruction set that this machine has."""
    monkeypatch.setattr(_instruction_sets, "active", request.param)
    return request.param.name


@pytest.fixture
def rng():
    return np.random.default_rng(2020)
