"""Opening a user's file: its first bytes, not its name, say what it is."""

import gzip
import io
import os
import re
import shutil
import stat
import sys
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, BinaryIO, cast

from barneswall._text import detect_encoding
from barneswall._vector_files.account import Account
from barneswall._vector_files.array_inputs import read_mat, read_npy, read_raw
from barneswall._vector_files.shapes import with_columns
from barneswall._vector_files.text_input import read_text
from barneswall._vector_files.text_octave import is_octave_text, lines_of_variable
from barneswall._vector_files.vectors import Hints, Vectors, chosen_variable

_HEAD_BYTES = 4096
_OTHER_KINDS = {
    (b"\xd0\xcf\x11\xe0",): "a workbook (.xls): save it as CSV or .npy",
    (b"\x1f\x8b", b"BZh", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"): "compressed twice, or not by gzip: unpack it first",
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): "a pickle, and those are never loaded: use numpy.save",
    (b"\x89HDF", b"MATLAB 7.3"): "HDF5 or MATLAB 7.3: save it with save(name, '-v7'), or as .npy",
}
_CONTROL_BYTES = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")

# Noisy numbers shrink some times over, never by this much; and a file that does could fill any disk or day.
_MAX_EXPANSION, _ALWAYS_UNPACKED_BYTES = 200, 2**22


def display_name(path: str) -> str:
    return "standard input" if path == "-" else path


@contextmanager
def open_vectors(path: str, hints: Hints, account: Account) -> Iterator[Vectors]:
    """The rows of numbers in a file, with the columns that were asked for; "-" is standard input."""
    if path == "-" and (sys.stdin is None or sys.stdin.isatty()):
        raise ValueError("name a file to decode, or pipe vectors to standard input")
    with ExitStack() as stack:
        file = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
        yield _Opener(display_name(path), hints, account, stack).open(file)


class _Opener:
    def __init__(self, name: str, hints: Hints, account: Account, stack: ExitStack) -> None:
        self._name, self._hints, self._account, self._stack = name, hints, account, stack

    def open(self, file: BinaryIO) -> Vectors:
        name, hints, status = self._name, self._hints, os.fstat(file.fileno())
        size = status.st_size if stat.S_ISREG(status.st_mode) else None
        source = _Rejoined(file.read(_HEAD_BYTES), file.read)

        def fraction(packed: _Rejoined = source) -> float | None:
            return packed.taken / size if size else None

        # Raw samples may start with any bytes, so there the name must agree.
        if source.head.startswith(b"\x1f\x8b\x08") and (hints.raw_type is None or name.endswith((".gz", " input"))):
            packed = source
            source = self._unpacked(gzip.GzipFile(fileobj=packed).read, lambda: packed.taken)
        whole = file if size is not None and source.rest == file.read else None
        if hints.raw_type is not None:
            if source.head.startswith(b"\x93NUMPY"):
                raise ValueError(f"{name} is a .npy file, which says its own type: leave out --raw")
            samples = cast(BinaryIO, io.BufferedReader(source))
            return with_columns(read_raw(samples, name, hints.raw_type, size if whole else None), hints, self._account)
        if arrays := self._arrays(source, whole):
            return with_columns(arrays, hints, self._account)
        return self._text(source, whole, fraction)

    def _arrays(self, source: "_Rejoined", whole: BinaryIO | None) -> Vectors | None:
        name, head = self._name, source.head
        for marks, advice in _OTHER_KINDS.items():
            if head.startswith(marks):
                raise ValueError(f"{name} is {advice}")
        if head.startswith(b"\x93NUMPY"):
            self._refuse_a_variable()
            return read_npy(self._seekable(source, whole), name)
        if head.startswith(b"PK\x03\x04"):
            return self._npz(self._seekable(source, whole))
        if head[124:128] in (b"\0\1IM", b"\1\0MI") or (name.lower().endswith(".mat") and b"\0" in head[:4]):
            return read_mat(self._seekable(source, whole), name, self._hints.variable, self._account)
        return None

    def _npz(self, file: BinaryIO) -> Vectors:
        try:
            archive = self._stack.enter_context(zipfile.ZipFile(file))
            members = {entry.filename[:-4]: entry for entry in archive.infolist() if entry.filename.endswith(".npy")}
            if not members:
                raise zipfile.BadZipFile("it holds no arrays")
            arrays = [key for key, entry in members.items() if b"'shape': ()" not in archive.open(entry).read(256)]
            variable = chosen_variable(arrays, self._hints.variable, self._name)
            member = self._stack.enter_context(archive.open(members[variable]))
        except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError) as error:
            raise ValueError(
                f"{self._name} is a workbook or an archive, and not a readable .npz ({error}): save it as CSV or .npy"
            ) from None
        self._account.note(f"read the variable {variable}")
        packed = min(members[variable].compress_size, os.fstat(file.fileno()).st_size)
        return read_npy(self._seekable(self._unpacked(member.read, lambda: packed), None), self._name)

    def _text(self, source: "_Rejoined", whole: BinaryIO | None, fraction: Callable[[], float | None]) -> Vectors:
        head = source.head
        encoding, mark = detect_encoding(head)
        is_utf8 = encoding == "utf-8"
        odd = len(_CONTROL_BYTES.findall(head)) + is_utf8 * sum(byte > 127 for byte in head) / 4
        if (is_utf8 and (b"\0" in head or (odd > len(head) / 12 and not _is_utf8(head)))) or not (
            is_utf8 or mark or head[:64].decode(encoding, "replace").isascii()
        ):
            raise ValueError(
                f"{self._name} is binary, and not text, .npy, .npz or .mat: if it holds bare samples, give their "
                "type and the dimension, such as --raw complex64 -n 64"
            )
        errors = "surrogateescape" if is_utf8 else "replace"
        if is_octave_text(head[mark:].decode(encoding, errors)):
            text = io.TextIOWrapper(self._seekable(source, whole), encoding, errors)
            self._stack.callback(text.detach)
            span = lines_of_variable(text, self._hints.variable, self._name, self._account)
            return read_text(text, self._name, self._hints, self._account, lambda: None, span)
        self._refuse_a_variable()
        source.read(mark)
        text = io.TextIOWrapper(io.BufferedReader(source), encoding, errors)
        return read_text(text, self._name, self._hints, self._account, fraction)

    def _refuse_a_variable(self) -> None:
        if self._hints.variable is not None:
            raise ValueError(f"--variable is for .mat files, .npz files and Octave's, and {self._name} is none of them")

    def _unpacked(self, read: Callable[[int], bytes], packed_bytes: Callable[[], int]) -> "_Rejoined":
        unpacked_bytes = 0

        def checked(count: int) -> bytes:
            nonlocal unpacked_bytes
            try:
                data = read(count)
            except (gzip.BadGzipFile, zipfile.BadZipFile, zlib.error, EOFError) as error:
                raise ValueError(f"{self._name} is cut short or damaged: {error}") from None
            unpacked_bytes += len(data)
            if unpacked_bytes > max(_ALWAYS_UNPACKED_BYTES, _MAX_EXPANSION * packed_bytes()):
                raise ValueError(
                    f"{self._name} expands more than {_MAX_EXPANSION} times: if it is meant to, unpack it first"
                )
            return data

        return _Rejoined(checked(_HEAD_BYTES), checked)

    def _seekable(self, source: "_Rejoined", whole: BinaryIO | None) -> BinaryIO:
        if whole:
            whole.seek(-len(source.head), io.SEEK_CUR)
            return whole
        spool = self._stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        shutil.copyfileobj(source, spool)
        spool.seek(0)
        return spool


def _is_utf8(head: bytes) -> bool:
    return not _CONTROL_BYTES.search(head) and "\ufffd" not in head.decode("utf-8", "replace")[:-1]


class _Rejoined(io.RawIOBase):
    """Bytes already read, followed by the `rest` of their file, which may be a pipe."""

    def __init__(self, head: bytes, rest: Callable[[int], bytes]) -> None:
        self.head, self.rest, self.taken = head, rest, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self.head[self.taken : self.taken + len(buffer)] or self.rest(len(buffer))
        buffer[: len(data)] = data
        self.taken += len(data)
        return len(data)
