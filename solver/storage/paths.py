"""Where a session keeps what."""

from __future__ import annotations

import json
import os
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from cgcolor.solver.storage.files import whole_file
from cgcolor.solver.storage.records import FORMAT


def sessions_folder() -> Path:
    """The folder that holds this user's sessions."""
    return platformdirs.user_state_path("cgcolor", appauthor=False) / "sessions"


@dataclass(frozen=True)
class SessionPaths:
    """The files in a session's folder. Those of a run are named by its number."""

    folder: Path

    @property
    def settings(self) -> Path:
        return self.folder / "session.json"

    @property
    def worker_lock(self) -> Path:
        return self.folder / "worker.lock"

    @property
    def heartbeat(self) -> Path:
        return self.folder / "worker.host"

    @property
    def worker_log(self) -> Path:
        return self.folder / "worker.log"

    @property
    def app_lock(self) -> Path:
        return self.folder / "app.lock"

    @property
    def unseen(self) -> Path:
        """There from a run's submission until an app leaves with every run finished."""
        return self.folder / "unseen"

    @property
    def resumptions(self) -> Path:
        """A line for each time that a run which had ended went on."""
        return self.folder / "resumed.log"

    def journal(self, number: int) -> Path:
        return self.folder / f"{number:06}.jsonl"

    def graph(self, number: int) -> Path:
        return self.folder / f"{number:06}.npz"

    def checkpoint(self, number: int) -> Path:
        return self.folder / f"{number:06}.checkpoint"

    def proof(self, number: int) -> Path:
        return self.folder / f"{number:06}.proof"

    def lps(self, number: int) -> Path:
        return self.folder / f"{number:06}.lps"

    def pause_request(self, number: int) -> Path:
        return self.folder / f"{number:06}.pause"

    def extensions(self, number: int) -> Path:
        """A line for each request for more time."""
        return self.folder / f"{number:06}.more"

    def stop_request(self, number: int) -> Path:
        return self.folder / f"{number:06}.stop"

    def removal(self, number: int) -> Path:
        """Stands in for a removed run, so that its number is never given to another."""
        return self.folder / f"{number:06}.removed"

    def is_taken(self, number: int) -> bool:
        return self.journal(number).exists() or self.removal(number).exists()

    def numbers(self) -> list[int]:
        try:
            parts = [name.partition(".") for name in os.listdir(self.folder)]
        except OSError:
            return []
        return sorted(int(stem) for stem, _, end in parts if end == "jsonl" and stem.isdecimal())

    def read_jobs(self) -> int:
        try:
            return max(1, int(json.loads(self.settings.read_bytes())["jobs"]))
        except (OSError, ValueError, LookupError, TypeError):
            return 1

    def write_jobs(self, jobs: int) -> None:
        with whole_file(self.settings) as file:
            file.write(json.dumps({"version": FORMAT, "jobs": jobs}).encode())
