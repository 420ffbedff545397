"""Writing decoded points, in the format that the file's name asks for."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any, BinaryIO, cast

import numpy as np

from barneswall._arrays import Array
from barneswall._files import replacing
from barneswall._vector_files.vectors import Vectors

Writer = Callable[[Array], object]

_UNWRITABLE = (".npz", ".xlsx", ".xls", ".ods", ".gz", ".zip", ".h5", ".pkl", ".json", ".parquet")


@contextmanager
def write_points(path: Path | None, like: Vectors) -> Iterator[Writer]:
    """A function to call with each batch of rows. A file appears only once all of them are in it."""
    suffix = path.suffix.lower() if path else ""
    if suffix in _UNWRITABLE:
        raise ValueError(f"cannot write {suffix} files: end the name in .npy, .mat, .csv or .txt")
    dtype = np.dtype(("FD" if like.is_complex else "fd")[not like.is_single_precision])
    with nullcontext(sys.stdout.buffer) if path is None or str(path) == "-" else replacing(path) as file:
        if suffix == ".npy":
            yield from _npy(file, like, dtype)
        elif suffix == ".mat":
            yield from _mat(file, like, dtype)
        else:
            yield lambda rows: file.write(_as_text(rows, {".csv": ",", ".tsv": "\t"}.get(suffix, " ")))
        file.flush()


def _npy(file: BinaryIO, like: Vectors, dtype: np.dtype[Any]) -> Iterator[Writer]:
    def write_header(shape: tuple[int, ...]) -> None:
        np.lib.format.write_array_header_1_0(file, {"descr": dtype.str, "fortran_order": False, "shape": shape})

    write_header(like.shape or (0, like.width))
    start = file.tell()
    yield lambda rows: file.write(rows.data)
    if like.shape is None:  # Only now is the number of rows known. NumPy pads a header so that it can grow.
        count = (file.tell() - start) // (like.width * dtype.itemsize)
        file.seek(0)
        write_header((count, like.width))


def _mat(file: BinaryIO, like: Vectors, dtype: np.dtype[Any]) -> Iterator[Writer]:
    from scipy.io import savemat

    batches = [np.empty((0, like.width), dtype)]
    held = 0

    def hold(rows: Array) -> None:
        nonlocal held
        if (held := held + rows.nbytes) >= 2**31:
            raise ValueError("a variable in a .mat file is limited to 2 GiB: write .npy or text")
        batches.append(rows)

    yield hold
    savemat(cast(Any, file), {"x": np.vstack(batches).reshape(like.shape or (-1, like.width))})


def _as_text(rows: Array, delimiter: str) -> bytes:
    """With the digits that give each value back exactly."""
    values = rows.view(rows.real.dtype).ravel()
    code = ".9g" if values.dtype == np.float32 else ".17g"
    if np.abs(values).max() < 2**53 and (values == (integers := values.astype(np.int64))).all():
        code, values = "d", integers  # Several times as fast.
    cell = f"%{code}%+{code}j" if rows.dtype.kind == "c" else f"%{code}"
    return (((delimiter.join([cell] * rows.shape[1]) + "\n") * len(rows)) % tuple(values.tolist())).encode()
