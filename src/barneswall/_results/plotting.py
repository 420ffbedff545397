"""Error curves, fit for a paper. Matplotlib is imported only when a picture is drawn."""

import itertools
import math
import re
import textwrap
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from barneswall._files import PathLike, replacing
from barneswall._results.axes import AXIS_NAMES, snr_per_level
from barneswall._results.estimate import FailureRate
from barneswall._results.points import Channel, Curve, chosen_curves
from barneswall._results.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which stay apart for colour-blind readers; markers do the same in grey.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = ("o", "s", "D", "^", "P", "X", "*", "h")
UNNAMED = "unnamed"  # The `gid` of a line that is to stay out of the legend.
_FORMATS = ("png", "svg", "pdf")


def plot(
    results: Iterable[Result | FailureRate],
    output: PathLike | None = None,
    *,
    per_dimension: bool = False,
    bounds: bool = True,
    title: str | None = None,
    rate: str = "word",
    labels: Iterable[str] | None = None,
    ax: "Axes | None" = None,
) -> "Figure":
    """Draws error curves with 95% intervals, and saves them if `output` names a .png, .svg or .pdf.

    Seeds are pooled. A level without errors shows as an open triangle at its upper limit. Estimates from
    `failure_rate` are dashed, with open markers. `bounds` adds the sphere bound, or the bound for lattice
    codes, where they hold: not with MMSE scaling, nor below 2 bits a dimension. `per_dimension` divides the
    rates by n.

    `rate` is "word", which for a lattice is the point error rate; or a constellation's "symbol" or "bit" error
    rate. `labels` picks curves by their labels, which may hold `*` and `?`. `ax` is Matplotlib axes to draw on.
    """
    with new_axes(output, title, ax) as (figure, axes):
        curves = chosen_curves(results, labels, rate, per_dimension)
        by_decoder: dict[str, dict[str, str]] = {}  # A decoder's estimates continue its sampled curve.
        for number, curve in enumerate(curves, len(axes.lines)):
            style = {"color": COLOURS[number % len(COLOURS)], "marker": MARKERS[number % len(MARKERS)]}
            draw_points(axes, curve, **(by_decoder.get(curve.label, style) if curve.is_estimate else style))
            by_decoder[curve.label] = style
        frame_curves(axes, curves[0], per_dimension, rate)
        if bounds and rate == "word":
            kinds = {curve.channel for curve in curves} - {curve.channel for curve in curves if not curve.has_a_bound}
            dashes = itertools.cycle(["--", ":", "-.", (0, (6, 2, 1, 2, 1, 2))])
            for channel, linestyle in zip(sorted(kinds), dashes, strict=False):
                draw_bound(axes, channel, per_dimension, color="0.35", linestyle=linestyle)
        add_legend(axes, is_beside=ax is None)
    return figure


@contextmanager
def new_axes(
    output: PathLike | None, title: str | None, given: "Axes | None" = None
) -> Iterator[tuple["Figure", "Axes"]]:
    """A figure to draw on, saved to `output` at the end. It touches none of pyplot's global state."""
    kind = None if output is None else Path(output).suffix.lower().removeprefix(".")
    if kind is not None and kind not in _FORMATS:
        raise ValueError(f"cannot tell a picture format from {str(output)!r}: end it in .png, .svg or .pdf")
    from matplotlib import rc_context
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    if given is not None and not isinstance(given, Axes):
        raise TypeError(f"ax must be Matplotlib axes, not {given!r:.60}")
    # Publishers refuse the default Type 3 fonts.
    with rc_context({"pdf.fonttype": 42} if given else {"pdf.fonttype": 42, "font.size": 9}):
        axes = given or Figure(figsize=(6.8, 4.0), layout="constrained").subplots()
        figure: Any = axes.figure.figure  # The whole, if the axes are in a subfigure.
        if not given:
            axes.grid(which="major", color="0.85", linewidth=0.6)
            axes.grid(which="minor", color="0.94", linewidth=0.4)
            axes.set_axisbelow(True)
        if title:
            axes.set_title(title, parse_math=False)
        yield figure, axes
        if output is not None:
            with replacing(output) as file:
                figure.savefig(file, format=kind, dpi=170)


def draw_points(axes: "Axes", curve: Curve, **style: Any) -> None:
    """One curve, with its intervals and its upper limits."""
    seen, colour = ~np.isnan(curve.rates), style["color"]
    usual: dict[str, Any] = {"label": curve.name, "markersize": 4, "linewidth": 1.2}
    usual |= {"linestyle": "--", "markerfacecolor": "white"} if curve.is_estimate else {}
    axes.set_autoscale_on(True)
    axes.plot(curve.levels[seen], curve.rates[seen], **(usual | style))
    axes.vlines(curve.levels[seen], curve.lows[seen], curve.highs[seen], color=colour, linewidth=0.9)
    axes.scatter(curve.levels[~seen], curve.highs[~seen], marker="v", s=28, facecolors="none", edgecolors=colour)


def frame_curves(axes: "Axes", example: Curve, per_dimension: bool, rate: str = "word") -> None:
    """Names the axes, and fixes their limits around the curves so that bounds do not stretch them."""
    axes.set_yscale("log")
    axes.set_xlabel(f"{AXIS_NAMES[example.channel.axis]} (dB)")
    axes.set_ylabel(f"{rate if example.channel.bits_per_word else 'point'} error rate{' / n' * per_dimension}")
    axes.autoscale_view()
    axes.set_autoscale_on(False)


def draw_bound(axes: "Axes", channel: Channel, per_dimension: bool, **style: Any) -> None:
    """The lower bound that goes with a curve."""
    from barneswall import bounds

    n, levels = channel.dimension, np.linspace(*axes.get_xlim(), 200)
    if channel.axis == "vnr":
        name, rates = f"sphere bound, n = {n}", bounds.sphere_bound(n, levels)
    else:
        bits = channel.bits_per_word / n
        snr_db = levels + 10 * math.log10(snr_per_level(channel.axis, bits))
        name, rates = f"lattice code bound, n = {n}, {bits:g} bits", bounds.lattice_code_bound(n, bits, snr_db)
    if name not in [line.get_label() for line in axes.lines] or "gid" in style:
        axes.plot(levels, rates / (n if per_dimension else 1), **{"label": name, "linewidth": 1, **style})


def add_legend(axes: "Axes", is_beside: bool = True) -> None:
    """A legend of the named lines, in which every label stays plain text."""
    lines = [line for line in axes.get_lines() if line.get_gid() != UNNAMED]
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1.01, 1), "frameon": False} if is_beside else {}
    if not is_beside:  # The user's own lines that have no label.
        lines = [line for line in lines if not re.fullmatch(r"_child\d+", str(line.get_label()))]
    legend = axes.legend(lines, ["-"] * len(lines), fontsize=8, **place)
    for text, line in zip(legend.get_texts(), lines, strict=True):  # `legend` would drop a leading underscore.
        text.set(text=textwrap.fill(str(line.get_label()), 36), parse_math=False)
