"""Each limit in docs/decoders.md: what is just inside works, and what is past it is refused, under caps."""

import pytest

from processes import python

# Caps on CPU time hold on a busy machine too. They are several times what each call needs.
SCRIPT = """
import re, resource, numpy as np, barneswall as bw
from barneswall._cli import main
L, zeros = bw.BarnesWall, np.zeros
uniform = lambda *shape: np.random.default_rng(0).uniform(0, 64, shape)
def command(*arguments):
    import contextlib, io, sys
    sys.argv[1:] = arguments
    with contextlib.redirect_stderr(io.StringIO()) as said, contextlib.suppress(SystemExit):
        main()
    raise ValueError(said.getvalue())
{setup}
used = int(re.search(r"VmSize:\\s*(\\d+)", open("/proc/self/status").read())[1]) << 10
resource.setrlimit(resource.RLIMIT_AS, (used + ({megabytes} << 20), -1))
resource.setrlimit(resource.RLIMIT_CPU, (int(sum(resource.getrusage(0)[:2])) + 1 + {seconds}, -1))
try:
    print(({call}))
except ValueError as error:
    print(error)
"""
MAT = """
import scipy.io, struct
scipy.io.savemat("y.mat", {"y": zeros((3, 4))})
data = open("y.mat", "rb").read()
open("y.mat", "wb").write(data.replace(struct.pack("<ii", 3, 4), struct.pack("<ii", 2**26 + 1, 4)))
import barneswall._cli.app
"""
LINE = 'open("y.txt", "w").write("1 " * 2**25); import barneswall._cli.app'
HALF_POINTS = "L(128).point(np.random.default_rng(0).integers(0, 2, (20, 128))) / 2"
FEWER_VALUES = "bw._decoders.list_decoder._MAX_HELD_VALUES = 2**18  # The work limit comes before the real figure."
LATE_NAN = "y = uniform(60_000, 128); y[-1, 5] = np.nan"

CASES = {
    "dimension": ("", "bw.decode(zeros(4096)).sum(), L(8192)", 50, 1, "from 2 to 4096"),
    "float64": (
        "",
        "bw.decode([2.0**49, 0]), bw.decode([0, 2.0**49 + 1])",
        50,
        1,
        "column 1, is 5.6295e+14, too large",
    ),
    "float32": ("", "bw.decode(np.float32([[2**20, 0], [2**20 + 1, 0]]))", 50, 1, "row 1 of y, column 0"),
    "scale": ("", "[bw.ExactDecoder(L(2, scale=s)).decode([s, 0]) for s in (1e-30, 1e30, 2e30)]", 50, 1, "not 2e+30"),
    "longest list": ("", "len(bw.ListDecoder(L(64), 3 / 8, 2**19).candidates(uniform(64))) > 20", 1100, 9, "True"),
    "list size": ("", "bw.ListDecoder(L(64), 3 / 8, 2**19 + 1)", 50, 1, "at most 524288"),
    "inner lists": ("", "bw.ListDecoder(L(64), 0.74, 1, 1000).candidates(uniform(64))", 200, 30, "raise max_work"),
    "a step's lists": (FEWER_VALUES, "bw.ListDecoder(L(64), 0.74, 1, 2**19).decode(uniform(64))", 50, 5, "4096 points"),
    "ball size": ("", "bw.points_within(L(64), zeros(64), 32)", 1200, 15, "raise max_points"),
    "small ball size": ("", "bw.points_within(L(64), zeros(64), 32, max_points=10)", 50, 1, "limit is 10 points"),
    "empty ball": (
        "bw._decoders.ball.DEFAULT_MAX_VALUES = 2**21",
        "bw.points_within(L(256), uniform(256), 150)",
        200,
        9,
        "too big to search",
    ),
    "exact, points": ("", f"bw.ExactDecoder(L(128), max_points=999).decode({HALF_POINTS})", 50, 9, "raise max_points"),
    "exact, work": ("", "bw.ExactDecoder(L(128), max_work=10**8).decode(uniform(9, 128))", 200, 9, "1e+08 steps"),
    "frames": ("", "bw.EnsembleDecoder(L(1024)).decode(uniform(1024)).shape", 200, 9, "(1024,)"),
    "a late NaN": (LATE_NAN, "bw.decode(y)", 200, 2, "row 59999 of y, column 5, is NaN"),
    "line": (LINE, "command('decode', 'y.txt')", 50, 2, "longer than"),
    "variable": (MAT, "command('decode', 'y.mat')", 50, 2, "more than 2^28 values"),
}


@pytest.mark.parametrize("name", CASES)
def test_a_limit_under_caps(name, tmp_path):
    setup, call, megabytes, seconds, expected = CASES[name]
    code = SCRIPT.format(setup=setup, call=call, megabytes=megabytes, seconds=seconds)
    assert expected in python(code, cwd=tmp_path, env={"OMP_NUM_THREADS": "1"})
