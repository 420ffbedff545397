"""Options that several commands share, and the parsing of their text."""

import inspect
import re
from collections.abc import Callable
from fractions import Fraction
from typing import Annotated

import typer

import barneswall as bw
from barneswall._decoders.base import BatchDecoder

_DECODERS: dict[str, Callable[..., BatchDecoder]] = {
    "default": bw.default_decoder,
    "quantizer": bw.default_quantizer,
    "exact": bw.ExactDecoder,
    "ensemble": bw.EnsembleDecoder,
    "bounded": bw.BoundedDecoder,
    "list": bw.ListDecoder,
    "double-sided": bw.DoubleSidedDecoder,
    "parallel": bw.reference.ParallelDecoder,
    "sequential": bw.reference.SequentialDecoder,
    "grigorescu-peikert": bw.reference.GrigorescuPeikertDecoder,
}
_MAX_LEVELS = 1000

DECODER_HELP = f"One of {', '.join(_DECODERS)}. Settings follow a colon: list:delta=3/8,list_size=20."

Dimension = Annotated[int, typer.Option("-n", "--dimension", help="The lattice's dimension: 2, 4, ... 4096.")]
DecoderName = Annotated[str, typer.Option(help=DECODER_HELP)]
Rotated = Annotated[bool, typer.Option("--rotated", help="Use the rotated lattice RBW.")]
Seed = Annotated[int, typer.Option(help="Fixes the random numbers.")]
Threads = Annotated[int | None, typer.Option(help="Default: as `barneswall info` shows.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")]
ClusterTimeout = Annotated[float, typer.Option(metavar="SECONDS", help="How long to wait for a scheduler or worker.")]
DecoderNames = Annotated[list[str] | None, typer.Option(metavar="NAME", help=f"{DECODER_HELP} Repeat it to compare.")]
Scale = Annotated[float, typer.Option(metavar="NUMBER", help="Multiplies every lattice point.")]
Vnr = Annotated[
    list[str] | None,
    typer.Option(metavar="LEVELS", help="Distance to the Poltyrev limit in dB: 2.3, or 1.5,2,2.5, or first:last:step."),
]


def make_decoder(text: str, lattice: bw.BarnesWall) -> BatchDecoder:
    """The decoder that "name" or "name:setting=value,..." asks for."""
    name, _, rest = text.partition(":")
    make = _DECODERS.get(name.strip().lower().replace("_", "-"))
    if make is None:
        raise ValueError(f"there is no decoder named {name!r}: choose from {', '.join(_DECODERS)}")
    known = list(inspect.signature(make).parameters)[1:]
    settings: dict[str, float] = {}
    for item in filter(None, rest.split(",")):
        key, _, value = item.partition("=")
        if (key := key.strip().replace("-", "_")) not in known:
            raise ValueError(f"decoder {name} has no setting {key!r}: it has {', '.join(known) or 'none'}")
        number = _number(key, value)
        settings[key] = int(number) if number.denominator == 1 else float(number)
    return make(lattice, **settings)


def parse_levels(option: str, texts: list[str]) -> list[float]:
    """Levels from "2.3", "1.5,2,2.5" or "first:last:step", the last included."""
    levels: list[float] = []
    for item in [item for text in texts for item in text.split(",")]:
        numbers = [_number(option, part) for part in item.split(":")]
        if len(numbers) == 1:
            numbers += [numbers[0], Fraction(1)]
        if len(numbers) != 3 or numbers[2] == 0 or (numbers[1] - numbers[0]) / numbers[2] < 0:
            raise ValueError(f"{option} takes levels such as 2.3, or first:last:step such as 1.5:2.3:0.2, not {item!r}")
        first, last, step = numbers
        count = int((last - first) / step) + 1
        if len(levels) + count > _MAX_LEVELS:
            raise ValueError(f"{option} asks for more than {_MAX_LEVELS} levels: take a longer step")
        levels += [float(first + i * step) for i in range(count)]
    return levels


def whole(option: str, value: float | None) -> int | None:
    """A count that may be typed as 1e7."""
    if value is not None and not float(value).is_integer():
        raise ValueError(f"{option} must be a whole number, not {value}")
    return None if value is None else int(value)


def _number(name: str, text: str) -> Fraction:
    """Exactly, so that 1.5 + 4 * 0.2 is 2.3 and a seed keeps all its digits."""
    try:
        if re.search(r"[eE][+-]?\d{3}", text) or abs(number := Fraction(text)) > 2**64:
            raise ValueError
    except (ValueError, ZeroDivisionError):
        raise ValueError(f"{name} needs a number of ordinary size, not {text!r}") from None
    return number
