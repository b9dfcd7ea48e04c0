"""A text of several sections, such as its vertices and then its edges. Each becomes a sheet."""

from __future__ import annotations

import re

from cgcolor.data.formats.building import lines
from cgcolor.data.formats.tables.counts import VERTICES, Declared, counted_by
from cgcolor.data.formats.tables.table import COMMENT, Sheet, Table
from cgcolor.data.formats.tables.text import TextTable

_COUNTS = re.compile(
    r"(?:([^\W\d][^\d=:]{0,40}?)[=: ]++)?((?:0|[1-9]\d{0,8})(?:[\s,]+\d{1,9}){0,3})"
)
_CAPTION = re.compile(r"[-=*\[ ]*+(?:[^\W\d]++ ){0,5}?([^\W\d]{4,}+)[-=*\]: ]*+")
_SETTING = re.compile(r"[^\d:]{3,}+: *+[\w.]+")
_EDGE = re.compile(r"(\d{1,9})[\s,;]+(\d{1,9})(?:[\s,;]+[\d.]+)?")
_MAX_LINES, _MAX_SECTIONS = 200_000, 5
Lines = list[tuple[int, str]]


def sections_of(table: Table) -> list[Table]:
    """A sheet for each section, if counts and captions account for every line. Else the table."""
    top = [text for _, text in table.outer_lines()[0]]
    is_opened = any(_counts(text, may_be_bare=True) or _is_caption(text) for text in top)
    if table.sheets or table.last_line > _MAX_LINES or not is_opened:
        return [table]
    found = ((at, text.strip()) for at, text in lines(table.source.text))
    rest = [(at, text) for at, text in found if text and not COMMENT.match(text)]
    sections = _split(rest, has_bare_counts=True) or _split(rest, has_bare_counts=False)
    sheets = [_sheet(table, section) for section in sections]
    if len(sheets) < 2 or not all(sheet.head for sheet in sheets):
        return [table]
    first, last = sections[0], sections[-1]
    if any(len({text.isdecimal() for _, text in section}) > 1 for section in sections):
        return [table]  # a second count, taken for a row
    if _share_of_edges(last, len(first)) == 1 and _share_of_edges(first, len(first)) < 0.5:
        sheets[-1].declared = Declared(((VERTICES, len(first)),))
        return [sheets[-1]]  # what stands above tells about each vertex, such as its place
    is_adjoining = rest[rest.index(sections[1][0]) - 1] == first[-1]
    if is_adjoining and len({len(sheet.head[-1].cells) for sheet in sheets}) == 1:
        return [table]  # an edge list, whose first row adds up by chance
    for sheet in sheets:
        others = [list(other.rows()) for other in sheets if other is not sheet]
        named = [[r.filled[0] for r in rows] if rows[1:] else rows[0].filled for rows in others]
        sheet.declared = Declared(labels=tuple(own for own in named if len(set(own)) == len(own)))
    return [sheet for sheet in sheets if sheet.head[1:]] or [table]


def _share_of_edges(section: Lines, count: int) -> float:
    """The fraction of the lines that could be an edge between so many numbered vertices."""
    ends = [_EDGE.fullmatch(text) for _, text in section]
    return sum(max(map(int, end.groups())) <= count for end in ends if end) / len(ends)


def _counts(text: str, may_be_bare: bool) -> list[int]:
    match = _COUNTS.fullmatch(text)
    is_count = match and (counted_by(match[1]) if match[1] else may_be_bare)
    return [int(word) for word in re.findall(r"\d+", match[2])[:2]] if match and is_count else []


def _is_caption(text: str) -> bool:
    """Such as "Edges:" or "--- List of vertices"."""
    return bool((match := _CAPTION.fullmatch(text)) and counted_by(match[1]))


def _split(rest: Lines, has_bare_counts: bool) -> list[Lines]:
    """A section has as many lines, or one line as many cells, as the next count says.

    Without a count it ends at the next caption. Nothing is returned unless all adds up.
    """
    sections: list[Lines] = []
    counts: list[int] = []
    at, has_caption = 0, False
    while at < len(rest) - 1 and len(sections) < _MAX_SECTIONS:
        text = rest[at][1]
        more = _counts(text, has_bare_counts and not counts and (not at or text.isdecimal()))
        is_setting = not (sections or has_caption) and _SETTING.fullmatch(text)
        if more or is_setting or _is_caption(text):
            at, counts, has_caption = at + 1, counts + more, has_caption or _is_caption(text)
            continue
        ends = (k for k in range(at, len(rest)) if _is_caption(rest[k][1]))
        size = counts.pop(0) if counts else (next(ends, len(rest)) - at) * has_caption
        if not size and len(sections) == 1 and _share_of_edges(rest[at:], len(sections[0])) == 1:
            size = len(rest) - at
        is_followed = len(rest) - at - 1 in counts or rest[at + 1][1].isdecimal()
        if size < 2 - has_caption:
            return []
        size = 1 if is_followed and len(re.split(r"[\s,;]+", text)) == size > 2 else size
        sections.append(rest[at : at + size])
        at, has_caption = at + size, False
    return sections if at == len(rest) and not counts else []


def _sheet(table: Table, section: Lines) -> Sheet:
    first, last = section[0][0], section[-1][0]
    written = "\n" * (first - 1) + "".join(f"{text}\n" for _, text in section)
    text = TextTable(table.source, written).unmarked()
    sheet = Sheet(table.source, f"lines {first}-{last}", text.rows())
    sheet.noun, sheet.is_one_of_several = "section", True
    sheet.spaced, sheet.has_lists = text.spaced, text.has_lists
    return sheet
