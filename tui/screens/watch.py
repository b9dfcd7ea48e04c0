"""A run above the summary of its session or batch."""

from __future__ import annotations

from collections import Counter

from rich.text import Text
from textual import on
from textual.app import ComposeResult

from cgcolor.data import printable
from cgcolor.solver.storage.run import Run
from cgcolor.solver.storage.session import Session
from cgcolor.solver.storage.store import Store
from cgcolor.tui.screens.list_page import ListPage
from cgcolor.tui.widgets.grid import Grid
from cgcolor.tui.widgets.run_pane import RunPane
from cgcolor.tui.widgets.summary_view import SummaryView

TALLY_STYLES = {"running": "cyan", "queued": "", "done": "green", "failed": "red"}


class WatchPage(ListPage):
    """It moves on to each run that starts, until the user highlights another."""

    def __init__(self) -> None:
        super().__init__(SummaryView())
        self.run_pane = RunPane()
        self.following = True
        self._revisions: tuple[int, int] | None = None
        self._footer: object = None
        self._tally = Text()

    def subject(self) -> Text | str:
        raise NotImplementedError

    def tick(self) -> None:
        runs = self.store.runs if self.store else []
        revisions = len(runs), sum(run.revision for run in runs)
        if revisions != self._revisions:
            self._revisions = revisions
            self.summary.show(runs[:], self._run_to_follow(runs))
            self._tally = tally(runs)
        self.title_bar.show(self.subject(), self._tally)
        loaded = self.run and self.run.fingerprint
        paused = self.run and self.run.paused_at
        footer = bool(self.going), self.run, loaded, paused, self.pressing, self.footer_omits
        if footer != self._footer:
            self._footer = footer
            self.refresh_bindings()
        if self.run:
            self.run_pane.show(self.run, self.run in self.cgcolor.workspace.stopping)
        else:
            self.show_no_run()

    def show_no_run(self) -> None:
        self.run_pane.show_text("Run", Text("No run to show.", "dim"))

    def _run_to_follow(self, runs: list[Run]) -> Run | None:
        if not self.following or not runs or (self.run and self.run.active):
            return None
        begun = (run for run in reversed(runs) if run.fingerprint or run.state == "failed")
        going = next((run for run in runs if not run.finished), None)
        return going or (self.run if self.run is runs[-1] else next(begun, None))

    @on(Grid.Moved, "RunGrid")
    def _highlight(self) -> None:
        self.following = self.run is not None and self.run.active
        self.tick()


class StorePage(WatchPage):
    """A past session, or the folder of a batch."""

    AUTO_FOCUS = "RunGrid"

    def __init__(self, store: Store, first: Run | None = None) -> None:
        """The cursor begins on `first`."""
        super().__init__()
        self._store, self._first = store, first
        self.following = any(run.active for run in store.runs)

    @property
    def store(self) -> Store:
        return self._store

    def body(self) -> ComposeResult:
        yield self.run_pane
        yield self.summary

    def on_mount(self) -> None:
        self.summary.show(self._store.runs[:], self._first)
        self.call_later(self.tick)

    def subject(self) -> str:
        if isinstance(self._store, Session):
            return f"Session of {self._store.created:%Y-%m-%d %H:%M}"
        return f"Batch {printable(self._store.name)}"


def tally(runs: list[Run]) -> Text:
    """How many runs are in each state."""
    states: Counter[str] = Counter("running" if run.active else run.state for run in runs)
    return Text(" · ").join(
        Text(f"{states[state]:,} {state}", TALLY_STYLES.get(state, "yellow"))
        for state in (*TALLY_STYLES, "interrupted")
        if states[state]
    )
