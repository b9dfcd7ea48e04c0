"""The one place where input is opened and unpacked."""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import os
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import PurePath
from typing import Any

from cgcolor.data import limits
from cgcolor.data.errors import InputError
from cgcolor.data.formats import HINTS, unpacked_name
from cgcolor.data.formats.decoding import decode
from cgcolor.data.reading import Weighed
from cgcolor.data.workbook_names import file_and_sheet

STANDARD_INPUT = "standard input"
_UNPACKERS: dict[tuple[bytes, ...], Any] = {
    (b"\x1f\x8b",): gzip.open,
    tuple(
        b"BZh%d%s" % (n, mark) for n in range(1, 10) for mark in (b"1AY&SY", b"\x17rE8P")
    ): bz2.open,
    (b"\xfd7zXZ\x00",): lzma.open,
}
_PACKING_LAYERS = 3
_BLOCK = 1 << 20
_KEPT_UNSEEN = 64 << 20


@dataclass
class Source:
    """A file's unpacked bytes, and the warnings that reading it has raised so far."""

    data: bytes
    path: str | None = None
    sheet: str | None = None  # from FILE.xlsx#Sheet
    warnings: list[str] = field(default_factory=list)
    encoding_warning: str | None = None
    weighed: list[Weighed] = field(default_factory=list)  # the readings of a table, so far

    @classmethod
    def from_path(cls, path: str) -> Source:
        path, sheet = file_and_sheet(path)
        return cls(_unpack(path, None), path, sheet)

    @classmethod
    def from_bytes(cls, data: bytes, path: str | None = None) -> Source:
        return cls(_unpack(path, data) if _unpacker(data) else data, path)

    @property
    def name(self) -> str:
        return display_name(self.path)

    @property
    def suffix(self) -> str:
        return unpacked_name(PurePath(self.path or "")).suffix.lower()

    @property
    def hint(self) -> str | None:
        """The format that the extension suggests."""
        return HINTS.get(self.suffix)

    @cached_property
    def text(self) -> str:
        """The content as text, in which every line ends in a line feed."""
        text, self.encoding_warning = decode(self.data, self.name)
        return text

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(self.name, cause, line)

    def line_at(self, position: int) -> int:
        return self.text.count("\n", 0, position) + 1

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)

    def take_warnings(self) -> list[str]:
        """The warnings of the graph just read. The next graph of the file starts with none."""
        taken, self.warnings = self.warnings, []
        return taken


def display_name(path: str | None) -> str:
    """A path as its user would type it."""
    if path is None:
        return STANDARD_INPUT
    try:
        return path.removeprefix(os.getcwd() + os.sep)
    except OSError:  # the current folder was deleted
        return path


def read_stream(path: str | None) -> bytes:
    """All of a pipe, or of standard input for None: input that can be read only once."""
    name, content = display_name(path), io.BytesIO()
    if path is None and sys.stdin is None:
        raise InputError(name, "it is closed")
    with _reported(name), ExitStack() as stack:
        stream = stack.enter_context(open(path, "rb")) if path else sys.stdin.buffer
        while block := stream.read(_BLOCK):
            content.write(block)
            limits.check_bytes(name, content.tell())
    return content.getvalue()


@contextmanager
def opened(path: str | None, data: bytes | None = None) -> Iterator[io.BufferedReader]:
    """The unpacked content of `data`, or else of the file. Any failure is an InputError."""
    name = display_name(path)
    with _reported(name), ExitStack() as stack:
        raw: Any = io.BytesIO(data) if data is not None else open(path or "", "rb", buffering=0)  # noqa: SIM115
        stream = stack.enter_context(io.BufferedReader(raw))
        if data is None:
            limits.check_bytes(name, os.fstat(raw.fileno()).st_size)
        layers = 0
        while unpacker := _unpacker(stream.peek(16)):
            if (layers := layers + 1) > _PACKING_LAYERS:
                raise InputError(name, f"it is packed more than {_PACKING_LAYERS} times over")
            stream = stack.enter_context(unpacker(stream))
        yield stream


def _unpacker(head: bytes) -> Any:
    return next((each for marks, each in _UNPACKERS.items() if head.startswith(marks)), None)


def _unpack(path: str | None, data: bytes | None) -> bytes:
    """A file that swells is measured to its end before any memory is spent on it."""
    with opened(path, data) as stream:
        content = io.BytesIO()
        while content.tell() < _KEPT_UNSEEN and (block := stream.read(_BLOCK)):
            content.write(block)
        size = content.tell()
        limits.check_bytes(display_name(path), size)
        while block := stream.read(_BLOCK):
            size += len(block)
            limits.check_bytes(display_name(path), size)
    if size == content.tell():
        return content.getvalue()
    with opened(path, data) as stream:
        return stream.read(size)


@contextmanager
def _reported(name: str) -> Iterator[None]:
    try:
        yield
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        reason = getattr(error, "strerror", None)
        cause = reason.lower() if reason else f"the packed data is damaged or cut off ({error})"
        raise InputError(name, cause) from None
