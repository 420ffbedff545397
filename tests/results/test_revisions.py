import warnings

import pytest

import barneswall as bw

BW16 = bw.BarnesWall(16)
BOUNDED = bw.BoundedDecoder(BW16)


def legend(results):
    return [text.get_text() for text in bw.plot(results, bounds=False).axes[0].get_legend().get_texts()]


@pytest.mark.parametrize(
    ("changed", "label"),
    [(BOUNDED, "BW16 Bounded"), (bw.VoronoiConstellation(BW16, 2, shaping_decoder=BOUNDED), "BW16 Exact at 2 bits")],
    ids=["decoder", "shaper"],
)
def test_a_revision_belongs_to_the_decoder_that_changed(tmp_path, monkeypatch, changed, label):
    def campaign(errors):
        return bw.simulate([BW16, changed], [1, 2], errors, output=tmp_path / "r.csv", axis="vnr")

    before = campaign(10)
    monkeypatch.setattr(bw.BoundedDecoder, "_revision", 2)
    with pytest.warns(UserWarning, match="revision 1 of BoundedDecoder.*They are kept") as told:
        after = campaign(20)
    assert len(told) == 1
    assert [old.task == new.task for old, new in zip(before, after, strict=True)] == [True, True, False, False]
    with warnings.catch_warnings(action="error"):
        campaign(30)
    saved = bw.read_results(tmp_path / "r.csv")
    assert [result.errors for result in saved] == [30, 30, 10, 10, 30, 30]
    assert legend(saved) == ["BW16 Exact", f"{label} (revision 1)", f"{label} (revision 2)"]
    assert legend(after) == ["BW16 Exact", label]


def test_curves_with_one_label_are_told_apart():
    results = [bw.simulate(bw.EnsembleDecoder(BW16, k), 1, 5, label="mine")[0] for k in (1, 2)]
    assert legend(results) == ["mine (max_frames=1)", "mine (max_frames=2)"]
