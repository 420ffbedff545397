"""Every example in the README, the docs and examples/ runs."""

import doctest
import re
import shlex
import sys
from pathlib import Path

import pytest

from processes import COMMAND, run

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "pycon")], ids=lambda page: page.name)
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    test = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert failed == 0 < attempted


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")], ids=lambda page: page.name)
def test_command_examples(page, tmp_path):
    """The output shown must be the output given, but for the column of speeds."""

    def words(output):
        return re.sub(r"[\d.]+ +(errors|trials)$", r"\1", output, flags=re.MULTILINE).split()

    for command, shown in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", "".join(blocks(page, "console")), re.MULTILINE):
        done = run(["sh", "-c", re.sub(r"\bbarneswall ", shlex.join(COMMAND) + " ", command)], cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        assert not shown or words(done.stdout) == words(shown)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("send_a_file.py", r"words at 28 dB: 0 wrong"),
        ("quantize.py", r"coder: 102\d{3} bytes\nBW64: 97\d{3} bytes, with an error of 0\.0(699|700)"),
        ("failure_rate_modulo_q.py", r"128 bits in 32 integers.*\n.*\ndeviation 16: an estimate of 2\^-17\d"),
    ],
)
def test_example_programs(name, expected):
    assert re.search(expected, run([sys.executable, ROOT / "examples" / name]).stdout)


def test_the_api_page_is_current():
    assert run([sys.executable, ROOT / "docs" / "make_api.py"]).stdout == (ROOT / "docs" / "api.md").read_text()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
