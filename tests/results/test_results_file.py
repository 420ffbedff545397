import contextlib
import csv
import shutil
import signal
import subprocess
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import barneswall as bw
from barneswall._results import records
from processes import COMMAND, python, wait_until

BW16 = bw.BarnesWall(16)
STORED = Path(__file__).parents[1] / "data" / "results_format_1.csv"


def counts(results):
    return [(r.level_db, r.trials, r.errors, r.ml_errors, r.symbol_errors, r.bit_errors) for r in results]


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "results.csv"
    for errors in (20, 40, 60):
        bw.simulate(BW16, [1, 2.5], errors, output=path, label="Zoë")
    return path


def test_resuming_and_extending_equal_one_run(path):
    before = path.read_bytes()
    assert counts(bw.simulate(BW16, [1, 2.5], 60, output=path)) == counts(bw.simulate(BW16, [1, 2.5], 60))
    assert path.read_bytes() == before
    extended = bw.simulate(BW16, [1, 2.5], 90, output=path)
    assert path.read_bytes().startswith(before)
    assert counts(extended) == counts(bw.simulate(BW16, [1, 2.5], 90)) == counts(bw.read_results(path))
    totals = pd.read_csv(path).groupby("level_db")[["trials", "errors"]].sum()
    assert totals.values.tolist() == [[result.trials, 90] for result in extended]


def test_a_stored_file_opens_and_its_seeds_still_give_its_counts(tmp_path):
    """If the counts change, the decoder's `_revision` must change with them, and this file must still open."""
    bw64 = bw.BarnesWall(64)
    subjects = [bw64, bw.ListDecoder(bw64), bw.BoundedDecoder(bw64), BW16, bw.VoronoiConstellation(BW16, 2.5)]
    revised, *unchanged = bw.read_results(STORED)
    assert (revised.label, revised.errors) == ("BW64 Ensemble(1024)", 50)
    assert counts(unchanged) == counts(bw.simulate(subjects[1:], 1.5, 50, axis="vnr"))
    bw.simulate(subjects[1:], 1.5, 50, axis="vnr", output=shutil.copy(STORED, tmp_path))
    assert (tmp_path / STORED.name).read_bytes() == STORED.read_bytes()


def test_a_tear_at_any_byte_loses_only_that_line(path):
    whole = path.read_bytes()
    for length in range(len(whole)):
        complete = max(0, whole[: length + 1].count(b"\n") - 1)  # A row that lacks only its newline is whole.
        assert len(records.parse(whole[:length], "torn").records) == complete
    for length in (10, whole.index(b"\n"), len(whole) - 200, len(whole) - 3, len(whole) - 1):
        path.write_bytes(whole[:length])
        bw.simulate(BW16, [1, 2.5], 70, output=path)
        assert counts(bw.read_results(path)) == counts(bw.simulate(BW16, [1, 2.5], 70))
        assert pd.read_csv(path).errors.sum() == 140


@pytest.mark.parametrize(("number", "status"), [(signal.SIGKILL, -9), (signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_a_killed_campaign_resumes_and_keeps_out_a_second_writer(tmp_path, number, status):
    path = tmp_path / "results.csv"
    arguments = ["simulate", "-n", "16", "--vnr", "3", "--max-errors", "1e9", "--max-trials", "1e15", "-o", path]
    with subprocess.Popen(
        [*COMMAND, *arguments, "--threads", "1"],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            wait_until(lambda: path.exists() and path.read_bytes().count(b"\n") >= 2)
            with pytest.raises(bw.ResultsFileError, match="another campaign"):
                bw.simulate(BW16, 3, output=path)
            process.send_signal(number)
            assert b"Traceback" not in process.communicate(timeout=30)[1]
        finally:
            process.kill()
    assert process.returncode == status
    [saved] = bw.read_results(path)
    assert saved.stopped_by == "unfinished"
    limits = saved.errors + 10, None
    assert counts(bw.simulate(BW16, 3, *limits, output=path)) == counts(bw.simulate(BW16, 3, *limits))


def test_a_full_disk_loses_nothing(path):
    before = path.read_bytes()
    code = f"""
        import resource, barneswall as bw
        resource.setrlimit(resource.RLIMIT_FSIZE, ({len(before) + 50}, -1))
        try:
            bw.simulate(bw.BarnesWall(16), 1, 500, output={str(path)!r})
        except OSError as error:
            print(error)
    """
    assert "what was saved is intact" in python(code)
    assert path.read_bytes() == before


@pytest.mark.parametrize("content", [b"a,b\n1,2\n", b"notes", b"\x00\xff" * 99, b"barneswall_format,other\n1,2\n"])
def test_a_file_that_is_not_ours_is_left_alone(path, tmp_path, content):
    other = tmp_path / "other.csv"
    other.write_bytes(content)
    for write in (lambda: bw.simulate(BW16, 1, output=other), lambda: bw.combine([path], other)):
        with pytest.raises(bw.ResultsFileError, match=r"other\.csv"):
            write()
    assert other.read_bytes() == content


def test_combine_counts_no_trial_twice(path, tmp_path):
    longer, other_seed, merged = (tmp_path / name for name in ("longer.csv", "seed.csv", "merged.csv"))
    [long] = bw.simulate(BW16, 1, 75, output=longer)
    [second] = bw.simulate(BW16, 1, 10, seed=1, output=other_seed)
    for inputs in ([path], [path, longer, other_seed, path], [merged, longer]):
        results = bw.combine(inputs, merged)
    assert [(r.level_db, r.errors) for r in results] == [(1, 85), (2.5, 60)]
    assert results[0].trials == long.trials + second.trials
    assert pd.read_csv(merged).errors.sum() == 145
    assert counts(bw.simulate(BW16, 1, 99, output=merged)) == counts(bw.simulate(BW16, 1, 99))


@pytest.mark.parametrize("label", ["=1+1", "+1", "-x", "@x", "'quoted", "007", "1/2", "NA", "TRUE", "Mar 1"])
def test_a_label_stays_text(tmp_path, label):
    bw.simulate(BW16, 1, 5, output=tmp_path / "r.csv", label=label)
    assert pd.read_csv(tmp_path / "r.csv").label[0] == f"'{label}"
    assert bw.read_results(tmp_path / "r.csv")[0].label == label


def resave(path, change=lambda rows: rows, encoding="utf-8", **dialect):
    rows = change(list(csv.reader(path.read_text("utf-8").splitlines())))
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, **dialect).writerows(rows)


def decimal_commas(rows):
    return [[cell.replace(".", ",") if cell[0].isdigit() else cell for cell in row] for row in rows]


@pytest.mark.parametrize(
    "saved_as",
    [
        {"encoding": "utf-8-sig"},
        {"encoding": "utf-16", "delimiter": "\t"},
        {"encoding": "cp1252", "delimiter": ";", "change": decimal_commas},
        {"quoting": csv.QUOTE_ALL, "lineterminator": "\r"},
        {"change": lambda rows: [["My runs"], *([*row[::-1], "note"] for row in rows[:1] + rows[:0:-1]), [""] * 17]},
    ],
)
def test_a_file_that_a_spreadsheet_saved_opens_and_extends(path, saved_as):
    expected = sorted(counts(bw.read_results(path)))
    resave(path, **saved_as)
    assert sorted(counts(bw.read_results(path))) == expected
    bw.simulate(BW16, [1, 2.5], 70, output=path, label="Zoë")
    assert [(result.label, result.errors) for result in bw.read_results(path)] == [("Zoë", 70)] * 2


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [
        ("trials", "1.23E+11", "line 3: trials is '1.23E\\+11'"),
        ("errors", "21", "line 3: the counts do not match"),
        ("definition", "{}", "line 3: the definition"),
        ("seconds", "1-Jan", "line 3: seconds"),
        ("barneswall_format", "2", "format 2.*upgrade"),
        (None, None, "is missing, for the trials from 0 on"),
    ],
)
def test_damage_is_named(path, column, value, message):
    def damage(rows):
        if column is None:
            return rows[:2] + rows[3:]
        rows[2][rows[0].index(column)] = value
        return rows

    resave(path, damage)
    before = path.read_bytes()
    with pytest.raises(bw.ResultsFileError, match=message):
        bw.simulate(BW16, 1, output=path)
    assert path.read_bytes() == before


@settings(max_examples=600)
@given(st.lists(st.tuples(st.integers(0, 2500), st.integers(0, 40), st.binary(max_size=4)), min_size=1, max_size=3))
def test_fuzzed_files_never_give_wrong_counts(edits):
    data = STORED.read_bytes()
    true = set(counts(bw.read_results(STORED)))
    for start, length, inserted in edits:
        data = data[:start] + inserted + data[start + length :]
    with contextlib.suppress(bw.ResultsFileError):
        chains = records.chains(records.parse(data, "fuzzed").records, "fuzzed")
        assert set(counts(map(records.total, chains))) <= true


def saved_over(path):
    path.with_suffix(".new").write_bytes(path.read_bytes())
    path.with_suffix(".new").replace(path)


@pytest.mark.parametrize("meddle", [saved_over, Path.unlink, lambda path: path.write_bytes(b"")])
@pytest.mark.parametrize("when", [2, 3])
def test_a_file_that_is_replaced_during_a_run_gets_every_level(tmp_path, meddle, when):
    def progress(result):
        if result.level_db == when and result.stopped_by == "errors":
            meddle(tmp_path / "r.csv")

    results = bw.simulate(BW16, [1, 2, 3], 20, output=tmp_path / "r.csv", progress=progress)
    assert counts(bw.read_results(tmp_path / "r.csv")) == counts(results)


def test_a_file_that_is_replaced_by_another_kind_is_an_error(tmp_path):
    path = tmp_path / "r.csv"
    with pytest.raises(bw.ResultsFileError, match="not a barneswall results file"):
        bw.simulate(BW16, [1, 2], 20, output=path, progress=lambda _: path.write_text("notes"))
    assert path.read_text() == "notes"


def test_a_forked_child_does_not_keep_the_lock(tmp_path):
    code = """
        import functools, multiprocessing, barneswall as bw
        class Forks:
            lattice, simulation_key = bw.BarnesWall(8), "forks"
            pool = functools.cached_property(lambda self: multiprocessing.get_context("fork").Pool(1))
            def decode(self, y):
                return self.pool.apply(bw.decode, (y,))
        mine = Forks()
        print([bw.simulate(mine, 1, errors, output="r.csv")[0].errors for errors in (5, 10)])
        mine.pool.terminate()
    """
    assert python(code, cwd=tmp_path) == "[5, 10]\n"
