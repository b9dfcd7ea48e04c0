"""Where a list's data begins: below a title, below a header, or in the first row."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

from cgcolor.data.formats.tables import headings
from cgcolor.data.formats.tables.table import MOST_TITLE_ROWS, Row, Table, is_number, usual_width
from cgcolor.data.safety import quoted


@dataclass(frozen=True)
class Layout:
    header: list[str] | None
    skipped: list[Row]  # titles that might have been data
    body: list[Row]  # the part of the table's head that is data
    columns: list[int]  # those that may hold labels: no margin, and no row numbers

    def name(self, column: int) -> str:
        named = self.header and column < len(self.header) and self.header[column]
        return quoted(named) if named else str(column + 1)

    def labels(self, column: int) -> list[str]:
        return [cell for row in self.body if (cell := row.cell(column))]


def find_layout(table: Table) -> Layout:
    head = table.head
    counts = Counter(cell for row in head for cell in set(row.cells))
    top = 0  # the rows above `top` share no label with any other row
    while top < min(len(head), MOST_TITLE_ROWS) and _stands_apart(head[top], counts, head):
        top += 1
    at = _header_row(table, top)
    if at is None:
        start = next((k for k in range(top) if not _is_title(table, k)), top)
        start = start if start < len(head) else 0
        header, skipped = None, head[:start]
    else:
        start, header = at + 1, head[at].cells
        skipped = [row for row in head[:at] if len(row.filled) > 1]
    body = head[start:]
    if header and table.quoted and usual_width(body) == len(header) + 1 and _counts_up(body, 0):
        header = ["", *header]  # R gives its row names no heading
    width = max((len(row.cells) for row in body), default=0)
    columns = list(range(table.margin, max(width, len(header or ()))))
    if header and len(columns) > 2 and _is_row_numbers(header, body, columns[0]):
        del columns[0]
    return Layout(header, skipped, body, columns)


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


def _header_row(table: Table, top: int) -> int | None:
    """The row whose names say the most, and of two that say as much, the lower one."""
    scores = [(_header_score(table, k), k) for k in range(top)]
    score, at = max(scores, default=(0, 0))
    return at if score else None


def _header_score(table: Table, k: int) -> int:
    row, head = table.head[k], table.head
    body = [other for other in head[k + 1 : k + 200] if other.cells != row.cells]
    if len(row.filled) < 2 or (table.spaced and body and len(row.cells) > 2 * usual_width(body)):
        return 0
    if row.cells[:3] == ["", "0", "1"]:
        return 3
    ends = headings.end_columns(row.cells)
    columns = ends or [c for c, cell in enumerate(row.cells) if cell][:2]
    names = [row.cells[column] for column in columns]
    others = head[:k] if table.spaced or k > 3 else []
    labels = {other.cell(c) for other in body + others for c in columns} - {""}
    stems = set(map(headings.stem, labels))
    if names == ["0", "1"]:
        return 2 if body and "0" not in stems and k == 0 else 0
    if any(map(is_number, names)):
        return 0
    is_like_data = all(headings.stem(name) in stems for name in names)
    has_numbers = _has_digits_throughout(body, columns) and not any(map(_has_digit, names))
    if is_like_data and not (has_numbers and all(map(headings.is_heading, names))):
        return 0
    if ends and (body or min(map(len, names)) > 1):
        return 3
    if headings.person_column(row.cells) is not None and headings.event_columns(row.cells):
        return 3
    if not body or len(row.cells) < usual_width(body) - table.quoted:
        return 0
    if table.spaced and len(row.cells) > usual_width(body):
        return 0
    if not any(headings.stem(name) in stems for name in names):
        weights = range(max(columns) + 1, len(row.cells))
        if has_numbers or any(_names_numbers(row, body, column) for column in weights):
            return 2
    return 1 if any(headings.is_heading(n) and headings.stem(n) not in stems for n in names) else 0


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
        return all(is_number(row.cell(column)) for row in body)
    return name in ("id", "no", "nr", "index", "edge", "edgeid") and _counts_up(body, column)
