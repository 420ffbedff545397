"""Flags that would give wrong answers in silence must stop the build."""

import shutil
import sys
from pathlib import Path

import pytest

from processes import run

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize("flags", ["-O2", "-ffast-math", "-Ofast", "-ffinite-math-only"])
def test_the_kernels_refuse_inexact_arithmetic(flags):
    done = run(["c++", "-std=c++20", "-E", "-DBW_ISA=a", flags, "-I", ROOT / "native", ROOT / "native/simd/vector.hpp"])
    assert ("needs IEEE arithmetic" in done.stderr) == (done.returncode != 0) == (flags != "-O2")


def test_the_build_names_the_flag(tmp_path):
    cmake = shutil.which("cmake", path=Path(sys.executable).parent) or "cmake"
    done = run([cmake, "-S", ROOT, "-B", tmp_path], {"CXXFLAGS": "-O2 -ffast-math"})
    assert done.returncode != 0
    assert "remove -ffast-math" in done.stderr
