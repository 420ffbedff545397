"""The paper's four figures, with the ensemble decoder added."""

from pathlib import Path

import numpy as np

from barneswall import bounds
from barneswall._paper.claims import Curves, crossing
from barneswall._paper.experiments import BITS, RATE_PER_DIMENSION
from barneswall._results.plotting import (
    COLOURS,
    MARKERS,
    UNNAMED,
    add_legend,
    draw_bound,
    draw_points,
    frame_curves,
    new_axes,
)
from barneswall._results.points import Curve, sampled_curve
from barneswall._results.result import Result

# (name, n, VNR in dB) as the paper quotes them, and where to put the name.
_OTHER_SCHEMES = [
    ("LDLC", 100, 3.7, 0),
    ("turbo", 102, 2.75, 0),
    ("BCH, two levels", 128, 2.4, 0),
    ("LDLC", 1000, 1.5, 5),
    ("polar", 1024, 1.45, -1),
    ("LDA", 1000, 1.27, 2),
    ("turbo", 1000, 1.2, -3),
]


def list_sizes(curves: Curves, output: Path) -> None:
    """Figure 1."""
    kinds = ("Algorithm 2", "list of 5", "list of 10", "Algorithm 5", "default")
    with new_axes(output, "BW64: the list size of Algorithm 5 (20 unless named)") as (_, axes):
        for kind, colour, marker in zip(kinds, COLOURS, MARKERS, strict=False):
            draw_points(axes, _per_dimension(curves[kind, 64]), color=colour, marker=marker)
        frame_curves(axes, _per_dimension(curves["default", 64]), True)
        levels = np.linspace(*axes.get_xlim(), 200)
        estimate = bounds.optimal_estimate(64, levels) / 64
        axes.plot(levels, estimate, color="0.35", linestyle="--", linewidth=1, label="estimate of optimal decoding")
        add_legend(axes)


def dimensions(curves: Curves, output: Path) -> None:
    """Figure 2."""
    colours = dict(zip((16, 32, 64, 128, 256), COLOURS, strict=False))
    with new_axes(output, "Barnes-Wall lattices against the sphere bound") as (_, axes):
        for n, colour in colours.items():
            if ("Algorithm 5", n) in curves:
                draw_points(
                    axes,
                    _per_dimension(curves["Algorithm 5", n]),
                    color=colour,
                    marker="s",
                    linestyle="--",
                    mfc="white",
                )
            draw_points(axes, _per_dimension(curves["default", n]), color=colour, marker="o")
        frame_curves(axes, _per_dimension(curves["default", 64]), True)
        for n, colour in colours.items():
            draw_bound(
                axes, _per_dimension(curves["default", n]).channel, True, color=colour, linestyle=":", gid=UNNAMED
            )
        axes.plot([], [], color="0.35", linestyle=":", linewidth=1, label="sphere bound for each n")
        add_legend(axes)


def other_schemes(curves: Curves, output: Path) -> None:
    """Figure 3."""
    with new_axes(output, "VNR for an error rate / n of 1e-5") as (_, axes):
        for kind, name, style in [("Algorithm 5", "Algorithm 5", "s--"), ("default", "default decoder", "o-")]:
            found = {n: at for (what, n), curve in sorted(curves.items()) if what == kind and (at := crossing(curve))}
            axes.plot(list(found), [at.level_db for at in found.values()], style, markersize=4, label=f"BW, {name}")
        axes.plot([64, 128], [2.3, 1.7], "x", color="black", label="BW, as the paper reports")
        _, sizes, levels, _ = zip(*_OTHER_SCHEMES, strict=True)
        axes.plot(sizes, levels, "^", color=COLOURS[2], markersize=5, label="other lattices, as the paper quotes them")
        for name, n, level, lift in _OTHER_SCHEMES:
            axes.annotate(name, (n, level), (6, lift - 2.5), textcoords="offset points", fontsize=7.5)
        dimensions = np.unique(np.geomspace(14, 1800, 80).astype(int))
        limit = [bounds.sphere_bound_vnr(n, RATE_PER_DIMENSION * n) for n in dimensions]
        axes.plot(dimensions, limit, ":", color="0.35", label="sphere bound")
        ticks = [16, 32, 64, 128, 256, 512, 1024]
        axes.set(xscale="log", xlabel="dimension n", ylabel="VNR (dB)", xlim=(14, 1800), ylim=(0, 4))
        axes.set_xticks(ticks, map(str, ticks))
        axes.set_xticks([], minor=True)
        add_legend(axes)


def constellation(curves: Curves, output: Path) -> None:
    """Figure 4."""
    keys = [key for key in [("Algorithm 5 code", 64), ("default code", 64), ("default code", 128)] if key in curves]
    with new_axes(output, "Voronoi constellations at 4 bits a dimension") as (_, axes):
        for key, colour, marker in zip(keys, COLOURS, MARKERS, strict=False):
            draw_points(axes, _per_dimension(curves[key]), color=colour, marker=marker)
        axes.axvline(bounds.shannon_limit(BITS), color="black", linewidth=1, label="Shannon limit")
        axes.axvline(bounds.cutoff_limit(BITS), color="black", linewidth=1, linestyle="-.", label="cut-off limit")
        frame_curves(axes, _per_dimension(curves[keys[0]]), True)
        for key, dashes in zip(keys[1:], ["--", ":"], strict=False):
            draw_bound(axes, _per_dimension(curves[key]).channel, True, color="0.35", linestyle=dashes)
        add_legend(axes)


def _per_dimension(results: list[Result]) -> Curve:
    return sampled_curve(results, per_dimension=True)
