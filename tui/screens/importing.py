"""The import screen: a table's first rows, each column's role, and the graph that they give."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from textwrap import shorten
from typing import TYPE_CHECKING, ClassVar

from rich.text import Text
from textual.app import ComposeResult

from cgcolor.data import Choice, DoubtError, InputError, Instance, printable
from cgcolor.data.reading import Suggestion
from cgcolor.solver.storage.errors import cause_of
from cgcolor.tui.background import in_background
from cgcolor.tui.keys import Keys, key
from cgcolor.tui.screens.page import Dialog
from cgcolor.tui.widgets.prose import Prose, set_titles
from cgcolor.tui.widgets.table_view import TableView

if TYPE_CHECKING:
    from cgcolor.data.formats.tables.preview import Preview, TableFile

MAX_DOUBTS = 4  # one after another: the sheet, the header, the columns, and the rows that count
ROLES = ("items", "groups", "ends")
HOW = Text.assemble(
    ("← →", "bold blue"),
    " pick a column; it holds  ",
    *(("e", "bold blue"), " exams,  ", ("s", "bold blue"), " students,  "),
    *(("v", "bold blue"), " an edge's end."),
)


class ImportDialog(Dialog[Instance]):
    """Answers with the instance as it is to be read."""

    HELP = (
        "Say what the columns hold. Exams are what is colored, and two of them clash when a "
        "student takes both; the same goes for talks and listeners, or jobs and machines. In a "
        "list of edges, mark the two ends. The choice is remembered for this file."
    )
    DEFAULT_CSS = """
    ImportDialog #box { width: 100%; max-width: 140; height: 1fr; max-height: 36; padding: 0 1; }
    ImportDialog TableView { height: 1fr; margin-top: 1; }
    ImportDialog #outcome { height: 5; margin-top: 1; }
    """
    BINDINGS: ClassVar[Keys] = [
        key("enter", "accept", "Read the table this way", "Use"),
        key("right,l,tab", "step(1)", "Next column"),
        key("left,h,shift+tab", "step(-1)", "Previous column"),
        key("e", "give('items')", "This column holds the exams, which are colored", "Exams"),
        key("s", "give('groups')", "This column holds the students", "Students"),
        key("v", "give('ends')", "This column holds an end of each edge", "End"),
        key("n", "next_way", "Try the next likely reading", "Guess"),
        key("w", "next_sheet", "Read the next sheet, or all of them", "Sheet"),
        key("plus", "extend(False)", "Add this column to the role at its left", "Add"),
        key("a", "extend(True)", "Give this column's role to all at its right"),
        key("x,delete,backspace", "clear", "Take this column's role away"),
        key("space", "cycle", "Give this column the next role"),
        key("H", "next_header", "Take the next row for the header, or none"),
        key("question_mark", "app.help", "Show the help", "Help"),
    ]

    def __init__(self, instance: Instance) -> None:
        super().__init__()
        self.HEADING = f"Read {printable(instance.name)}"
        self._instance = instance
        self._file: TableFile | None = None
        self._preview: Preview | None = None
        self._ways: list[Suggestion] = []
        self._is_busy = True
        self._waiting: list[str] = []  # actions that were typed ahead
        self._question, self._table = Prose(), TableView()
        self._outcome = Prose(Text("Reading…", "dim"), id="outcome")

    def body(self) -> ComposeResult:
        yield from (self._question, Prose(HOW), self._table, self._outcome)

    def on_mount(self) -> None:
        self.run_worker(self._open())

    async def _open(self) -> None:
        instance = self._instance
        try:
            self._file = await in_background(partial(_table_file, instance.path or ""))
        except (InputError, OSError, MemoryError) as error:
            self.notify(cause_of(error), severity="error")
            self.dismiss(None)
            return
        choice = instance.choice
        if instance.index and not choice.sheet:
            choice = replace(choice, sheet=str(instance.index))
        await self._read(instance.format, choice, guess=True)

    def _try(self, format: str | None, choice: Choice, guess: bool = False) -> None:
        self._is_busy = True
        self.run_worker(self._read(format, choice, guess))

    async def _read(self, format: str | None, choice: Choice, guess: bool) -> None:
        """With `guess`, a doubt is shown together with its likeliest answer."""
        assert self._file
        preview = await in_background(partial(self._file.preview, format, choice))
        doubts: list[str] = []
        asked: Sequence[Suggestion] = ()
        while guess and preview.suggestions and len(doubts) < MAX_DOUBTS:
            assert isinstance(preview.problem, DoubtError)
            doubts.append(preview.problem.question)
            if len(doubts) == 1 and not self._is_among_ways(format, choice):
                self._ways = list(preview.suggestions)
            asked = preview.suggestions
            way = asked[0]
            preview = await in_background(partial(self._file.preview, way.format, way.choice))
        if doubts:
            self._question.show(Text(printable(f"Please check: {'; '.join(doubts)}."), "yellow"))
        self._question.display = bool(self._question.text)
        self._show(preview)
        if guess:
            self._table.point_at(preview.columns_in_doubt(asked))
        self._is_busy = False
        while self._waiting and not self._is_busy:
            await self.run_action(self._waiting.pop(0))

    def _is_among_ways(self, format: str | None, choice: Choice) -> bool:
        return any((way.format, way.choice) == (format, choice) for way in self._ways)

    def _show(self, preview: Preview) -> None:
        self._preview = preview
        self._table.show(preview.header, preview.rows, preview.roles)
        self._outcome.show(_outcome(preview))
        sheet = f"sheet: {preview.choice.sheet} (w changes it)" if preview.choice.sheet else ""
        set_titles(self.query_one("#box"), self.HEADING, printable(sheet))
        self.refresh_bindings()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "next_sheet":
            return bool(self._file and self._file.sheets) or None
        return action != "next_way" or len(self._ways) > 1 or None

    def _ready(self, action: str) -> Preview | None:
        """The preview to act on. While another is being made, the action waits for that."""
        if self._is_busy and self._preview:
            self._waiting.append(action)
        return None if self._is_busy else self._preview

    def action_accept(self) -> None:
        if (preview := self._ready("accept")) and not preview.problem:
            unmeasured = replace(self._instance, vertices=None, edges=None)
            self.dismiss(replace(unmeasured, format=preview.format, choice=preview.choice))

    def action_step(self, step: int) -> None:
        if self._ready(f"step({step})"):
            self._table.move(step)

    def _give(self, preview: Preview, role: str, columns: list[int]) -> None:
        if preview.sample:
            self._try(None, preview.giving(role, columns))

    def action_give(self, role: str) -> None:
        if preview := self._ready(f"give({role!r})"):
            here = self._table.cursor
            others = [c for c in preview.columns(role) if c != here] if role == "ends" else []
            self._give(preview, role, [*others[-1:], here])

    def action_cycle(self) -> None:
        if preview := self._ready("cycle"):
            order = [None, *ROLES]
            role = order[(order.index(preview.roles.get(self._table.cursor)) + 1) % len(order)]
            self.action_give(role) if role else self.action_clear()

    def action_extend(self, to_the_end: bool) -> None:
        if preview := self._ready(f"extend({to_the_end})"):
            here = self._table.cursor
            if left := [column for column in preview.roles if column <= here]:
                role = preview.roles[max(left)]
                added = range(here, preview.width if to_the_end else here + 1)
                self._give(preview, role, sorted({*preview.columns(role), *added}))

    def action_clear(self) -> None:
        if (preview := self._ready("clear")) and (role := preview.roles.get(self._table.cursor)):
            self._give(preview, role, [c for c in preview.columns(role) if c != self._table.cursor])

    def action_next_way(self) -> None:
        if self._ready("next_way") and self._ways:
            self._ways.append(self._ways.pop(0))
            self._try(self._ways[0].format, self._ways[0].choice, guess=True)

    def action_next_sheet(self) -> None:
        if (preview := self._ready("next_sheet")) and self._file and (sheets := self._file.sheets):
            now = sheets.index(preview.choice.sheet) if preview.choice.sheet in sheets else -1
            self._try(None, Choice(sheet=sheets[(now + 1) % len(sheets)]), guess=True)

    def action_next_header(self) -> None:
        if (preview := self._ready("next_header")) and preview.sample:
            self._try(None, preview.next_header(), guess=True)


def _table_file(path: str) -> TableFile:
    from cgcolor.data.formats.tables.preview import TableFile  # which needs NumPy

    return TableFile(path)


def _outcome(preview: Preview) -> Text:
    if len(preview.columns("ends")) == 1:
        return Text.assemble("Now press ", ("v", "bold blue"), " on the column of the other end.")
    if isinstance(preview.problem, DoubtError):
        return Text(printable(f"Not yet: {preview.problem.question}."), "yellow")
    if preview.problem:
        line = f"Line {preview.problem.line}: " if preview.problem.line else ""
        return Text(printable(f"{line}{preview.problem.cause}"), "red")
    one_line = partial(Text, no_wrap=True, overflow="ellipsis")
    warnings = [each for each in preview.warnings if "ignored" not in each]  # the table shows it
    labels = f"To be colored: {', '.join(preview.labels)}"
    lines = [
        Text(printable(preview.sentence), "bold green"),
        one_line(printable(shorten(labels, 72, placeholder=" ...")), "dim"),
        *(Text(printable(f"Warning: {warning}"), "yellow") for warning in warnings[:2]),
    ]
    return Text("\n").join(lines)
