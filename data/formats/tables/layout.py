"""Where a list's data begins: below a title, below a header, or in the first row."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from itertools import chain

from cgcolor.data.formats.tables import headings, vocabulary
from cgcolor.data.formats.tables.cells import MISSING, is_mark, pattern, value_of
from cgcolor.data.formats.tables.table import (
    MAX_TITLE_ROWS,
    TOTAL,
    Row,
    Table,
    is_number,
    usual_width,
)
from cgcolor.data.safety import quoted

_POSSIBLE, _LIKELY, _CERTAIN = 1, 2, 3  # that a row is the header
_ROW_NUMBERS = ("index", "edge", "edgeid", "objectid", "oid", "sno", "slno", "srno")


@dataclass(frozen=True)
class TableLayout:
    """A table's titles, header and body, and the columns that may hold labels."""

    header: list[str] | None
    skipped: list[Row]  # titles that might have been data
    body: list[Row]  # the part of the table's head that is data
    notes: list[str]  # on what is taken for no data
    columns: list[int]  # those that may hold labels: no margin, and no row numbers
    header_line: int = 0

    def heading(self, column: int) -> str:
        return self.header[column] if self.header and column < len(self.header) else ""

    def name(self, column: int) -> str:
        return quoted(named) if (named := self.heading(column)) else str(column + 1)


def find_layout(table: Table) -> TableLayout:
    """Guess which of the first rows are titles, and which is the header."""
    head = table.head
    counts = Counter(cell for row in head for cell in set(row.cells))
    top = 0  # the rows above `top` share no label with any other row
    while top < min(len(head), MAX_TITLE_ROWS) and _stands_apart(head[top], counts, head):
        top += 1
    fill = _usual_fill(head)
    full = [k for k, row in enumerate(head[:MAX_TITLE_ROWS]) if _is_full(row, fill)]
    last = full[2] if full[2:] else MAX_TITLE_ROWS  # more full rows than that are no titles
    # The row whose names say the most, and of two that say as much, the lower one.
    score, at = max(
        ((_header_score(table, k), k) for k in range(min(top, last + 1))), default=(0, 0)
    )
    if score < _CERTAIN:
        rows = range(min(len(head), MAX_TITLE_ROWS, full[0] + 2 if full else 1))
        score, at = next(((_CERTAIN, k) for k in rows if _heads_columns(head, k)), (score, at))
    notes = []
    if not score:
        start = next((k for k in range(top) if not _is_title(table, k)), top)
        start = start if start < len(head) else 0
        header, skipped = None, head[:start]
    else:
        start, header = at + 1, head[at]
        if head[start + 1 :] and (joined := _with_subheadings(header, head[start])):
            start, header = start + 1, joined
        skipped = [row for row in head[:at] if len(row.filled) > 1]
        if score < _CERTAIN and not all(map(headings.is_heading, head[at].filled[:2])):
            names = quoted(", ".join(head[at].filled))
            notes.append(f"line {head[at].line}, {names}, is taken for a header")
    return _completed(table, header, skipped, head[start:], notes)


def _completed(
    table: Table, above: Row | None, skipped: list[Row], body: list[Row], notes: list[str]
) -> TableLayout:
    header = above.cells if above else None
    is_wider = header and all(len(row.cells) == len(header) + 1 for row in body[:3])
    if header and body and is_wider and _counts_up(body, 0) and header[0]:
        header = ["", *header]  # R and pandas give the row numbers no heading
        if not table.quoted:
            notes.append("the first column has no heading, and is taken for row numbers")
    width = max((len(row.cells) for row in body), default=0)
    columns = list(range(table.margin, max(width, len(header or ()))))
    if header and len(columns) > 2 and _is_row_numbers(header, body, columns[0]):
        del columns[0]
    if header and body:
        columns = _before_side_table(header, body, columns)
    return TableLayout(header, skipped, body, notes, columns, above.line if above else 0)


def headed_by(table: Table, line: int) -> TableLayout:
    """The layout whose header is in this line, or with 0, the one that has none."""
    rows = [row for row in table.head if row.line >= line]
    if not line:
        return _completed(table, None, [], rows, [])
    if not rows or rows[0].line != line:
        raise table.source.error("the header cannot be here: the line is empty or a comment", line)
    return _completed(table, rows[0], [], rows[1:], [])


def _is_full(row: Row, fill: int) -> bool:
    """Unlike a title, or a note such as "Date:" with its value."""
    return len(row.filled) >= fill and not row.filled[0].endswith(":")


def _with_subheadings(upper: Row, lower: Row) -> Row | None:
    """One header of two, where merged cells such as Exam stand over Code and Title."""
    is_words = all(headings.is_heading(cell) and not _has_digit(cell) for cell in lower.filled)
    if not is_words or not len(lower.filled) > len(upper.filled) > 1:
        return None
    names, spanning = [], ""
    for column, name in enumerate(lower.cells):
        spanning = upper.cell(column) or spanning
        names.append(f"{spanning} {name}".strip())
    return Row(lower.line, names + upper.cells[len(names) :])


def _before_side_table(header: list[str], body: list[Row], columns: list[int]) -> list[int]:
    """Without a shorter table that stands to the right, beyond an empty column."""
    for at, column in enumerate(columns[2:], 2):
        if column < len(header) and not header[column] and not any(r.cell(column) for r in body):
            reaches = [len(row.cells) > column for row in body]
            if not reaches[-1] and reaches == sorted(reaches, reverse=True):
                return columns[:at]
    return columns


def _usual_fill(head: list[Row]) -> int:
    counts = sorted(len(row.filled) for row in head[:50])
    return max(2, counts[len(counts) // 2] if counts else 0)


def _heads_columns(head: list[Row], k: int) -> bool:
    """Whether the row is a header, even if some of its names are labels too."""
    row, below = head[k], head[k + 1 : k + 200]
    if len(below) > 4 and len(row.cells) > 2 and not any(map(is_number, row.cells)):
        if any(_names_numbers(row, below, column) for column in range(min(len(row.cells), 40))):
            return True
        counted = [cell for cell in row.cells if cell[-1:] in "123" and cell[:-1]]
        is_series = [cell[-1] for cell in counted[:3]] == ["1", "2", "3"]
        stems = {cell[:-1] for cell in counted[:3]}
        if (
            is_series
            and len(stems) == 1
            and not any(c.startswith(tuple(stems)) for r in below for c in r.cells)
        ):
            return True
    return _heads_marks(head, k)


def _heads_marks(head: list[Row], k: int) -> bool:
    """Whether several columns hold only marks below this row, and something else in it."""
    rows = [row for row in head[k + 1 : k + 50] if not TOTAL.fullmatch(row.filled[0])]
    names = [
        name
        for column, name in enumerate(head[k].cells[:200])
        if not is_mark(name) and all(is_mark(row.cell(column)) for row in rows)
        if any(value_of(row.cell(column)) for row in rows)
    ]
    is_apart = not any(
        name in row.cells for row in rows for name in names[:3] if not is_number(name)
    )
    return len(rows) > 1 and is_apart and len(names) > (2 if any(map(is_number, names)) else 1)


def _is_unlike_a_column(row: Row, body: list[Row]) -> bool:
    """Whether the row breaks the pattern of the columns, as a word does over codes or dates."""
    breaks = 0
    for column, name in enumerate(row.cells[:40]):
        cells = [cell for other in body[:50] if (cell := other.cell(column)) not in ("", *MISSING)]
        if is_number(name) or name in cells:
            return False
        if len(cells) > 2 and name and name not in MISSING and all(map(_has_digit, cells)):
            stems = set(map(headings.stem, cells))
            is_other_stem = len(stems) == 1 and headings.stem(name) not in stems
            is_other_pattern = pattern(name) not in map(pattern, cells)
            breaks += 2 if not _has_digit(name) else is_other_stem or is_other_pattern
    return breaks > 1


def _stands_apart(row: Row, counts: Counter[str], head: list[Row]) -> bool:
    if row.cells[:3] == ["", "0", "1"] and row is head[0]:  # pandas, with nothing named
        return True
    ends = headings.end_columns(row.cells)
    labels = [row.cells[column] for column in ends] if ends else row.filled[:2]
    if all(counts[cell] == 1 for cell in labels):
        return True
    # Files that were joined repeat their header.
    repeats = sum(other.cells == row.cells for other in head)
    is_named = all(len(cell) > 1 and not is_number(cell) for cell in labels)
    return is_named and all(counts[cell] == repeats for cell in labels)


def _header_score(table: Table, k: int) -> int:
    row, head = table.head[k], table.head
    body = [other for other in head[k + 1 : k + 200] if other.cells != row.cells]
    if k == 0 and body and all(len(other.cells) == 1 for other in head[:200]):
        return _LIKELY * (headings.is_heading(row.cells[0]) and not _has_digit(row.cells[0]))
    if len(row.filled) < 2 or (table.spaced and body and len(row.cells) > 2 * usual_width(body)):
        return 0
    if row.cells[:3] == ["", "0", "1"]:
        return _CERTAIN
    ends = headings.end_columns(row.cells)
    columns = ends or [c for c, cell in enumerate(row.cells) if cell][:2]
    names = [row.cells[column] for column in columns]
    stems = {headings.stem(other.cell(c)) for other in body for c in columns if other.cell(c)}
    if _is_codes_over_names(row, body):
        return _LIKELY
    if any(map(is_number, names)):
        return _CERTAIN if names == ["0", "1"] and body and "0" not in stems and k == 0 else 0
    are_like_data = [headings.stem(name) in stems for name in names]
    has_numbers = _has_digits_throughout(body, columns) and not any(map(_has_digit, names))
    is_plain = has_numbers or all(len(headings.words(name)) == 1 for name in names)
    if all(are_like_data) and not (is_plain and all(map(headings.is_heading, names))):
        return 0
    if headings.names_memberships(row.cells) or (ends and (body or min(map(len, names)) > 1)):
        return _CERTAIN
    if headings.holds(names[1], vocabulary.NEIGHBORS) and not are_like_data[1]:
        return _CERTAIN if body or headings.is_heading(names[0]) else 0
    if len(head) == 1 and all(map(headings.is_heading, names)):
        return _CERTAIN
    if not body or not _spans(table, row, body):
        return 0
    weights = range(max(columns) + 1, len(row.cells))
    if not any(are_like_data) and (
        has_numbers or any(_names_numbers(row, body, c) for c in weights)
    ):
        return _LIKELY
    if _is_unlike_a_column(row, body):
        return _LIKELY
    unlike = (name for name, is_like in zip(names, are_like_data, strict=True) if not is_like)
    return _POSSIBLE if any(map(headings.is_heading, unlike)) else 0


def _is_codes_over_names(row: Row, body: list[Row]) -> bool:
    tests = (_has_digit, is_number) if len(row.filled) > 2 < len(body) else ()
    below = list(chain.from_iterable(other.cells for other in body[:50]))
    return any(all(map(test, row.filled)) and not any(map(test, below)) for test in tests)


def _spans(table: Table, row: Row, body: list[Row]) -> bool:
    """Whether the row is as wide as a header of this body would be."""
    width = usual_width(body)
    if not table.spaced and all(map(headings.is_heading, row.filled)):
        return True  # its last heading may stand over the rest of each row
    is_too_wide = table.spaced and len(row.cells) > width
    return len(row.cells) >= width - _counts_up(body, 0) and not is_too_wide


def _has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))


def _has_digits_throughout(body: list[Row], columns: tuple[int, int] | list[int]) -> bool:
    """Whether all labels of a column have a digit, as ids and course codes do."""
    columns_of_labels = ([row.cell(c) for row in body if row.cell(c)] for c in columns)
    return any(len(cells) > 1 and all(map(_has_digit, cells)) for cells in columns_of_labels)


def _names_numbers(row: Row, body: list[Row], column: int) -> bool:
    cell = row.cell(column)
    is_word = cell[:1].isalpha() and cell.lower() not in ("na", "n/a", "nan", "inf")
    return is_word and all(is_number(other.cell(column)) for other in body)


def _is_title(table: Table, k: int) -> bool:
    """Whether a row above a list that has no header is too unlike the list to belong to it."""
    row, body = table.head[k], table.head[k + 1 : k + 200]
    labels = {cell for other in body if len(other.filled) > 1 for cell in other.filled[:2]}
    if not labels or is_number(row.filled[0]):
        return False
    is_unlike = headings.stem(row.filled[0]) not in set(map(headings.stem, labels))
    if len(row.filled) > 1:
        width = usual_width(body)
        is_even = sum(len(other.cells) == width for other in body) > max(k + 1, len(body) / 2)
        is_apart = is_unlike and labels.isdisjoint(row.cells) and len(row.cells) != width
        return table.spaced and is_even and is_apart
    if not row.cell(table.margin):
        return is_unlike
    is_longer = len(row.filled[0].split()) > 1 or all(map(_has_digit, labels))
    return is_unlike and (is_longer or (k == 0 and len(row.filled[0]) > max(map(len, labels))))


def _counts_up(body: list[Row], column: int) -> bool:
    cells = [row.cell(column) for row in body]
    return any(cells == [str(n) for n in range(first, first + len(body))] for first in (0, 1))


def _is_row_numbers(header: list[str], body: list[Row], column: int) -> bool:
    name = "".join(headings.words(header[column])) if column < len(header) else ""
    if name in ("", "unnamed0"):
        is_grid = all(is_mark(cell) for row in body[:20] for cell in row.cells[column + 3 :])
        is_grid = is_grid and all(is_mark(row.cell(column + 1)) for row in body[:20])
        return all(is_number(row.cell(column)) for row in body) and not (is_grid and header[3:])
    return name in _ROW_NUMBERS and _counts_up(body, column)
