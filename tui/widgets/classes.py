"""The color classes by the user's own labels, and the clique."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar

from rich.cells import cell_len
from rich.text import Text
from textual import on
from textual.app import ComposeResult
from textual.containers import Vertical

from cgcolor.data import Rules, printable
from cgcolor.data.rules import assignments
from cgcolor.solver.storage.run import Run
from cgcolor.tui.keys import Keys, key
from cgcolor.tui.report.columns import Column
from cgcolor.tui.report.text import class_color
from cgcolor.tui.report.vocabulary import Vocabulary, vocabulary
from cgcolor.tui.widgets.fields import Field
from cgcolor.tui.widgets.grid import Grid

# What the gutter, the first two columns and the scroll bar take.
MARGIN = 24
NAME_WIDTH = 8  # of the first, unless a slot has a longer name


@dataclass(frozen=True)
class Line:
    """A class takes as many lines as its labels need. Only the first has a name and a size."""

    name: Text
    size: str
    labels: str


def _columns(terms: Vocabulary) -> list[Column[Line]]:
    return [
        Column(terms.say("Color"), lambda line: line.name, left=True, least=NAME_WIDTH),
        Column("Size", lambda line: line.size),
        Column(terms.say("Vertices"), lambda line: line.labels, left=True, flexible=True),
    ]


class ClassesView(Vertical):
    HELP = (
        "The best coloring: no two vertices of a class are neighbors. The clique is the largest "
        "found: all of its vertices are neighbors, so each needs its own color."
    )
    BINDINGS: ClassVar[Keys] = [key("down", "leave_search", "From the search to the list")]

    def __init__(self, run: Run, id: str) -> None:
        super().__init__(id=id)
        self._run = run
        self.search = Field(placeholder="press / to search the labels")
        self.grid = Grid(_columns(vocabulary(run)))

    def compose(self) -> ComposeResult:
        yield self.search
        yield self.grid

    @on(Field.Submitted)
    def action_leave_search(self) -> None:
        self.screen.set_focus(self.grid)

    def on_resize(self) -> None:
        self.list_classes()

    @on(Field.Changed)
    def list_classes(self) -> None:
        if not self.size.width:
            return
        labels, wanted = self._run.labels, self.search.value.strip().casefold()
        terms, classes = vocabulary(self._run), defaultdict(list)
        for label, color in assignments(self._run.coloring):
            classes[color].append(label)
        groups = [(Text("clique", "bold"), [labels[v] for v in self._run.clique])]
        slot = (self._run.rules or Rules()).slot
        groups += [
            (Text(f"■ {printable(slot(c))}", class_color(c)), classes[c]) for c in sorted(classes)
        ]
        margin = MARGIN + max(0, max(name.cell_len for name, _ in groups) - NAME_WIDTH)
        self.grid.empty = "No label matches." if wanted else terms.say("There is no coloring yet.")
        self.grid.show(
            [
                Line(Text() if place else name, "" if place else f"{len(members):,}", text)
                for name, members in groups
                for place, text in enumerate(_wrapped(members, wanted, self.size.width - margin))
            ]
        )


def _wrapped(labels: Sequence[str], wanted: str, width: int) -> Iterator[str]:
    """The labels that hold `wanted`, in lines that break no label."""
    line: list[str] = []
    used = 0
    for label in (printable(label) for label in labels if wanted in label.casefold()):
        if line and used + cell_len(label) > width:
            yield ", ".join(line) + ","
            line, used = [], 0
        line.append(label)
        used += cell_len(label) + 2
    if line:
        yield ", ".join(line)
