"""One run in detail: its curves, its facts, and its answer."""

from __future__ import annotations

import math
from functools import partial
from typing import ClassVar

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.containers import VerticalScroll
from textual.widgets import ContentSwitcher

from cgcolor.data import printable
from cgcolor.data.rules import flattened
from cgcolor.solver.storage.run import Run
from cgcolor.solver.storage.store import Store
from cgcolor.tui.keys import Keys, key
from cgcolor.tui.report import curves, verdict
from cgcolor.tui.report.document import facts
from cgcolor.tui.report.pictures import MAX_DRAWN_VERTICES
from cgcolor.tui.report.vocabulary import Vocabulary, vocabulary
from cgcolor.tui.screens.one_run_page import OneRunPage
from cgcolor.tui.widgets.classes import ClassesView
from cgcolor.tui.widgets.figure import Figure
from cgcolor.tui.widgets.graph_views import draw_both, draw_matrix
from cgcolor.tui.widgets.prose import Prose, wording

VIEWS = ("bounds", "time", "classes", "matrix", "drawing")


class DetailPage(OneRunPage):
    AUTO_FOCUS = ""
    HELP = (
        "Views of one run: its bounds closing in, where its time went, its color classes, "
        "its adjacency matrix in the order of the colors, and a small graph beside its complement."
    )
    BINDINGS: ClassVar[Keys] = [
        key("tab", "turn(1)", "Next view; a digit picks one", "View", priority=True),
        key("shift+tab", "turn(-1)", "Previous view", priority=True),
        key("i", "plot('time')", "Plot by iteration or by time", "Iter/time"),
        key("l", "plot('gap')", "Plot the gap on a log scale, or the curves", "Log gap"),
        key("b", "plot('bracket')", "Plot the bounds on χ itself, or those on χ_f", "Plot χ"),
        key("slash", "search", "Search the labels", "Search"),
        key("c", "save_coloring", "Save the run's coloring", "Coloring"),
        key("e", "save_certificate", "Save the run's certificate", "Certificate"),
    ]
    footer_order = ("Stop", "More time", "Save", "Coloring", "Certificate", "LP", "Why", "Commands")

    def __init__(self, store: Store, run: Run) -> None:
        super().__init__(store, run)
        self._view = VIEWS[0]
        self._options = set() if run.curve else {"bracket"}
        self._drawn: object = None
        self._class_list = ClassesView(run, "classes")

    @property
    def _views(self) -> tuple[str, ...]:
        return VIEWS if (self._run.vertices or math.inf) <= MAX_DRAWN_VERTICES else VIEWS[:-1]

    def body(self) -> ComposeResult:
        yield Prose(id="tabs")
        with ContentSwitcher(initial=self._view, classes="pane"):
            yield Figure("bounds")
            with VerticalScroll(id="time"):
                yield Prose("Where the time went", classes="heading")
                yield Figure("bars")
                yield Prose("The run", classes="heading")
                yield Prose(id="facts")
            yield self._class_list
            yield Figure("matrix")
            yield Figure("drawing")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "plot":
            return self._view == "bounds"
        if action == "search":
            return self._view == "classes"
        return super().check_action(action, parameters)

    def on_key(self, event: events.Key) -> None:
        by_digit = {str(number): view for number, view in enumerate(self._views, 1)}
        if event.key in by_digit and self.focused is not self._class_list.search:
            self._switch(by_digit[event.key])

    def action_turn(self, step: int) -> None:
        views = self._views
        self._switch(views[(views.index(self._view) + step) % len(views)])

    def _switch(self, view: str) -> None:
        self._view = self.query_one(ContentSwitcher).current = view
        self.set_focus(
            {"time": self.query_one("#time"), "classes": self._class_list.grid}.get(view)
        )
        self.refresh_bindings()
        self.tick()

    def action_plot(self, option: str) -> None:
        self._options = (self._options ^ {option}) - ({"bracket"} - {option})
        self.tick()

    def action_search(self) -> None:
        self.set_focus(self._class_list.search)

    def action_back(self) -> None:
        if self.focused is self._class_list.search or self._class_list.search.value:
            self._class_list.search.value = ""
            self._switch(self._view)
        else:
            self.dismiss()

    def tick(self) -> None:
        run = self._run
        self.title_bar.show(
            f"{printable(run.name)} · {verdict.settings(run.job.params)}", verdict.headline(run)
        )
        self.query_one("#tabs", Prose).show(_tabs(self._views, self._view, vocabulary(run)))
        # The answer changes only with the bounds, and is dear to draw for a large graph.
        progress = run.revision if self._view in VIEWS[:2] else (run.upper_bound, len(run.clique))
        wanted = self._view, progress, frozenset(self._options), self._graph, self.app.theme
        if wanted != self._drawn:
            self._drawn = wanted
            self._draw()

    def _draw(self) -> None:
        if self._view == "bounds":
            self.query_one("#bounds", Figure).show(self._plot)
        elif self._view == "time":
            self._draw_time()
        elif self._view == "classes":
            self._class_list.list_classes()
        else:
            self._draw_graph(self.query_one(f"#{self._view}", Figure))

    def _plot(self, width: int, height: int) -> list[Text]:
        by_time, gap = "time" in self._options, "gap" in self._options
        if "bracket" in self._options:
            plot = curves.bracket_plot(self._run, height)
        else:
            plot = curves.convergence_plot(self._run, height, by_time, gap)
        return plot.lines(width, wording(self))

    def _draw_time(self) -> None:
        run, bars = self._run, self.query_one("#bars", Figure)
        absent = [Text("This is known once a run has ended with a result.", "dim")]
        bars.styles.height = len(curves.time_bars(run, 0) or absent)
        bars.show(lambda width, _: curves.time_bars(run, width) or absent)
        searches = run.searches.values()
        lines = [*facts(run), *(verdict.search_progress(s, vocabulary(run)) for s in searches)]
        self.query_one("#facts", Prose).show("\n".join(lines))

    def _draw_graph(self, figure: Figure) -> None:
        # Of a vertex's several colors, the first is drawn. That is still a proper coloring.
        colors = [flattened([own])[0] for own in self._run.coloring.values()]
        graph = self.graph() if colors else "There is no coloring to show."
        if isinstance(graph, str):
            figure.show(lambda *_: [Text(graph, "dim")])
        else:
            paper = figure.background_colors[1]
            draw = partial(draw_matrix, paper) if self._view == "matrix" else draw_both
            figure.show(partial(draw, vocabulary(self._run), graph, colors))


def _tabs(views: tuple[str, ...], current: str, terms: Vocabulary) -> Text:
    return Text(" ").join(
        Text(
            f" {number} {terms.say(view.title())} ",
            "bold blue reverse" if view == current else "dim",
        )
        for number, view in enumerate(views, 1)
    )
