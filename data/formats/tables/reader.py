"""From a file of tables to its graph: the sheet, then the kind of table, then its columns."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import Any

from cgcolor.data.errors import InputError
from cgcolor.data.formats import detection, documents
from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables.counted_sections import sections_of
from cgcolor.data.formats.tables.descriptions import reading_of
from cgcolor.data.formats.tables.infer_layout import infer
from cgcolor.data.formats.tables.nested import tables_in
from cgcolor.data.formats.tables.opening import is_workbook, open_tables
from cgcolor.data.formats.tables.sheets import pick_table
from cgcolor.data.formats.tables.table import Table
from cgcolor.data.formats.tables.trial import Trial
from cgcolor.data.graph import Graph
from cgcolor.data.reading import Choice

KINDS = ("edges", "matrix", "memberships", "adjacency", "toronto")


def read(source: Source, format: str | None, choice: Choice) -> Graph:
    """The graph of a table in text or in a workbook, with its reading."""
    tables = graph_tables(source, format)
    format = None if format in detection.NESTED and not is_workbook(source.data) else format
    _check_options(source, format, choice)
    return read_table(pick_table(tables, format, choice), format, choice).graph


def read_nested(source: Source, document: Any) -> Graph:
    """The graph in the lists and records of parsed JSON."""
    table = pick_table(tables_in(source, document, first_number=0), None, Choice())
    return read_table(table, None, Choice()).graph


def graph_tables(source: Source, format: str | None = None) -> list[Table]:
    """The tables in which a graph is looked for: sheets, a text, or the lists of JSON or .dzn."""
    head = "" if is_workbook(source.data) else source.text[: detection.HEAD]
    language = (
        format if head and format in detection.NESTED else detection.text_format(head, "", False)
    )
    if language == "dzn":
        return tables_in(source, documents.parse_dzn(source), first_number=1)
    if language == "json":
        with suppress(*([InputError] if format in KINDS else [])):  # rows such as [1, 2] are text
            return tables_in(source, documents.parse_json(source), first_number=0)
    tables = open_tables(source)
    return tables if tables[1:] else sections_of(tables[0])


def _check_options(source: Source, format: str | None, choice: Choice) -> None:
    if format not in (None, *KINDS):
        raise source.error(f"a table cannot hold {format}; its formats are {', '.join(KINDS)}")
    if choice.ends and (choice.items or choice.groups):
        raise source.error(
            "--ends is for edges, and --items and --groups for memberships; give one"
        )
    fitting = ("edges", "adjacency") if choice.ends else ("memberships",)
    if choice.names_columns and format not in (None, *fitting):
        named = "--ends" if choice.ends else "--items or --groups"
        raise source.error(f"--format {format} does not go with {named}")


def read_table(table: Table, format: str | None, choice: Choice) -> Trial:
    """The reading of one table, whose graph says how it was read."""
    source = table.source
    if not table.head:
        raise source.error("it has no rows of data")
    if format is None and source.suffix == ".crs":
        raise source.error("it only lists exams; the clashes are in the .stu file beside it")
    if format is None and source.suffix == ".lgl":
        raise source.error("it is LGL, which is not read; export it as GraphML")
    trial = infer(table, format, choice)
    return replace(trial, graph=replace(trial.graph, reading=reading_of(trial)))
