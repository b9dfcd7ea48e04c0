"""Writing the files that the user asked for, while the screen stays live."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from pathlib import Path

from textual.app import App

from cgcolor.data import InputError
from cgcolor.solver.storage.errors import JobError, cause_of
from cgcolor.tui.background import in_background
from cgcolor.tui.workspace import Workspace

LOOK_SECONDS = 0.05
STOP_LOOKS = 100


class Saver:
    def __init__(self, app: App[None], workspace: Workspace) -> None:
        self._app, self._workspace = app, workspace
        self._writing: set[asyncio.Task[bool]] = set()

    def start(self, what: str, write: Callable[[Path], object], path: Path | None) -> None:
        if path is not None:
            task = asyncio.create_task(self._write(what, write, path))
            self._writing.add(task)
            task.add_done_callback(self._writing.discard)

    async def finish(self) -> bool:
        """Wait for what is being written. Returns whether all of it was."""
        return all(await asyncio.gather(*self._writing))

    async def _write(self, what: str, write: Callable[[Path], object], path: Path) -> bool:
        # A run that was stopped a moment ago belongs in the file with its result.
        for _ in range(STOP_LOOKS):
            if all(run.finished for run in self._workspace.stopping):
                break
            await asyncio.sleep(LOOK_SECONDS)
        try:
            await in_background(lambda: write(path))
        except (InputError, JobError, OSError) as error:
            self._app.notify(f"The {what} was not saved: {cause_of(error)}", severity="error")
            return False
        self._app.notify(f"Saved the {what} as {path}")
        return True
