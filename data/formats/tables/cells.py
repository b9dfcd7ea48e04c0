"""What a cell holds: a number, a mark for yes or no, nothing, or a list."""

from __future__ import annotations

import re
from functools import lru_cache

from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables.table import Row, is_number
from cgcolor.data.safety import quoted

MISSING = frozenset(
    {"NA", "N/A", "n/a", "NaN", "nan", "NULL", "null", "None", "none", "NONE", "nil", "<NA>"}
    | {"<Null>", "\\N", "#N/A", "-", "--", "–", "—", "?"}
)
FAULTS = frozenset({"#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!"})
UNSAVED = "=(no saved value)"  # stands for a formula that no spreadsheet has worked out
UNSAVED_CAUSE = "a formula has no saved value; open the workbook in a spreadsheet, and save it"
DITTO = frozenset(['"', "''", "〃", "ditto", "-do-"])
AND = "&"  # as a separator, it parts "a, b and c" and "a & b"
CONJUNCTION = re.compile(r",? (?:and|&|und|et|y|e|en|og|och) ")
SEPARATORS = "\n;|,、，/+ "  # of a list in a cell; the first that fits is taken
_YES = {*"x×✓✔✅☑●•○*yt是", "yes", "true", "wahr", "vrai", "verdadero", "ja", "oui", "да"}
_YES |= {"si", "sí", "sim"}
_NO = {*".nf否☐", "", "no", "false", "falsch", "faux", "falso", "nein", "nee", "non", "não", "нет"}
_NO |= {cell.lower() for cell in MISSING}
_BRACKETED = re.compile(
    r"\[(.*)\]|\{(.*)\}|(?:c|(?=\('))\((.*)\)|(?:set|character|integer)\(0?\)", re.DOTALL
)
_PART = re.compile(r"""\s*(?:'([^']*)'|"([^"]*)"|([^,]+))\s*(?:,|$)""")


@lru_cache(maxsize=4096)
def value_of(cell: str) -> float | None:
    """The number in a cell, with 1 for yes and 0 for no or nothing. None for other text."""
    if is_number(cell):
        return float(cell.replace(",", ".").replace("−", "-"))
    return 1.0 if cell.lower() in _YES else 0.0 if cell.lower() in _NO else None


def is_mark(cell: str) -> bool:
    """Whether a cell says just yes or no."""
    return value_of(cell) in (0, 1)


def marked(source: Source, row: Row, left: int) -> list[int]:
    """The places, counted from column `left`, of the entries that are not zero."""
    values = list(map(value_of, row.cells[left:]))
    if None in values:
        column = left + values.index(None)
        cause = f"{quoted(row.cells[column])} in column {column + 1} is no number and no mark"
        cause = UNSAVED_CAUSE if row.cells[column] == UNSAVED else cause
        raise source.error(cause, row.line)
    return [place for place, value in enumerate(values) if value]


def inside_brackets(cell: str) -> str | None:
    """What stands in a list as Python, R, JSON or a database prints it."""
    match = _BRACKETED.fullmatch(cell)
    return match and (match[1] or match[2] or match[3] or "")


def parts(cell: str, separator: str) -> list[str]:
    """The labels that a cell lists, without brackets and quotes."""
    inside = inside_brackets(cell)
    if inside is not None and separator == ",":
        found = [one or other or bare for one, other, bare in _PART.findall(inside)]
    elif inside is not None:
        found = [part.strip("'\" ") for part in inside.split(separator)]
    elif separator == AND:
        found = re.split("[,;&]", CONJUNCTION.sub(",", cell))
    else:
        found = cell.split(separator)
    return [part for part in map(str.strip, found) if part]


@lru_cache(maxsize=4096)
def pattern(label: str) -> str:
    """What labels of one kind share: S101 and T7 give "a0", and any words give "a"."""
    letters = re.sub(r"[^\W\d_]+(?:[ .,'’&-]+[^\W\d_]+)*\.?", "a", label[:100])
    return re.sub(r"\d+", lambda digits: "0" if len(digits[0]) < 7 else "00", letters)
