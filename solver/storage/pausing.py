"""Requests to pause a run.

A request is a file with the number of iterations that the run may have. It counts only while the
app that made it holds its lock, so no run stays paused once that app has gone.
"""

from __future__ import annotations

from pathlib import Path

from cgcolor.solver.storage import files
from cgcolor.solver.storage.errors import JobError, cause_of

_held: dict[Path, files.Lock] = {}


def pause_after(request: Path, iterations: int | None) -> None:
    """With 0 the run pauses at once, and with None it goes on. Raises JobError."""
    try:
        if iterations is not None:
            _held[request] = _held.get(request) or files.Lock(request, shared=True)
            request.write_text(str(iterations))
            return
        request.unlink(missing_ok=True)
        if request in _held:
            _held.pop(request).release()
    except OSError as error:
        raise JobError(f"cannot pause or step the run: {cause_of(error)}") from error


def allowed_iterations(request: Path) -> int | None:
    """None where nobody asks for a pause."""
    try:
        held = files.is_locked(request, shared=True)
        return int(request.read_text() or 0) if held else None  # it is empty while being written
    except (OSError, ValueError):
        return None
