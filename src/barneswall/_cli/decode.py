"""The `decode` command."""

import signal
import sys
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated, Literal

import typer

from barneswall import _checks
from barneswall._arrays import Batch
from barneswall._cli import options
from barneswall._cli.display import Meter
from barneswall._lattice import BarnesWall, lattice_for_width
from barneswall._vector_files.inputs import open_vectors
from barneswall._vector_files.outputs import write_points
from barneswall._vector_files.text_layout import TextHints
from barneswall._vector_files.vectors import shifted


def decode(
    file: Annotated[str, typer.Argument(help="A .npy, .mat or text file of vectors; - is standard input.")] = "-",
    output: Annotated[
        Path | None, typer.Option("-o", "--output", help="A .npy, .mat, .csv or text file. Default: standard output.")
    ] = None,
    decoder: options.DecoderName = "default",
    dimension: Annotated[int | None, typer.Option("-n", "--dimension", help="Default: the rows' width.")] = None,
    rotated: options.Rotated = False,
    scale: Annotated[float, typer.Option(help="Multiplies every lattice point.")] = 1.0,
    threads: options.Threads = None,
    variable: Annotated[str | None, typer.Option(help="The variable to read from a .mat file.")] = None,
    decimal: Annotated[Literal[".", ","] | None, typer.Option(help="Text: the decimal mark.")] = None,
    header: Annotated[bool | None, typer.Option(help="Text: whether the first row of numbers is a header.")] = None,
    index: Annotated[bool | None, typer.Option(help="Text: whether the first column only names the rows.")] = None,
) -> None:
    """Decode each vector in a file to a lattice point."""
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # A reader such as `head` may leave early.
    to_terminal = output is None and sys.stdout.isatty()
    with ExitStack() as stack:
        vectors = stack.enter_context(open_vectors(file, variable, TextHints(decimal, header, index), dimension))
        n = lattice_for_width(vectors.width, vectors.is_complex, vectors.name).dimension
        if dimension not in (None, n):
            raise ValueError(f"{vectors.name} has {n} real values per row, but -n asks for {dimension}")
        chosen = options.make_decoder(decoder, BarnesWall(n, rotated, scale))
        threads = _checks.threads(threads)

        write = stack.enter_context(write_points(output, vectors))
        meter = stack.enter_context(Meter(enabled=not to_terminal))
        done, size = 0, 1
        for chunk in vectors.chunks:
            Batch(chunk.rows, n, chosen.lattice, namer=chunk.place).check_all(scale)
            start = 0
            while start < len(chunk.rows):  # In pieces of about a second, so that a slow decoder shows progress.
                began, rows = time.monotonic(), chunk.rows[start : start + size]
                write(chosen._decode_batch(Batch(rows, n, chosen.lattice, namer=shifted(chunk.place, start)), threads))
                start, done = start + len(rows), done + len(rows)
                size = min(2 * size, 2**20) if time.monotonic() < began + 1 else size
                meter.show(f"decoded {done:,} vectors", chunk.fraction(start))
    for note in vectors.notes:
        print(f"barneswall: {vectors.name}: {note}", file=sys.stderr)
