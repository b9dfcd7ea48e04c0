"""What the readers of lists share: the rows, and the checks on their labels."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator

from cgcolor.data.formats.building import EDGE_WEIGHTS
from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables.cells import FAULTS, MISSING, UNSAVED, UNSAVED_CAUSE
from cgcolor.data.formats.tables.layout import TableLayout
from cgcolor.data.formats.tables.plan import Plan
from cgcolor.data.formats.tables.table import TOTAL, Row, Table, is_number
from cgcolor.data.safety import quoted

_FOOTER = re.compile(
    r"\(?\d+ (?:rows?|records?)\b.*|page \d+.*|(?:generated|printed|exported|end of)\b.+"
    r"|(?:source|note|notes)\s?: .+|(?:\S+ ){5,}\S+\.",
    re.IGNORECASE,
)
_IRREGULAR = MISSING | FAULTS | {UNSAVED, "Total", "TOTAL", "total", "Sum", "string"}
_TYPE = re.compile(r"string|integer|numeric|character|varchar|u?int\d+|float\d+")  # of a column
_AMOUNT = re.compile(r"[-+−]?[\d.,]+(?:[eE][-+]?\d+|%| [^\W\d]+)?")


def data_rows(
    layout: TableLayout, rows: Iterable[Row], source: Source | None = None
) -> Iterator[Row]:
    """Without totals, footers, and the header and titles again. `source` hears of the first two."""
    header = layout.header if layout.header and max(map(len, layout.header)) > 1 else None
    again = [header, *(row.cells for row in layout.skipped)]
    for row in rows:
        if row.cells in again:
            continue
        if not _is_no_data(row):
            yield row
        elif source and not any(warning.endswith("no data") for warning in source.warnings):
            what = quoted(" ".join(row.filled))
            source.warn(f"totals and footers, such as {what} in line {row.line}, are no data")


def _is_no_data(row: Row) -> bool:
    first = row.cells[0] or row.filled[0]
    if TOTAL.fullmatch(first):
        return all(map(_AMOUNT.fullmatch, row.filled[1:])) or ":" in first
    if _TYPE.fullmatch(first):
        return len(row.filled) > 1 and all(map(_TYPE.fullmatch, row.filled))
    return len(first) > 5 and len(row.filled) == 1 and bool(_FOOTER.fullmatch(first))


def body_rows(
    table: Table, layout: TableLayout, plan: Plan
) -> Iterator[tuple[Row, list[str], list[str]]]:
    """The links of the whole table."""
    source, width = table.source, layout.columns[-1] + 1
    is_open = plan.first.is_open or plan.second.is_open
    for row, firsts, seconds in plan.links(
        data_rows(layout, table.rows(layout.body[0].line), source)
    ):
        if len(row.cells) > width and not is_open:
            source.warn("some rows have more cells than the first ones, and those are ignored")
        for label in FAULTS.intersection(row.cells) & {*firsts, *seconds}:
            raise source.error(f"a formula has failed, and left {quoted(label)}", row.line)
        if UNSAVED in row.cells:
            _check_saved(source, plan, row)
        yield row, firsts, seconds


def read_plain_pairs(
    table: Table, layout: TableLayout, plan: Plan, add: Callable[[list[str]], object]
) -> bool:
    """The quick way through a long table: `add` gets the two columns in turn, many rows at once.

    False where some row needs more care.
    """
    is_plain = plan.first.is_plain and plan.second.is_plain and not plan.filter
    if not is_plain or layout.body[-1].line >= table.last_line - 1:
        return False
    columns = plan.first.columns[0], plan.second.columns[0]
    for part in table.pairs(layout.body[0].line, columns):
        if isinstance(part, Row):
            pair = list(map(part.cell, columns))
            if not all(pair) or len(part.cells) > layout.columns[-1] + 1 or _is_no_data(part):
                return False
        add(pair if isinstance(part, Row) else part)
    return True


def has_odd_label(layout: TableLayout, plan: Plan, labels: Collection[str]) -> bool:
    """Whether the quick way took for a label what may be none."""
    odd = _IRREGULAR | plan.first.missing | plan.second.missing
    odd |= {name for name in map(layout.heading, plan.columns) if len(name) > 1}
    odd |= {row.cell(column) for row in layout.skipped for column in plan.columns}
    return any(label in labels for label in odd)


def _check_saved(source: Source, plan: Plan, row: Row) -> None:
    used = plan.columns | ({plan.filter.column} if plan.filter else set())
    if any(row.cell(column) == UNSAVED for column in used):
        raise source.error(UNSAVED_CAUSE, row.line)


def warn_of_titles(source: Source, rows: list[Row]) -> None:
    """Say that these rows are left out as titles."""
    for row in rows:
        source.warn(f"line {row.line}, {quoted(' '.join(row.filled))}, is taken for a title")


def warn_of_layout(source: Source, layout: TableLayout, plan: Plan) -> None:
    """Say what is left out: titles, a header in unknown words, and columns that have no heading."""
    warn_of_titles(source, layout.skipped)
    for note in layout.notes:
        source.warn(note)
    used = plan.columns | ({plan.filter.column} if plan.filter else set())
    unused = {
        column: cells
        for column in layout.columns[:200]
        if column not in used and (cells := [c for row in layout.body if (c := row.cell(column))])
    }
    is_named = any(layout.heading(column).lower().startswith("weight") for column in unused)
    is_bare = not layout.header and len(unused) == 1 and all(map(is_number, *unused.values()))
    if not plan.is_memberships and (is_named or is_bare):
        source.warn(EDGE_WEIGHTS)
    elif unused and not layout.header:
        source.warn(f"ignored columns: {', '.join(map(layout.name, list(unused)[:9]))}")


def warn_of_labels(source: Source, labels: Collection[str]) -> None:
    """Labels stay as written, so point out those that look like slips."""
    text = "\n".join(labels)
    is_one_case = text in (text.lower(), text.upper())
    if text.isascii() and is_one_case and not re.search(r"[#.\t]|  ", text):
        return
    marked = [label for label in labels if label.startswith("#")]
    if 0 < len(marked) < len(labels) / 2:
        source.warn(f'{quoted(marked[0])} is read as a label; a comment starts with "# "')
    seen: dict[str, str] = {}
    for label in labels:
        key = " ".join(unicodedata.normalize("NFKC", label).casefold().split())
        other = seen.setdefault(re.sub(r"\.0*$", "", key) if "." in key else key, label)
        if other != label:
            source.warn(f"{quoted(other)} and {quoted(label)} look alike, but are kept apart")
            return
