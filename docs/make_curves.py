"""Draws the default decoder's curves. Its sampled results are kept beside it, since BW512 takes half an hour."""

from pathlib import Path

import numpy as np

import barneswall as bw
from barneswall._results.plotting import COLOURS, UNNAMED, add_legend, draw_bound, draw_points, frame_curves, new_axes
from barneswall._results.points import estimated_curves, sampled_curve

# By n: the levels that are sampled, and the errors at each.
SAMPLED = {
    16: ([1, 2, 3, 3.8], 500),
    32: ([1, 2, 3], 500),
    64: ([1, 1.6, 2.3], 500),
    128: ([0.6, 1, 1.6], 500),
    256: ([1, 1.15], 100),
    512: ([1.3], 30),
}
LOWEST_RATE = 1e-15
RESULTS = Path(__file__).with_name("curves.csv")

with new_axes(Path(__file__).parent / "images" / "curves.png", "The default decoder against the sphere bound") as (
    _,
    axes,
):
    curves = []
    for (n, (levels, errors)), colour in zip(SAMPLED.items(), COLOURS, strict=False):
        lattice = bw.BarnesWall(n)
        results = bw.simulate(lattice, levels, errors, output=RESULTS)
        curves.append(sampled_curve(results, per_dimension=False, name=f"BW{n}"))
        draw_points(axes, curves[-1], color=colour, marker="o")
        if n <= 128:
            deep = np.linspace(levels[-1], bw.bounds.optimal_estimate_vnr(n, LOWEST_RATE / 2), 7)
            estimates = bw.failure_rate(lattice, [lattice.noise_variance(level) ** 0.5 for level in deep], walkers=256)
            draw_points(axes, estimated_curves(estimates, False)[0], color=colour, marker="o", gid=UNNAMED)
    frame_curves(axes, curves[0], per_dimension=False)
    axes.set(ylim=(LOWEST_RATE / 5, 1))
    for curve, colour in zip(curves, COLOURS, strict=False):
        draw_bound(axes, curve.channel, False, color=colour, linestyle=":", gid=UNNAMED)
    axes.plot([], [], "o--", color="0.35", markersize=4, markerfacecolor="white", label="estimates by failure_rate")
    axes.plot([], [], ":", color="0.35", label="sphere bound for each n")
    add_legend(axes)
