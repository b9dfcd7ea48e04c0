"""The instance list and its filter."""

from __future__ import annotations

import re
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar

from rich.text import Text
from textual import on
from textual.app import ComposeResult
from textual.containers import Vertical
from textual.message import Message

from cgcolor.data import InputError, Instance, list_instances, printable
from cgcolor.solver.storage.errors import cause_of
from cgcolor.solver.storage.run import Run
from cgcolor.tui.background import in_background
from cgcolor.tui.keys import Keys, key
from cgcolor.tui.opening import Entry, Opening, identity
from cgcolor.tui.report.columns import Column
from cgcolor.tui.report.summary import known_span
from cgcolor.tui.report.text import NOTHING, whole
from cgcolor.tui.widgets.fields import Field
from cgcolor.tui.widgets.grid import Grid, MarkGrid
from cgcolor.tui.widgets.prose import set_titles

FIRST_CHUNK = 2000
MEASURING_SECONDS = 0.3


def _density(entry: Entry) -> str:
    density = entry.instance.density
    return NOTHING if density is None else f"{density:.3f}"


def _where(entry: Entry) -> Text:
    if entry.problem:
        return Text("bad file", "red")
    if entry.instance.kind == "catalog":
        return Text("on disk", "green") if entry.instance.on_disk else Text("download", "dim")
    return Text(entry.instance.kind, "cyan" if entry.instance.kind == "file" else "dim")


def _natural(entry: Entry) -> str:
    """A sort key that puts gcol2 before gcol10."""
    return re.sub("[0-9]+", lambda number: number[0].zfill(12), entry.name.casefold())


COLUMNS: list[Column[Entry]] = [
    Column("Name", lambda e: e.name, _natural, left=True, flexible=True, least=18),
    Column("Vertices", lambda e: whole(e.instance.vertices), lambda e: e.instance.vertices),
    Column("Edges", lambda e: whole(e.instance.edges), lambda e: e.instance.edges, least=7),
    Column("Density", _density, lambda e: e.instance.density),
    Column(
        "Known χ",
        lambda e: Text(known_span(e.instance.known), "dim"),
        lambda e: e.instance.known and e.instance.known.upper,
    ),
    Column("Source", _where, lambda e: _where(e).plain, left=True, least=8),
    Column(
        "Family",
        lambda e: Text(e.instance.family, "dim"),
        lambda e: e.instance.family.casefold(),
        left=True,
    ),
]


class InstancePane(Vertical):
    HELP = (
        "The graphs that you can run: your files, the built-in families, and the public "
        "benchmarks, which are downloaded when first run. Known χ comes from the literature, "
        "and never reaches the solver."
    )
    BINDINGS: ClassVar[Keys] = [
        key("enter", "choose", "Run the marked instances, else the highlighted one", "Run", True),
        key("escape", "back", "Leave the filter, then clear it, then clear the marks"),
        key("tab", "leave_filter(0)", "From the filter to the list", "To the list"),
        key("down", "leave_filter(1)", "From the filter to the list, downward"),
        key("up", "leave_filter(-1)", "From the filter to the list, upward"),
    ]

    @dataclass
    class Chosen(Message):
        instances: list[Instance]

    class Changed(Message):
        """Another instance is highlighted, or more is known of it."""

    def __init__(self) -> None:
        super().__init__(classes="pane")
        self._entries = {identity(each): Entry(each) for each in list_instances()}
        self.grid = MarkGrid(COLUMNS, empty="No instance matches. Esc clears the filter.")
        self.filter = Field(
            placeholder="Filter by name or family", id="filter", select_on_focus=False
        )
        self.filter.display = False

    def compose(self) -> ComposeResult:
        yield self.filter
        yield self.grid

    def on_mount(self) -> None:
        self._list()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "leave_filter" or self.screen.focused is self.filter

    def start_filter(self) -> None:
        self.filter.display, self.filter.value = True, ""
        self.screen.set_focus(self.filter)
        self._browse()

    def add(self, openings: list[Opening]) -> None:
        """Put the graphs of `openings` on top, and highlight the first."""
        firsts = [first for opening in openings for first in opening.first]
        if not firsts:
            return
        self.filter.value, self.filter.display = "", False
        self.add_class("-browsing")
        self._put_on_top(firsts)
        self._list(at=self._entries[identity(firsts[0])])
        self.run_worker(self._add_the_rest(openings))

    def learn_from(self, run: Run) -> None:
        """The worker has read a graph: its size is known, and a download is on disk."""
        entry = self._entries.get(identity(run.job.instance))
        if entry and run.fingerprint:
            entry.set_size(run.vertices, run.edges)
            entry.instance = replace(entry.instance, on_disk=True)
            self.grid.repaint()

    async def _add_the_rest(self, openings: list[Opening]) -> None:
        found: list[Instance] = []
        for opening in openings:
            found += opening.first
            try:
                # Each chunk is as long as all before it, so that the list is rebuilt few times.
                while chunk := await in_background(partial(opening.take, len(found) + FIRST_CHUNK)):
                    found += chunk
                    self._put_on_top(found)
                    self._list()
            except (InputError, OSError) as error:
                self.notify(cause_of(error), severity="error")
        waiting = iter([self._entries[identity(each)] for each in found])
        while await in_background(partial(_measure_some, waiting)):
            self._list()

    def _put_on_top(self, instances: Iterable[Instance]) -> None:
        added = {}
        for instance in instances:
            entry = self._entries.get(name := identity(instance))
            added[name] = entry if entry and entry.instance is instance else Entry(instance)
        self._entries = added | {k: e for k, e in self._entries.items() if k not in added}

    def _list(self, at: Entry | None = None, best_first: bool = False) -> None:
        wanted = self.filter.value.casefold().strip()
        shown = list(self._entries.values())
        for word in wanted.split():
            shown = [e for e in shown if word in f"{e.name} {e.instance.family}".casefold()]
        if wanted:
            shown.sort(key=lambda entry: _closeness(entry.name.casefold(), wanted))
        self.grid.show(shown, shown[0] if best_first and shown else at)
        self._describe()

    @on(Grid.Moved)
    def _browse(self) -> None:
        self.add_class("-browsing")
        self._describe()

    def on_descendant_blur(self) -> None:
        if not self.has_focus_within:
            self.remove_class("-browsing")

    def _describe(self) -> None:
        shown, total, marked = len(self.grid.rows), len(self._entries), len(self.grid.marks)
        counts = f"{total:,}" if shown == total else f"{shown:,} of {total:,}"
        wanted = printable(self.filter.value)
        title = f"Instances /{wanted}" if wanted and not self.filter.display else "Instances"
        set_titles(self, title, f"{marked:,} marked · {counts}" if marked else counts)
        self.post_message(self.Changed())

    @on(Field.Changed)
    def _filter(self) -> None:
        self._list(best_first=bool(self.filter.value))

    def action_choose(self) -> None:
        with self.prevent(Grid.Moved):
            self.action_leave_filter(0)
            chosen = [entry.instance for entry in self.grid.chosen]
            self.grid.clear_marks()
        self.remove_class("-browsing")
        self._describe()
        if chosen:
            self.post_message(self.Chosen(chosen))

    def action_leave_filter(self, step: int) -> None:
        self.screen.set_focus(self.grid)
        self.filter.display = False
        self.grid.action_move(step)

    def action_back(self) -> None:
        if self.screen.focused is not self.filter:
            if not self.filter.value:
                self.grid.clear_marks()
            self.filter.value = ""
        self.action_leave_filter(0)


def _closeness(name: str, wanted: str) -> tuple[bool, bool]:
    return name != wanted, not name.startswith(wanted)


def _measure_some(waiting: Iterator[Entry]) -> bool:
    """Measure for a moment. Returns whether there was anything left to look at."""
    until, looked = time.monotonic() + MEASURING_SECONDS, False
    for entry in waiting:
        looked = True
        if entry.is_quick_to_measure:
            entry.measure()
        if time.monotonic() > until:
            break
    return looked
