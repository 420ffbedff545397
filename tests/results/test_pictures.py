import dataclasses

import pytest

import barneswall as bw
from barneswall import _paper as paper
from barneswall._paper.experiments import experiments

BW16 = bw.BarnesWall(16)


@pytest.mark.parametrize(("suffix", "mark"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("PDF", b"%PDF")])
def test_a_plot_shows_the_rates_the_limits_and_plain_labels(tmp_path, suffix, mark):
    results = bw.simulate({r"_$\bad{$": BW16, "_child1": bw.BoundedDecoder(BW16)}, [1, 2, 9], 30, 5000)
    [axes] = bw.plot(results, tmp_path / f"curves.{suffix}", per_dimension=True, title="$^$").axes
    assert (tmp_path / f"curves.{suffix}").read_bytes().startswith(mark)
    assert [text.get_text() for text in axes.get_legend().get_texts()] == [
        r"_$\bad{$",
        "_child1",
        "sphere bound, n = 16",
    ]
    assert list(axes.lines[0].get_ydata()) == pytest.approx([result.rate_per_dimension for result in results[:2]])
    assert axes.collections[1].get_offsets().tolist() == [[9, results[2].interval()[1] / 16]]


def test_what_cannot_be_plotted(tmp_path):
    results = bw.simulate([BW16, bw.VoronoiConstellation(BW16, 2)], 1, 5)
    for given, name, message in [
        ([], "a.png", "no results"),
        (results, "a.png", "SNR and VNR"),
        (results, "a.gif", "png"),
    ]:
        with pytest.raises(ValueError, match=message):
            bw.plot(given, tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_reproduce_writes_everything_and_says_what_it_left_out(tmp_path, monkeypatch):
    def shortened(key, experiment):
        trials = 2 if key[1] == 256 else 10**7 if key[0] in ("Algorithm 2", "default") else 300
        return dataclasses.replace(experiment, quick=experiment.quick and (30, trials))

    monkeypatch.setattr(paper, "experiments", lambda: {k: shortened(k, e) for k, e in experiments().items()})
    report = paper.reproduce(tmp_path, "quick")
    measured = {claim: found for claim, _, found in report.claims}
    assert float(measured["VNR of the ensemble decoder on BW64"].split()[0]) == pytest.approx(2.29, abs=0.1)
    assert float(measured["Loss of Algorithm 2 on BW64"].split()[0]) == pytest.approx(1.25, abs=0.15)
    assert measured["VNR of Algorithm 5 on BW64"].startswith("not crossed")
    assert measured["VNR of Algorithm 5 on BW128"] == "left out"
    assert "BW128, Algorithm 5" in (tmp_path / "claims.md").read_text()
    assert len(list(tmp_path.glob("figure*.png"))) == len(list(tmp_path.glob("figure*.pdf"))) == 4


@pytest.mark.parametrize(("bits", "mmse", "bounds"), [(0.5, True, 0), (1, False, 0), (2, True, 0), (2, False, 1)])
def test_a_bound_is_drawn_only_where_it_holds(bits, mmse, bounds):
    results = bw.simulate(bw.VoronoiConstellation(BW16, bits), 4, 20, mmse=mmse)
    assert len(bw.plot(results).axes[0].lines) == 1 + bounds
    assert results[0].label == f"BW16 Exact at {bits} bits" + ", MMSE" * mmse
