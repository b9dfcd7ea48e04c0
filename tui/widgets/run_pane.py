"""One run, live or stored: its bounds, what they mean, its curves and its log."""

from __future__ import annotations

from time import time

from rich.filesize import decimal
from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Vertical

from cgcolor.data import printable
from cgcolor.data.unused import caveat
from cgcolor.solver.storage.run import Progress, Run
from cgcolor.tui.report import clashes, next_step, verdict, why
from cgcolor.tui.report.curves import bracket_plot, convergence_plot, has_course, sparklines
from cgcolor.tui.report.text import duration
from cgcolor.tui.report.vocabulary import EXAMS, vocabulary
from cgcolor.tui.widgets.figure import Figure
from cgcolor.tui.widgets.log_view import LogView
from cgcolor.tui.widgets.prose import Prose, set_titles, wording
from cgcolor.tui.widgets.welcome import format_hint

BAR_WIDTH = 24
MAX_BRACKETS = 6
# From this height on there is room for the plot, and for every remark.
TALL = 26


class RunPane(Vertical):
    def __init__(self) -> None:
        super().__init__(classes="pane")
        self.log_view = LogView()
        self._words, self._sparks, self._plot = Prose(id="words"), Figure("sparks"), Figure("plot")
        self._shown: tuple[Run, bool] | None = None
        self._drawn: object = None

    def compose(self) -> ComposeResult:
        yield from (self._words, self._sparks, self._plot, self.log_view)

    def on_resize(self) -> None:
        if self._shown:
            self.show(*self._shown)

    def show_text(self, title: str, text: Text) -> None:
        """Before there is any run."""
        self._shown = self._drawn = None
        self._sparks.display = self._plot.display = self.log_view.display = False
        self._words.show(text)
        set_titles(self, title)

    def show(self, run: Run, stopping: bool) -> None:
        self._shown = run, stopping
        tall = self.size.height >= TALL
        self.set_class(tall, "-tall")
        self._words.show(Text("\n").join(filter(None, _lines(run, stopping, tall))))
        title = f"Run {run.number} · {printable(run.name)} · {verdict.settings(run.job.params)}"
        set_titles(self, title, (not tall and verdict.sources(run)) or verdict.size(run))
        if self._drawn != (run, run.revision, tall):
            self._drawn = run, run.revision, tall
            self._draw(run, tall)

    def _draw(self, run: Run, tall: bool) -> None:
        searching = bool(run.searches)
        rows = len(sparklines(run, 0)) if has_course(run) else 0
        self._plot.display = tall and (len(run.curve) > 1 or searching)
        # The plot shows the same curves, unless a search has turned it to the bounds on χ.
        self._sparks.display = bool(rows) and (tall if searching else not self._plot.display)
        self._sparks.styles.height = rows
        self._sparks.show(lambda width, _: sparklines(run, width))
        plot = bracket_plot if searching else convergence_plot
        say = wording(self)
        self._plot.show(lambda width, height: plot(run, height).lines(width, say))
        self.log_view.display = bool(run.log)
        self.log_view.follow(run)


def _lines(run: Run, stopping: bool, tall: bool) -> list[Text]:
    searches = verdict.searches(run)[-3 if tall else -1 :] if run.active else []
    brackets = verdict.narrowing(run) if tall or run.searches else []
    trouble = run.state in ("failed", "interrupted")
    return [
        Text("    ").join(filter(None, [verdict.headline(run), _clock(run, stopping)])),
        Text(" ").join([Text(verdict.verdict(run), "red" if trouble else ""), *_next_steps(run)]),
        _clashes(run),
        _why(run),
        format_hint(run.cause),
        _progress(run.progress) if run.progress else Text(),
        Text(verdict.reading(run) if tall or (run.reading and run.reading.layout) else "", "dim"),
        *_warnings([each for each in run.warnings if not caveat([each])], 4 if tall else 1),
        Text(verdict.sources(run) if tall else "", "dim"),
        _narrowing(brackets),
        *(Text(verdict.search_progress(search, vocabulary(run)), "cyan") for search in searches),
    ]


def _next_steps(run: Run) -> list[Text]:
    keys = {"more": "+", "exact": "E"}
    return [
        Text.assemble((keys[step], "bold blue"), f" {next_step.words(step, run)}.")
        for step in next_step.next_steps(run)
    ]


def _clashes(run: Run) -> Text:
    """Exams get the offer unasked, since the exam period is seldom as long as they need."""
    if run.clashes:
        letter, words = "c", "saves this coloring, with the list of its clashes."
    elif clashes.is_offered(run):
        letter, words = "F", "finds the coloring with the fewest clashes, within these colors."
    elif vocabulary(run) is EXAMS and run.upper_bound and not run.params.colors:
        letter, words = "F", "fits the exams into fewer slots, with the fewest clashes."
    else:
        return Text()
    return Text.assemble((letter, "bold blue"), " ", vocabulary(run).say(words))


def _why(run: Run) -> Text:
    if words := why.progress(run):
        return Text(words, "cyan")
    if words := why.sentence(run):
        return Text.assemble(words, " ", ("w", "bold blue"), " names them.")
    if why.is_refusal(run):
        return Text.assemble(("w", "bold blue"), f" {why.question(run)}")
    return Text()


def _clock(run: Run, stopping: bool) -> Text:
    if run.finished:
        return Text(duration(run.seconds), "dim") if run.lower_bound is not None else Text()
    if stopping:
        return Text("● stopping", "yellow")
    if run.paused_at:
        return Text("● paused; P goes on", "yellow")
    if run.started_at is None:
        return Text(f"● {run.state}", "cyan")
    seconds, limit = max(time() - run.started_at, run.seconds), run.params.time_limit
    elapsed = f"{seconds:.0f} s" if seconds < 100 else duration(seconds)
    clock = f"{seconds:.0f} of {limit:g} s" if limit else elapsed
    return Text(f"● {printable(run.phase) or 'running'}, {clock}", "cyan")


def _progress(progress: Progress) -> Text:
    done, total = progress.done, progress.total
    if progress.what.startswith("downloading"):
        amount = decimal(done) + (f" of {decimal(total)}" if total else "")
    else:
        amount = f"step {done + 1} of {total}"
    filled = min(round(BAR_WIDTH * done / total), BAR_WIDTH) if total else 0
    bar = [("━" * filled, "cyan"), ("─" * (BAR_WIDTH - filled), "dim")]
    return Text.assemble(*bar, f"  {printable(progress.what)}, {amount}")


def _warnings(warnings: list[str], most: int) -> list[Text]:
    lines = [Text(f"Warning: {printable(warning)}", "yellow") for warning in warnings[:most]]
    if len(warnings) > most:
        lines[-1].append(f" (d shows {len(warnings) - most} more)")
    return lines


def _narrowing(brackets: list[str]) -> Text:
    if len(brackets) < 2:
        return Text()
    if len(brackets) > MAX_BRACKETS:
        brackets = [brackets[0], "…", *brackets[2 - MAX_BRACKETS :]]
    return Text(f"Narrowed {' → '.join(brackets)}", "dim")
