"""A text of several sections, such as its vertices and then its edges. Each becomes a sheet."""

from __future__ import annotations

import re
from typing import NamedTuple

from cgcolor.data.formats.building import lines
from cgcolor.data.formats.tables.counts import Declared, counted_by
from cgcolor.data.formats.tables.table import COMMENT, Sheet, Table
from cgcolor.data.formats.tables.text import TextTable

_COUNTS = re.compile(r"(?:([^\W\d][^\d=:]*?) *[=: ] *)?((?:0|[1-9]\d{0,8})(?:\s+\d{1,9}){0,3})")
_CAPTION = re.compile(r"[-=*\[ ]*(?:[^\W\d]+ )*?([^\W\d]{4,})[-=*\]: ]*")
_SETTING = re.compile(r"[^\d:]+: *\S+")
_MAX_LINES, _MAX_SECTIONS = 200_000, 5


class _Section(NamedTuple):
    lines: list[tuple[int, str]]
    is_announced: bool  # by a count or a caption right above it


def sections_of(table: Table) -> list[Table]:
    """A sheet for each section, if counts and captions account for every line. Else the table."""
    top = [text for _, text in table.outer_lines()[0]]
    if table.sheets or table.last_line > _MAX_LINES or not any(_opens(text) for text in top):
        return [table]
    found = [(at, text.strip()) for at, text in lines(table.source.text)]
    sections = _split([(at, text) for at, text in found if text and not COMMENT.match(text)])
    sheets = [_sheet(table, section) for section in sections]
    widths = {len(sheet.head[-1].cells) for sheet in sheets if sheet.head}
    is_apart = len(widths) > 1 or all(section.is_announced for section in sections)
    if len(sheets) < 2 or not is_apart or not all(sheet.head for sheet in sheets):
        return [table]
    for sheet in sheets:
        others = [list(other.rows()) for other in sheets if other is not sheet]
        labels = [
            [row.filled[0] for row in rows] if rows[1:] else rows[0].filled for rows in others
        ]
        sheet.declared = Declared(labels=tuple(own for own in labels if len(set(own)) == len(own)))
    return list(sheets)


def _opens(text: str) -> bool:
    """Whether a line is a count or a caption."""
    count, caption = _COUNTS.fullmatch(text), _CAPTION.fullmatch(text)
    return bool((count and (not count[1] or counted_by(count[1]))) or _is_caption(caption))


def _is_caption(match: re.Match[str] | None) -> bool:
    return bool(match and counted_by(match[1]))


def _split(rest: list[tuple[int, str]]) -> list[_Section]:
    """A section has as many lines, or one line as many cells, as the next count says.

    Without a count it ends at the next caption. Nothing is returned unless all adds up.
    """
    sections: list[_Section] = []
    counts: list[int] = []
    at, is_announced = 0, False
    while at < len(rest) and len(sections) < _MAX_SECTIONS:
        text = rest[at][1]
        count = _COUNTS.fullmatch(text)
        is_bare = count and not count[1] and not counts and (not at or text.isdecimal())
        if count and (is_bare or (count[1] and counted_by(count[1]))):
            counts += map(int, count[2].split()[:2])
        elif not (
            _is_caption(_CAPTION.fullmatch(text))
            or (not sections and not is_announced and _SETTING.fullmatch(text))
            or (count and count[1] and count[2] == "0")
        ):
            ends = (k for k in range(at, len(rest)) if _is_caption(_CAPTION.fullmatch(rest[k][1])))
            size = counts.pop(0) if counts else next(ends, len(rest)) - at if is_announced else 0
            if size < 2 or at + size > len(rest) or at + 1 == len(rest):
                return []
            is_one_line = len(re.split(r"[\s,;]+", text)) == size > 2 and (
                len(rest) - at - 1 in counts or rest[at + 1][1].isdecimal()
            )
            sections.append(_Section(rest[at : at + (1 if is_one_line else size)], is_announced))
            at, is_announced = at + len(sections[-1].lines), False
            continue
        at, is_announced = at + 1, not _SETTING.fullmatch(text) or bool(count)
    return sections if at == len(rest) and not counts else []


def _sheet(table: Table, section: _Section) -> Sheet:
    first, last = section.lines[0][0], section.lines[-1][0]
    text = TextTable(
        table.source, "\n" * (first - 1) + "".join(f"{t}\n" for _, t in section.lines)
    ).unmarked()
    sheet = Sheet(table.source, f"lines {first}-{last}", text.rows())
    sheet.noun, sheet.is_one_of_several = "section", True
    sheet.spaced, sheet.has_lists = text.spaced, text.has_lists
    return sheet
