"""Tell a table's rows from what frames them: lines of counts, and marks that end every row."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile

from cgcolor.data.formats.tables.column_options import NO_HEADER
from cgcolor.data.formats.tables.counts import ANY, Declared, counted_by
from cgcolor.data.formats.tables.evidence import TELLING_ROWS
from cgcolor.data.formats.tables.table import Table
from cgcolor.data.reading import Choice

_NUMBER = "(?:0|[1-9][0-9]{0,11})"
_NUMBERS = re.compile(rf"({_NUMBER}(?:[\s,;]+{_NUMBER}){{0,3}})[,;]*(?:\s+(?:#|//).*)?")
_WITH_MORE = re.compile(rf"({_NUMBER}[\s,;]+{_NUMBER})[\s,;]+[-\d\s.,%]++")  # such as the density
_WITH_WORDS = re.compile(rf"({_NUMBER}) +[^\W\d]+(?: [^\W\d]+)*")
_NAMED = re.compile(rf"([^\W\d][^\d=:,;]{{0,40}}?)(?:\s*+([=:])|\s)\s*+({_NUMBER})[;.]?")
_SETTING = re.compile(r"(?:\w+[ _])*(?:colou?rs|seed)", re.IGNORECASE)
_CAPTION = re.compile(r"dl|format ?= ?edgelist1|(?:data|edges|graph):", re.IGNORECASE)
_END = re.compile(r"(?:end|eof)\.?|-1(?:[\s,]+-1)*", re.IGNORECASE)
_MAX_BARE_COUNTS = 3  # more lines of one number are vertices


def framings(table: Table, choice: Choice) -> Iterator[Table]:
    """The table without the lines that may be declarations, and at last with them as rows."""
    if table.noun != "sheet" or (choice.header or "").lower() == NO_HEADER:
        yield table.unmarked()
        return
    top, bottom = table.outer_lines()
    above = list(takewhile(lambda line: _declared(line[1], top) is not None, top[:-1]))
    counts = tuple(count for _, text in above for count in _declared(text, top) or ())
    if sum(what == ANY for what, _ in counts) > _MAX_BARE_COUNTS:
        above, counts = [], ()
    below = list(takewhile(lambda line: line not in above and _is_trailer(line[1]), bottom[:0:-1]))
    counts += tuple(count for _, text in below for count in _declared(text, top) or ())
    ends = tuple(line for line, _ in below)
    declared = replace(table.declared, counts=counts, lines=tuple(line for line, _ in above))
    rest = table.without(declared, ends).unmarked() if above or below else table.unmarked()
    if table.source.hint in ("adjacency", "toronto"):  # formats that have no counts, as a rule
        yield table.unmarked()
    if len(rest.head) > 1 and (more := _first_row_declares(rest, top[len(above)], choice)):
        yield table.without(more, ends).unmarked()
    if rest.head:
        yield rest
    if any(what == ANY for what, _ in counts) or not rest.head:
        yield table.unmarked()


def _declared(text: str, top: list[tuple[int, str]]) -> list[tuple[str, int]] | None:
    """The count in a line that can be no row of edges. None for any other line."""
    if named := _NAMED.fullmatch(text):
        what = counted_by(named[1]) if named[2] == "=" or len(named[1]) > 1 else None
        if what:
            return [(what, int(named[3]))]
        return [] if _SETTING.fullmatch(named[1]) or named.group(1, 2) == ("k", "=") else None
    match = _NUMBERS.fullmatch(text)
    if not match and not _WITH_WORDS.fullmatch(top[-1][1]):
        match = _WITH_WORDS.fullmatch(text)
    if match and match[1].isdecimal():
        return [(ANY, int(match[1]))]
    return [] if _CAPTION.fullmatch(text) else None


def _is_trailer(text: str) -> bool:
    return bool(
        _END.fullmatch(text) or (_NAMED.fullmatch(text) and _declared(text, []) is not None)
    )


def _first_row_declares(table: Table, first: tuple[int, str], choice: Choice) -> Declared | None:
    """The declarations with the first row, if that may list the vertices or give several counts."""
    declared, (line, text) = table.declared, first
    declared = replace(declared, lines=(*declared.lines, line))
    rows = [row for row in table.head if row.line > line]
    labels = table.head[0].filled
    is_pairs_below = all(len(row.cells) == 2 for row in rows)
    is_pairs = is_pairs_below and len(labels) == len(set(labels)) > 2
    ends = {cell for row in rows for cell in row.cells}
    if is_pairs and labels[0] in ends and ends <= set(labels):
        return replace(declared, labels=(labels,))
    match = _NUMBERS.fullmatch(text) or (is_pairs_below and _WITH_MORE.fullmatch(text))
    if not match or match[1].isdecimal():
        return None
    words = re.findall(r"\d+", match[1])
    counts = list(map(int, words))
    widths = {len(row.cells) for row in rows if row.filled[0].isdecimal()}
    is_row = match.re is _NUMBERS and (len(words) in widths or len(widths) > 1)
    is_few = len(rows) < TELLING_ROWS  # so that only "n m" is more than chance
    if labels[2:] and len(rows) < 3:
        return None
    has_count = ANY in dict(declared.counts)
    if is_row and ((is_few and (words[2:] or has_count)) or (has_count and words[0] in ends)):
        return None
    # A long file is not counted twice: its number of lines must do.
    size, slack = (len(rows), 0) if table.is_short else (table.last_line, table.last_line // 50)
    sizes, factors = (counts[1:], (1,)) if is_few and widths == {2} else (counts[:2], (0.5, 1, 2))
    is_counted = any(abs(size - f * count) <= slack for count in sizes for f in factors)
    if is_row and not is_counted and choice.header != str(line):
        return None
    return replace(
        declared,
        counts=(*(c for c in declared.counts if c[0] != ANY), *((ANY, count) for count in counts)),
        edge=tuple(words) if is_row else (),
    )
