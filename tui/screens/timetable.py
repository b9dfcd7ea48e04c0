"""A run's timetable, in which the user pins and moves exams. Each change is a new run."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, ClassVar

from rich.text import Text
from textual import on
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical

from cgcolor.data import Rules, printable
from cgcolor.data.head_counts import clashes_of
from cgcolor.solver.storage.errors import JobError
from cgcolor.solver.storage.records import Job
from cgcolor.solver.storage.run import Run
from cgcolor.solver.storage.store import Store
from cgcolor.solver.timetable.moving import Mover
from cgcolor.tui.background import in_background
from cgcolor.tui.keys import Keys, key
from cgcolor.tui.report import clashes, verdict
from cgcolor.tui.report.arrangement import arrangement
from cgcolor.tui.report.next_step import could_use_time
from cgcolor.tui.report.vocabulary import vocabulary
from cgcolor.tui.screens.move import MoveDialog, targets
from cgcolor.tui.screens.runs_page import RunsPage
from cgcolor.tui.widgets.fields import Field
from cgcolor.tui.widgets.grid import Grid
from cgcolor.tui.widgets.prose import Prose, set_titles
from cgcolor.tui.widgets.timetable import Exam, ExamGrid, SlotGrid, Timetable

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph


@dataclass(frozen=True)
class _Version:
    store: Store
    run: Run
    start: Timetable | None = None  # what the user's change made, to show until the run has its own
    change: str = ""


class TimetablePage(RunsPage):
    AUTO_FOCUS = "SlotGrid"
    HELP = (
        "The colors, each with a bar for its load, and the vertices of one color. A full bar is "
        "its seats, or else the heaviest load. To pin or move a vertex starts a new run from "
        "the present coloring, with the same parameters and rules, and the pin besides. "
        "It moves as few others as it can. To balance or spread again, give it more time with +."
    )
    BINDINGS: ClassVar[Keys] = [
        key("p", "pin", "Pin the exam to its slot, or unpin it, and solve again", "Pin"),
        key("m", "move_exam", "Move the exam to another slot, and solve again", "Move"),
        key("u", "undo", "Go back to the timetable before the last change", "Undo"),
        key("slash", "search", "Search the labels in all slots", "Search"),
        key("c", "save_coloring", "Save the timetable", "Save"),
        key("s", "save_report", "Save the run's report"),
        key("enter", "turn(1)", "To the exams"),
        key("tab,shift+tab", "turn(-1)", "Other pane"),
    ]
    footer_order = ("Pin", "Move", "Undo", "Stop", "Save", "Search", "Why", "LP", "Commands")

    def __init__(self, store: Store, run: Run) -> None:
        super().__init__()
        self._versions, self._terms = [_Version(store, run)], vocabulary(run)
        self._slots, self._exams = SlotGrid(self._terms), ExamGrid(self._terms)
        self._search, self._words = Field(placeholder="a part of a label"), Prose(id="outcome")
        self._graph: Graph | None = None
        self._trouble = "Reading the graph…"
        self._timetable = Timetable((), (), Rules(), 0)
        self._drawn: object = None
        self._followed: int | None = None  # the exam that was changed, until a key leaves it
        self._moving = False

    @property
    def store(self) -> Store:
        return self._versions[-1].store

    @property
    def run(self) -> Run:
        return self._versions[-1].run

    def body(self) -> ComposeResult:
        self._search.display = False
        with Horizontal(id="timetable"):
            yield self._slots
            with Vertical(id="exams", classes="pane"):
                yield self._search
                yield self._exams
        yield self._words

    def on_mount(self) -> None:
        self.run_worker(self._read_graph())
        self.tick()

    async def _read_graph(self) -> None:
        try:
            graph = await in_background(partial(self.store.graph, self.run))
            self._graph = graph.with_rules(self.run.rules or Rules())
        except JobError as error:
            self._trouble = printable(error)
        self.tick()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("pin", "move_exam", "undo") and self._timetable.rules.has_demands:
            return False  # they give a vertex one color
        if action == "undo":
            return len(self._versions) > 1 or None
        return action != "timetable" and super().check_action(action, parameters)

    def tick(self) -> None:
        run, version = self.run, self._versions[-1]
        self.title_bar.show(printable(run.name), verdict.headline(run))
        if (wanted := (run, run.timetable, self._graph, run.finished)) != self._drawn:
            self._drawn, self._timetable = wanted, self._present(version)
            self._draw()
            self.refresh_bindings()
        outcome = verdict.verdict(run)
        if run.clashes:
            outcome = f"{clashes.outcome(run)} {self._terms.say(arrangement(run))}"
        elif run.colors and (run.result or run.active) and not run.params.fewest_clashes:
            outcome = self._terms.say(f"{verdict.proved(run)} {arrangement(run)}")
        if run.job.keeps_start and run.stretches == 1 and run.result and could_use_time(run):
            outcome += " + arranges it again." * (run.params.balance or run.params.spread)
        others = self._timetable.changes() - version.change.startswith("Moved")
        moved = self._terms.count(others, "other vertex", "other vertices")
        change = version.change + (f", and {moved} moved. " if others > 0 else ". ")
        doing = "" if run.finished else "Solving… "
        self._words.show(Text.assemble((change if version.change else "", "bold"), doing, outcome))

    def _present(self, version: _Version) -> Timetable:
        run, start = version.run, version.start
        shown = start or Timetable(run.labels, (), self._own_rules(), 0)
        # A run's first colorings may be its own greedy ones, which would flash by for no purpose.
        is_own = run.result or run.arranged or run.clashes or not start
        colors = run.timetable if run.timetable and is_own else shown.colors
        asked = run.params.colors if run.params.balance or run.params.spread or run.clashes else 0
        found = clashes_of(self._graph, colors) if self._graph and run.clashes else []
        clashing = {v for clash in found for v in clash[:2]}
        return replace(
            shown, colors=colors, slots=min(asked or 0, len(run.labels)), clashing=clashing
        )

    def _own_rules(self) -> Rules:
        """Those that the first run had, with the sizes of the enrollments once they are read."""
        return Rules.of(self._graph) if self._graph else self._versions[0].run.rules or Rules()

    def _draw(self) -> None:
        timetable, followed = self._timetable, self._followed
        slots = timetable.slot_rows()
        color = timetable.colors[followed] if followed is not None and timetable.colors else 0
        self._slots.empty = self._terms.say("There is no coloring.")
        self._slots.show(slots, slots[color - 1] if color else None)
        capacity = timetable.rules.capacity
        title = self._terms.count(len(slots), "color")
        set_titles(self._slots, title, f"capacity {capacity:,}" if capacity else "")
        self._list_exams()

    @on(Field.Changed)
    def _list_exams(self) -> None:
        wanted, slot = self._search.value.strip().casefold(), self._slots.current
        color = slot.color if slot else None
        exams = self._timetable.exam_rows(
            lambda label, its: wanted in label.casefold() if wanted else its == color
        )
        at = next((exam for exam in exams if exam.vertex == self._followed), None)
        self._exams.empty = "No label matches." if wanted else ""
        self._exams.show_exams(exams, bool(wanted), at)
        name = printable(slot.name) if slot else ""
        title = f"{self._terms.say('Color')} {name}" if name.isdecimal() else name
        set_titles(self.query_one("#exams"), "Found" if wanted else title)

    @on(Grid.Moved)
    def _on_cursor(self, event: Grid.Moved) -> None:
        self._followed = None
        if event.grid is self._slots:
            self._end_search()
            self._exams.cursor, self._exams.rows = 0, ()
            self._list_exams()

    @on(Field.Submitted)
    def _on_search_submitted(self) -> None:
        self.action_turn(1)

    def action_turn(self, pane: int) -> None:
        """To the slots for 0, to the exams for 1, and to the other pane for -1."""
        to_exams = self.focused is not self._exams if pane < 0 else pane
        self.set_focus(self._exams if to_exams else self._slots)

    def action_search(self) -> None:
        self._search.display = True
        self.set_focus(self._search)

    def _end_search(self) -> None:
        self._search.value, self._search.display = "", False

    def action_back(self) -> None:
        if not self._search.display:
            self.dismiss()
            return
        self._followed = self._exams.current.vertex if self._exams.current else None
        self._end_search()
        self.action_turn(1)
        self._draw()

    def action_pin(self) -> None:
        if not (exam := self._chosen_exam()):
            return
        rules, colors = self._timetable.rules, list(self._timetable.colors)
        if rules.fixes(exam.label):
            self._solve_again(exam, self._unpinned(exam.label), colors, "Unpinned {}")
        elif colors[exam.vertex]:
            pinned = rules.pinned(exam.label, colors[exam.vertex])
            self._solve_again(exam, pinned, colors, "Pinned {}")

    def _unpinned(self, label: str) -> Rules:
        """It gets back the colors that it had when this page opened, unless that was one."""
        own, freed = self._own_rules(), self._timetable.rules.freed(label)
        if own.fixes(label):
            return freed
        its = own.restricted([label])
        allowed, forbidden = {**freed.allowed, **its.allowed}, {**freed.forbidden, **its.forbidden}
        return replace(freed, allowed=allowed, forbidden=forbidden)

    def action_move_exam(self) -> None:
        if not (exam := self._chosen_exam()) or not self._graph:
            return
        present, asked = self._timetable, self.run.params.colors
        used = max(present.colors)
        slots = max(used, min(asked, len(present.labels)) if asked else used + 1)
        present = replace(present, slots=max(slots, 0 if asked else len(present.rules.slots)))
        mover = Mover(self._graph, present.rules, present.colors, used)
        choices = targets(present, mover, exam.vertex)
        dialog = MoveDialog(exam.label, choices, present.colors[exam.vertex], self._terms)
        self.app.push_screen(dialog, partial(self._move, exam, present))

    async def _move(self, exam: Exam, present: Timetable, color: int | None) -> None:
        if color is None or not self._graph:
            return
        rules = present.rules.pinned(exam.label, color)
        slots = max(color, *present.colors, self._timetable.slots)
        mover, self._moving = Mover(self._graph, rules, present.colors, slots), True
        try:
            colors = list(present.colors)
            if not present.clashing:  # else there are too few slots for others to make way
                colors = await in_background(partial(mover.moved, exam.vertex, color))
        finally:
            self._moving = False
        for label in next((each for each in rules.together if exam.label in each), [exam.label]):
            colors[present.labels.index(label)] = color
        self._timetable = present
        change = "Pinned {}" if color == present.colors[exam.vertex] else "Moved {}"
        self._solve_again(exam, rules, colors, change)

    def _chosen_exam(self) -> Exam | None:
        if self._graph is None:
            self.notify(self._trouble)
        elif self.focused is not self._exams:
            self.action_turn(1)
            self.notify(self._terms.say("Choose a vertex here, and press the key again."))
        elif not self._moving:
            return self._exams.current
        return None

    def _solve_again(self, exam: Exam, rules: Rules, colors: list[int], change: str) -> None:
        present, workspace, job = self._timetable, self.cgcolor.workspace, self.run.job
        start = {label: c for label, c in zip(present.labels, colors, strict=True) if c}
        self._stop_own_run()
        try:
            runs = workspace.submit([Job(job.instance, job.params, rules, start, keeps_start=True)])
        except JobError as error:
            return self.notify(str(error), severity="error")
        if not runs or not workspace.session:
            return self.notify("That is running or queued already.")
        changed = replace(present, colors=colors, rules=rules, before=present.colors)
        words = change.format(printable(exam.label))
        self._versions.append(_Version(workspace.session, runs[0], changed, words))
        self._followed = exam.vertex
        self.tick()

    def _stop_own_run(self) -> None:
        if self.run in self.going:
            self._stop([self.run])

    def action_undo(self) -> None:
        self._stop_own_run()
        self._versions.pop()
        self.tick()
