"""The instance list and its filter."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar

from rich.text import Text
from textual.message import Message

from cgcolor.data import InputError, Instance, list_instances
from cgcolor.data.safety import natural_order
from cgcolor.solver.storage.errors import cause_of
from cgcolor.solver.storage.run import Run
from cgcolor.tui.background import in_background
from cgcolor.tui.keys import Keys, key
from cgcolor.tui.opening import Entry, Opening, identity
from cgcolor.tui.report.columns import Column
from cgcolor.tui.report.summary import known_span
from cgcolor.tui.report.text import NOTHING, whole
from cgcolor.tui.widgets.filtering import FilterPane
from cgcolor.tui.widgets.grid import MarkGrid

FIRST_CHUNK = 2000
MEASURING_SECONDS = 0.3
FEW_ROWS = 2  # a list that is filtered down to these leaves its room to the run


def _density(entry: Entry) -> str:
    density = entry.instance.density
    return NOTHING if density is None else f"{density:.3f}"


def _where(entry: Entry) -> Text:
    if entry.is_in_doubt:
        return Text("in doubt", "yellow")
    if entry.problem:
        return Text("bad file", "red")
    if entry.instance.kind == "catalog":
        return Text("on disk", "green") if entry.instance.on_disk else Text("download", "dim")
    return Text(entry.instance.kind, "cyan" if entry.instance.kind == "file" else "dim")


COLUMNS: list[Column[Entry]] = [
    Column(
        "Name",
        lambda e: e.name,
        lambda e: natural_order(e.name),
        left=True,
        flexible=True,
        least=18,
    ),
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


class InstanceGrid(MarkGrid[Entry]):
    BINDINGS: ClassVar[Keys] = [
        key("enter", "screen.run", "Run the marked instances, else the highlighted one", "Run")
    ]


class InstancePane(FilterPane[Entry]):
    HELP = (
        "The graphs that you can run: your files, the built-in families, and the public "
        "benchmarks, which are downloaded when first run. Known χ never reaches the solver; the "
        "pane beside the list names its source."
    )

    class Changed(Message):
        """Another instance is highlighted, or more is known of it."""

    @dataclass
    class InDoubt(Message):
        """The file that was just opened is a table that needs the user's word."""

        entry: Entry

    def __init__(self) -> None:
        grid = InstanceGrid(COLUMNS, empty="No instance matches. Esc clears the filter.")
        super().__init__("Instances", grid, "Filter by name or family, or by a pattern: gcol[1-5]")
        self._entries = {identity(each): Entry(each) for each in list_instances()}

    def on_mount(self) -> None:
        self._list()

    def texts(self, row: Entry) -> Sequence[str]:
        return row.name, row.instance.family

    def ranked(self, rows: list[Entry], wanted: str) -> list[Entry]:
        return sorted(rows, key=lambda row: _closeness(row.name.casefold(), wanted.casefold()))

    def describe(self) -> None:
        super().describe()
        self.set_class(len(self.grid.rows) <= FEW_ROWS and not self.filter.display, "-few")
        self.post_message(self.Changed())

    def take_chosen(self) -> list[Entry]:
        """The marked instances, which are then unmarked; else the highlighted one."""
        chosen = list(self.grid.chosen)
        self.grid.clear_marks()
        return chosen

    def add(self, openings: list[Opening]) -> None:
        """Put the graphs of `openings` on top, and highlight the first."""
        firsts = [first for opening in openings for first in opening.first]
        if not firsts:
            return
        self.clear_filter()
        self._put_on_top(firsts)
        self._list(at=self._entries[identity(firsts[0])])
        self.run_worker(self._add_the_rest(openings))

    def reread(self, old: Instance, new: Instance) -> None:
        """`new` is the same file, read another way, and takes the place of `old`."""
        self._entries.pop(identity(old), None)
        self.add([Opening(new.word, [new])])

    def point_at(self, instance: Instance) -> None:
        """Highlight `instance`, which joins the list if it is not there."""
        if identity(instance) not in self._entries:
            self._put_on_top([instance])
        self._list(at=self._entries[identity(instance)])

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
        waiting = filter(None, [self._entries.get(identity(each)) for each in found])
        while await in_background(partial(_measure_some, waiting)):
            self._list()
        if len(found) == len(openings) and (entry := self.grid.current) and entry.is_in_doubt:
            self.post_message(self.InDoubt(entry))

    def _put_on_top(self, instances: Iterable[Instance]) -> None:
        added = {}
        for instance in instances:
            entry = self._entries.get(name := identity(instance))
            added[name] = entry if entry and entry.instance is instance else Entry(instance)
        words = {entry.instance.word for entry in added.values()}
        self._entries = added | {
            name: entry
            for name, entry in self._entries.items()
            if name not in added and not (entry.problem and entry.instance.word in words)
        }

    def _list(self, at: Entry | None = None) -> None:
        self.show(list(self._entries.values()), at)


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
