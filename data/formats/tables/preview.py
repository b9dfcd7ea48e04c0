"""A table's first rows under a choice, for a screen on which the user changes that choice."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from cgcolor.data.errors import InputError
from cgcolor.data.formats import detection
from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables import column_options
from cgcolor.data.formats.tables.candidates import Candidates
from cgcolor.data.formats.tables.layout import find_layout
from cgcolor.data.formats.tables.opening import is_workbook
from cgcolor.data.formats.tables.reader import graph_tables, read_table
from cgcolor.data.formats.tables.sample import Sample
from cgcolor.data.formats.tables.sheets import ALL, pick_table
from cgcolor.data.formats.tables.table import Sheet, Table
from cgcolor.data.reading import Choice, DoubtError, Suggestion

ROWS = 30


@dataclass
class Preview:
    """What the import screen shows: the first rows, the roles of columns, and the outcome."""

    format: str | None
    choice: Choice  # with its columns spelled out, as far as they are known
    sample: Sample | None = None
    header: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    roles: dict[int, str] = field(default_factory=dict)  # "items", "groups" or "ends", by column
    sentence: str = ""
    labels: Sequence[str] = ()  # the first of what is colored
    warnings: Sequence[str] = ()
    problem: InputError | None = None

    @property
    def width(self) -> int:
        return max([len(self.header), *map(len, self.rows), 1])

    @property
    def suggestions(self) -> tuple[Suggestion, ...]:
        return self.problem.suggestions if isinstance(self.problem, DoubtError) else ()

    def columns(self, role: str) -> list[int]:
        return [column for column, each in self.roles.items() if each == role]

    def columns_in_doubt(self, ways: Sequence[Suggestion]) -> list[int]:
        """The columns to look at, the chief one first: those on which `ways` differ.

        Where they differ on none, the columns that have a role.
        """
        named = [_roles(self.sample, way.choice) for way in ways] if self.sample else []
        differing = [c for own in named for c in own if any(own[c] != r.get(c) for r in named)]
        differing.sort(key=lambda column: self.roles.get(column) != "items")
        return differing or [*self.columns("items"), *sorted(self.roles)]

    def giving(self, role: str, columns: list[int]) -> Choice:
        """The choice in which just these columns have that role. Another role yields to it."""
        assert self.sample
        sample, choice = self.sample, self.choice
        columns = [column for column in columns if column < sample.width]
        if role == "ends":
            names = (column_options.name_of(sample, column) for column in sorted(columns))
            return replace(choice, items=None, groups=None, ends=",".join(names) or None)
        other = "groups" if role == "items" else "items"
        stated = {role: _spelled(sample, columns), other: getattr(choice, other)}
        if taken := set(columns) & set(self.columns(other)):
            left = [column for column in self.columns(other) if column not in taken]
            swapped = [column for column in self.columns(role) if column not in columns]
            stated[other] = _spelled(sample, left or swapped)
        return replace(choice, ends=None, items=stated["items"], groups=stated["groups"])

    def next_header(self) -> Choice:
        """The choice with the header one row further down, or after a few rows, with none."""
        assert self.sample
        layout = self.sample.layout
        lines = [row.line for row in self.sample.table.head[:5] if row.line > layout.header_line]
        header = str(lines[0]) if lines[1:] else column_options.NO_HEADER
        return Choice(sheet=self.choice.sheet, header=header)


def _spelled(sample: Sample, columns: list[int]) -> str | None:
    """Two columns with labels of different kinds make one key. Others each hold a label."""
    columns = sorted(columns)
    lists = (*Candidates(sample).runs, sample.grid)
    is_key = len(columns) in (2, 3) and not any(set(columns) <= set(run) for run in lists)
    if not columns:
        return None
    side = sample.key(columns) if is_key else sample.spread(columns)
    return column_options.spelled(sample, side if columns[1:] else sample.cell(columns[0]))


class TableFile:
    """A file that is opened once, and read under any number of choices."""

    def __init__(self, path: str) -> None:
        """Raises InputError, also for a file that is no table."""
        self._source = source = Source.from_path(path)
        if not is_workbook(source.data):
            head = source.text[: detection.HEAD]
            format = detection.text_format(head, source.suffix, is_whole_file=False)
            if format not in (None, *detection.NESTED):
                raise source.error(f"it is {format} and no table, so it has no columns to choose")
        self._tables = graph_tables(source)
        self._warnings = source.take_warnings()

    @property
    def sheets(self) -> list[str]:
        """What --sheet could be, where there is a choice."""
        shown = [t.title for t in self._tables if isinstance(t, Sheet) and t.is_visible and t.head]
        return [*shown, ALL] if shown[1:] else []

    def preview(self, format: str | None, choice: Choice) -> Preview:
        found, table = Preview(format, choice), self._tables[0]
        self._source.warnings = list(self._warnings)
        try:
            table = pick_table(self._tables, format, choice)
            trial = read_table(table, format, choice)
            table, graph, plan = trial.table, trial.graph, trial.plan
        except InputError as error:
            found.problem, plan = error, None
        else:
            assert graph.reading
            found.sentence = graph.reading.sentence
            found.labels = [str(label) for label in graph.labels[:ROWS]]
            found.warnings = [*self._source.take_warnings(), *graph.warnings]
        if self.sheets and choice.sheet is None and not found.problem:
            found.choice = replace(choice, sheet=table.sheets[0])
        if table.head:
            _add_rows(found, table)
        if plan and found.sample:
            found.choice = column_options.choice_of(found.sample, plan, found.choice)
            found.format = None
        if found.sample:
            found.roles = _roles(found.sample, replace(found.choice, where=None))
        return found


def _add_rows(found: Preview, table: Table) -> None:
    try:
        layout = column_options.stated_layout(table, found.choice)
    except InputError:
        layout = find_layout(table)
    found.header = layout.header or []
    found.rows = [row.cells for row in layout.body[:ROWS]]
    found.sample = Sample(table, layout, layout.body or table.head)


def _roles(sample: Sample, choice: Choice) -> dict[int, str]:
    """By column, the option of `choice` that names it."""
    roles: dict[int, str] = {}
    with suppress(InputError):
        for role in ("groups", "items", "ends"):
            text = getattr(choice, role)
            for part in column_options.split(sample, text, ",") if text else ():
                roles |= dict.fromkeys(column_options.side_of(sample, part).columns, role)
        if kept := choice.where and column_options.filter_of(sample, choice.where):
            roles[kept.column] = "where"
    return roles
