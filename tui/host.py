"""What a page may ask of the app that shows it."""

from __future__ import annotations

from textual.app import App

from cgcolor.solver.storage.errors import cause_of
from cgcolor.tui.driver import LinkDriver
from cgcolor.tui.saver import Saver
from cgcolor.tui.workspace import Workspace


class Host(App[None]):
    """The app without its screens. What needs another screen goes to it as a message."""

    def __init__(self) -> None:
        super().__init__(driver_class=LinkDriver)
        self.workspace = Workspace()
        self.saver = Saver(self, self.workspace)

    def save_settings(self) -> None:
        try:
            self.workspace.settings.save()
        except OSError as error:
            self.notify(f"The settings were not saved: {cause_of(error)}", severity="warning")
