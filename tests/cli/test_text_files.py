import contextlib
import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from barneswall._vector_files.account import Account
from barneswall._vector_files.text_input import read_text
from barneswall._vector_files.vectors import Hints

CLEAN = "0.9,0.2,-0.4,0.1\n2.25,-1.75,3,1.125\n10.5e-1,7.1,0,-2.1\n"
ANSWER = "1 0 -1 0\n2 -2 3 1\n1 7 0 -2\n"
FRAME = pd.read_csv(io.StringIO(CLEAN), header=None)
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def quoted(text, delimiter):
    return "".join(",".join(f'"{cell}"' for cell in line.split(delimiter)) + "\n" for line in text.splitlines())


SAME = {
    "clean": CLEAN,
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "aligned": "  " + CLEAN.replace(",", "    ").replace("\n", " \n  "),
    "comma and space": CLEAN.replace(",", ", "),
    "decimal commas": EUROPEAN,
    "decimal commas and tabs": EUROPEAN.replace(";", "\t"),
    "decimal commas and spaces": EUROPEAN.replace(";", " "),
    "quoted decimal commas": quoted(EUROPEAN, ";"),
    "quoted": quoted(CLEAN, ","),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "trailing semicolon": CLEAN.replace(",", " ").replace("\n", ";\n"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last newline": CLEAN[:-1],
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "code page": ("Größe;b;c;d\n" + EUROPEAN.replace(";", "\xa0;")).encode("cp1252"),
    "typographic minus": CLEAN.replace("-", "\u2212"),
    "header": "y1,y2,y3,y4\n" + CLEAN,
    "title": "Run 3; antenna 2, evening\n\na,b,c,d\n" + CLEAN,
    "excel separator line": "sep=;\n" + EUROPEAN,
    "comments": "# made by hand\n% MATLAB\n" + CLEAN.replace("\n", " # row\n// more\n"),
    "empty rows": "\n" + CLEAN.replace("\n", "\n,,,\n \n"),
    "empty first column": "".join(f",{line}\n" for line in CLEAN.splitlines()),
    "pandas": FRAME.to_csv(),
    "pandas without an index": FRAME.to_csv(index=False),
    "pandas without a header": FRAME.to_csv(header=False),
    "pandas with names": FRAME.set_axis(list("abcd"), axis=1).set_axis([7, 3, 9]).to_csv(sep=";", decimal=","),
    "pandas with tabs": FRAME.to_csv(sep="\t"),
    "named rows": FRAME.set_axis(["first", "second", "third"]).to_csv(header=False),
}


def decode(cli, content, *arguments):
    Path("y.txt").write_bytes(content if isinstance(content, bytes) else content.encode())
    return cli("decode", "y.txt", *arguments)


@pytest.mark.parametrize("name", SAME)
def test_the_same_result_as_the_clean_file(cli, name):
    done = decode(cli, SAME[name])
    assert (done.code, done.out) == (0, ANSWER), done.err


@pytest.mark.parametrize(
    "text",
    [
        "0.9+0.2i,-0.4+0.1i\n",
        " (9e-01+2e-01j)  (-4e-01+1e-01j)\n",
        "0.9 + 0.2i  -0.4 + 0.1i\n",
        "0,9+0,2i;-0,4+0,1i\n",
        "0.9+0.2I\n-0.4+0.1I\n",
    ],
)
def test_complex_numbers(cli, text):
    assert decode(cli, text).out == "1+0j -1+0j\n"


@pytest.mark.parametrize(
    ("text", "arguments"),
    [
        ("0.9\n0.2\n-0.4\n0.1\n", []),
        ("y\n0.9\n0.2\n-0.4\n0.1\n", []),
        (FRAME.loc[0].to_csv(), []),
        (FRAME.loc[0].to_csv(index=False), []),
        ("0,9\n0,2\n-0,4\n0,1\n", ["--decimal", ","]),
    ],
)
def test_one_vector_as_a_column(cli, text, arguments):
    assert decode(cli, text, *arguments).out == "1 0 -1 0\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN + "1,2,3\n", "line 4: it has 3 values, but the other rows have 4"),
        ("1,2,3\n" + CLEAN, "line 1: it has 3 values"),
        ("1.0,2.x,3,4\n" + CLEAN, "line 1, value 2: '2.x' is not a number"),
        ("NA,NA,NA,NA\n" + CLEAN, "line 1, value 1: 'NA'"),
        ("oops,1,2,3\n" + CLEAN, "line 1, value 1: 'oops'"),
        (CLEAN + "#DIV/0!,1,2,3\n", "line 4, value 1: '#DIV/0!'"),
        (CLEAN + "#####,1,2,3\n", "line 4, value 1"),
        (CLEAN + "\n1,,2,3\n", "line 5, value 2: the cell is empty"),
        (CLEAN + "# note\n1,nan,2,3\n", "line 5, value 2, is NaN"),
        (CLEAN + "1,2,1e99,3\n", "line 4, value 3, is 1e+99, too large"),
        (CLEAN + "1_000,2,3,4\n", "line 4, value 1"),
        (CLEAN + "Total,1,2,3\n", "line 4, value 1"),
        (EUROPEAN + "1.5;2;3;4\n", "line 4, value 1: '1.5' has a decimal point"),
        ("0,9\n0,2\n", "line 1: '0,9' may be two values, or one with a decimal comma"),
        ("1,234;5;6;7\n", "line 1: in '1,234' the comma may be"),
        ("1,05,2,50\n", "line 1: '05' looks like the digits after a decimal comma"),
        ("0,1,2,3\n4,4,4,4\n", "--no-header or --header"),
        ("1.5,2.5,3.5\n", "3 values per row"),
        ("1.5\n2.5\n3.5\n", "one column of 3 values"),
        ("", "no rows of numbers"),
        ("a,b\n", "no rows of numbers"),
        pytest.param("1 " * 2**20, "line 1: longer than", id="long line"),
    ],
)
def test_a_wrong_or_ambiguous_file_is_explained(cli, text, message):
    done = decode(cli, text)
    assert (done.code, done.out) == (2, "")
    assert message in done.err


def test_options_settle_what_is_ambiguous_and_headings_are_reported(cli):
    assert decode(cli, "0,9\n0,2\n", "--decimal", ".").out == "0 9\n0 2\n"
    assert decode(cli, "1,234;5;6;7\n", "--decimal", ".").out == "1234 5 6 7\n"
    assert decode(cli, "0,1,2,3\n4,4,4,4\n", "--no-header").out == "0 1 2 3\n4 4 4 4\n"
    done = decode(cli, "0,1,2,3\n4,4,4,4\n", "--header")
    assert done.out == "4 4 4 4\n"
    assert "line 1 was read as a heading" in done.err


def read(text):
    return np.vstack([chunk.rows for chunk in read_text(io.StringIO(text), "y", Hints(), Account()).chunks])


@settings(max_examples=500)
@given(st.text("0123456789.,;\t \n\"'+-eij#%()|\\\0\r\u2212na", max_size=60))
def test_fuzzed_text_is_read_or_explained(text):
    try:
        assert read(text).ndim == 2
    except ValueError as error:
        assert str(error).startswith(("y,", "y "))  # noqa: PT017


@settings(max_examples=500)
@given(st.sampled_from([CLEAN, EUROPEAN, CLEAN.replace(",", " ")]), st.integers(0, 50), st.sampled_from('x.,; -1"e'))
def test_one_slip_never_drops_a_row_or_changes_another(text, place, slip):
    with contextlib.suppress(ValueError):
        rows = read(text[:place] + slip + text[place:])
        assert rows.shape == (3, 4)
        assert (rows == FRAME.values).all(axis=1).sum() >= 2
