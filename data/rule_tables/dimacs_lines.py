"""The lines of a DIMACS file that hold rules: `f VERTEX COLORS…` and `n VERTEX DEMAND`."""

from __future__ import annotations

import re
from collections.abc import Iterator

from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables.opening import is_workbook
from cgcolor.data.rule_tables.entries import Entry
from cgcolor.data.rule_tables.names import Labels

_FLAGS = re.IGNORECASE | re.MULTILINE
_PROBLEM_LINE = re.compile(r"^[ \t]*p[ \t]+[a-z]+[ \t]+[0-9]+", _FLAGS)
_RULE_LINE = r"^[ \t]*{}[ \t]+([0-9]+)\b(.*)$"
_NEEDS = {"f": "at least one color", "n": "its demand"}


def is_dimacs(source: Source, labels: Labels, letter: str) -> bool:
    """Whether the file is DIMACS, or just its lines with this letter, and not a table."""
    if is_workbook(source.data):
        return False
    is_table = labels.find(letter) is not None or labels.find("p") is not None
    if _PROBLEM_LINE.search(source.text):
        return not is_table or source.suffix == ".col"
    return not is_table and re.search(_RULE_LINE.format(letter), source.text, _FLAGS) is not None


def dimacs_entries(source: Source, labels: Labels, letter: str) -> Iterator[Entry]:
    """Each line that begins with the letter, as its vertex and the words that follow."""
    line, position = 1, 0
    for match in re.finditer(_RULE_LINE.format(letter), source.text, _FLAGS):
        line += source.text.count("\n", position, match.start())
        position = match.start()
        vertex = labels.find(match[1])
        if vertex is None:
            raise source.error(labels.unknown(match[1]), line)
        if not match[2].split():
            raise source.error(f"an {letter} line needs a vertex and {_NEEDS[letter]}", line)
        yield Entry(line, vertex, match[2].split())
