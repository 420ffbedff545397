"""The commands that run, merge and draw simulations."""

import math
import sys
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

import barneswall as bw
from barneswall._cli import options
from barneswall._cli.display import Meter, print_results, print_table

_LEVELS = "In dB: 2.3, or 1.5,2,2.5, or first:last:step."
ResultFiles = Annotated[list[Path], typer.Argument(metavar="FILE...", help="Results files.")]


def simulate(
    dimension: options.Dimension,
    vnr: Annotated[
        str | None, typer.Option(metavar="LEVELS", help=f"Distance to the Poltyrev limit. {_LEVELS}")
    ] = None,
    snr: Annotated[str | None, typer.Option(metavar="LEVELS", help="A constellation's SNR in dB.")] = None,
    ebn0: Annotated[str | None, typer.Option(metavar="LEVELS", help="A constellation's Eb/N0 in dB.")] = None,
    snr_norm: Annotated[str | None, typer.Option(metavar="LEVELS", help="Its normalized SNR in dB.")] = None,
    decoder: Annotated[list[str] | None, typer.Option(help=f"{options.DECODER_HELP} Repeat it to compare.")] = None,
    rotated: options.Rotated = False,
    bits: Annotated[
        float | None, typer.Option(help="Send a Voronoi constellation with these bits a dimension.")
    ] = None,
    shaping_decoder: Annotated[str | None, typer.Option(help="The constellation's shaping decoder.")] = None,
    mmse: Annotated[bool, typer.Option("--mmse", help="MMSE scaling at the constellation's receiver.")] = False,
    max_errors: Annotated[float, typer.Option(metavar="COUNT", help="Stop a level at this many errors.")] = 100,
    max_trials: Annotated[float, typer.Option(metavar="COUNT", help="Stop a level at this many trials.")] = 10**7,
    max_seconds: Annotated[float | None, typer.Option(help="Stop a level after this time.")] = None,
    seed: options.Seed = 0,
    output: Annotated[Path | None, typer.Option("-o", "--output", help="A CSV file to save to and resume.")] = None,
    label: Annotated[str | None, typer.Option(help="The curve's name in tables and plots.")] = None,
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
    cluster_timeout: Annotated[float, typer.Option(help="Seconds to wait for the scheduler or a worker.")] = 30,
) -> None:
    """Measure error rates on the Gaussian channel."""
    axes = {"vnr": vnr, "snr": snr, "ebn0": ebn0, "snr_norm": snr_norm}
    given = [(axis, text) for axis, text in axes.items() if text is not None]
    if len(given) != 1:
        raise ValueError("give the noise levels with one of --vnr, --snr, --ebn0 and --snr-norm, such as --vnr 2.3")
    [(axis, levels)] = given
    if bits is None and (axis != "vnr" or mmse or shaping_decoder):
        raise ValueError("--snr, --ebn0, --snr-norm, --mmse and --shaping-decoder need a constellation: add --bits")

    lattice = bw.BarnesWall(dimension, rotated)
    subjects: list[Any] = [options.make_decoder(name, lattice) for name in decoder or ["default"]]
    if bits is not None:
        shaper = options.make_decoder(shaping_decoder or "quantizer", lattice)
        subjects = [bw.VoronoiConstellation(lattice, bits, decoder=one, shaping_decoder=shaper) for one in subjects]

    def show(result: bw.Result) -> None:
        shares = result.errors / max_errors, result.trials / max_trials, result.seconds / (max_seconds or math.inf)
        meter.show_result(result, max(shares))

    with Meter() as meter:
        results = bw.simulate(
            subjects,
            options.parse_levels(f"--{axis.replace('_', '-')}", [levels]),
            options.whole("--max-errors", max_errors),
            options.whole("--max-trials", max_trials),
            seed,
            output,
            max_seconds=max_seconds,
            axis=axis,
            mmse=mmse,
            label=label,
            threads=threads,
            client=scheduler,
            cluster_timeout=cluster_timeout,
            progress=show,
        )
    print_results(results)


def combine(
    files: ResultFiles,
    output: Annotated[Path | None, typer.Option("-o", "--output", help="A results file to merge them into.")] = None,
) -> None:
    """Merge results files, counting no trial twice, and print their totals."""
    results = bw.read_results(*files) if output is None else bw.combine(files, output)
    if not results:
        print("barneswall: the files hold no results yet", file=sys.stderr)
    print_results(results)


def plot(
    files: ResultFiles,
    output: Annotated[Path, typer.Option("-o", "--output", help="A .png, .svg or .pdf file.")] = Path("curves.png"),
    per_dimension: Annotated[bool, typer.Option("--per-dimension", help="Divide the rates by n.")] = False,
    bounds: Annotated[bool, typer.Option(help="Draw the lower bounds.")] = True,
    title: Annotated[str | None, typer.Option(help="A heading for the picture.")] = None,
) -> None:
    """Draw the error curves in results files."""
    bw.plot(bw.read_results(*files), output, per_dimension=per_dimension, bounds=bounds, title=title)
    print(f"wrote {output}", file=sys.stderr)


def reproduce(
    preset: Annotated[Literal["quick", "full"], typer.Option(help="Minutes, or hours. Both resume.")] = "quick",
    output: Annotated[Path, typer.Option("-o", "--output", help="The folder to write in.")] = Path("reproduction"),
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Redraw the paper's four figures, and set each of its claims beside a measurement."""
    from barneswall import _paper as paper  # It loads SciPy.

    with Meter() as meter:
        report = paper.reproduce(output, preset, threads=threads, client=scheduler, progress=meter.show_result)
    print_table(paper.CLAIM_COLUMNS, report.claims, justify_right=False)
    print("", *report.notes, sep="\n")
    print(f"wrote the figures, claims.md and results.csv in {output}", file=sys.stderr)
