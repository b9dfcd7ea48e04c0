"""Help on what has the focus: what it is, its keys, and the words that it uses."""

from __future__ import annotations

from typing import Any, ClassVar

from rich.table import Table
from rich.text import Text
from textual.app import App, ComposeResult
from textual.binding import ActiveBinding
from textual.containers import VerticalScroll
from textual.screen import Screen
from textual.widgets import Static

from cgcolor.tui.keys import Keys, is_move, key
from cgcolor.tui.report.vocabulary import GRAPHS, vocabulary
from cgcolor.tui.screens.page import Dialog
from cgcolor.tui.screens.runs_page import RunsPage
from cgcolor.tui.widgets.bars import actions
from cgcolor.tui.widgets.grid import Grid
from cgcolor.tui.widgets.prose import Prose, wording

GLOSSARY = (
    ("χ", "The chromatic number: the fewest colors that keep neighbors apart."),
    ("clique", "Vertices that are all neighbors of each other. Each needs its own color, so a "
     "clique's size is a lower bound on χ."),
    ("core", "A part of the graph that needs as many colors by itself, and can spare no vertex."),
    ("gap", "The best coloring's colors minus the lower bound. At 0 the coloring is optimal."),
    ("exam, slot", "In enrollments, a vertex and a color. Two exams clash, or are neighbors, "
     "if they share a student."),
    ("LP", "The linear program that covers the vertices with fractions of color classes."),
    ("χ_f", "The fractional chromatic number, the LP's optimum. χ_f ≤ χ."),
    ("RMP", "The restricted master problem: the LP over the classes found so far. Its value is "
     "an upper bound on χ_f, and no lower bound on anything."),
    ("reduced cost", "1 minus a class's weight under the RMP's duals. A class below 0 can "
     "improve the RMP; when there is none, the RMP's value is χ_f."),
    ("column", "A color class, or stable set: vertices with no edge among them."),
    ("dual weights", "A weight for each vertex. Their sum, divided by the weight of the heaviest "
     "class, is a lower bound on χ_f."),
    ("Farley bound", "That quotient, for one iteration's duals. It is proved, though it may fall "
     "from one iteration to the next."),
    ("pricer", "What searches for the class with the lowest reduced cost."),
    ("certificate", "A file with the evidence for both bounds, which cgcolor verify checks."),
)  # fmt: skip
TABLE_KEYS = [
    ("↑ ↓ j k g G", "Move; ← → show more columns"),
    ("> < -", "Sort by a column; reverse"),
]
HERE, EVERYWHERE = "Keys here", "Everywhere"
# By the start of an action's name. Any other action of the page or its panes is under HERE.
SECTIONS = {
    HERE: (),
    "The run": (
        "detail",
        "lp",
        "why",
        "timetable",
        "stop",
        "pause",
        "more_time",
        "close_gap",
        "run_a",
    ),
    "Keeping results": ("save", "copy"),
    EVERYWHERE: ("app.", "back", "zoom"),
}


def _section(active: ActiveBinding) -> str:
    action = active.binding.action
    named = (title for title, starts in SECTIONS.items() if action.startswith(starts))
    return next(named, EVERYWHERE if isinstance(active.node, App) else HERE)


class HelpDialog(Dialog[None]):
    HEADING = "Help"
    BINDINGS: ClassVar[Keys] = [
        key("j", "scroll(1)", "Scroll down", "More"),
        key("k", "scroll(-1)", "Scroll up"),
        key("g", "glossary", "Go to the glossary", "Glossary"),
        key("f1,question_mark,q", "dismiss()", "Close the help"),
    ]

    def __init__(self, screen: Screen[Any]) -> None:
        super().__init__()
        nodes = (screen.focused or screen).ancestors_with_self
        pages = [each for each in screen.app.screen_stack if isinstance(each, RunsPage)]
        terms = vocabulary(run) if (run := pages[-1].run) else GRAPHS
        self._about = terms.say(next((node.HELP for node in nodes if node.HELP), ""))
        self._keys: dict[str, list[tuple[str, str]]] = {title: [] for title in SECTIONS}
        for keys, active in actions(screen):
            if not is_move(active.binding.action):
                line = " ".join(keys), terms.say(active.binding.tooltip)
                self._keys[_section(active)].append(line)
        if isinstance(screen.focused, Grid):
            sortable = any(column.order for column in screen.focused.columns)
            self._keys[HERE] += TABLE_KEYS[: 1 + sortable]

    def body(self) -> ComposeResult:
        with VerticalScroll():
            yield Prose(self._about)
            sections = [(title, pairs) for title, pairs in self._keys.items() if pairs]
            for title, pairs in [*sections, ("Glossary", GLOSSARY)]:
                yield Prose(title, classes="heading")
                table = Table.grid(padding=(0, 2))
                table.add_column(width=12, style="bold blue", justify="right")
                for pair in pairs:
                    table.add_row(*(Text(wording(self)(words)) for words in pair))
                yield Static(table)

    def action_scroll(self, step: int) -> None:
        self.query_one(VerticalScroll).scroll_relative(y=3 * step, animate=False)

    def action_glossary(self) -> None:
        self.query(".heading").last().scroll_visible(animate=False, top=True)
