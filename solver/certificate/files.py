"""Certificates on disk, plain or compressed. What is too large is refused before it is parsed."""

import bz2
import gzip
import json
import lzma
import re
import zlib
from collections.abc import Callable
from contextlib import ExitStack, nullcontext
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from cgcolor.data import InputError
from cgcolor.data.atomic import whole_file

# A reader of JSON takes up to 100 bytes for a value, and 4 for a character once one is not ASCII.
MAX_BYTES = 300_000_000  # after unpacking
MAX_TEXT_BYTES = 100_000_000  # beside the packed numbers; a file that is not ASCII has no more
MAX_VALUES = 10_000_000  # counted by the marks between them
_MARKS = (b",", b":", b"[", b"{", b"\n")
_PACKED = re.compile(rb'"data": ?"[A-Za-z0-9+/=]*+"')
_BLOCK = 1 << 20


class _Compression(NamedTuple):
    magic: bytes
    open: Callable[..., Any]
    writer: Callable[[Any], Any]  # at a quick setting; a slow one gains little on proofs


COMPRESSIONS = {
    ".gz": _Compression(b"\x1f\x8b", gzip.open, lambda to: gzip.GzipFile("", "wb", 1, to, 0)),
    ".xz": _Compression(b"\xfd7zXZ", lzma.open, partial(lzma.open, mode="wb", preset=0)),
    ".bz2": _Compression(b"BZh", bz2.open, partial(bz2.open, mode="wb")),
}


def save_certificate(path: str | PathLike[str], certificate: dict[str, Any]) -> None:
    """Write it as JSON, compressed if the name ends in .gz, .xz or .bz2. Raises OSError."""
    compression = COMPRESSIONS.get(Path(path).suffix.lower())
    with (
        whole_file(Path(path)) as raw,
        (compression.writer if compression else nullcontext)(raw) as file,
    ):
        file.writelines(
            map(str.encode, json.JSONEncoder(separators=(",", ":")).iterencode(certificate))
        )
        file.write(b"\n")


def load_certificate(path: str | PathLike[str], megabytes: int | None = None) -> Any:
    """The JSON in a file, for `verify`. `megabytes` raises the limits. Raises InputError."""
    return parsed(read_within_limits(path, megabytes), str(path))


def read_within_limits(path: str | PathLike[str], megabytes: int | None = None) -> bytearray:
    """A file's bytes, unpacked. Raises InputError."""
    name, content, values = str(path), bytearray(), 0
    scale = max(1, (megabytes or 0) * 10**6 / MAX_BYTES)
    most, most_text, most_values = (
        round(scale * each) for each in (MAX_BYTES, MAX_TEXT_BYTES, MAX_VALUES)
    )
    try:
        with ExitStack() as held:
            file = held.enter_context(open(path, "rb"))
            head = file.peek()
            for compression in COMPRESSIONS.values():
                if head.startswith(compression.magic):
                    file = held.enter_context(compression.open(file))
            while block := file.read(_BLOCK):
                content += block
                values += sum(block.count(mark) for mark in _MARKS if mark in block)
                if len(content) > most:
                    raise _over(name, f"{most // 10**6} MB after unpacking")
                if values > most_values:
                    raise _over(name, f"{most_values:,} values")
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        cause = getattr(error, "strerror", None) or "its compressed data is damaged or cut off"
        raise InputError(name, cause) from error
    if len(content) > most_text:
        packed = sum(found.end() - found.start() for found in _PACKED.finditer(content))
        if len(content) - packed > most_text or not content.isascii():
            raise _over(name, f"{most_text // 10**6} MB beside the steps of its proofs")
    return content


def is_json(content: bytearray) -> bool:
    """Whether a file begins as JSON does, rather than as a table."""
    head = content[:_BLOCK]
    return head.decode(json.detect_encoding(head), "ignore").lstrip()[:1] in ("{", "[")


def parsed(content: bytearray, name: str) -> Any:
    """The JSON in these bytes. Empties `content`, to make room. Raises InputError."""
    try:
        text = content.decode(json.detect_encoding(content), "surrogatepass")
        content.clear()
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(name, f"not JSON: {error.msg}", error.lineno) from None
    except RecursionError:
        raise InputError(name, "not a certificate: its JSON is nested too deeply") from None
    except ValueError:
        raise InputError(name, "not a certificate: it cannot be read as JSON") from None


def _over(name: str, limit: str) -> InputError:
    return InputError(name, f"it is over the checker's limit of {limit}, which --megabytes raises")
