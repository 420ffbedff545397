"""Error curves, fit for a paper. Matplotlib is imported only when a picture is drawn."""

import itertools
import json
import math
import textwrap
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from barneswall._files import PathLike, replacing
from barneswall._results.axes import AXIS_NAMES, snr_per_level
from barneswall._results.curves import curve_names, group_curves
from barneswall._results.pooling import pool_seeds
from barneswall._results.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which stay apart for colour-blind readers; markers do the same in grey.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = ("o", "s", "D", "^", "P", "X", "*", "h")
UNNAMED = "unnamed"  # The `gid` of a line that is to stay out of the legend.
_HIGH_RATE = 2  # Bits a dimension. With fewer, a code's mean energy can be well below that of its shape.
_FORMATS = ("png", "svg", "pdf")


def plot(
    results: Iterable[Result],
    output: PathLike | None = None,
    *,
    per_dimension: bool = False,
    bounds: bool = True,
    title: str | None = None,
) -> "Figure":
    """Draws error curves with 95% intervals, and saves them if `output` names a .png, .svg or .pdf.

    Seeds are pooled. A level without errors shows as an open triangle at its upper limit. `bounds` adds
    the sphere bound, or the bound for lattice codes, where they hold: not with MMSE scaling, nor below 2 bits a
    dimension. `per_dimension` divides the rates by n.
    """
    with new_axes(output, title) as (figure, axes):
        curves = _checked_curves(results)
        styles = zip(curve_names(curves), itertools.cycle(COLOURS), itertools.cycle(MARKERS))
        for curve, (name, colour, marker) in zip(curves, styles, strict=True):
            draw_curve(axes, curve, per_dimension, label=name, color=colour, marker=marker)
        frame_curves(axes, curves, per_dimension)
        if bounds:
            kinds = {(curve[0].dimension, curve[0].bits_per_word): curve[0] for curve in curves}
            for curve in curves:
                if not _has_a_bound(curve[0]):
                    kinds.pop((curve[0].dimension, curve[0].bits_per_word), None)
            for example, dashes in zip(kinds.values(), itertools.cycle(["--", ":", "-.", (0, (6, 2, 1, 2, 1, 2))])):
                draw_bound(axes, example, per_dimension, color="0.35", linestyle=dashes)
        add_legend(axes)
    return figure


@contextmanager
def new_axes(output: PathLike | None, title: str | None) -> Iterator[tuple["Figure", "Axes"]]:
    """A figure to draw on, saved to `output` at the end. It touches none of pyplot's global state."""
    kind = None if output is None else Path(output).suffix.lower().removeprefix(".")
    if kind is not None and kind not in _FORMATS:
        raise ValueError(f"cannot tell a picture format from {str(output)!r}: end it in .png, .svg or .pdf")
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    with rc_context({"font.size": 9, "pdf.fonttype": 42}):  # Publishers refuse the default Type 3 fonts.
        figure = Figure(figsize=(6.8, 4.0), layout="constrained")
        axes = figure.subplots()
        axes.grid(which="major", color="0.85", linewidth=0.6)
        axes.grid(which="minor", color="0.94", linewidth=0.4)
        axes.set_axisbelow(True)
        axes.set_title(title or "", parse_math=False)
        yield figure, axes
        if output is not None:
            with replacing(output) as file:
                figure.savefig(file, format=kind, dpi=170)


def _checked_curves(results: Iterable[Result]) -> list[list[Result]]:
    curves = group_curves(pool_seeds(result for result in results if result.trials > 0))
    if not curves:
        raise ValueError("there are no results to plot")
    if len(axes := {AXIS_NAMES[curve[0].axis] for curve in curves}) > 1:
        raise ValueError(f"the results are against {' and '.join(sorted(axes))}: plot one axis at a time")
    return curves


def draw_curve(axes: "Axes", curve: list[Result], per_dimension: bool, **style: Any) -> None:
    """One curve, with its intervals and its upper limits."""
    unit = curve[0].dimension if per_dimension else 1
    levels = np.array([result.level_db for result in curve])
    rates = np.array([result.rate or math.nan for result in curve]) / unit
    low, high = np.array([result.interval() for result in curve]).T / unit
    seen = ~np.isnan(rates)
    axes.plot(levels[seen], rates[seen], **{"label": curve[-1].label, "markersize": 4, "linewidth": 1.2, **style})
    axes.vlines(levels[seen], low[seen], high[seen], color=style["color"], linewidth=0.9)
    axes.scatter(levels[~seen], high[~seen], marker="v", s=28, facecolors="none", edgecolors=style["color"])


def frame_curves(axes: "Axes", curves: list[list[Result]], per_dimension: bool) -> None:
    """Names the axes, and fixes their limits around the curves so that bounds do not stretch them."""
    example = curves[0][0]
    axes.set_yscale("log")
    axes.set_xlabel(f"{AXIS_NAMES[example.axis]} (dB)")
    axes.set_ylabel(f"{'word' if example.bits_per_word else 'point'} error rate{' / n' * per_dimension}")
    axes.autoscale_view()
    axes.set_autoscale_on(False)


def _has_a_bound(result: Result) -> bool:
    is_low_rate = result.bits_per_word is not None and result.bits_per_word < _HIGH_RATE * result.dimension
    return not is_low_rate and not json.loads(result.definition).get("mmse")


def draw_bound(axes: "Axes", example: Result, per_dimension: bool, **style: Any) -> None:
    """The lower bound that goes with a result's curve."""
    from barneswall import bounds

    n, levels = example.dimension, np.linspace(*axes.get_xlim(), 200)
    if example.axis == "vnr" or example.bits_per_word is None:
        name, rates = f"sphere bound, n = {n}", bounds.sphere_bound(n, levels)
    else:
        bits = example.bits_per_word / n
        snr_db = levels + 10 * math.log10(snr_per_level(example.axis, bits))
        name, rates = (
            f"lattice code bound, n = {n}, {bits:g} bits",
            bounds.lattice_code_bound(n, bits, snr_db),
        )
    axes.plot(levels, rates / (n if per_dimension else 1), **{"label": name, "linewidth": 1, **style})


def add_legend(axes: "Axes") -> None:
    """A legend of the named lines, beside the curves, in which every label stays plain text."""
    lines = [line for line in axes.get_lines() if line.get_gid() != UNNAMED]
    legend = axes.legend(
        lines, ["-"] * len(lines), loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize=8
    )
    for text, line in zip(legend.get_texts(), lines, strict=True):  # `legend` would drop a leading underscore.
        text.set(text=textwrap.fill(str(line.get_label()), 36), parse_math=False)
