"""The list of commands, and the smallest of them."""

from typing import Annotated

import typer

import barneswall as bw
from barneswall import _native, _threads
from barneswall._cli import campaigns, options
from barneswall._cli.decode import decode
from barneswall._cli.display import Meter
from barneswall._cli.failure_rate import failure_rate

_BLOCK, _SECOND_MOMENT_OF_BLOCKS = 64, 0.0633  # Under the default quantizer.

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"barneswall {bw.__version__}")
        raise typer.Exit


@app.callback()
def _top(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Print the version.")] = False,
) -> None:
    """Fast decoders and simulations for the Barnes-Wall lattices."""


def info() -> None:
    """Print the version, the instruction set in use and the thread count with what set it."""
    usable = ", ".join(found.name for found in _native.usable_instruction_sets())
    print(f"barneswall {bw.__version__}")
    print(f"instruction set: {bw.instruction_set()} (usable here: {usable})")
    limits = _threads.limits()
    deciding = [name for name, count in limits.items() if count == min(limits.values())]
    print(f"threads: {min(limits.values())} (set by {' and '.join(deciding)})")


def second_moment(
    dimension: options.Dimension,
    decoder: options.DecoderName = "default",
    rotated: options.Rotated = False,
    samples: Annotated[float | None, typer.Option(help="Default: until the standard error is 0.05%.")] = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
) -> None:
    """Measure a lattice as a quantizer.

    It prints the normalized second moment on uniform targets. Here the default decoder is `quantizer`.

    \b
    Example:
      barneswall second-moment -n 64
    """
    lattice = bw.BarnesWall(dimension, rotated)
    quantizer = options.make_decoder("quantizer" if decoder == "default" else decoder, lattice)
    with Meter() as meter:
        meter.show(f"quantizing with {lattice}", None, milestone=True)
        found = bw.second_moment(
            quantizer,
            options.whole("--samples", samples),
            seed=seed,
            threads=threads,
            progress=lambda so_far: meter.show(f"{lattice}: {so_far.value:.5f} from {so_far.samples:,} samples", None),
        )
    print(f"normalized second moment of {lattice}: {found.value:.6f}")
    print(f"standard error: {found.standard_error:.6f} ({found.samples} samples)")
    print(f"gain over rounding: {found.gain_db:.3f} dB")
    if dimension > _BLOCK and found.value > _SECOND_MOMENT_OF_BLOCKS:
        print(f"blocks of {_BLOCK} do better ({_SECOND_MOMENT_OF_BLOCKS}): cut each row up, and use BW{_BLOCK}")


for _command in (
    decode,
    campaigns.simulate,
    failure_rate,
    campaigns.combine,
    campaigns.plot,
    campaigns.reproduce,
    second_moment,
    info,
):
    app.command()(_command)
