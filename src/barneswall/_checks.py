"""Checks of scalar arguments, with errors that name the argument."""

import math
import numbers
import operator
from typing import Any

import numpy as np

MAX_THREADS = 1024


def integer(name: str, value: Any, low: int, high: int | None = None) -> int:
    """`value` as an int in [low, high]. NumPy integers pass; bools and floats do not."""
    if type(value) is not int and (isinstance(value, bool) or not isinstance(value, numbers.Integral)):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    number = operator.index(value)
    if number < low or (high is not None and number > high):
        allowed = f"at least {low}" if high is None else f"between {low} and {high}"
        raise ValueError(f"{name} must be {allowed}, not {number}")
    return number


def real(name: str, value: Any) -> float:
    """`value` as a finite float."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a real number, not {value!r}")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise ValueError(f"{name} must be finite, not {number}")
    return number


def positive(name: str, value: Any) -> float:
    """`value` as a finite float above 0."""
    if real(name, value) <= 0:
        raise ValueError(f"{name} must be positive, not {value}")
    return float(value)


def label(value: Any) -> str:
    """A curve's name, without spaces around it."""
    if not isinstance(value, str) or not value.isprintable() or not 0 < len(value.strip()) <= 200:
        raise ValueError(f"a label must be one line of 1 to 200 printable characters, not {value!r}")
    return value.strip()


def probability(name: str, value: Any) -> float:
    """`value` as a float strictly between 0 and 1."""
    if not 0 < real(name, value) < 1:
        raise ValueError(f"{name} must be above 0 and below 1, not {value}")
    return float(value)


def boolean(name: str, value: Any) -> bool:
    """`value` as a bool. Other things that are merely truthy are more likely a misplaced argument."""
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def threads(value: Any) -> int | None:
    """A `threads` argument: a count, or None for the default."""
    return None if value is None else integer("threads", value, 1, MAX_THREADS)
