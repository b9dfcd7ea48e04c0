"""Why fewer colors cannot work: the run's core, named and drawn."""

from __future__ import annotations

from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import VerticalScroll

from cgcolor.data import printable
from cgcolor.solver.storage.errors import JobError
from cgcolor.solver.storage.run import Run
from cgcolor.solver.storage.store import Store
from cgcolor.tui.keys import Keys, key
from cgcolor.tui.report import verdict, why
from cgcolor.tui.report.core_picture import core_drawing
from cgcolor.tui.screens.one_run_page import OneRunPage
from cgcolor.tui.widgets.prose import Prose, set_titles

MAX_NAMES = 2000  # a report has them all
ROOMY_DRAWING = 15  # rows; with fewer left, the drawing is worth scrolling for


class WhyPage(OneRunPage):
    AUTO_FOCUS = "VerticalScroll"
    HELP = (
        "A core is a part of the graph that needs as many colors by itself, and from which no "
        "vertex can be dropped. The worker looks for it, and the run keeps it. A graph may have "
        "other cores, so taking a vertex out of this one need not save a color."
    )
    DEFAULT_CSS = """
    WhyPage .pane { height: 1fr; padding: 0 1; }
    WhyPage #drawing { margin-top: 1; text-wrap: nowrap; }
    """
    BINDINGS: ClassVar[Keys] = [
        key("w", "explain", "Go on until the core is minimal", "Go on"),
        key("down,j", "scroll(1)", "Scroll down"),
        key("up,k", "scroll(-1)", "Scroll up"),
    ]

    def __init__(self, store: Store, run: Run) -> None:
        super().__init__(store, run)
        self._pane = VerticalScroll(classes="pane")
        self._words, self._drawing = Prose(), Prose(id="drawing")
        self._is_asked = bool(why.explained(run))
        self._drawn: object = None

    def body(self) -> ComposeResult:
        with self._pane:
            yield self._words
            yield self._drawing

    def on_resize(self) -> None:
        self.call_after_refresh(self.tick)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "explain":
            result = self._run.result
            return self._run.finished and not (result and result.core_minimal)
        return action != "why" and super().check_action(action, parameters)

    def action_scroll(self, rows: int) -> None:
        self._pane.scroll_relative(y=rows, animate=False)

    def action_explain(self) -> None:
        try:
            self._store, self._run = self.cgcolor.workspace.explain(self._store, self._run)
        except JobError as error:
            self.notify(str(error), severity="error")

    def tick(self) -> None:
        if not self._is_asked and self._run.finished:
            self._is_asked = True
            if not why.explained(self._run):
                self.action_explain()
        run, size = self._run, self._pane.size
        if self._drawn == (run, run.revision, size):
            return
        self._drawn = run, run.revision, size
        self.title_bar.show(printable(run.name), verdict.headline(run))
        set_titles(self._pane, why.question(run), verdict.size(run))
        words, width = _words(run), size.width - 1  # less the scroll bar
        self._words.show(words)
        if width > 0:
            left = size.height - len(words.wrap(self.app.console, width)) - 1
            self._drawing.show(Text("\n").join(core_drawing(run, width, max(left, ROOMY_DRAWING))))
        self.refresh_bindings()


def _words(run: Run) -> Text:
    if not (result := why.explained(run)):
        return Text(verdict.verdict(run) if run.finished else _waiting(run), "cyan")
    rules = "\n".join(f"• {each}" for each in why.rules_at_fault(run, MAX_NAMES))
    paragraphs = [Text(why.sentence(run), "bold"), Text(why.names(result, MAX_NAMES)), Text(rules)]
    paragraphs.append(Text("\n".join(why.lightest_clashes(run))))
    return Text("\n\n").join(filter(None, paragraphs))


def _waiting(run: Run) -> str:
    if run.core_search:
        return f"{why.progress(run)}. x stops with the core so far."
    if run.state == "running" and not run.explaining:
        return "The core is sought when the run ends, if you stay here. x ends the run now."
    return "Getting ready to look for a core." if run.active else "Waiting for the worker."
