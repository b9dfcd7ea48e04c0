"""What the readers of workbooks share: a sheet's limits, and a cell's text."""

from __future__ import annotations

import datetime
import re

from cgcolor.data import limits
from cgcolor.data.formats.decoding import tidy
from cgcolor.data.formats.source import Source
from cgcolor.data.safety import quoted

_LAST_ROW = 1 << 20  # of Excel itself


def check_sheet(source: Source, title: str, rows: int, cells: int) -> None:
    if rows > _LAST_ROW or cells > 2 * limits.EDGES:
        limit = f"{_LAST_ROW:,} rows or {2 * limits.EDGES:,} cells"
        raise source.error(f"the sheet {quoted(title)} is over the limit of {limit}")


def text_of(value: object, number_format: str | None = None) -> str:
    """A cell as the sheet shows it, as far as a label can tell."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int) or (isinstance(value, float) and value.is_integer()):
        padding = re.fullmatch("0+", number_format or "")
        return str(int(value)).zfill(len(padding[0]) if padding else 0)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return tidy(str(value)).strip()
