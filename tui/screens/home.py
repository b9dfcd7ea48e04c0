"""The first screen: the instances, the run and the summary."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from functools import partial
from typing import ClassVar

from rich.text import Text
from textual import on
from textual.app import ComposeResult
from textual.containers import Container

from cgcolor.data import Instance, printable
from cgcolor.solver.params import Params
from cgcolor.solver.storage.errors import JobError
from cgcolor.solver.storage.history import open_store
from cgcolor.solver.storage.records import Job
from cgcolor.solver.storage.run import Run
from cgcolor.solver.storage.session import Session
from cgcolor.tui.background import in_background
from cgcolor.tui.driver import allowance
from cgcolor.tui.keys import Keys, key
from cgcolor.tui.opening import Entry, Opening
from cgcolor.tui.remembered import recalled, remember
from cgcolor.tui.report import verdict
from cgcolor.tui.report.text import count
from cgcolor.tui.screens.watch import StorePage, WatchPage
from cgcolor.tui.widgets.instances import InstancePane
from cgcolor.tui.widgets.welcome import welcome

# Each run of a session has files of its own. More than this many at once is a job for a batch.
MAX_QUEUED_AT_ONCE = 2000
MAX_READ_AHEAD = 20  # tables that are read before their runs; of more, one in doubt fails its run


class HomePage(WatchPage):
    AUTO_FOCUS = "InstanceGrid"
    BINDINGS: ClassVar[Keys] = [
        key("p", "parameters", "Set the parameters", "Params"),
        key("S", "run(True)", "Run the highlighted graph one iteration at a time", "Step"),
        key("h", "history", "List past sessions", "History"),
        key("o", "open", "Open a file, a folder or a batch", "Open"),
        key("i", "import_table", "Say how the highlighted table is read: its sheet and columns"),
        key("f", "reopen", "Choose the highlighted instance's format, or take its complement"),
        key("r", "run_anew", "Run again, with the parameters of the next run"),
        key("R", "run_again", "Run again, with the parameters that it had"),
        key("T", "table_one", "Reproduce Table I"),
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
        if self.run is None:
            return ("Filter", "Params", "Open", "History", "Step", "Commands")
        usual = ("Filter", "Params", "Save", "Detail", "LP", "Why", "Compare", "Remove")
        return (*self.pressing, *usual, "History", "Open", "Step", "Commands")

    def body(self) -> ComposeResult:
        with Container(id="upper"):
            yield self.instances
            yield self.run_pane
        yield self.summary

    def on_mount(self) -> None:
        self.open(self._openings)
        self.tick()
        if self.run and not self._openings:
            self._return_to(self.run)

    def _return_to(self, run: Run) -> None:
        """After a reconnection, Enter should show the run, and start no other."""
        if run.job.instance.name:
            self.instances.point_at(run.job.instance)
            self.instances.learn_from(run)
        self.set_focus(self.summary.grid)

    def subject(self) -> Text:
        settings = self.cgcolor.workspace.settings
        jobs = f" · {settings.jobs} jobs" if settings.jobs > 1 else ""
        return Text.assemble(("Next run: ", "dim"), verdict.settings(self._next_params()), jobs)

    def _next_params(self) -> Params:
        """Those that Enter would use in the instances, and r anywhere else."""
        if self.run and not self.instances.has_focus_within:
            return self.cgcolor.workspace.params_for(self.run.job.instance, self.run)
        entry = self.instances.grid.current
        return self.cgcolor.workspace.params_for(entry.instance if entry else None)

    def tick(self) -> None:
        self.set_class(not self.cgcolor.workspace.runs, "-no-runs")
        super().tick()

    @on(InstancePane.Changed)
    def show_no_run(self) -> None:
        if not self.cgcolor.workspace.runs:
            self.run_pane.show_text(*welcome(self.instances.grid.current, self.has_class("-wide")))
        elif not self.run:
            super().show_no_run()

    def action_run(self, stepping: bool = False) -> None:
        chosen = self.instances.take_chosen()[: 1 if stepping else None]
        unread = [entry for entry in chosen if entry.is_unread_table]
        if 0 < len(unread) <= MAX_READ_AHEAD:
            self.run_worker(self._read_and_run(unread, chosen, stepping))
        else:
            self._run(chosen, stepping)

    async def _read_and_run(self, unread: list[Entry], chosen: list[Entry], stepping: bool) -> None:
        for entry in unread:
            if not entry.is_quick_to_measure:
                self.notify(f"Reading {entry.name}.")
            await in_background(entry.measure)
        self._run(chosen, stepping)

    def _run(self, chosen: list[Entry], stepping: bool) -> None:
        """A table in doubt is asked about first."""
        if clear := [(entry.instance, None) for entry in chosen if not entry.is_in_doubt]:
            self.submit(self.cgcolor.workspace.take_jobs(clear), stepping)
        if unclear := [entry for entry in chosen if entry.is_in_doubt]:
            self._ask(
                unclear[0].instance, lambda new: self._run([Entry(new), *unclear[1:]], stepping)
            )

    @on(InstancePane.InDoubt)
    def _ask_about_doubt(self, message: InstancePane.InDoubt) -> None:
        self._ask(message.entry.instance)

    def action_import_table(self) -> None:
        entry = self.instances.grid.current
        instance = entry.instance if entry else None
        if self.run and not self.instances.has_focus_within:
            instance = self.run.job.instance
        if instance and instance.kind == "file" and instance.content is None:
            self._ask(instance)
        else:
            self.notify("Only a table in a file has columns to choose.")

    def _ask(self, old: Instance, then: Callable[[Instance], None] | None = None) -> None:
        from cgcolor.tui.screens.importing import ImportDialog

        def use(new: Instance | None) -> None:
            if new is not None:
                remember(self.cgcolor.workspace.settings.readings, new)
                self.cgcolor.save_settings()
                self.instances.reread(old, new)
                self.action_back()
                if then:
                    then(new)

        if self.app.screen is self:
            self.app.push_screen(ImportDialog(old), use)

    def action_run_anew(self) -> None:
        wanted = [(run.job.instance, run) for run in self.chosen if run.job.instance.name]
        self.submit(self.cgcolor.workspace.take_jobs(wanted))

    def submit(self, jobs: list[Job], stepping: bool = False) -> None:
        if len(jobs) > MAX_QUEUED_AT_ONCE:
            return self.notify(f"For {count(len(jobs), 'graph')}, use cgcolor batch.")
        try:
            runs = self.cgcolor.workspace.submit(jobs, stepping)
            if jobs and not runs:
                self.notify("That is running or queued already.")
            elif stepping and self.store:
                self.show_lp(self.store, runs[0])
        except JobError as error:
            self.notify(str(error), severity="error")
        allowance.grant_opening()
        self.following = True
        self.unzoom()
        self.summary.clear_filter()
        self.tick()
        self.refresh_bindings()

    def open(self, openings: list[Opening]) -> None:
        recall = partial(recalled, self.cgcolor.workspace.settings.readings)
        for opening in openings:
            opening.first, opening.rest = [*map(recall, opening.first)], map(recall, opening.rest)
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
        from cgcolor.tui.screens.study import StudyPage

        try:
            store = await in_background(partial(open_store, opening.store))
            self.app.push_screen(
                StorePage(store) if isinstance(store, Session) else StudyPage(store)
            )
        except JobError as error:
            self.notify(printable(error), severity="error")

    def action_back(self) -> None:
        self.unzoom()
        self.set_focus(self.instances.grid)

    def action_parameters(self) -> None:
        from cgcolor.tui.screens.parameters import ParametersDialog

        offered, jobs = self._next_params(), self.cgcolor.workspace.settings.jobs
        self.app.push_screen(
            ParametersDialog(offered, jobs), partial(self._set_parameters, offered)
        )

    def _set_parameters(self, offered: Params, answer: tuple[Params, int] | None) -> None:
        if answer is None:
            return
        params, self.cgcolor.workspace.settings.jobs = answer
        self.cgcolor.workspace.set_params(params, offered)
        self.cgcolor.save_settings()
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

    def action_table_one(self) -> None:
        from cgcolor.tui.report.reproduction import missing_jobs
        from cgcolor.tui.screens.table_one import TableOnePage

        self.submit(missing_jobs(self.cgcolor.workspace.runs))
        self.app.push_screen(TableOnePage())
