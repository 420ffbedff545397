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
from barneswall._decoders.base import BatchDecoder
from barneswall._lattice import BarnesWall
from barneswall._vector_files.account import Account
from barneswall._vector_files.file_bytes import display_name, open_vectors
from barneswall._vector_files.outputs import Writer, write_points
from barneswall._vector_files.shapes import shaped
from barneswall._vector_files.vectors import Hints, Vectors, shifted


def decode(
    file: Annotated[str, typer.Argument(metavar="[FILE]", help="Text, .npy, .npz or .mat; - is standard input.")] = "-",
    output: Annotated[
        Path | None,
        typer.Option(
            "-o", "--output", metavar="FILE", help="A .npy, .mat, .csv or text file. Default: standard output."
        ),
    ] = None,
    decoder: options.DecoderName = "default",
    dimension: Annotated[
        int | None, typer.Option("-n", "--dimension", metavar="N", help="Default: the rows' width.")
    ] = None,
    rotated: options.Rotated = False,
    scale: options.Scale = 1.0,
    threads: options.Threads = None,
    transpose: Annotated[bool, typer.Option("--transpose", help="The vectors are the file's columns.")] = False,
    columns: Annotated[str | None, typer.Option(metavar="LIST", help="Read only these: 3-6, or names, as I,Q.")] = None,
    blocks: Annotated[
        bool, typer.Option("--blocks", help="Cut a stream or wide rows into vectors of -n values.")
    ] = False,
    raw: Annotated[
        str | None, typer.Option(metavar="TYPE", help="The file is bare samples, such as complex64.")
    ] = None,
    variable: Annotated[
        str | None, typer.Option(metavar="NAME", help="The array in a .mat, .npz or Octave file.")
    ] = None,
    decimal: Annotated[
        Literal[".", ","] | None, typer.Option(metavar="MARK", help="Text: the decimal mark, . or ,")
    ] = None,
    header: Annotated[bool | None, typer.Option(help="Text: whether the first row of numbers is a header.")] = None,
    index: Annotated[bool | None, typer.Option(help="Text: whether the first column only names the rows.")] = None,
    quiet: Annotated[bool, typer.Option("-q", "--quiet", help="Do not say what was read, nor show progress.")] = False,
) -> None:
    """Decode each vector in a file to a lattice point.

    It first says on standard error what it has understood of the file.

    \b
    Example:
      barneswall decode received.csv --transpose -o points.npy
    """
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # A reader such as `head` may leave early.
    hints = Hints(dimension, variable, raw, decimal, header, index, columns, transpose, blocks)
    account, threads = Account(), _checks.threads(threads)
    understood: list[str] = []

    def tell() -> None:
        if (news := [*understood, *account.news()]) and not quiet:
            print(f"barneswall: {display_name(file)}: {'; '.join(news)}", file=sys.stderr)
        understood.clear()

    with ExitStack() as stack:
        stack.callback(tell)  # What was understood before a failure, or set aside after the start.
        vectors = stack.enter_context(open_vectors(file, hints, account))
        understood[:] = [
            _counted(vectors.count, "row") + f" of {vectors.width} {'complex ' * vectors.is_complex}values"
        ]
        vectors = shaped(vectors, hints, account)
        lattice = BarnesWall(vectors.width * (1 + vectors.is_complex), rotated, scale)
        understood[:] = [
            _counted(vectors.count, "vector") + f" of {lattice}" + ", as complex numbers" * vectors.is_complex
        ]
        chosen = options.make_decoder(decoder, lattice)
        tell()
        write = stack.enter_context(write_points(output, vectors))
        meter = stack.enter_context(Meter(enabled=not quiet and not (output is None and sys.stdout.isatty())))
        _decode_all(vectors, chosen, threads, write, meter)


def _counted(count: int | None, noun: str) -> str:
    return f"{noun}s" if count is None else f"{count} {noun}{'s' * (count != 1)}"


def _decode_all(vectors: Vectors, decoder: BatchDecoder, threads: int | None, write: Writer, meter: Meter) -> None:
    lattice, done, size = decoder.lattice, 0, 1
    for chunk in vectors.chunks:
        Batch(chunk.rows, lattice.dimension, lattice, namer=chunk.place).check_all(lattice.scale)
        start = 0
        while start < len(chunk.rows):  # In pieces of about a second, so that a slow decoder shows progress.
            began, rows = time.monotonic(), chunk.rows[start : start + size]
            batch = Batch(rows, lattice.dimension, lattice, namer=shifted(chunk.place, start))
            write(decoder._decode_batch(batch, threads))
            start, done = start + len(rows), done + len(rows)
            size = min(2 * size, 2**20) if time.monotonic() < began + 1 else size
            meter.show(f"decoded {done:,} vectors", chunk.fraction(start))
