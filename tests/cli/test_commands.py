import io
import pickle
import subprocess
from pathlib import Path

import numpy as np
import pytest
from scipy.io import loadmat, savemat

import barneswall as bw
from processes import COMMAND, python, run


@pytest.mark.parametrize("dtype", ["f4", ">f8", "c8", "c16", "i2"])
@pytest.mark.parametrize(
    ("shape", "order"), [((8,), "C"), ((8, 1), "F"), ((40_000, 8), "F"), ((3, 5, 8), "F"), ((0, 8), "C")]
)
def test_npy_keeps_its_shape_and_type(cli, dtype, shape, order, rng):
    y = np.asarray(rng.normal(0, 9, shape).astype(dtype), order=order)
    np.save("y.npy", y)
    assert cli("decode", "y.npy", "-o", "x.npy").code == 0
    expected = bw.decode(y[:, 0])[:, None] if shape == (8, 1) else bw.decode(y)
    np.testing.assert_array_equal(np.load("x.npy"), expected, strict=True)


def test_mat_in_and_every_format_out(cli, rng):
    y = rng.normal(0, 3, (5, 16))
    savemat("y.mat", {"received": y, "snr": 3.0, "note": "text"}, do_compression=True)
    expected = bw.ListDecoder(bw.BarnesWall(16, True, 0.1), 1 / 2, 7).decode(y)
    for name in ("x.mat", "x.csv", "x.txt"):
        cli("decode", "y.mat", "-o", name, "--decoder", "list:delta=1/2,list_size=7", "--rotated", "--scale", 0.1)
    cli("decode", "x.csv", "-o", "x.npy", "--rotated", "--scale", 0.1)
    for x in (loadmat("x.mat")["x"], np.loadtxt("x.csv", delimiter=","), np.loadtxt("x.txt"), np.load("x.npy")):
        np.testing.assert_array_equal(x, expected)


def test_choosing_a_mat_variable(cli):
    savemat("y.mat", {"a": np.ones((4, 1)), "b": [[0, 0], [1, np.nan]]})
    assert "choose one of a, b with --variable" in cli("decode", "y.mat").err
    assert cli("decode", "y.mat", "--variable", "a").out == "1 1 1 1\n"
    assert "b(2, 2) is NaN" in cli("decode", "y.mat", "--variable", "b").err


class Trap:
    def __reduce__(self):
        return Path.touch, (Path("unpickled"),)


def saved(*arrays):
    file = io.BytesIO()
    for array in arrays:
        np.save(file, array)
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (pickle.dumps(Trap()), "never loaded"),
        (saved(np.array([Trap(), Trap()])), "never loaded"),
        (saved(np.zeros((3, 4)))[:-9], "cut short"),
        (saved(np.zeros(4), np.zeros(4)), "second array"),
        (saved(np.zeros(4))[:30], "damaged .npy header"),
        (saved(np.array(["a", "b"])), "plain array of numbers"),
        (saved(np.zeros((3, 0))), "0 values per row"),
        (saved(np.array([[0, 0], [0, np.inf]])), "row 1 of y.npy, column 1, is infinite"),
        (b"PK\x03\x04", "save it as CSV"),
        (b"MATLAB 7.3 MAT-file", "-v7"),
        (b"MATLAB 5.0".ljust(124) + b"\0\1IM" + b"\x0f" * 20, "not a readable MATLAB file"),
        (bytes(range(256)), "not text"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files_leave_the_output_as_it_was(cli, content, message):
    Path("y.npy").write_bytes(content)
    Path("x.txt").write_text("precious")
    done = cli("decode", "y.npy", "-o", "x.txt")
    assert done.code == 2
    assert message in done.err
    assert Path("x.txt").read_text() == "precious"
    assert sorted(path.name for path in Path().iterdir()) == ["x.txt", "y.npy"]


def test_a_late_error_names_its_line_and_writes_nothing(cli):
    Path("y.txt").write_text("0.1 0.2\n" * 50_000 + "0.1 x\n")
    assert "line 50001, value 2" in cli("decode", "y.txt", "-o", "x.npy").err
    assert not Path("x.npy").exists()


def test_pipes(tmp_path):
    assert run([*COMMAND, "decode"], input=saved(np.array([0.9, 2.2])), text=False).stdout == b"1 2\n"
    (tmp_path / "y.txt").write_text("0.9 2.2\n" * 200_000)
    with (
        open(tmp_path / "y.txt") as file,
        subprocess.Popen(
            [*COMMAND, "decode", "-"], stdin=file, stdout=subprocess.PIPE, stderr=subprocess.PIPE
        ) as process,
    ):
        assert process.stdout.readline() == b"1 2\n"
        process.stdout.close()
        assert process.stderr.read() == b"barneswall: standard input: vectors of BW2\n"


@pytest.mark.skipif(not Path("/proc/self/status").exists(), reason="reads the peak memory as Linux reports it")
@pytest.mark.parametrize("suffix", ["txt", "npy"])
def test_memory_is_flat_at_ten_times_the_size(tmp_path, suffix):
    def peak(rows):
        path = tmp_path / f"y.{suffix}"
        path.write_bytes(saved(np.ones((rows, 64))) if suffix == "npy" else (b"0.9 " * 64 + b"\n") * rows)
        code = f"""
            import atexit, re, sys
            from barneswall._cli import main
            atexit.register(lambda: print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]))
            sys.argv[1:] = ["decode", "{path}", "-o", "{tmp_path}/x.npy"]
            main()
        """
        return int(python(code))

    assert peak(200_000) < 1.2 * peak(20_000)


def test_simulate_combine_and_plot(cli):
    done = cli("simulate", "-n", 16, "--vnr", "1.5:2.3:0.2,9", "--max-trials", "1e4", "-o", "r.csv", "--label", "[b]x")
    expected = bw.simulate(bw.BarnesWall(16), [1.5, 1.7, 1.9, 2.1, 2.3, 9], max_trials=10**4)
    label, header, *rows = done.out.splitlines()
    assert label == "[b]x"
    assert all(name in header for name in ("trials", "errors", "ML errors", "interval", "rate/n", "vectors/s"))
    assert [row.split()[:3] for row in rows] == [[f"{r.level_db:g}", str(r.trials), str(r.errors)] for r in expected]
    assert "<3.69e-04" in rows[-1]
    assert "100 errors" in done.err
    assert [row.split()[:3] for row in cli("combine", "r.csv", "r.csv").out.splitlines()[2:]] == [
        r.split()[:3] for r in rows
    ]
    assert cli("plot", "r.csv", "-o", "r.svg").code == 0
    assert "<svg" in Path("r.svg").read_text()


def test_constellations_and_second_moment(cli):
    done = cli("simulate", "-n", 8, "--bits", 2, "--ebn0", 6, "--mmse", "--decoder", "exact", "--decoder", "bounded")
    assert done.out.count("symbol rate") == done.out.count("Eb/N0") == 2
    assert (
        f"{bw.second_moment(bw.BarnesWall(8), 5000).value:.6f}" in cli("second-moment", "-n", 8, "--samples", 5e3).out
    )


@pytest.mark.parametrize(("n", "is_worse"), [(128, False), (512, True)])
def test_second_moment_says_when_blocks_would_do_better(cli, n, is_worse):
    assert ("blocks of 64 do better" in cli("second-moment", "-n", n, "--samples", 64).out) == is_worse


def test_failure_rate(cli):
    done = cli("failure-rate", "-n", 32, "--scale", 128, "--sigma", 228.5**0.5, "--sigma", 70)
    deep, shallow = (row.split() for row in done.out.splitlines()[2:])
    assert float(deep[2]) == pytest.approx(-195.1, abs=0.5)
    assert deep[4:] == ["-139.5", "-195.1", "precision"]
    assert float(shallow[2]) > -4
    assert cli("failure-rate", "-n", 8, "--vnr", 12).out.splitlines()[2].split()[1] == "12.00"


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ("decode missing.npy", 2, "missing.npy: No such file"),
        ("decode .", 2, "directory"),
        ("decode y.npy -o no/x.txt", 2, "no/x.txt: No such file"),
        ("decode y.npy -o x.xlsx", 2, "cannot write .xlsx"),
        ("decode y.npy -n 64", 2, "-n asks for 64"),
        ("decode y.npy --decoder best", 2, "choose from default"),
        ("decode y.npy --decoder list:size=3", 2, "no setting 'size'"),
        ("decode y.npy --decoder list:list_size=2.5", 2, "must be an integer"),
        ("decode y.npy --decoder exact:max_work=9", 3, "row 0 of y.npy is too far"),
        ("simulate -n 48 --vnr 1", 2, "power of two"),
        ("failure-rate -n 8 --vnr 9 --sigma 1", 2, "one of --sigma and --vnr"),
        ("simulate -n 8", 2, "--vnr"),
        ("simulate -n 8 --vnr 2:1:0.5", 2, "first:last:step"),
        ("simulate -n 8 --vnr 0:1:1e-9", 2, "more than 1000 levels"),
        ("simulate -n 8 --vnr 1e999999999", 2, "ordinary size"),
        ("simulate -n 8 --vnr 1 --max-errors inf", 2, "whole number"),
        ("simulate -n 8 --snr 1", 2, "add --bits"),
        ("simulate -n 8 --vnr 1 -o y.npy", 2, "not a barneswall results file"),
        ("plot y.npy", 2, "not a barneswall results file"),
        ("reproduce -o y.npy", 1, "File exists"),
        ("frobnicate", 2, "No such command"),
    ],
)
def test_user_errors_get_a_message_and_an_exit_code(cli, arguments, code, message, rng):
    np.save("y.npy", rng.uniform(0, 9, (1, 128)))
    done = cli(*arguments.split())
    assert (done.code, done.out) == (code, "")
    assert message in done.err
