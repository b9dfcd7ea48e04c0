"""Choosing the slot to which an exam moves."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from rich.text import Text
from textual.app import ComposeResult

from cgcolor.data import printable
from cgcolor.tui.keys import Keys, key
from cgcolor.tui.report.columns import Column
from cgcolor.tui.report.vocabulary import Vocabulary
from cgcolor.tui.screens.page import Dialog
from cgcolor.tui.widgets.grid import Grid
from cgcolor.tui.widgets.prose import Prose
from cgcolor.tui.widgets.timetable import Slot, Timetable

if TYPE_CHECKING:
    from cgcolor.solver.timetable.moving import Mover

NAMED_CLASHES = 5


@dataclass(frozen=True)
class Target:
    slot: Slot
    outlook: Text
    is_open: bool


def targets(timetable: Timetable, mover: Mover, vertex: int) -> list[Target]:
    return [_target(timetable, mover, vertex, slot) for slot in timetable.slot_rows()]


def _target(timetable: Timetable, mover: Mover, vertex: int, slot: Slot) -> Target:
    rules, label = timetable.rules, timetable.labels[vertex]
    if slot.color == timetable.colors[vertex]:
        return Target(slot, Text("it is here", "dim"), True)
    clashes = [timetable.labels[v] for v in mover.clashes(vertex, slot.color)]
    if not timetable.clashing and not mover.is_open(vertex, slot.color):
        pinned = next(filter(rules.fixes, clashes), None)
        why = "no room beside its pins" if pinned is None else f"clashes with pinned {pinned}"
        return Target(slot, Text(why, "red"), False)
    faults = []
    if not rules.fixes(label) and not rules.permits(label, slot.color):
        faults.append("against its rule")
    if clashes:
        count = f"{len(clashes):,}: " if len(clashes) > 1 else ""
        verb = "clashes with" if timetable.clashing else "ousts"
        faults.append(f"{verb} {count}{', '.join(clashes[:NAMED_CLASHES])}")
    elif rules.capacity and (over := slot.load + rules.size(label) - slot.full) > 0:
        faults.append(f"{over:,} over the capacity, so others leave")
    return Target(slot, Text("; ".join(faults) or "free", "yellow" if faults else "green"), True)


class MoveDialog(Dialog[int]):
    HELP = (
        "The vertex is pinned to the color that you choose. Those that it ousts find other colors, "
        "and the run starts again from there. What is pinned never gives way."
    )
    BINDINGS: ClassVar[Keys] = [key("enter", "accept", "Move it here, and solve again", "Move")]

    def __init__(self, label: str, choices: list[Target], at: int, terms: Vocabulary) -> None:
        super().__init__()
        self.HEADING = f"Move {printable(label)}"
        columns: list[Column[Target]] = [
            Column(terms.say("Color"), lambda each: each.slot.name, left=True, flexible=True),
            Column("Load", lambda each: f"{each.slot.load:,}"),
            Column("If it moves here", lambda each: each.outlook, left=True, flexible=True),
        ]
        self._grid, self._problem = Grid(columns), Prose(classes="problem")
        self._choices, self._at = choices, at

    def body(self) -> ComposeResult:
        yield self._grid
        yield self._problem

    def on_mount(self) -> None:
        self._grid.styles.max_height = len(self._choices) + 1
        self._grid.show(self._choices, self._choices[self._at - 1])

    def on_grid_moved(self) -> None:
        self._problem.show("")

    def action_accept(self) -> None:
        target = self._choices[self._grid.cursor]
        if target.is_open:
            self.dismiss(target.slot.color)
        else:
            self._problem.show("What is pinned there is in the way. Unpin or move that first.")
