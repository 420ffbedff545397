"""Finding the quantizer's step that just meets a limit on the size or on the error."""

import math
from collections.abc import Callable
from typing import TypeVar

_Outcome = TypeVar("_Outcome")

_LOG_STEPS = (-1070.0, 1024.0)  # What a float can be, and infinity, in base-2 logarithms.
_RESOLUTION = 1e-3  # Of the logarithm: 0.006 dB.
_LONGEST_FIRST_MOVE = 4.0


def search(
    attempt: Callable[[float], tuple[float, _Outcome]], start: float, relief: int, aim: float, tolerance: float
) -> tuple[float, _Outcome | None]:
    """The logarithm of a step whose excess is between -`tolerance` and 0, and its outcome; or else the nearest below.

    `attempt` takes such a logarithm, and gives the excess in bits. That falls by about 1 when the logarithm moves
    by `relief`, which is 1 or -1. Each try aims at an excess of -`aim`. The outcome is None if no step will do.
    """
    fitting: tuple[float, _Outcome] | None = None
    failing, at, reach, tries = None, start, _LONGEST_FIRST_MOVE, 0
    while True:
        excess, outcome = attempt(at)
        tries += 1
        if excess <= 0:
            fitting = at, outcome
        else:
            failing = at
        if fitting and (-tolerance <= excess <= 0 or (failing is not None and abs(fitting[0] - failing) < _RESOLUTION)):
            return fitting
        move = relief * (excess + aim)
        if fitting and failing is not None:
            low, high = sorted([fitting[0], failing])
            at = at + move if tries % 4 and low < at + move < high else (low + high) / 2
        else:  # Where the slope is far flatter than 1, as at low rates, the moves must grow.
            length = min(abs(move) * 2 ** max(0, tries - 2), reach)
            moved = min(max(at + math.copysign(length, move), _LOG_STEPS[0]), _LOG_STEPS[1])
            if moved == at:
                return fitting or (at, None)
            at, reach = moved, 2 * reach
