"""Progress on standard error, and tables on standard output."""

import sys
import time
from collections.abc import Iterable, Sequence
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from barneswall._results.axes import AXIS_NAMES
from barneswall._results.curves import curve_names, group_curves
from barneswall._results.result import Result

_LOG_SECONDS = 10


class Meter:
    """A bar on a terminal; in a log, a plain line now and then."""

    def __init__(self, enabled: bool = True) -> None:
        self._enabled, self._logged_at = enabled, time.monotonic()
        columns = TextColumn("{task.description}", markup=False), BarColumn(20), TimeElapsedColumn()
        self._bar = Progress(
            *columns, console=Console(stderr=True), transient=True, redirect_stdout=False, redirect_stderr=False
        )
        self._task = self._bar.add_task("", total=None)
        self._is_live = enabled and sys.stderr.isatty()

    def __enter__(self) -> Self:
        if self._is_live:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._is_live:
            self._bar.stop()

    def show(self, text: str, fraction: float | None, milestone: bool = False) -> None:
        """Updates the bar. A log gets every `milestone`, and other updates only rarely."""
        if self._is_live:
            total = None if fraction is None else 100
            self._bar.update(self._task, description=text, total=total, completed=min(fraction or 0, 0.999) * 100)
        elif self._enabled and (milestone or time.monotonic() > self._logged_at + _LOG_SECONDS):
            self._logged_at = time.monotonic()
            print(text, file=sys.stderr)

    def show_result(self, result: Result, fraction: float | None = None) -> None:
        """Shows a running total."""
        text = f"{result.label} at {result.level_db:g} dB: {result.errors:,} errors in {result.trials:,} trials"
        self.show(text, fraction, milestone=result.stopped_by != "unfinished")


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]], justify_right: bool = True) -> None:
    """Aligned columns that are never cut short or wrapped, whatever the terminal's width."""
    table = Table(box=None, pad_edge=False)
    for name in header:
        table.add_column(name, justify="right" if justify_right else "left", no_wrap=True)
    for row in rows:
        table.add_row(*map(Text, row))
    Console(width=2000).print(table)


def print_results(results: Iterable[Result]) -> None:
    """One table for each curve."""
    curves = group_curves(results)
    for number, (curve, name) in enumerate(zip(curves, curve_names(curves), strict=True)):
        is_code = curve[0].bits_per_word is not None
        header = [
            f"{AXIS_NAMES[curve[0].axis]} dB",
            "trials",
            "errors",
            "ML errors",
            "word rate" if is_code else "rate",
        ]
        header += ["95% interval", "rate/n", *(["symbol rate", "bit rate"] * is_code), "vectors/s", "stop"]
        print("\n" * (number > 0) + name)
        print_table(header, map(_row, curve))


def _row(result: Result) -> list[str]:
    low, high = result.interval()
    rates = [result.rate, result.rate_per_dimension]
    # A word without errors has none in its symbols or bits, so the word's upper limit holds for them too.
    limits = [high, high / result.dimension]
    if result.bits_per_word is not None:
        rates, limits = [*rates, result.symbol_error_rate, result.bit_error_rate], [*limits, high, high]
    shown = [f"<{limit:.2e}" if rate is None else f"{rate:.2e}" for rate, limit in zip(rates, limits, strict=True)]
    counts = [f"{result.level_db:g}", str(result.trials), str(result.errors), str(result.ml_errors)]
    speed = result.vectors_per_second
    return [
        *counts,
        shown[0],
        f"{low:.1e}..{high:.1e}",
        *shown[1:],
        f"{speed:.{0 if speed > 99 else 1}f}",
        result.stopped_by,
    ]
