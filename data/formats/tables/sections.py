"""Class lists one below the other, each under its title. The title becomes a last column."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from cgcolor.data.formats.tables import headings
from cgcolor.data.formats.tables.table import TOTAL, Row, Sheet, Table, is_number

TITLE_HEADING = "Section"
_REPEATED = 0.2  # of the rows; an edge list with lone vertices repeats none


class _Section(NamedTuple):
    titles: list[Row]
    rows: list[Row]


def unfolded(table: Table) -> Table:
    """The table as it is, unless it is made of titled sections."""
    is_one_column = all(len(row.filled) == 1 for row in table.head)
    if table.header_line is not None or (table.spaced and not is_one_column):
        return table
    split = _between_gaps if is_one_column else _under_titles
    if not _are_lists_of_members(split(table.head)):
        return table
    sections = split(table.rows())
    if (titles := _titles(sections)) is None:
        return table
    header = _repeated_header(sections)
    width = max(len(row.cells) for section in sections for row in section.rows)

    def widened(row: Row, last: str) -> Row:
        return Row(row.line, [*row.cells, *[""] * (width - len(row.cells)), last])

    names = {name for name, _ in titles}
    heading = (names.pop() if len(names) == 1 else "") or TITLE_HEADING
    rows = [widened(sections[0].rows[0], heading)] if header else []
    for section, (name, title) in zip(sections, titles, strict=True):
        label = title if name in ("", heading) else f"{name}: {title}"
        members = section.rows[bool(header) :]
        rows += (widened(row, label) for row in members if not TOTAL.fullmatch(row.filled[0]))
    sheet = Sheet(table.source, "", rows)
    sheet.sheets, sheet.is_one_of_several = table.sheets, table.is_one_of_several
    return sheet


def _under_titles(rows: Iterable[Row]) -> list[_Section]:
    sections: list[_Section] = []
    for row in rows:
        is_title = len(row.filled) == 1 or row.filled[0].endswith(":")
        if not sections or (is_title and sections[-1].rows):
            sections.append(_Section([], []))
        (sections[-1].titles if is_title else sections[-1].rows).append(row)
    return [section for section in sections if section.rows]


def _between_gaps(rows: Iterable[Row]) -> list[_Section]:
    sections: list[_Section] = []
    line = -1
    for row in rows:
        if row.line > line + 1:
            sections.append(_Section([row], []))
        else:
            sections[-1].rows.append(row)
        line = row.line
    return [section for section in sections if section.rows]


def _repeated_header(sections: list[_Section]) -> list[str] | None:
    first = sections[0].rows[0]
    is_repeated = all(section.rows[0].cells == first.cells for section in sections)
    return first.cells if is_repeated and not any(map(is_number, first.cells)) else None


def _are_lists_of_members(sections: list[_Section]) -> bool:
    """Whether the rows name no second thing, so that the titles must."""
    if len(sections) < 2 or not all(section.titles for section in sections):
        return False
    if header := _repeated_header(sections):
        is_whole = headings.Role.EXAM in map(headings.role, header) or headings.end_columns(header)
        return not is_whole and any(map(headings.is_heading, header))
    counts = Counter(cells for _, rows in sections for cells in {(*row.cells,) for row in rows})
    return len(sections) > 2 and len(counts) < (1 - _REPEATED) * counts.total()


def _titles(sections: list[_Section]) -> list[tuple[str, str]] | None:
    """Of the lines above each section, those that differ the most, as name and value."""
    depth = min(len(section.titles) for section in sections)
    lines = [[_named(section.titles[at]) for section in sections] for at in range(-depth, 0)]
    best = max(lines, key=lambda titles: len(set(titles)), default=[])
    return best if len(set(best)) > 1 else None


def _named(title: Row) -> tuple[str, str]:
    name, colon, value = " ".join(title.filled).partition(":")
    return (name, value.strip()) if colon and value.strip() else ("", name)
