"""The tables in nested data, such as JSON. Each is a sheet, named by the keys that lead to it."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from cgcolor.data.formats.decoding import tidy
from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables import headings, vocabulary
from cgcolor.data.formats.tables.counts import EDGES, VERTICES, Declared, counted_by
from cgcolor.data.formats.tables.headings import Role
from cgcolor.data.formats.tables.table import Row, Sheet, Table

_MAX_ARRAYS = 4  # more lists in one object are a list for each label, and no columns
_NO_VERTICES = Role.STUDENT, Role.STAFF, Role.DETAIL


def tables_in(source: Source, document: Any, first_number: int) -> list[Table]:
    """At least one. `first_number` is where the language starts to count the rows of a matrix."""
    finder = _Finder(source)
    sheets = [sheet for sheet in finder.visit("", document) if sheet.head and sheet.is_visible]
    if not sheets:
        raise source.error('it has no "nodes" and "links", and no list of pairs or of neighbors')
    for sheet in sheets:
        sheet.noun, sheet.first_number, sheet.is_one_of_several = (
            "key",
            first_number,
            bool(sheets[1:]),
        )
        sheet.declared = Declared(tuple(finder.counts), tuple(finder.labels))
    return list(sheets)


class _Finder:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.counts: list[tuple[str, int]] = []
        self.labels: list[list[str]] = []

    def visit(self, path: str, value: Any) -> Iterator[Sheet]:
        name = path.rpartition(".")[2]
        if type(value) is int and (what := counted_by(name)):
            self.counts.append((what, value))
        elif _is_flat(value):
            if counted_by(name) == VERTICES or all(isinstance(each, str) for each in value):
                self._declare(name, value)
        elif isinstance(value, dict):
            yield from self._object(path, name, value)
        elif isinstance(value, list) and all(isinstance(each, dict) for each in value):
            yield self._records(path, name, value)
        elif isinstance(value, list) and all(isinstance(each, list) for each in value):
            is_pairs = all(
                len(row) == 2 or (len(row) == 3 and type(row[2]) is not str) for row in value
            )
            is_edges = is_pairs and counted_by(name) == EDGES
            rows = ([_text(each) for each in row] for row in value)
            yield self._sheet(path, ["source", "target"] * is_edges, rows)

    def _object(self, path: str, name: str, value: dict[str, Any]) -> Iterator[Sheet]:
        members = list(value.values())
        are_objects = all(isinstance(each, dict) for each in members)
        if are_objects and any(key in value for each in members for key in each):
            value = {a: [b for b, weight in row.items() if weight != 0] for a, row in value.items()}
        lists = {key: each for key, each in value.items() if _is_flat(each)}
        are_columns = len(lists) <= _MAX_ARRAYS and not any(
            _text(each) in value for column in lists.values() for each in column
        )
        are_columns = are_columns and len(set(map(len, lists.values()))) == 1
        are_records = are_objects and all(each.keys() & members[0].keys() for each in members)
        if len(lists) == len(value) > 1 and not are_columns:
            self._declare(name, value)
            header = ["key", name] * headings.holds(name, vocabulary.NEIGHBORS)
            yield self._sheet(path, header, ([_text(k), _cell(v)] for k, v in lists.items()), {1})
        elif are_records and members[1:] and len(members) >= min(len(members[0]), _MAX_ARRAYS + 1):
            yield self._records(path, name, [{"key": key, **each} for key, each in value.items()])
        else:
            by_length = defaultdict(list)
            for key, column in lists.items():
                by_length[len(column)].append(key)
            for keys in by_length.values():
                if keys[1:]:
                    rows = zip(*(map(_text, lists[key]) for key in keys), strict=True)
                    yield self._sheet(f"{path}.{'+'.join(keys)}".lstrip("."), keys, map(list, rows))
            for key, each in value.items():
                yield from self.visit(f"{path}.{key}" if path else key, each)

    def _records(self, path: str, name: str, records: list[dict[str, Any]]) -> Sheet:
        """A bare "id" or "name" is headed by what it belongs to, as in students.id."""
        keys = list(dict.fromkeys(key for record in records for key in record))
        if len(keys) * len(records) > 20 * sum(map(len, records)):  # no two have the same fields
            records = [{"key": k, "value": v} for record in records for k, v in record.items()]
            keys = ["key", "value"]
        own = [key for key in keys if headings.role(key) in (Role.KEY, Role.NAME)]
        own = [key for key in own if len(headings.words(key)) == 1]
        for key in own or keys[:1]:
            self._declare(name, [record.get(key) for record in records])
        header = [f"{name}.{key}" if name and key in own else key for key in keys]
        lists = {
            at
            for at, key in enumerate(keys)
            if any(isinstance(r.get(key), list | dict) for r in records)
        }
        rows = ([_cell(record.get(key)) for key in keys] for record in records)
        sheet = self._sheet(path, header, rows, lists)
        sheet.is_visible = bool(lists) or counted_by(name) != VERTICES  # x and y are no ends there
        return sheet

    def _declare(self, name: str, values: Iterable[Any]) -> None:
        labels = list(map(_text, values))
        if (
            len(set(labels)) == len(labels)
            and all(labels)
            and headings.role(name) not in _NO_VERTICES
        ):
            self.labels.append(labels)

    def _sheet(
        self, path: str, header: list[str], rows: Iterable[list[str]], lists: Iterable[int] = ()
    ) -> Sheet:
        cells = [list(header), *rows] if header else rows
        sheet = Sheet(self.source, path or "top", (Row(*each) for each in enumerate(cells, 1)))
        sheet.header_line, sheet.list_columns = int(bool(header)), set(lists)
        return sheet


def _is_flat(value: Any) -> bool:
    return isinstance(value, list) and not any(isinstance(each, list | dict) for each in value)


def _cell(value: Any) -> str:
    """A list has a label in each line."""
    if isinstance(value, dict) and not any(re.fullmatch("id|code|name", key) for key in value):
        value = list(value)
    return "\n".join(map(_text, value)) if isinstance(value, list) else _text(value)


def _text(value: Any) -> str:
    """An object stands for its id, or else its first field."""
    if isinstance(value, dict):
        return _text(value.get("id", next(iter(value.values()), None)))
    if isinstance(value, list):
        return f"({', '.join(map(_text, value))})"
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return "" if value is None else tidy(str(value)).replace("\n", " ").strip()
