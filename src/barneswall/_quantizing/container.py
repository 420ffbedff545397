"""The bytes around the coded values: format 1 of docs/compression.md."""

import math
import struct
import zlib
from dataclasses import dataclass
from typing import Any

import numpy as np

MAGIC, FORMAT_VERSION = b"BWLQ", 1
CHUNK_VALUES = 2**19
_CHECKSUM_BYTES = 4
_MAX_AXES = 64

# A type's code is its place here, so the list may only grow.
TYPE_NAMES = (
    *("bool", "int8", "int16", "int32", "int64", "uint8", "uint16", "uint32", "uint64"),
    *("float16", "float32", "float64", "complex64", "complex128", "longdouble", "clongdouble", "bfloat16"),
)
_BIG_ENDIAN = 0x80


class CompressedDataError(ValueError):
    """The bytes are not from `compress`, are cut or damaged, or are of a later format."""


def damaged(cause: str) -> CompressedDataError:
    return CompressedDataError(f"the compressed data is damaged: {cause}")


@dataclass(frozen=True)
class Header:
    """`is_exact` says that the body is the array's own bytes, and not chunks."""

    dtype: np.dtype[Any]
    shape: tuple[int, ...]
    is_exact: bool

    @property
    def reals(self) -> int:
        return math.prod(self.shape) * (2 if self.dtype.kind == "c" else 1)


def varints(*numbers: int) -> bytes:
    """Seven bits to a byte, lowest first. The top bit says that more follow."""
    out = bytearray()
    for number in numbers:
        while number >= 0x80:
            out.append(number & 0x7F | 0x80)
            number >>= 7
        out.append(number)
    return bytes(out)


class Reader:
    """Never reads past the end, so nothing that the bytes claim is allocated before it is seen to be there."""

    def __init__(self, data: memoryview) -> None:
        self._data = data

    def __len__(self) -> int:
        return len(self._data)

    def take(self, count: int) -> memoryview:
        if count > len(self):
            raise damaged(f"it claims {count} more bytes where {len(self)} are left")
        taken, self._data = self._data[:count], self._data[count:]
        return taken

    def varint(self, most: int = 2**63 - 1) -> int:
        number = 0
        for shift in range(0, 70, 7):
            byte = self.take(1)[0]
            number |= (byte & 0x7F) << shift
            if byte < 0x80 and number <= most:
                return number
            if byte < 0x80:
                break
        raise damaged(f"it claims a number above {most}")

    def real(self) -> float:
        [value] = struct.unpack("<d", self.take(8))
        if not math.isfinite(value):
            raise damaged("a scale or a centre is not finite")
        return float(value)


def type_code(dtype: np.dtype[Any]) -> int:
    name = {"g": "longdouble", "G": "clongdouble"}.get(dtype.char, dtype.name)
    if name not in TYPE_NAMES:
        raise TypeError(f"an array of {dtype} cannot be compressed: convert it to float32")
    return TYPE_NAMES.index(name) | _BIG_ENDIAN * dtype.str.startswith(">")


def sealed(header: Header, body: list[bytes]) -> bytes:
    start = MAGIC + bytes([FORMAT_VERSION, type_code(header.dtype), header.is_exact])
    parts = [start + varints(len(header.shape), *header.shape), *body]
    checksum = 0
    for part in parts:
        checksum = zlib.crc32(part, checksum)
    return b"".join([*parts, checksum.to_bytes(_CHECKSUM_BYTES, "little")])


def opened(data: memoryview) -> tuple[Header, Reader]:
    """The header, and a reader at the start of the body."""
    if data[: len(MAGIC)] != MAGIC[: len(data)]:
        raise CompressedDataError(f"the data is not from barneswall.compress: it does not start with {MAGIC!r}")
    if len(data) > len(MAGIC) and (version := data[len(MAGIC)]) != FORMAT_VERSION:
        raise CompressedDataError(
            f"the data is damaged, or has format {version} while this barneswall reads {FORMAT_VERSION}: upgrade it"
        )
    content, checksum = data[:-_CHECKSUM_BYTES], data[-_CHECKSUM_BYTES:]
    if len(content) <= len(MAGIC) or zlib.crc32(content) != int.from_bytes(checksum, "little"):
        raise CompressedDataError("the compressed data is cut short or damaged: its checksum does not match")
    reader = Reader(content[len(MAGIC) + 1 :])
    dtype, is_exact = _type_of(reader.take(1)[0]), bool(reader.varint(1))
    shape = tuple(reader.varint() for _ in range(reader.varint(_MAX_AXES)))
    if math.prod(filter(None, shape)) * dtype.itemsize >= 2**63:
        raise damaged(f"it claims the shape {shape}")
    return Header(dtype, shape, is_exact), reader


def _type_of(code: int) -> np.dtype[Any]:
    if code & ~_BIG_ENDIAN >= len(TYPE_NAMES):
        raise damaged(f"there is no type number {code}")
    name = TYPE_NAMES[code & ~_BIG_ENDIAN]
    if name != "bfloat16":
        return np.dtype(np.dtype(name).str.replace("<", ">") if code & _BIG_ENDIAN else name)
    try:
        import ml_dtypes
    except ImportError:
        raise ImportError("the array is of bfloat16, which NumPy lacks: install ml_dtypes") from None
    dtype: np.dtype[Any] = np.dtype(ml_dtypes.bfloat16)
    return dtype
