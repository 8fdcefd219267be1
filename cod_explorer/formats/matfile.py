"""Looks over the tags of a .mat file before SciPy reads it: SciPy trusts them, and a wrong one crashes it.

A file of version 4 has no tags, and gives no elements here.
"""

import io
import math
import struct
import zlib
from collections.abc import Iterator
from typing import IO, NamedTuple

from cod_explorer.model.core import limits, progress

_MATRIX, _COMPRESSED, _COMPLEX = 14, 15, 0x800
_CELL, _TEXT = 1, 4
_PLAIN_CLASSES = {_TEXT, *range(6, 16)}  # text, and full numeric arrays
_MAX_NAME = 200  # characters
_DATA_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}


class _Element(NamedTuple):
    order: str
    start: int  # just past its tag
    packed: int  # its length in the file, if it is compressed
    length: int


def _elements(file: IO[bytes], size: int) -> Iterator[_Element]:
    """Yield the place and the unpacked length of each variable in the file.

    A file of version 5 has a header of 128 bytes that ends in its byte order, and then elements with tags of 8.
    """
    file.seek(0)
    head, start = file.read(128), 136
    order = "<" if head[126:] == b"IM" else ">"
    while 0 not in head[:4] and start <= size:
        file.seek(start - 8)
        kind, length = struct.unpack(f"{order}II", file.read(8))
        if kind == _COMPRESSED:
            tag = zlib.decompressobj().decompress(file.read(1024), 8)
            yield _Element(order, start, length, struct.unpack(f"{order}II", tag)[1])
        else:
            yield _Element(order, start, 0, length)
        start += length + 8
    file.seek(0)


def unpacked_size(file: IO[bytes], size: int) -> int:
    """Add up the bytes that the file's elements claim to hold once they are unpacked."""
    return sum(element.length for element in _elements(file, size))


def plain_arrays(file: IO[bytes], size: int) -> list[bool]:
    """Tell for each variable whether it is text, a cell array of texts or a full numeric array.

    It raises `ValueError` if such a variable is unsound.
    """
    found = []
    for order, start, packed, length in _elements(file, size):
        progress.report(start / size)
        file.seek(start)
        body = io.BytesIO(zlib.decompressobj().decompress(file.read(packed), length + 8)) if packed else file
        body.seek(8 if packed else start)
        flags = _flags(body, order)
        if flags & 0xFF in _PLAIN_CLASSES:
            _pass_values(body, order, flags)
            found.append(True)
        else:
            found.append(flags & 0xFF == _CELL and _holds_texts(body, order))
    return found


def _flags(body: IO[bytes], order: str) -> int:
    """Read the flags that an array begins with. The lowest byte is its class."""
    return struct.unpack(f"{order}8xI4x", body.read(16))[0]


def _pass_data(body: IO[bytes], order: str) -> None:
    kind, count = struct.unpack(f"{order}II", body.read(8))
    if kind & 0xFFFF not in _DATA_TYPES:
        raise ValueError(f"a variable holds data of the unknown type {kind & 0xFFFF}")
    body.seek(0 if kind >> 16 else count + -count % 8, io.SEEK_CUR)  # small data lies within its tag


def _pass_values(body: IO[bytes], order: str, flags: int) -> None:
    for _ in range(4 if flags & _COMPLEX else 3):  # the shape, the name, and the values
        _pass_data(body, order)


def _size_of_table(body: IO[bytes], order: str) -> float:
    """Look ahead at a shape, and give its number of elements, or infinity unless it has two axes."""
    _, length, rows, columns = struct.unpack(f"{order}4I", body.read(16))
    body.seek(-16, io.SEEK_CUR)
    return rows * columns if length == struct.calcsize("2I") else math.inf


def _holds_texts(body: IO[bytes], order: str) -> bool:
    """Tell whether a cell array holds a name, and nothing else, in each cell."""
    if (cells := _size_of_table(body, order)) > limits.MAX_VARIABLES:
        return False
    _pass_data(body, order)  # its shape
    _pass_data(body, order)  # its name
    for _ in range(int(cells)):
        kind, length = struct.unpack(f"{order}II", body.read(8))
        if kind != _MATRIX or not length or _flags(body, order) & (0xFF | _COMPLEX) != _TEXT:
            return False
        if _size_of_table(body, order) > _MAX_NAME:
            return False
        _pass_values(body, order, _TEXT)
    return True
