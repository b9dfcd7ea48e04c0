"""Which sheet of a workbook is read, or all of them as one table."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from itertools import islice

from cgcolor.data.errors import InputError
from cgcolor.data.formats.tables import infer_layout
from cgcolor.data.formats.tables.counts import EDGES
from cgcolor.data.formats.tables.framing import framings
from cgcolor.data.formats.tables.layout import find_layout
from cgcolor.data.formats.tables.opening import sheet_called
from cgcolor.data.formats.tables.ranking import EDGES_POINTS, LEAD, MEMBERSHIPS_POINTS, rank
from cgcolor.data.formats.tables.sections import unfolded
from cgcolor.data.formats.tables.table import Row, Sheet, Table
from cgcolor.data.reading import Choice, DoubtError
from cgcolor.data.safety import quoted

ALL = "all"
SHEET_HEADING = "Sheet"  # of the column that joined sheets gain
_CLEAR_POINTS = max(EDGES_POINTS + LEAD, MEMBERSHIPS_POINTS)


def pick_table(tables: list[Table], format: str | None, choice: Choice) -> Table:
    """The stated sheet, or else the only one that holds a graph."""
    table = _picked(tables, format, choice)
    for each in tables:
        for warning in each.warnings if each.sheets and each.sheets[0] in table.sheets else ():
            table.source.warn(warning)
    return table


def _picked(tables: list[Table], format: str | None, choice: Choice) -> Table:
    sheets = [table for table in tables if isinstance(table, Sheet)]
    source = tables[0].source
    if not sheets:
        if choice.sheet is not None:
            source.warn("it is no workbook, so --sheet has no effect")
        return unfolded(tables[0])
    visible = [sheet for sheet in sheets if sheet.is_visible and sheet.head]
    if choice.sheet is not None:
        return unfolded(_stated(sheets, visible, choice.sheet))
    if sheets[0].is_saved_coloring:
        raise source.error("it holds a coloring and no graph; give it to --start, or to verify")
    if len(visible) < 2:
        return unfolded((visible or sheets)[0])
    points = [_points(sheet, format, choice) for sheet in visible]
    source.take_warnings()
    least = min(_CLEAR_POINTS, max(points) - LEAD)
    likely = [sheet for sheet, each in zip(visible, points, strict=True) if each >= least]
    headers = {_header(sheet) for sheet in likely} - {frozenset()}
    likely = [sheet for sheet in visible if sheet in likely or _header(sheet) in headers]
    if len(likely) > 1:
        titles = [ALL] * (likely == _alike(visible) and visible[0].noun == "sheet") + [
            sheet.title for sheet in likely
        ]
        found = (
            way
            for title in titles
            for way in infer_layout.tried(
                unfolded(_stated(sheets, visible, title)), [(format, replace(choice, sheet=title))]
            )
        )
        ways = list(islice(found, infer_layout.MAX_SUGGESTIONS))
        source.take_warnings()
        if len(ways) != 1 or EDGES not in dict(likely[0].declared.counts):
            question = f"{len(likely)} of its {visible[0].noun}s may hold the graph"
            raise DoubtError.asking(source.name, question, ways)
        likely = [sheet for sheet in likely if sheet.title == ways[0].choice.sheet]  # by its counts
    if any(sheet is not likely[0] and _is_table(sheet) for sheet in visible):
        source.warn(f"only the {visible[0].noun} {quoted(likely[0].title)} is read")
    return unfolded(likely[0])


def _is_table(sheet: Sheet) -> bool:
    return any(len(row.filled) > 1 for row in sheet.head)


def _points(sheet: Sheet, format: str | None, choice: Choice) -> float:
    """Those of its likeliest reading, as far as they matter beside another sheet's."""
    with suppress(InputError):
        if _is_table(sheet) or sheet.list_columns:
            table = next(framings(unfolded(sheet), choice))
            return rank(table, None if format == "toronto" else format, choice).points
    return -100


def _stated(sheets: list[Sheet], visible: list[Sheet], wanted: str) -> Table:
    if wanted.lower() == ALL and all(sheet.title.strip().lower() != ALL for sheet in sheets):
        return _joined(visible) if len(visible) > 1 else (visible or sheets)[0]
    return sheet_called(wanted, sheets)


def _header(sheet: Sheet) -> frozenset[str]:
    return frozenset(name.casefold() for name in _parts(sheet)[0] if name)


def _parts(sheet: Sheet) -> tuple[list[str], int]:
    """Its header, and the line in which its data starts."""
    if not _is_table(sheet):
        return sheet.head[0].cells, sheet.head[0].line + 1
    layout = find_layout(sheet)
    return layout.header or [], layout.body[0].line if layout.body else sheet.last_line + 1


def _alike(sheets: list[Sheet]) -> list[Sheet]:
    """Those that share two headings, or all of them, with the sheet that most others resemble."""
    headers = list(map(_header, sheets))
    families = [
        [
            s
            for s, other in zip(sheets, headers, strict=True)
            if other == own or len(other & own) > 1
        ]
        for own in headers
    ]
    return max(families, key=lambda family: (len(family), sum(s.last_line for s in family)))


def _joined(visible: list[Sheet]) -> Sheet:
    """Columns are matched by their headings, and a last one names each row's sheet."""
    sheets, source = _alike(visible), visible[0].source
    for sheet in visible:
        if sheet not in sheets and _is_table(sheet):
            cause = (
                f"the sheet {quoted(sheet.title)} has other columns than {quoted(sheets[0].title)}"
            )
            if _points(sheet, None, Choice()) >= _CLEAR_POINTS:
                raise source.error(f"{cause}; head them alike, or pick one with --sheet")
            source.warn(f"{cause}, and is left out")
    places: dict[tuple[str, int], int] = {}
    header: list[str] = []
    parts = []
    for sheet in sheets:
        names, start = _parts(sheet)
        rows = list(sheet.rows(start))
        names = names + [""] * (max((len(row.cells) for row in rows), default=0) - len(names))
        keys = [(name.casefold(), names[:at].count(name)) for at, name in enumerate(names)]
        header += [name for name, key in zip(names, keys, strict=True) if key not in places]
        parts.append((sheet, rows, [places.setdefault(key, len(places)) for key in keys]))
    has_titles = bool(header) and all(header[-1:])
    joined = [[*header, SHEET_HEADING][: len(header) + has_titles]] if any(header) else []
    for sheet, rows, columns in parts:
        for row in rows:
            cells = [""] * len(header) + [sheet.title] * (
                has_titles and len(row.filled) > (len(header) > 1)
            )
            for column, cell in zip(columns, row.cells, strict=False):
                cells[column] = cell
            joined.append(cells)
    table = Sheet(source, ALL, (Row(line, cells) for line, cells in enumerate(joined, 1)))
    table.sheets = tuple(sheet.title for sheet in sheets)
    return table
