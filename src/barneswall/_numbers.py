"""From whatever a user passes as numbers to a NumPy array."""

import numbers
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

_MAX_AXES = 64  # NumPy's own limit. It also ends the walk through a list that holds itself.


def as_numbers(values: ArrayLike, name: str) -> NDArray[Any]:
    """`values` as a numeric array, without a copy where it is one already."""
    if type(values) is np.ndarray and values.dtype.kind in "fiubc":
        return values
    plain = _unwrapped(values, name, ())
    try:
        array = np.asarray(plain)
    except ValueError as error:
        raise ValueError(f"{name} is not a rectangular array of numbers: {_ragged(values) or error}") from None
    if array.dtype.kind == "O":
        return _from_objects(array, name)
    if not np.can_cast(array.dtype, np.clongdouble):  # Also true of types from other packages, such as bfloat16.
        raise TypeError(f"{name} must hold numbers, but its type is {array.dtype}")
    return array


def array_place(name: str, leading: tuple[int, ...], row: int, column: int | None) -> str:
    """Words for row number `row`, or a value in it, of an array with these leading axes."""
    index = tuple(map(int, np.unravel_index(row, leading))) if len(leading) > 1 else row
    return f"row {index} of {name}" + ("" if column is None else f", column {column},")


def _unwrapped(values: Any, name: str, index: tuple[int, ...]) -> Any:
    """NumPy drops the mask of a row in a list, and fails on some of PyTorch's tensors. This sees to both."""
    if isinstance(values, list | tuple) and len(index) < _MAX_AXES:
        if not values or isinstance(values[0], numbers.Number):
            return values
        return [_unwrapped(item, name, (*index, i)) for i, item in enumerate(values)]
    if np.ma.is_masked(values) and isinstance(values, np.ma.MaskedArray):
        index += tuple(map(int, np.argwhere(np.ma.getmaskarray(values))[0]))
        raise ValueError(f"{name} has masked entries, the first at {list(index)}: fill them or drop their rows")
    if hasattr(values, "detach") and hasattr(values, "numpy"):
        try:
            return values.numpy(force=True)
        except TypeError:  # NumPy lacks the type.
            return values.double().numpy(force=True)
    return values


def _from_objects(array: NDArray[Any], name: str) -> NDArray[Any]:
    is_complex = False
    for position, value in enumerate(array.flat):
        is_complex |= isinstance(value, complex | np.complexfloating)
        try:
            complex(None if isinstance(value, str | bytes) or value is np.ma.masked else value)  # type: ignore[arg-type]
        except OverflowError:
            raise ValueError(f"{_place(array, name, position)} is an integer too large for float64") from None
        except (TypeError, ValueError):
            raise TypeError(f"{name} must hold numbers, but {_place(array, name, position)} is {value!r:.40}") from None
    try:
        return array.astype(np.complex128 if is_complex else np.float64)
    except TypeError:  # Another package's complex numbers.
        return array.astype(np.complex128)


def _place(array: NDArray[Any], name: str, position: int) -> str:
    return array_place(name, array.shape[:-1], *divmod(position, array.shape[-1])) if array.ndim else name


def _ragged(values: Any) -> str | None:
    try:
        lengths = [len(row) for row in values]
    except TypeError:
        return None
    for index, length in enumerate(lengths):
        if length != lengths[0]:
            return f"row {index} has {length} values, but row 0 has {lengths[0]}"
    return None
