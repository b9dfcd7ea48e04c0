"""What can be done with runs, on whichever page shows them."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import ClassVar

from textual.message import Message

from cgcolor.data import COLORING_SUFFIXES, write_coloring
from cgcolor.solver.params import NOT_WITH_DEMANDS
from cgcolor.solver.storage.errors import JobError
from cgcolor.solver.storage.records import Job
from cgcolor.solver.storage.run import Run
from cgcolor.solver.storage.session import Session
from cgcolor.solver.storage.store import Store
from cgcolor.tui.keys import Keys, key
from cgcolor.tui.report.text import count
from cgcolor.tui.report.vocabulary import vocabulary
from cgcolor.tui.screens import resume_actions
from cgcolor.tui.screens.page import Page

MAX_REMARKS = 3


@dataclass
class Submitted(Message):
    """Jobs for the queue, which only the first screen shows."""

    jobs: list[Job]


class RunsPage(Page):
    """Screens and writers are imported when their key is pressed, to keep the launch quick."""

    BINDINGS: ClassVar[Keys] = [
        key("x", "stop", "Stop the run and keep its bounds", "Stop"),
        key("X", "stop_all", "Stop every run and clear the queue"),
        key("P", "pause(True)", "Pause the run; its clock stops"),
        key("P", "pause(False)", "Let the run go on", "Go on"),
        *resume_actions.KEYS,
        key("l,L", "lp", "See the LP: its duals and columns, iteration by iteration", "LP"),
        key("w", "why", "Show why fewer colors cannot work", "Why"),
        key("s", "save_report", "Save the report of the marked runs, else of all shown", "Save"),
        key("c", "save_coloring", "Save the run's coloring"),
        key("e", "save_certificate", "Save the run's certificate, the evidence for its bounds"),
        key("m", "timetable(True)", "See the timetable, and pin or move exams", "Timetable"),
        key("m", "timetable(False)", "See the colors' loads, and pin or move vertices"),
        key("F", "fewest_clashes", "Fit into fewer colors, with the fewest clashes"),
        key("y", "copy_summary", "Copy the summary to the clipboard"),
        key("r,R", "run_again", "Run again, with the parameters that it had"),
    ]

    @property
    def store(self) -> Store | None:
        raise NotImplementedError

    @property
    def run(self) -> Run | None:
        raise NotImplementedError

    @property
    def marked(self) -> list[Run]:
        return []

    @property
    def shown(self) -> list[Run]:
        return [self.run] if self.run else []

    @property
    def chosen(self) -> list[Run]:
        return self.marked or ([self.run] if self.run else [])

    def store_of(self, run: Run) -> Store | None:
        """Marked runs may be of other stores than the one in sight."""
        return self.store

    @property
    def going(self) -> list[Run]:
        runs = self.store.runs if isinstance(self.store, Session) else []
        stopping = self.cgcolor.workspace.stopping
        return [run for run in runs if not run.finished and run not in stopping]

    @property
    def footer_omits(self) -> tuple[str, ...]:
        """Keys that would be of no use now. Once a run has ended, its verdict offers `+`."""
        if self.run is None:
            return ("Save", "More time")
        return () if self.run.active and self.run.params.time_limit else ("More time",)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        """None keeps a key in the help, though not in the footer."""
        if action == "timetable":  # in the footer only for a run that has to do with one
            return bool(self.run and self.run.fingerprint) and parameters[0] == _is_timetable(
                self.run
            )
        if action in ("stop", "stop_all"):
            return bool(self.going) or None
        if action == "pause":
            return self.run in self.going and parameters[0] == (self.allowed_iterations is None)
        if action in ("why", "lp", "fewest_clashes"):
            return self.run is not None or None
        return action not in ("run_again", "more_time", "close_gap") or self.run is not None or None

    def action_stop(self) -> None:
        going = self.going
        self._stop([run for run in self.chosen if run in going] or going[:1])

    def action_stop_all(self) -> None:
        self._stop(self.going)

    def _stop(self, runs: list[Run]) -> None:
        assert isinstance(self.store, Session)
        try:
            self.cgcolor.workspace.stop(self.store, runs)
        except JobError as error:
            self.notify(str(error), severity="error")
        self.tick()

    @property
    def allowed_iterations(self) -> int | None:
        """Where the run was asked to pause."""
        store, run = self.store, self.run
        return store.allowed_iterations(run) if run and isinstance(store, Session) else None

    def pause_after(self, iterations: int | None) -> None:
        assert isinstance(self.store, Session) and self.run
        try:
            self.store.pause_after(self.run, iterations)
        except JobError as error:
            self.notify(str(error), severity="error")
        self.refresh_bindings()

    def action_pause(self, pause: bool) -> None:
        self.pause_after(0 if pause else None)

    def action_lp(self) -> None:
        if self.store and self.run:
            self.show_lp(self.store, self.run)

    def show_lp(self, store: Store, run: Run) -> None:
        from cgcolor.tui.screens.lp import LpPage

        self.app.push_screen(LpPage(store, run))

    def action_more_time(self) -> None:
        self._go_on(resume_actions.more_time)

    def action_close_gap(self) -> None:
        self._go_on(resume_actions.close_gap)

    def _go_on(self, step: resume_actions.Step, runs: Sequence[Run] = ()) -> None:
        workspace, remarks = self.cgcolor.workspace, []
        before = len(workspace.runs)
        try:
            for run in runs or self.chosen:
                if store := self.store_of(run):
                    remarks.append(step(workspace, store, run))
        except JobError as error:
            self.notify(str(error), severity="error")
        for remark in [*filter(None, remarks)][:MAX_REMARKS]:
            self.notify(remark)
        if len(workspace.runs) > before:  # copies of other sessions' runs
            self.app.post_message(Submitted([]))
        self.tick()

    def action_fewest_clashes(self) -> None:
        from cgcolor.tui.screens.slot_count import SlotCountDialog

        def go_on(colors: int | None) -> None:
            if colors and run:
                self._go_on(partial(resume_actions.fewest_clashes, colors), [run])

        if run := self.run:
            self.app.push_screen(SlotCountDialog(run), go_on)

    def action_why(self) -> None:
        from cgcolor.tui.screens.why import WhyPage

        if not (store := self.store) or not (run := self.run):
            return
        if run.finished and run.lower_bound is None:
            return self.notify("This run has no bound to explain.")
        if run.rules is not None and run.rules.has_demands:
            return self.notify(f"An explanation {NOT_WITH_DEMANDS}.")
        self.app.push_screen(WhyPage(store, run))

    def action_run_again(self) -> None:
        self.run_again(self.chosen)

    def run_again(self, runs: Sequence[Run]) -> None:
        self.app.post_message(Submitted([run.job for run in runs if run.job.instance.name]))

    def action_timetable(self, _in_footer: bool) -> None:
        from cgcolor.tui.screens.timetable import TimetablePage

        if self.store and self.run:
            self.app.push_screen(TimetablePage(self.store, self.run))

    def action_copy_summary(self) -> None:
        from cgcolor.tui.report.saving import summary_text

        if runs := self.marked or self.shown:
            self.app.copy_to_clipboard(summary_text(runs))
            self.notify("Sent the summary to your terminal's clipboard.")

    def action_save_report(self) -> None:
        from cgcolor.tui.report.saving import REPORT_SUFFIXES, save_report
        from cgcolor.tui.screens.save import dated

        if not (runs := self.marked or self.shown):
            return self.notify("There is no run to report yet.")
        what = f"report of {count(len(runs), 'marked run' if self.marked else 'run')}"
        write = partial(
            save_report, runs=runs, commands=self.store.commands() if self.store else ()
        )
        self._save(what, dated("cgcolor"), REPORT_SUFFIXES, write)

    def action_save_coloring(self) -> None:
        store, run = self.store, self.run
        if not store or not run or (run.upper_bound is None and not run.clashes):
            ended = self.run is not None and self.run.result is not None
            return self.notify(
                "This run has no coloring." if ended else "There is no coloring yet."
            )

        def write(path: Path) -> None:
            write_coloring(path, store.graph(run), run.timetable)

        # Only a workbook lists the students who have a clash, so then it comes first.
        suffixes = sorted(COLORING_SUFFIXES, key=lambda each: bool(run.clashes) and each != ".xlsx")
        self._save(vocabulary(run).say("coloring"), f"{file_name(run)}-coloring", suffixes, write)

    def action_save_certificate(self) -> None:
        from cgcolor.tui.screens.certifying import ask_for_certificate, derive_proof

        store, run = self.store, self.run
        if not (store and run and (run.result or run in self.cgcolor.workspace.stopping)):
            return self.notify("A run has a certificate once it has ended with a result.")
        stem = f"{file_name(run)}-certificate"
        ask_for_certificate(
            self.cgcolor, store, run, stem, lambda: self._go_on(derive_proof, [run])
        )

    def _save(
        self, what: str, stem: str, suffixes: Sequence[str], write: Callable[[Path], None]
    ) -> None:
        from cgcolor.tui.screens.save import ask_and_save

        ask_and_save(self.cgcolor, what, stem, suffixes, write)


def _is_timetable(run: Run | None) -> bool:
    if run is None:
        return False
    has_exams = bool(run.reading and run.reading.is_memberships)
    return has_exams or run.rules is not None or run.params.balance or run.params.spread


def file_name(run: Run) -> str:
    return re.sub(r"[^\w.]+", "-", run.name).strip("-.")[:80] or "graph"
