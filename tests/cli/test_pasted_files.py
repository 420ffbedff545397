"""What other programs print and save: brackets, containers, shapes, and saying what was read."""

import gzip
import io
import json
import re
import zipfile
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import barneswall as bw
from barneswall._vector_files.account import Account
from barneswall._vector_files.text_input import read_text
from barneswall._vector_files.vectors import Hints
from processes import python

Y = np.random.default_rng(5).normal(0, 30, (6, 16)).round(3)
Z, FRAME = Y.view(complex), pd.DataFrame(Y)


def rows(between=" ", cell=str, values=Y):
    return [between.join(map(cell, row)) for row in values.tolist()]


def lines(template, *arguments):
    return "".join(template.format(row) + "\n" for row in rows(*arguments))


def octave(name, kind, body):
    return f"# name: {name}\n# type: {kind}\n# rows: 6\n# columns: 16\n{body}\n\n"


def packed(save, *arrays, **named):
    file = io.BytesIO()
    save(file, *arrays, **named)
    return file.getvalue()


def fraction(value):
    return str(Fraction(str(value)))


def spaced(unit):
    return lambda z: f"{z.real} {'-' if z.imag < 0 else '+'} {abs(z.imag)}{unit}"


REAL = {
    "print": (str(Y), []),
    "repr": (repr(Y), []),
    "repr with a type": (repr(Y.astype(np.float32)), []),
    "three axes": (repr(Y.reshape(2, 3, 16)), []),
    "a tensor": (repr(Y).replace("array", "tensor")[:-1] + ", device='cuda:0', grad_fn=<AddBackward0>)", []),
    "lists": (f"y = {Y.tolist()}", []),
    "tuples": (str(list(map(tuple, Y.tolist()))), []),
    "lists of NumPy's scalars": (str([list(row) for row in Y]), []),
    "a list of arrays": (str(list(Y)), []),
    "indented JSON": (json.dumps({"snr": 3.5, "y": Y.tolist()}, indent=2), []),
    "JSON lines": ("\n".join(json.dumps({"y": row}) for row in Y.tolist()), []),
    "Mathematica": ("{{" + "},\n {".join(rows(", ", lambda v: f"{v * 10:.2f}`*^-1")) + "}}", []),
    "Sage": (lines("[{}]", " ", fraction), []),
    "Sage's vectors": (lines("({})", ", ", fraction), []),
    "PARI": ("[" + "; ".join(rows(", ")) + "]", []),
    "Magma": (f"Matrix(RationalField(), 6, 16, [ {', '.join(rows(', ', fraction))} ])", []),
    "fplll": ("[" + lines("[{} ]") + "]", []),
    "Julia's fractions": (lines("{}", " ", lambda v: fraction(v).replace("/", "//")), []),
    "Fortran": (lines("{}", " ", lambda v: f"{v}d0"), []),
    "R": (
        " ".join(f'"V{i}"' for i in range(16)) + "\n" + "".join(f'"{3 * i}" {r}\n' for i, r in enumerate(rows())),
        [],
    ),
    "a named index": (FRAME.rename_axis("trial").to_csv(), []),
    "two indices": (FRAME.set_axis(pd.MultiIndex.from_product([[0, 1], [0, 1, 2]])).to_csv(), []),
    "two headers": (
        FRAME.set_axis(pd.MultiIndex.from_product([["a", "b"], range(8)]), axis=1).to_csv(index=False),
        ["--header"],
    ),
    "to_string": (FRAME.to_string(), []),
    "Id": (FRAME.rename(columns=lambda i: f"I{chr(100 + i)}").to_csv(index=False), []),
    "Octave": ("# name: s\n# type: scalar\n3\n\n" + octave("y", "matrix", lines(" {}")), []),
    "Octave, by name": (octave("y", "matrix", lines(" {}")) + octave("x", "matrix", "1 2"), ["--variable", "y"]),
    "gzip": (gzip.compress(lines("{}").encode("utf-16")), []),
    "gzip of .npy": (gzip.compress(packed(np.save, Y)), []),
    "npz": (packed(np.savez_compressed, y=Y, snr=3), []),
    "npz, by name": (packed(np.savez, x=-Y, y=Y), ["--variable", "y"]),
    "raw": (Y.astype(">f8").tobytes(), ["--raw", ">f8", "-n", 16]),
    "columns": (lines("{}", ",", str, Y.T), ["--transpose"]),
    "columns of .npy": (packed(np.save, Y.T), ["--transpose"]),
    "some columns": (
        FRAME.assign(note="a b", k=1)[["note", *range(15, -1, -1), "k"]].to_csv(header=False),
        ["--columns", ",".join(map(str, range(18, 2, -1)))],
    ),
    "columns by name": (FRAME.add_prefix("y").assign(k=1).to_csv(), ["--columns", "y0,3-17"]),
    "some columns of .npy": (packed(np.save, np.hstack([Y[:, :3], Y])), ["--columns", "4-"]),
    "a stream": (lines("{}", "\n"), ["--blocks", "-n", 16]),
    "pairs": (lines("{}", ",", str, Y.reshape(-1, 2)), ["--blocks", "-n", 16]),
    "wide rows": (packed(np.save, Y.reshape(2, 48)), ["--blocks", "-n", 16]),
}
COMPLEX = {
    "complex print": (str(Z), []),
    "complex repr": (repr(Z), []),
    "complex lists": (str(Z.tolist()), []),
    "complex Octave": (octave("y", "complex matrix", lines(" {}", " ", lambda z: f"({z.real},{z.imag})", Z)), []),
    "complex pairs": (lines("{}", " ", lambda z: f"({z.real},{z.imag})", Z), []),
    "complex Julia": ("6×8 Matrix{ComplexF64}:\n" + lines(" {}", "  ", spaced("im"), Z), []),  # noqa: RUF001
    "complex Mathematica": (lines("{{{}}}", ", ", spaced(" I"), Z), []),
    "complex raw": (Z.astype(np.complex64).tobytes(), ["--raw", "complex64", "-n", 16]),
}


def decode(cli, content, *arguments):
    Path("y").write_bytes(content if isinstance(content, bytes) else content.encode())
    return cli("decode", "y", *arguments)


@pytest.mark.parametrize("name", REAL | COMPLEX)
def test_each_kind_gives_the_points_of_its_array(cli, name):
    content, arguments = (REAL | COMPLEX)[name]
    done = decode(cli, content, *arguments, "-o", "x.npy")
    assert done.code == 0, done.err
    np.testing.assert_array_equal(np.load("x.npy"), bw.decode(Y if name in REAL else Z))
    [said] = done.err.splitlines()
    assert re.match(r"barneswall: y: (6 )?vectors of BW16", said)


def test_one_vector_that_wraps(cli):
    for text in (str(Y[0]), repr(Y[0]), str(Z[0])):
        assert decode(cli, text, "-o", "x.npy").code == 0
        np.testing.assert_array_equal(np.load("x.npy").view(float), bw.decode(Y[:1]))


def test_blocks_across_the_pieces_of_a_long_stream(cli, rng):
    y = rng.normal(0, 9, (20_000, 8)).round(2)
    assert decode(cli, lines("{}", "\n", str, y), "--blocks", "-n", 8, "-o", "x.npy").code == 0
    np.testing.assert_array_equal(np.load("x.npy"), bw.decode(y))
    assert decode(cli, json.dumps(np.tile(y, (2, 1)).tolist()), "-o", "x.npy").code == 0  # On one line of 2 MB.
    np.testing.assert_array_equal(np.load("x.npy")[20_000:], bw.decode(y))


PLAIN = lines("{}")
REFUSED = [
    (str(np.zeros((99, 16))), [], "ellipsis"),
    (repr(np.zeros(2048)), [], "ellipsis"),
    (str(Y)[:-40], [], "never closed"),
    ("[[1, 2], [3, 4}]", [], "closes nothing"),
    ("[[1, 2], 3, 4]", [], "outside the innermost"),
    ("[[1, 2], null]", [], "outside the innermost"),
    ("[[1, 2], [], [3, 4]]", [], "a row is empty"),
    ("[[1, 2], [3], [3, 4]]", [], "it has 1 values"),
    ("[1, 2]\n3, 4\n", [], "outside the innermost"),
    (json.dumps({"x": Y.tolist(), "y": Y.tolist()}), [], "y follows x"),
    ("[1 2 3 4\n 5 6 7 8]", [], "-n 8, or -n 4 --blocks"),
    ("y =\n\n   1.0e+03 *\n\n" + PLAIN, [], "line 3: '1.0e+03 *' is from MATLAB's display"),
    (" Columns 1 through 8\n" + PLAIN, [], "MATLAB's display"),
    (" ".join(map(str, range(1, 17))) + "\n" + PLAIN, [], "--no-header or --header"),
    (REAL["two headers"][0], [], "--no-header or --header"),
    ("0.9 O.2 -O.4 1.1\n" + PLAIN, [], "line 1, value 2"),
    (PLAIN + "#### " + " 1" * 15, [], "line 7, value 1"),
    (FRAME.loc[0].to_csv(header=False), [], "--no-index or --index"),
    (REAL["Octave, by name"][0], [], "choose one of y, x with --variable"),
    ("# name: y\n# type: int32 matrix\n# ndims: 2\n 2 2\n1\n2\n3\n4\n", [], "stored by columns"),
    (REAL["npz, by name"][0], [], "choose one of x, y"),
    (REAL["npz"][0][:-30], [], "not a readable .npz"),
    (REAL["gzip"][0][:-9], [], "cut short"),
    (Y.astype(np.float32).tobytes(), [], "is binary"),
    (np.arange(999, dtype=np.int16).tobytes(), [], "is binary"),
    (Y.tobytes()[:-8], ["--raw", "f8", "-n", 16], "ends with 15 values"),
    (Y.tobytes() + b"1", ["--raw", "f8", "-n", 16], "within a sample"),
    (Y.tobytes(), ["--raw", "text", "-n", 16], "--raw takes"),
    (PLAIN, ["--blocks"], "add -n"),
    (PLAIN, ["--columns", "9-17"], "has columns 1 to 16"),
    (REAL["columns"][0], [], "has 16 rows with 6 values per row, but a lattice needs"),
    (REAL["columns"][0], [], "--transpose reads the columns as vectors of BW16"),
    (REAL["wide rows"][0], [], "-n 16 --blocks cuts them"),
    (lines("1.5 {}"), [], "--columns picks 16"),
    ("1 2\n3 nan\n5 6\n7 8\n", ["--transpose", "--no-header"], "line 2, value 2, is NaN"),
]


@pytest.mark.parametrize(("content", "arguments", "message"), REFUSED, ids=[case[2] for case in REFUSED])
def test_what_is_refused(cli, content, arguments, message):
    done = decode(cli, content, *arguments)
    assert (done.code, done.out) == (2, "")
    assert message in done.err.splitlines()[-1]


def test_all_that_is_set_aside_is_reported(cli):
    text = "# " + rows()[0] + "\nRun 3\n" + FRAME.reindex([0, 9, 1]).to_csv(index=False)
    [said] = decode(cli, text).err.splitlines()
    for part in (
        "2 vectors of BW16",
        "line 1 was read as a comment",
        "lines 2-3 were read as a h",
        "line 5 was skipped",
    ):
        assert part in said
    assert decode(cli, text, "--quiet").err == ""
    first, late = decode(cli, PLAIN * 1000 + ",,,\n" + PLAIN).err.splitlines()
    assert (first, late[:34]) == ("barneswall: y: vectors of BW16", "barneswall: y: line 6001 was skipp")
    said, _ = decode(cli, "id,a,b,c\n1,0.2,0.3,0.4\n").err.splitlines()
    assert "the first column was read as the rows' names" in said


def zipped(content):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("y.npy", content)
    return file.getvalue()


def test_endless_input_is_refused_under_caps(tmp_path):
    bombs = {
        f"gzip {i}": gzip.compress(unit * (2**22 // len(unit))) * 2000
        for i, unit in enumerate([b"\n", b"5 2\n", b"1", b"\0"])
    }
    bombs |= {"nested": b"[" * 10**7, "calls": b"[" + b"f(" * 10**6, "npz": zipped(packed(np.save, np.zeros(2**22)))}
    for name, content in bombs.items():
        (tmp_path / name).write_bytes(content)
    code = f"""
        import contextlib, re, resource, sys, barneswall._cli.app
        from barneswall._cli import main
        used = int(re.search(r"VmSize:\\s*(\\d+)", open("/proc/self/status").read())[1]) << 10
        resource.setrlimit(resource.RLIMIT_AS, (used + (200 << 20), -1))
        resource.setrlimit(resource.RLIMIT_CPU, (25, -1))
        sys.stderr = sys.stdout
        for name in {list(bombs)}:
            sys.argv[1:] = ["decode", name, "-q", "--threads", "1", "-o", "x.npy"]
            with contextlib.suppress(SystemExit):
                main()
    """
    causes = ["expands", "expands", "longer than", "is binary", "nested more", "nested more", "expands"]
    assert all(cause in said for cause, said in zip(causes, python(code, cwd=tmp_path).splitlines(), strict=True))


def read(text, account):
    return np.vstack([chunk.rows for chunk in read_text(io.StringIO(text), "y", Hints(), account).chunks])


TOKENS = [*'[]{}(),; \n"#=:/-', "1", "2.5", "e3", "d0", "im", "j", "y", "array", "...", "[[", "]]", "1 2", "\\\n"]


@settings(max_examples=1000)
@given(st.lists(st.sampled_from(TOKENS), max_size=30))
def test_fuzzed_brackets_are_read_or_explained(tokens):
    try:
        assert read("".join(tokens), Account()).ndim == 2
    except ValueError as error:
        assert str(error).startswith(("y,", "y ", "y:"))  # noqa: PT017


@settings(max_examples=600)
@given(st.sampled_from(["print", "lists", "PARI", "fplll", "Sage", "R", "to_string"]), st.data())
def test_one_slip_never_loses_a_row_in_silence(name, data):
    text, account = REAL[name][0], Account()
    place, slip = data.draw(st.integers(0, len(text) - 1)), data.draw(st.sampled_from(["", *TOKENS[:16]]))
    try:
        found = read(text[:place] + slip + text[place + (not slip) :], account)
    except ValueError:
        return
    if found.shape[1] == 16:  # Any other width is refused, or shows in what is said.
        assert len(found) >= 6 or any(re.match(r"lines? \d", note) for note in account.news())
        assert (found[:, None] == Y).all(axis=2).any(axis=0).sum() >= 5
