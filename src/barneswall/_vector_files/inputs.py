"""Opening a user's file: its first bytes, not its name, say what it is."""

import io
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, BinaryIO

from barneswall._text import detect_encoding
from barneswall._vector_files.array_inputs import read_mat, read_npy
from barneswall._vector_files.text_input import read_text
from barneswall._vector_files.text_layout import TextHints
from barneswall._vector_files.vectors import Vectors

_OTHER_KINDS = {
    (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"): "a workbook or an archive (.xlsx, .xls, .ods, .npz): save it as CSV or .npy",
    (b"\x1f\x8b", b"BZh", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"): "compressed: unpack it first",
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): "a pickle, and those are never loaded: use numpy.save",
    (b"\x89HDF", b"MATLAB 7.3"): "HDF5 or MATLAB 7.3: save it with save(name, '-v7'), or as .npy",
}


@contextmanager
def open_vectors(path: str, variable: str | None, hints: TextHints, dimension: int | None) -> Iterator[Vectors]:
    """The vectors in a .npy, .mat or text file; "-" is standard input."""
    if path == "-" and (sys.stdin is None or sys.stdin.isatty()):
        raise ValueError("name a file to decode, or pipe vectors to standard input")
    name = "standard input" if path == "-" else path
    with ExitStack() as stack:
        file: BinaryIO = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
        head = file.read(4096)
        for marks, advice in _OTHER_KINDS.items():
            if head.startswith(marks):
                raise ValueError(f"{name} is {advice}")
        is_npy = head.startswith(b"\x93NUMPY")
        is_mat = head[124:128] in (b"\0\1IM", b"\1\0MI") or (path.lower().endswith(".mat") and b"\0" in head[:4])
        if variable is not None and not is_mat:
            raise ValueError(f"--variable is for .mat files, and {name} is not one")

        if is_npy or is_mat:
            if file.seekable():
                file.seek(-len(head), io.SEEK_CUR)
            else:
                file = _spooled(head, file, stack.enter_context(tempfile.TemporaryFile()))
            yield read_npy(file, name, dimension) if is_npy else read_mat(file, name, variable, dimension)
            return
        encoding, mark = detect_encoding(head)
        if encoding == "utf-8" and b"\0" in head:
            raise ValueError(f"{name} is not text, .npy or .mat: it holds zero bytes")
        stream = _Rejoined(head[mark:], file)
        errors = "surrogateescape" if encoding == "utf-8" else "replace"
        yield read_text(
            io.TextIOWrapper(io.BufferedReader(stream), encoding, errors), name, hints, dimension, stream.fraction
        )


def _spooled(head: bytes, pipe: BinaryIO, spool: BinaryIO) -> BinaryIO:
    spool.write(head)
    shutil.copyfileobj(pipe, spool)
    spool.seek(0)
    return spool


class _Rejoined(io.RawIOBase):
    """Bytes already read, followed by the rest of their file, which may be a pipe."""

    def __init__(self, head: bytes, rest: BinaryIO) -> None:
        self._head, self._rest = io.BytesIO(head), rest
        self._size = os.fstat(rest.fileno()).st_size if rest.seekable() else 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._head.read(len(buffer)) or self._rest.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def fraction(self) -> float | None:
        return self._rest.tell() / self._size if self._size else None
