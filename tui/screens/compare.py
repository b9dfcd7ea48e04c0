"""Runs side by side, with their curves on one plot."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult

from cgcolor.data import printable
from cgcolor.solver.storage.run import Run
from cgcolor.tui.keys import Keys, key
from cgcolor.tui.report import verdict
from cgcolor.tui.report.curves import comparison_plot, run_color, run_letter
from cgcolor.tui.screens.page import Page
from cgcolor.tui.widgets.figure import Figure
from cgcolor.tui.widgets.prose import set_titles, wording

CURVES_TITLE = "Each run's RMP value (above) and proved bound (below)"
GAP_TITLE = "RMP value minus proved bound, log scale"
FACTS: tuple[Callable[[Run], str], ...] = (
    lambda run: f"{verdict.bracket(run)}  {verdict.state(run).plain}".strip(),
    verdict.fractional_bracket,
    verdict.effort,
)


class ComparePage(Page):
    HELP = (
        "Each run has a letter, which names its curves. The RMP value falls toward χ_f from "
        "above, and the proved bound rises toward it from below."
    )
    BINDINGS: ClassVar[Keys] = [
        key("i", "switch_axis", "Plot by iteration or by time", "Iteration/time"),
        key("l", "switch_gap", "Plot the gap on a log scale, or the curves", "Log gap"),
    ]

    def __init__(self, runs: Sequence[Run]) -> None:
        super().__init__()
        self._runs, self._by_time, self._gap = runs, True, False
        self._cards, self._plot = Figure("cards"), Figure("curves")
        self._drawn: object = None

    def body(self) -> ComposeResult:
        yield self._cards.add_class("pane")
        yield self._plot.add_class("pane")

    def on_mount(self) -> None:
        self.title_bar.show("Compare")
        set_titles(self._cards, "Runs")
        self.tick()

    def tick(self) -> None:
        wanted = self._by_time, self._gap, [run.revision for run in self._runs]
        if wanted != self._drawn:
            self._drawn = wanted
            set_titles(self._plot, GAP_TITLE if self._gap else CURVES_TITLE)
            self._cards.show(self._side_by_side)
            self._plot.show(self._curves)

    def _curves(self, width: int, height: int) -> list[Text]:
        return comparison_plot(self._runs, height, self._by_time, self._gap).lines(width)

    def _side_by_side(self, width: int, _height: int) -> list[Text]:
        """A column a run; where the columns would cut a number, a line a run."""
        cards = [self._card(index, run) for index, run in enumerate(self._runs)]
        room = width // len(cards)
        if all(cell.cell_len < room for card in cards for cell in card[1:]):
            rows = [[_fitted(cell, room) for cell in row] for row in zip(*cards, strict=True)]
        else:
            rows = [[_fitted(name, width - 52), _fitted(bounds, 30), effort]
                    for name, bounds, _, effort in cards]  # fmt: skip
        self._cards.styles.height = len(rows) + 2
        return [Text().join(row) for row in rows]

    def _card(self, index: int, run: Run) -> list[Text]:
        name = f"{run_letter(index)}  {self._setting(run)} · {printable(run.name)}"
        facts = [Text(wording(self)(fact(run))) for fact in FACTS]
        return [Text(name, f"bold {run_color(index)}"), *facts]

    def _setting(self, run: Run) -> str:
        """The method, and whatever else sets this run apart from those of the same method."""
        others = [vars(o.params) for o in self._runs if o.params.method == run.params.method]
        apart = [
            f"{name}={value}"
            for name, value in vars(run.params).items()
            if any(other[name] != value for other in others)
        ]
        return " ".join([run.params.method, *apart])

    def action_switch_axis(self) -> None:
        self._by_time = not self._by_time
        self.tick()

    def action_switch_gap(self) -> None:
        self._gap = not self._gap
        self.tick()


def _fitted(cell: Text, width: int) -> Text:
    cell = cell.copy()
    cell.truncate(width - 1, overflow="ellipsis", pad=True)
    return cell.append(" ")
