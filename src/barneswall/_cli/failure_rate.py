"""The `failure-rate` command."""

import math
from typing import Annotated

import typer

import barneswall as bw
from barneswall._cli import options
from barneswall._cli.display import Meter, print_table


def failure_rate(
    dimension: options.Dimension,
    sigma: Annotated[
        list[str] | None, typer.Option(metavar="LEVELS", help="The noise's standard deviation, or several.")
    ] = None,
    vnr: options.Vnr = None,
    decoder: options.DecoderNames = None,
    rotated: options.Rotated = False,
    scale: options.Scale = 1.0,
    precision: Annotated[float, typer.Option(metavar="BITS", help="How far the interval may reach to a side.")] = 0.5,
    max_seconds: Annotated[float, typer.Option(metavar="SECONDS", help="Stop a decoder after this time.")] = 600,
    walkers: Annotated[int, typer.Option(metavar="COUNT", help="Failing trials in each run of annealing.")] = 512,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
    cluster_timeout: options.ClusterTimeout = 30,
) -> None:
    """Estimate failure rates too low to sample.

    The noise is Gaussian. Beside each estimate stand the chance that the noise leaves the packing radius, and
    the first-shell estimate of the best decoder's rate. All are base-2 logarithms.

    \b
    Example:
      barneswall failure-rate -n 32 --scale 128 --sigma 15.1
    """
    if bool(sigma) == bool(vnr):
        raise ValueError("give the noise with one of --sigma and --vnr, such as --vnr 9")
    lattice = bw.BarnesWall(dimension, rotated, scale)
    sigmas = options.parse_levels("--sigma", sigma or [])
    sigmas += [math.sqrt(lattice.noise_variance(level)) for level in options.parse_levels("--vnr", vnr or [])]
    for number, chosen in enumerate([options.make_decoder(name, lattice) for name in decoder or ["default"]]):
        with Meter() as meter:
            meter.show(f"looking for failures of {lattice}", None)
            estimates = bw.failure_rate(
                chosen,
                sigmas,
                precision_bits=precision,
                max_seconds=None if max_seconds == math.inf else max_seconds,
                seed=seed,
                walkers=walkers,
                threads=threads,
                client=scheduler,
                cluster_timeout=cluster_timeout,
                progress=lambda estimate, meter=meter: meter.show(_progress(estimate), None),
            )
        print("\n" * (number > 0) + f"{estimates[0].label}: estimates of log2(failure rate)")
        header = ["sigma", "VNR dB", "estimate", "95% interval", "outside", "1st shell", "stop"]
        print_table(header, map(_row, estimates))


def _progress(estimate: bw.FailureRate) -> str:
    so_far = f": 2^{estimate.log2_rate:.1f}" if math.isfinite(estimate.log2_rate) else ""
    if estimate.method == "sampling":
        return f"sampling at {estimate.vnr_db:.3g} dB{so_far}"
    return f"annealing to {estimate.vnr_db:.3g} dB, {len(estimate.runs)} runs done{so_far}"


def _row(estimate: bw.FailureRate) -> list[str]:
    n, vnr_db, (low, high) = estimate.lattice.dimension, estimate.vnr_db or 0.0, estimate.log2_interval
    return [
        f"{estimate.sigma:.5g}",
        f"{round(vnr_db, 2) + 0.0:.2f}",
        "-" if math.isnan(estimate.log2_rate) else f"{estimate.log2_rate:.1f}",
        f"{low:.1f}..{high:.1f}",
        f"{bw.bounds.outside_packing_radius(n, vnr_db, log2=True):.1f}",
        f"{bw.bounds.optimal_estimate(n, vnr_db, log2=True):.1f}",
        estimate.stopped_by,
    ]
