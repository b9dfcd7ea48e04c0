"""A run's checkpoint on disk: a line with a version and a checksum, and then a NumPy archive."""

from __future__ import annotations

import hashlib
import io
import json
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from cgcolor.solver.continuation import State
from cgcolor.solver.storage.files import whole_file

HEADING = b"cgcolor checkpoint 1"
MAX_BYTES = 64 << 20
_ARRAY = "$array"  # the only key of an object that stands for an array
_ARRAY_OVERHEAD = 400  # bytes of headers, in the archive and in the index
_ARCHIVE_OVERHEAD = 4000  # the first line, and the archive's own headers
_MAX_FIRST_LINE = 100  # room for the heading and a SHA-256


def save_checkpoint(path: Path, state: State, fingerprint: str) -> None:
    """Write the solver's `state`, which holds each method's state by subproblem and name.

    Above `MAX_BYTES`, the largest states are left out. Raises OSError.
    """
    arrays: dict[str, Any] = {}

    def set_aside(value: Any) -> Any:
        if isinstance(value, np.generic):
            return value.item()
        arrays[name := str(len(arrays))] = value
        return {_ARRAY: name}

    index = json.dumps(_capped(state), default=set_aside)
    archive = io.BytesIO()
    np.savez(archive, index=np.frombuffer(index.encode(), np.uint8), **arrays)
    with whole_file(path) as file:
        file.write(_first_line(archive.getbuffer(), fingerprint))
        file.write(archive.getbuffer())


def load_checkpoint(path: Path, fingerprint: str) -> State | None:
    """The saved state; None if the file is missing, damaged, or of another version or graph."""
    try:
        with path.open("rb") as file:
            first_line, content = file.readline(_MAX_FIRST_LINE), file.read(2 * MAX_BYTES)
        if first_line != _first_line(content, fingerprint):
            return None
        with np.load(io.BytesIO(content)) as arrays:
            state = json.loads(
                arrays["index"].tobytes(),
                object_hook=lambda each: arrays[each[_ARRAY]] if _ARRAY in each else each,
            )
        sound = all(isinstance(each, dict) for each in state.values())
    except (OSError, ValueError, LookupError, TypeError, AttributeError, zipfile.BadZipFile):
        return None
    return state if sound else None


def _first_line(content: bytes | memoryview, fingerprint: str) -> bytes:
    checksum = hashlib.sha256(fingerprint.encode())
    checksum.update(content)
    return b"%s %s\n" % (HEADING, checksum.hexdigest().encode())


def _capped(parts: dict[str, State]) -> dict[str, State]:
    kept: dict[str, State] = {}
    room = MAX_BYTES - _ARCHIVE_OVERHEAD
    states = [(key, name, state) for key, part in parts.items() for name, state in part.items()]
    for size, place in sorted((_size(each), place) for place, each in enumerate(states)):
        if (room := room - size) >= 0:
            key, name, state = states[place]
            kept.setdefault(key, {})[name] = state
    return kept


def _size(value: Any) -> int:
    arrays = 0

    def count(array: Any) -> None:
        nonlocal arrays
        arrays += array.nbytes + _ARRAY_OVERHEAD

    return len(json.dumps(value, default=count)) + arrays
