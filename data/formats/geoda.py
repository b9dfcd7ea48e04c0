"""The first line of GeoDa's two formats for the neighbors of areas, GAL and GWT."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from cgcolor.data import limits
from cgcolor.data.formats.building import is_number, lines
from cgcolor.data.formats.source import Source

# The number of areas alone, or a flag, that number, the map's file and its key column.
_HEADER = re.compile(r"\s*+(?:[01][ \t]++(\d{1,30})(?!\S)(.*+)|(\d{1,30})[ \t]*+)\n\s*+(.*+)")


class Header(NamedTuple):
    """The first line of a GAL or GWT file."""

    areas: int
    names_a_map: bool  # so it is no size line or first row of a table
    first_row: list[str]


def header_of(source: Source) -> Header | None:
    """The header that a GAL or GWT file starts with, if it has one."""
    match = _HEADER.match(source.text)
    if not match:
        return None
    words = (match[2] or "").split(maxsplit=2)
    names_a_map = len(words) > 1 and not is_number(words[1]) and words[0][0] not in "{#%"
    return Header(int(match[1] or match[3]), names_a_map, match[4].split(maxsplit=3))


def areas_and_rows(source: Source) -> tuple[int, Iterator[tuple[int, list[str]]]]:
    """How many areas there are, and the words of each later line that has any, with its number."""
    rows = ((line, words) for line, text in lines(source.text) if (words := text.split()))
    line, _ = next(rows)
    header = header_of(source)
    if header is None:
        raise source.error('the first line must give the number of areas, as "0 49 map ID"', line)
    limits.check_size(source.name, header.areas, line=line)
    return header.areas, rows
