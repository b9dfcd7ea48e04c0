"""Column generation, one iteration at a time: the duals, the columns, and the one that enters."""

from __future__ import annotations

from functools import partial
from typing import ClassVar

from rich.text import Text
from textual import on
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical

from cgcolor.data import printable
from cgcolor.solver.lp_export import LP_SUFFIXES, write_lp
from cgcolor.solver.storage.lp_file import LpFollower
from cgcolor.solver.storage.run import Run
from cgcolor.solver.storage.session import Session
from cgcolor.solver.storage.store import Store
from cgcolor.solver.watching import LpSnapshot
from cgcolor.tui.keys import Keys, key
from cgcolor.tui.report import lp as words
from cgcolor.tui.report import verdict
from cgcolor.tui.report.pictures import MAX_DRAWN_VERTICES, lit_drawing
from cgcolor.tui.report.text import count
from cgcolor.tui.screens.one_run_page import OneRunPage
from cgcolor.tui.screens.runs_page import file_name
from cgcolor.tui.widgets.dual_bars import DualBars
from cgcolor.tui.widgets.figure import Figure
from cgcolor.tui.widgets.grid import Grid
from cgcolor.tui.widgets.prose import Prose, set_titles


class LpPage(OneRunPage):
    AUTO_FOCUS = "Grid"
    HELP = (
        "The RMP covers each vertex with fractions λ of the columns found so far, and gives each "
        "vertex a dual. A column's weight is the sum of its vertices' duals. One that weighs more "
        "than 1 has a negative reduced cost, and enters. ↑ and ↓ light up a column's vertices."
    )
    DEFAULT_CSS = """
    LpPage #story { height: 4; padding: 0 1; }
    LpPage #panes, LpPage .pane { height: 1fr; }
    LpPage #graph { width: 42%; }
    """
    BINDINGS: ClassVar[Keys] = [
        key("right,n", "step(1)", "Next iteration; at the latest, run one more", "Step", True),
        key("left,b", "step(-1)", "Previous iteration", "Previous", True),
        key("home", "end(False)", "First iteration", priority=True),
        key("end", "end(True)", "Latest iteration", priority=True),
        key("space,P", "pause(True)", "Pause the run; its clock stops", "Pause"),
        key("space,P", "pause(False)", "Let the run go on", "Go on"),
        key("s", "save_lp", "Save the LP over the columns in use, as .lp or .mps", "Save LP"),
    ]
    footer_order = (
        "Step",
        "Previous",
        "Pause",
        "Go on",
        "Stop",
        "Save LP",
        "More time",
        "Why",
        "Commands",
    )

    def __init__(self, store: Store, run: Run) -> None:
        super().__init__(store, run)
        self._file = LpFollower(store.paths.lps(run.number) if isinstance(store, Session) else None)
        self._wanted: int | None = 0 if run.finished else None  # an iteration; None is the latest
        self._state: object = None
        self._lit: object = None
        self._drawn: LpSnapshot | None = None
        self._story, self._drawing, self._duals = Prose(id="story"), Figure("graph"), DualBars()
        self._columns = Grid(words.COLUMNS, lambda row: row.members)
        self._panes = Horizontal(id="panes")

    @property
    def _lp(self) -> LpSnapshot | None:
        lps, wanted = self._file.lps, self._wanted
        chosen = (each for each in lps if wanted is not None and each.iteration >= wanted)
        return next(chosen, lps[-1] if lps else None)

    def body(self) -> ComposeResult:
        yield self._story
        with self._panes:
            with Vertical():
                yield self._columns.add_class("pane")
                yield self._duals.add_class("pane")
            yield self._drawing.add_class("pane")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return action != "lp" and super().check_action(action, parameters)

    def action_step(self, step: int) -> None:
        lp, lps = self._lp, self._file.lps
        place = lps.index(lp) + step if lp else -1
        if 0 <= place < len(lps):
            self._wanted = lps[place].iteration
        elif step > 0 and self._run in self.going:
            self._wanted = None
            self.pause_after(max(self.allowed_iterations or 0, self._run.iterations) + 1)
        elif step < 0 and lp and lp.iteration > 1:
            self.notify("The LPs before this one were not kept, to save room.")
        self.tick()

    def action_end(self, latest: bool) -> None:
        self._wanted = None if latest else 0
        self.tick()

    def action_pause(self, pause: bool) -> None:
        self._wanted = None
        super().action_pause(pause)

    def action_save_lp(self) -> None:
        if not (lp := self._lp) or lp.in_use > len(lp.cover):
            return self.notify("No whole LP is stored. cgcolor solve --export-lp writes one.")
        demands = dict(zip(lp.vertices, lp.demands, strict=True))
        write = partial(write_lp, demands=demands, columns=[members for members, _ in lp.cover])
        self._save("LP", f"{file_name(self._run)}-{lp.iteration}", LP_SUFFIXES, write)

    def tick(self) -> None:
        self._file.refresh()
        run, lp = self._run, self._lp
        subject = f"{printable(run.name)} · {verdict.settings(run.job.params)}"
        self.title_bar.show(subject, verdict.headline(run))
        self._story.show(self._tell(lp) if lp else Text(words.why_none(run), "dim"))
        self._panes.visible = lp is not None
        if self._state != (run.state, run.paused_at):
            self._state = run.state, run.paused_at
            self.refresh_bindings()
        if lp and not self._drawn:
            self._drawing.display = len(run.labels) <= MAX_DRAWN_VERTICES
            self.set_focus(self._columns)
        if lp and lp != self._drawn:
            self._drawn, rows = lp, words.column_rows(lp, run.labels)
            self._columns.show(rows, rows[0] if rows else None)
            listed = f", {len(lp.cover):,} listed" if lp.in_use > len(lp.cover) else ""
            set_titles(self._columns, "Columns", f"{lp.in_use:,} in use{listed}")
        self._light_up()

    def _tell(self, lp: LpSnapshot) -> Text:
        run, rows = self._run, len(lp.vertices)
        heading = f"Iteration {lp.iteration:,} of {max(run.iterations, lp.iteration):,}"
        if rows < len(run.labels):
            heading += f", on a part of {count(rows, 'vertex', 'vertices')}"
        first = Text.assemble((heading, "bold"), ("    The run: ", "dim"), verdict.state(run))
        return Text("\n").join(
            [first, words.values(lp), Text(words.sentence(lp, run.labels), "bold")]
        )

    @on(Grid.Moved)
    def _light_up(self) -> None:
        lit = set(row.members if (row := self._columns.current) else ())
        graph = self.graph() if self._drawn and self._drawing.display else ""
        if not self._drawn or self._lit == (self._drawn, lit, graph):
            return
        self._lit = self._drawn, lit, graph
        self._duals.show_lp(self._drawn, self._run.labels, lit)
        if not isinstance(graph, str):
            self._drawing.show(partial(lit_drawing, graph, lit))
            set_titles(self._drawing, "Graph", "[the chosen column]")
