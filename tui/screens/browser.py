"""The file browser."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from rich.filesize import decimal
from rich.text import Text
from textual import on
from textual.app import ComposeResult
from textual.containers import Horizontal

from cgcolor.data import FORMATS
from cgcolor.tui.keys import Keys, key
from cgcolor.tui.opening import Opening
from cgcolor.tui.report.columns import Column
from cgcolor.tui.screens.page import Dialog
from cgcolor.tui.widgets.fields import Choice, Field
from cgcolor.tui.widgets.grid import Grid
from cgcolor.tui.widgets.prose import Prose

FORMAT_MEANINGS = {"detect": "By the content of the file", **FORMATS}
COMPLEMENT_MEANINGS = {"no": "Color the graph itself", "yes": "Cover the graph with cliques"}


@dataclass(frozen=True)
class Candidate:
    path: str  # what completing to it puts in the field
    shown: str
    remark: str = ""
    descends: bool = False


def candidates(typed: str, recent: Sequence[str] = ()) -> list[Candidate]:
    """What `typed` names, and then what it may be the start of."""
    start = os.path.basename(typed)
    head = typed.removesuffix(start)
    matches = [
        Candidate(f"{head}{name}/", f"{name}/", descends=True)
        if is_folder
        else Candidate(head + name, name)
        for is_folder, name in _listing(os.path.expanduser(head) or ".", start)
        if name != start or is_folder
    ]
    if not typed:
        earlier = [Candidate(path, path, "recent") for path in recent if os.path.exists(path)]
        return [*earlier, *matches, Candidate("../", "../", descends=True)]
    if os.path.isdir(path := os.path.expanduser(typed)):
        return [Candidate(typed, typed, "the whole folder"), *matches]
    return [Candidate(typed, start), *matches] if os.path.exists(path) or not matches else matches


def _listing(folder: str, start: str) -> list[tuple[bool, str]]:
    try:
        with os.scandir(folder) as entries:
            found = [
                (entry.is_dir(), entry.name)
                for entry in entries
                if entry.name.casefold().startswith(start.casefold())
                and (start or not entry.name.startswith("."))
            ]
    except (OSError, ValueError):
        return []
    return sorted(found, key=lambda each: (not each[0], each[1].casefold()))


def _remark(candidate: Candidate) -> Text:
    if candidate.remark or candidate.descends:
        return Text(candidate.remark or "folder", "dim")
    try:
        return Text(decimal(os.path.getsize(os.path.expanduser(candidate.path))), "dim")
    except (OSError, ValueError):
        return Text("name or pattern", "dim")


COLUMNS: list[Column[Candidate]] = [
    Column(
        "Name",
        lambda each: Text(each.shown, "blue" if each.descends else ""),
        left=True,
        flexible=True,
        least=48,
    ),
    Column("Size", _remark, least=16),
]


class OpenDialog(Dialog[Opening]):
    HEADING = "Open"
    HELP = (
        "Type a file, a folder, a pattern such as *.col, or FILE#3 for one graph of many. "
        "A folder adds all of its graphs, and the folder of a batch shows its results."
    )
    BINDINGS: ClassVar[Keys] = [
        key("enter", "accept", "Open the file, or go into the folder", "Open", priority=True),
        key("tab", "complete", "Complete the path, then go to the next field", "Complete, next"),
        key("down", "highlight(1)", "Highlight the next name", "Choose"),
        key("up", "highlight(-1)", "Highlight the previous name"),
    ]

    def __init__(self, recent: Sequence[str], typed: str) -> None:
        super().__init__()
        self._recent, self._given = recent, typed or None
        self._field = Field(typed, "path, pattern or name", select_on_focus=False)
        self._grid = Grid(COLUMNS)
        self._grid.can_focus = False
        self._format = Choice(list(FORMAT_MEANINGS), "detect", "format")
        self._complement = Choice(list(COMPLEMENT_MEANINGS), "no", "complement")
        self._meanings = Prose(classes="meaning"), Prose(classes="meaning")
        self._problem = Prose(classes="problem")

    def body(self) -> ComposeResult:
        yield self._field
        yield self._grid
        for choice, meaning in zip((self._format, self._complement), self._meanings, strict=True):
            with Horizontal(classes="row"):
                yield Prose(str(choice.id).title(), classes="label")
                yield choice
                yield meaning
        yield self._problem

    def on_mount(self) -> None:
        self._list()
        self._explain()
        if self._field.value:
            self.set_focus(self._format)

    @on(Field.Changed)
    def _list(self) -> None:
        typed = self._field.value
        found = [Candidate(typed, typed)] if typed == self._given else []
        found = found or candidates(typed, self._recent)
        self._grid.show(found, found[0])
        self._problem.show("")

    @on(Choice.Changed)
    def _explain(self) -> None:
        self._meanings[0].show(FORMAT_MEANINGS[self._format.value])
        self._meanings[1].show(COMPLEMENT_MEANINGS[self._complement.value])

    def action_highlight(self, step: int) -> None:
        self._grid.action_move(step)

    def action_complete(self) -> None:
        """As a shell does, to what all the matches share; failing that, to the highlighted one."""
        typed, rows = self._field.value, self._grid.rows
        if self.focused is self._field and (typed or self._grid.cursor):
            longer = [row.path for row in rows if row.path != typed]
            shared = "" if self._grid.cursor else os.path.commonprefix(longer)  # noqa: RUF071
            path = rows[self._grid.cursor].path
            if len(shared) > len(typed) and not os.path.isfile(os.path.expanduser(typed)):
                path = shared
            if path != typed:
                return self._type(path)
        self.focus_next()

    def action_accept(self) -> None:
        candidate = self._grid.rows[self._grid.cursor]
        if candidate.descends:
            return self._type(candidate.path)
        chosen_format = self._format.value if self._format.value in FORMATS else None
        opening = Opening.begin(candidate.path, chosen_format, self._complement.value == "yes")
        if opening.problem:
            self._problem.show(opening.problem)
        else:
            self.dismiss(opening)

    def _type(self, path: str) -> None:
        self._field.value = path
        self._field.action_end()
