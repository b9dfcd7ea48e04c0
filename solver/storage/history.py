"""Finding stored sessions and batches."""

from __future__ import annotations

from pathlib import Path

from cgcolor.solver.storage.batch_folder import BatchFolder, is_batch_folder
from cgcolor.solver.storage.errors import JobError
from cgcolor.solver.storage.paths import SessionPaths, sessions_folder
from cgcolor.solver.storage.session import Session
from cgcolor.solver.storage.store import Store


def list_sessions() -> list[Session]:
    """The sessions that hold a run, newest first. `refresh` one to read its runs."""
    try:
        folders = list(sessions_folder().iterdir())
    except OSError:
        return []
    sessions = [Session(folder) for folder in folders if SessionPaths(folder).numbers()]
    return sorted(sessions, key=_age, reverse=True)


def _age(session: Session) -> tuple[float, float]:
    """Names tell the second; within one, the later session has the later settings file."""
    try:
        return session.created.timestamp(), session.paths.settings.stat().st_mtime
    except OSError:
        return 0, 0


def session_to_resume() -> Session | None:
    """The session that an app left with work to do, if any: still going, or finished unseen."""
    unseen = [session for session in list_sessions() if session.paths.unseen.exists()]
    session = next((each for each in unseen if each.live), unseen[0] if unseen else None)
    if session is not None:
        session.refresh()
    return session


def is_store(path: Path) -> bool:
    """Whether `path` is the folder of a session or of a batch."""
    return is_batch_folder(path) or SessionPaths(path).settings.is_file()


def open_store(which: str | Path | None = None) -> Store:
    """A session by name or folder, or a batch by folder; the latest session by default.

    Its runs are read. Raises JobError.
    """
    store = find_store(which)
    try:
        store.refresh()
    except OSError as error:
        raise JobError(f"{store.folder}: {error.strerror}") from error
    return store


def find_store(which: str | Path | None) -> Store:
    """Like `open_store`, but its runs are not read yet."""
    if which is not None and is_batch_folder(Path(which)):
        return BatchFolder(Path(which).absolute())
    if which is not None and SessionPaths(Path(which)).numbers():
        return Session(Path(which).absolute())
    sessions = [each for each in list_sessions() if each.name.startswith(str(which or ""))]
    if not sessions and which is None:
        raise JobError(f"no session is stored in {sessions_folder()}")
    if not sessions:
        raise JobError(f"{which}: no such session or batch folder; see `cgcolor sessions`")
    return sessions[0]
