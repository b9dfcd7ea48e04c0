"""What a cell of a matrix or a grid says: a number, or a mark for yes or no."""

from __future__ import annotations

from functools import lru_cache

from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables.table import Row, is_number
from cgcolor.data.safety import quoted

_YES = {"x", "×", "✓", "✔", "y", "yes", "true", "t", "wahr", "vrai", "verdadero"}
_NO = {"", "-", "–", "—", ".", "n", "no", "false", "f", "falsch", "faux", "falso"}


@lru_cache(maxsize=4096)
def value_of(cell: str) -> float | None:
    if is_number(cell):
        return float(cell.replace(",", ".").replace("−", "-"))
    return 1.0 if cell.lower() in _YES else 0.0 if cell.lower() in _NO else None


def is_mark(cell: str) -> bool:
    return value_of(cell) in (0, 1)


def marked(source: Source, row: Row, left: int) -> list[int]:
    """The places, counted from column `left`, of the entries that are not zero."""
    values = list(map(value_of, row.cells[left:]))
    if None in values:
        column = left + values.index(None)
        cause = f"{quoted(row.cells[column])} in column {column + 1} is no number and no mark"
        raise source.error(cause, row.line)
    return [place for place, value in enumerate(values) if value]
