"""The paper reproduced: its curves simulated, its figures redrawn, and its claims checked."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from barneswall._decoders.default import default_decoder
from barneswall._files import replacing
from barneswall._paper import claims, figures
from barneswall._paper.experiments import experiments, label
from barneswall._results.result import Result
from barneswall._simulation.campaign import simulate

CLAIM_COLUMNS = claims.COLUMNS


@dataclass(frozen=True)
class Report:
    """The table of claims, and the sentences that go under it."""

    claims: list[tuple[str, str, str]]
    notes: list[str]


def reproduce(folder: Path, preset: str, **running: Any) -> Report:
    """Writes results.csv, four figures and claims.md in `folder`. `running` goes to `simulate`."""
    folder.mkdir(parents=True, exist_ok=True)
    curves: claims.Curves = {}
    left_out, notes = [], ["A loss is against the default decoder, which is exact at n = 16 and near-optimal above."]
    for key, experiment in experiments().items():
        limits = experiment.full if preset == "full" else experiment.quick
        if limits is None:
            left_out.append(label(*key))
            continue
        subject, output = {label(*key): experiment.subject}, folder / "results.csv"
        curves[key] = simulate(subject, experiment.levels, *limits, output=output, **running)
        if key == ("Algorithm 5", 128):
            notes += [_beside_the_ensemble(result, experiment.subject, running) for result in curves[key]]
    if left_out:
        notes.append(f"The quick preset takes few errors a level, and left out: {'; '.join(left_out)}.")
        notes.append("Run it again with --preset full to extend the same results.")

    drawings = figures.list_sizes, figures.dimensions, figures.other_schemes, figures.constellation
    for number, draw in enumerate(drawings, 1):
        for suffix in ("png", "pdf"):
            draw(curves, folder / f"figure{number}_{draw.__name__}.{suffix}")
    report = Report(claims.claims(curves), notes)
    table = [f"| {' | '.join(row)} |" for row in [CLAIM_COLUMNS, ("---",) * 3, *report.claims]]
    with replacing(folder / "claims.md") as file:
        file.write("\n".join([*table, "", *(f"- {note}" for note in notes), ""]).encode())
    return report


def _beside_the_ensemble(result: Result, subject: Any, running: dict[str, Any]) -> str:
    [same] = simulate(default_decoder(subject.lattice), result.level_db, None, result.trials, **running)
    return (
        f"Errors on the same {result.trials} trials of {subject.lattice} at {result.level_db:g} dB: "
        f"Algorithm 5, {result.errors}; the ensemble decoder, {same.errors} (ML errors: {same.ml_errors})."
    )
