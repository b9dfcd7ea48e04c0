"""A timetable as rows: its slots with a bar for each load, and its exams."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import ClassVar, TypeVar

from rich.text import Text

from cgcolor.data import Rules
from cgcolor.tui.keys import Keys, key
from cgcolor.tui.report.columns import Column
from cgcolor.tui.report.text import class_color
from cgcolor.tui.report.vocabulary import Vocabulary
from cgcolor.tui.widgets.grid import Grid

Row = TypeVar("Row")
LEAST_BAR, MAX_BAR = 8, 40  # cells


@dataclass(frozen=True)
class Slot:
    color: int
    name: str
    exams: int
    load: int
    full: int  # the load that fills the bar: its seats, or else the heaviest


@dataclass(frozen=True)
class Exam:
    vertex: int
    label: str
    size: int
    slot: str
    note: str


@dataclass(frozen=True)
class Timetable:
    """Exam v has `colors[v]`, or 0 while it waits for one. With demands, `colors` is flat."""

    labels: Sequence[str]
    colors: Sequence[int]
    rules: Rules
    slots: int
    before: Sequence[int] = ()  # the colors before the last change
    clashing: Collection[int] = ()  # the exams that share their slot with a neighbor

    def slot_rows(self) -> list[Slot]:
        placed = {
            label: c for label, c in self.rules.by_label(self.labels, self.colors).items() if c
        }
        loads, exams = self.rules.loads(placed, self.slots), Counter(self.colors)
        full = self.rules.capacity or max(loads, default=0)
        seats = self.rules.fewer_seats
        return [
            Slot(c, self.rules.slot(c), exams[c], load, seats.get(c, full))
            for c, load in enumerate(loads, 1)
        ]

    def exam_rows(self, wanted: Callable[[str, int], bool]) -> list[Exam]:
        labels = [self.labels[v] for v in self.rules.owners(self.labels)]
        return [
            Exam(v, label, self.rules.size(label), self._name(color), self._note(v, label))
            for v, (label, color) in enumerate(zip(labels, self.colors, strict=False))
            if wanted(label, color)
        ]

    def changes(self) -> int:
        return sum(old != new for old, new in zip(self.before, self.colors, strict=False))

    def _name(self, color: int) -> str:
        return self.rules.slot(color) if color else "none"

    def _note(self, v: int, label: str) -> str:
        if self.rules.fixes(label):
            return "pinned"
        if v in self.clashing:
            return "clash"
        return "moved" if self.before and self.before[v] != self.colors[v] else ""


def load_bar(slot: Slot, cells: int) -> Text:
    """To half a cell. Any load shows, and only a full slot fills the bar."""
    halves = slot.load * 2 * cells // slot.full if slot.full else 0
    whole, half = divmod(min(max(halves, slot.load > 0), 2 * cells), 2)
    return Text(("█" * whole + "▌" * half).ljust(cells, "·"), class_color(slot.color))


class _Pane(Grid[Row]):
    """Its columns always fit, so the arrows go from pane to pane."""

    BINDINGS: ClassVar[Keys] = [
        key("right", "screen.turn(1)", "To the exams"),
        key("left", "screen.turn(0)", "To the slots"),
    ]


class SlotGrid(_Pane[Slot]):
    def __init__(self, terms: Vocabulary) -> None:
        self._bar = LEAST_BAR
        columns: list[Column[Slot]] = [
            Column(terms.say("Color"), lambda slot: slot.name, left=True, flexible=True),
            Column("Load", lambda slot: f"{slot.load:,}", lambda slot: slot.load),
            Column("", lambda slot: load_bar(slot, self._bar), left=True),
            Column(terms.say("Vertices"), lambda slot: f"{slot.exams:,}", lambda slot: slot.exams),
        ]
        super().__init__(columns, lambda slot: slot.color, id="slots")
        self.add_class("pane")

    def _lay_out(self) -> None:
        """The bar takes the room that the other columns leave."""
        self._bar = LEAST_BAR
        super()._lay_out()
        if not self._fit.short:
            self._bar = min(MAX_BAR, LEAST_BAR + self.room - self._fit.width)
            super()._lay_out()


class ExamGrid(_Pane[Exam]):
    def __init__(self, terms: Vocabulary) -> None:
        self._usual: list[Column[Exam]] = [
            Column(terms.say("Vertex"), lambda e: e.label, lambda e: e.label, "", True, True),
            Column("Size", lambda exam: f"{exam.size:,}", lambda exam: exam.size),
            Column("", lambda exam: Text(exam.note, "yellow"), left=True, least=len("pinned")),
        ]
        self._slot = Column[Exam](terms.say("Color"), lambda e: e.slot, left=True, flexible=True)
        super().__init__(self._usual, lambda exam: exam.vertex)

    def show_exams(self, exams: Sequence[Exam], with_slots: bool, at: Exam | None = None) -> None:
        label, size, note = self._usual
        self.columns = [label, self._slot, note, size] if with_slots else self._usual
        self.show(exams, at)
