"""Past sessions."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import ClassVar

from rich.text import Text
from textual import on
from textual.app import ComposeResult

from cgcolor.solver.storage.errors import JobError
from cgcolor.solver.storage.history import list_sessions
from cgcolor.solver.storage.run import Run
from cgcolor.solver.storage.session import Session
from cgcolor.tui.background import in_background
from cgcolor.tui.keys import Keys, key
from cgcolor.tui.report.columns import Column
from cgcolor.tui.report.text import count
from cgcolor.tui.screens.list_page import ListPage
from cgcolor.tui.screens.question import Question
from cgcolor.tui.screens.watch import StorePage
from cgcolor.tui.widgets.filtering import FilterPane
from cgcolor.tui.widgets.grid import Grid
from cgcolor.tui.widgets.summary_view import SummaryView

MAX_NAMES = 12
# Sessions are read in groups, so that the newest show while the rest are still being read.
READ_AT_ONCE = 10


def _state(session: Session) -> Text:
    states = {run.state for run in session.runs}
    if session.busy:
        return Text("running", "cyan")
    trouble = next((state for state in ("failed", "interrupted") if state in states), None)
    return Text(trouble, "red") if trouble else Text("done", "green")


def _names(session: Session) -> str:
    return ", ".join(dict.fromkeys(run.name for run in session.runs[:MAX_NAMES]))


def _closed(session: Session) -> int:
    return sum(run.optimal for run in session.runs)


COLUMNS: list[Column[Session]] = [
    Column("Started", lambda s: f"{s.created:%Y-%m-%d %H:%M}", lambda s: s.created, left=True),
    Column("Runs", lambda s: f"{len(s.runs):,}", lambda s: len(s.runs)),
    Column("Optimal", lambda s: f"{_closed(s):,}", _closed),
    Column("State", _state, lambda s: _state(s).plain, left=True),
    Column("Instances", _names, _names, left=True, flexible=True),
]


class SessionGrid(Grid[Session]):
    BINDINGS: ClassVar[Keys] = [
        key("enter", "screen.open", "Open the session", "Open"),
        key("r", "screen.repeat", "Run all of it again with the same parameters", "Run again"),
        key("space", "screen.mark", "Mark or unmark its runs", "Mark"),
        key("v", "screen.compare", "Compare the marked runs", "Compare"),
        key("D,delete", "screen.delete", "Delete the session", "Delete"),
    ]


class SessionList(FilterPane[Session]):
    HELP = (
        "Your sessions, the newest first. The runs of the highlighted one are below. "
        "Marks stay as you move, so you can compare or save runs of different sessions."
    )
    NOUN = "session"

    def __init__(self) -> None:
        grid = SessionGrid(COLUMNS, empty="Reading…")
        super().__init__("Sessions", grid, "Filter by instance, date or state")

    def texts(self, row: Session) -> Sequence[str]:
        return [f"{row.created:%Y-%m-%d %H:%M}", _state(row).plain, *(r.name for r in row.runs)]


class HistoryPage(ListPage):
    AUTO_FOCUS = "SessionGrid"

    def __init__(self) -> None:
        super().__init__(SummaryView("Runs"))
        self._sessions = SessionList()
        self._read: list[Session] = []
        self._footer: object = None

    @property
    def store(self) -> Session | None:
        return self._sessions.grid.current

    def store_of(self, run: Run) -> Session | None:
        return next((session for session in self._read if run in session.runs), None)

    def body(self) -> ComposeResult:
        yield self._sessions
        yield self.summary

    def on_mount(self) -> None:
        self.title_bar.show("History")
        self.run_worker(self._read_sessions())

    async def _read_sessions(self) -> None:
        ours = self.cgcolor.workspace.session
        found = await in_background(list_sessions)
        for start in range(0, len(found), READ_AT_ONCE):
            group = found[start : start + READ_AT_ONCE]
            await in_background(partial(list, map(Session.refresh, group)))
            self._read += (ours if ours and ours.folder == s.folder else s for s in group)
            self.tick()
        self._sessions.grid.empty = "No session to show. Each run that you start is kept here."
        self.tick()

    @on(Grid.Moved, "SessionGrid")
    def tick(self) -> None:
        self._sessions.show(self._read[:])
        self.summary.show(self.store.runs[:] if self.store else [])
        if (footer := (self.run, self.pressing, self.footer_omits)) != self._footer:
            self._footer = footer
            self.refresh_bindings()

    def action_open(self) -> None:
        if self.store is self.cgcolor.workspace.session:
            self.dismiss()
        elif self.store:
            self.app.push_screen(StorePage(self.store))

    def action_repeat(self) -> None:
        if self.store:
            self.run_again(self.marked or self.store.runs)

    def action_mark(self) -> None:
        self.summary.grid.action_mark_all()

    def action_delete(self) -> None:
        if session := self.store:
            words = f"The session of {session.created:%Y-%m-%d %H:%M} will be gone for good, with "
            words += f"{count(len(session.runs), 'run')}."
            question = Question("Delete?", words, {"y": "Delete it", "n": "Keep it"}, safe="n")
            self.app.push_screen(question, partial(self._delete, session))

    def _delete(self, session: Session, answer: str | None) -> None:
        if answer != "y":
            return
        try:
            session.delete()
        except JobError as error:
            return self.notify(str(error), severity="error")
        self._read.remove(session)
        grid = self.summary.grid
        grid.marks = {k: run for k, run in grid.marks.items() if run not in session.runs}
        self.tick()
