"""The first screen: the instances, the run and the summary."""

from __future__ import annotations

import os
from collections.abc import Sequence
from functools import partial
from typing import ClassVar

from rich.text import Text
from textual import on
from textual.app import ComposeResult
from textual.containers import Container

from cgcolor.data import printable
from cgcolor.solver.params import Params
from cgcolor.solver.storage.errors import JobError
from cgcolor.solver.storage.history import open_store
from cgcolor.solver.storage.records import Job
from cgcolor.solver.storage.session import Session
from cgcolor.tui.background import in_background
from cgcolor.tui.driver import allowance
from cgcolor.tui.keys import Keys, key
from cgcolor.tui.opening import Opening
from cgcolor.tui.report.text import count
from cgcolor.tui.screens.watch import StorePage, WatchPage
from cgcolor.tui.widgets.instances import InstancePane
from cgcolor.tui.widgets.welcome import welcome

# Each run of a session has files of its own. More than this many at once is a job for a batch.
MAX_QUEUED_AT_ONCE = 2000


class HomePage(WatchPage):
    AUTO_FOCUS = "InstancePane MarkGrid"
    BINDINGS: ClassVar[Keys] = [
        key("slash", "filter", "Filter the instances", "Filter"),
        key("p", "parameters", "Set the parameters", "Params"),
        key("h", "history", "List past sessions", "History"),
        key("o", "open", "Open a file, a folder or a batch", "Open"),
        key("f", "reopen", "Choose the highlighted instance's format, or take its complement"),
        key("z", "zoom", "Give the whole screen to this pane, or take it back", "Zoom"),
        key("escape", "back", "Go back to the instances"),
    ]

    def __init__(self, openings: Sequence[Opening]) -> None:
        super().__init__()
        self.instances = InstancePane()
        self._openings = list(openings)

    @property
    def store(self) -> Session | None:
        return self.cgcolor.workspace.session

    @property
    def footer_order(self) -> tuple[str, ...]:
        """A narrow footer drops the last ones."""
        start, results = ("Filter", "Params"), ("Save", "Detail")
        if self.run is None:
            return (*start, "Open", "History", *results, "Zoom", "Commands")
        return ("Stop", *start, *results, "History", "Open", "Zoom", "Commands")

    def body(self) -> ComposeResult:
        with Container(id="upper"):
            yield self.instances
            yield self.run_pane
        yield self.summary

    def on_mount(self) -> None:
        self.open(self._openings)
        self.tick()

    def subject(self) -> Text:
        settings = self.cgcolor.workspace.settings
        params, plain = settings.params, Params()
        words = [
            params.method,
            f"goal {params.goal}" if params.colors is None else f"are {params.colors} enough?",
            f"{params.time_limit:g} s" if params.time_limit else "no time limit",
            *(
                f"{name.replace('_', ' ')} {value}"
                for name, value in vars(params).items()
                if value != getattr(plain, name)
                and name not in ("method", "goal", "colors", "time_limit")
            ),
            *([f"{settings.jobs} jobs"] if settings.jobs > 1 else []),
        ]
        return Text(" · ".join(words))

    def tick(self) -> None:
        runs = self.cgcolor.workspace.runs
        self.set_class(not runs, "-no-runs")
        super().tick()
        if not runs:
            self._welcome()

    @on(InstancePane.Changed)
    def _welcome(self) -> None:
        if not self.cgcolor.workspace.runs:
            self.run_pane.show_text(*welcome(self.instances.grid.current, self.has_class("-wide")))

    @on(InstancePane.Chosen)
    def _run_chosen(self, chosen: InstancePane.Chosen) -> None:
        params = self.cgcolor.workspace.settings.params
        self.submit([Job(instance, params) for instance in chosen.instances])

    def submit(self, jobs: list[Job]) -> None:
        if len(jobs) > MAX_QUEUED_AT_ONCE:
            return self.notify(f"For {count(len(jobs), 'graph')}, use cgcolor batch.")
        try:
            if not self.cgcolor.workspace.submit(jobs) and jobs:
                self.notify("That is running or queued already.")
        except JobError as error:
            self.notify(str(error), severity="error")
        allowance.grant_opening()
        self.following = True
        self._unzoom()
        self.tick()
        self.refresh_bindings()

    def open(self, openings: list[Opening]) -> None:
        self.instances.add(openings)
        for opening in openings:
            if opening.problem:
                self.notify(opening.problem, severity="error")
            elif os.path.exists(path := os.path.expanduser(opening.word)):
                self.cgcolor.workspace.settings.remember(os.path.abspath(path))
            if opening.store:
                self.run_worker(self._open_store(opening))
        if openings:
            self.cgcolor.save_settings()

    async def _open_store(self, opening: Opening) -> None:
        try:
            self.app.push_screen(StorePage(await in_background(partial(open_store, opening.store))))
        except JobError as error:
            self.notify(printable(error), severity="error")

    def action_filter(self) -> None:
        if not self.instances.has_focus_within:
            self._unzoom()
        self.instances.start_filter()

    def action_back(self) -> None:
        self._unzoom()
        self.set_focus(self.instances.grid)

    def action_zoom(self) -> None:
        if self.maximized:
            self._unzoom()
        elif self.focused:
            pane = next(node for node in self.focused.ancestors_with_self if node.has_class("pane"))
            self.maximize(self.query_one(type(pane).__name__), container=False)

    def _unzoom(self) -> None:
        if self.maximized:
            self.minimize()

    def action_parameters(self) -> None:
        from cgcolor.tui.screens.parameters import ParametersDialog

        settings = self.cgcolor.workspace.settings
        self.app.push_screen(ParametersDialog(settings.params, settings.jobs), self._set_parameters)

    def _set_parameters(self, answer: tuple[Params, int] | None) -> None:
        if answer is None:
            return
        settings = self.cgcolor.workspace.settings
        settings.params, settings.jobs = answer
        self.cgcolor.save_settings()
        self._revisions = None
        self.submit([])  # the queue takes the new number of jobs

    def action_open(self, typed: str = "") -> None:
        from cgcolor.tui.screens.browser import OpenDialog

        recent = self.cgcolor.workspace.settings.recent
        self.app.push_screen(OpenDialog(recent, typed), self._opened)

    def action_reopen(self) -> None:
        if entry := self.instances.grid.current:
            self.action_open(entry.instance.word)

    def _opened(self, opening: Opening | None) -> None:
        if opening:
            self.open([opening])
            self.action_back()

    def action_history(self) -> None:
        from cgcolor.tui.screens.history import HistoryPage

        self.app.push_screen(HistoryPage())
