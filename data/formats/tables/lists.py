"""What the readers of two-column lists share: the rows, and the checks on their labels."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterator

from cgcolor.data.formats.building import EDGE_WEIGHTS
from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables.layout import Layout
from cgcolor.data.formats.tables.table import TOTAL, Row, Table, is_number
from cgcolor.data.safety import quoted

_MISSING = {"NA", "N/A", "n/a", "NaN", "nan", "NULL", "null", "None", "-", "?", "#N/A", "#REF!"}
_MISSING |= {"#VALUE!", "#NAME?", "#DIV/0!", "<NA>"}


def two_columns(
    table: Table, layout: Layout, columns: tuple[int, int]
) -> Iterator[Row | list[str]]:
    """Full pairs in flat lists, and as a Row of two cells, each row that lacks one of them."""
    source = table.source
    warn_of_layout(source, layout)
    _warn_of_columns(source, layout, columns)
    names = [layout.header[c] for c in columns if c < len(layout.header)] if layout.header else []
    if any(len(name) < 2 for name in names):
        names = []  # a row such as "0,1" is data, even under a header that reads the same
    for part in table.pairs(layout.body[0].line, columns):
        if isinstance(part, list):
            yield _without(part, names)
            continue
        cells = [part.cell(column) for column in columns]
        if len(part.cells) > layout.columns[-1] + 1:
            source.warn("some rows have more cells than the first ones, and those are ignored")
        if all(cells):
            yield _without(cells, names)
        elif TOTAL.fullmatch(part.filled[0]):
            source.warn(f"the totals in line {part.line} are ignored")
        elif any(cells):
            yield Row(part.line, cells)
        else:
            source.warn("rows that have neither of the two labels are ignored")


def _without(ends: list[str], header: list[str]) -> list[str]:
    """Files that were joined repeat their header."""
    if not header or header[0] not in ends:
        return ends
    pairs = (ends[at : at + 2] for at in range(0, len(ends), 2))
    return [end for pair in pairs if pair != header for end in pair]


def warn_of_titles(source: Source, rows: list[Row]) -> None:
    for row in rows:
        source.warn(f"line {row.line}, {quoted(' '.join(row.filled))}, is taken for a title")


def warn_of_layout(source: Source, layout: Layout) -> None:
    warn_of_titles(source, layout.skipped)
    for doubt in layout.doubts:
        source.warn(doubt)


def _warn_of_columns(source: Source, layout: Layout, columns: tuple[int, int]) -> None:
    unused = [c for c in layout.columns[:200] if c not in columns and layout.labels(c)]
    if not unused:
        return
    if not layout.header and len(unused) == 1 and all(map(is_number, layout.labels(unused[0]))):
        source.warn(EDGE_WEIGHTS)
    else:
        used = " and ".join(map(layout.name, columns))
        ignored = ", ".join(map(layout.name, unused[:5])) + (" and more" if unused[5:] else "")
        source.warn(f"columns {used} are read; ignored: {ignored}")


def warn_of_first_row(source: Source, row: Row) -> None:
    source.warn(
        f"line {row.line}, {quoted(', '.join(row.filled))}, is read as data; "
        'if it is a header, put "# " before it'
    )


def warn_of_labels(source: Source, labels: Collection[str]) -> None:
    """Labels stay as written, so point out those that look like slips."""
    if all(map(str.isdecimal, labels)):
        return
    if missing := sorted(_MISSING.intersection(labels)):
        source.warn(f"{quoted(missing[0])} is read as a label, not as a missing value")
    marked = [label for label in labels if label.startswith("#") and label not in _MISSING]
    if 0 < len(marked) < len(labels) / 2:
        source.warn(f'{quoted(marked[0])} is read as a label; a comment starts with "# "')
    seen: dict[str, str] = {}
    for label in labels:
        key = " ".join(unicodedata.normalize("NFKC", label).casefold().split())
        other = seen.setdefault(re.sub(r"\.0*$", "", key) if "." in key else key, label)
        if other != label:
            source.warn(f"{quoted(other)} and {quoted(label)} look alike, but are kept apart")
            return
