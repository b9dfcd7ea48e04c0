"""Carry out one reading on the whole table, so that `checks` can look at its graph."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import cached_property

from cgcolor.data.formats.tables import (
    blocks,
    column_options,
    edges,
    headings,
    lists,
    matrix,
    memberships,
)
from cgcolor.data.formats.tables.evidence import is_numbering
from cgcolor.data.formats.tables.filters import find_filter
from cgcolor.data.formats.tables.plan import Plan
from cgcolor.data.formats.tables.ranking import Candidate, Ranking
from cgcolor.data.formats.tables.sample import Sample
from cgcolor.data.formats.tables.table import Table
from cgcolor.data.graph import Graph
from cgcolor.data.reading import Choice


@dataclass
class Trial:
    """A reading that was carried out on the whole table. A matrix has no sample and no plan."""

    table: Table
    choice: Choice
    graph: Graph
    sample: Sample | None = None
    plan: Plan | None = None
    miscount: str | None = None  # why a declared count does not match

    @cached_property
    def labels(self) -> list[str]:
        return list(map(str, self.graph.labels))

    @cached_property
    def text(self) -> str:
        """The labels, a line each, or nothing where all are whole numbers."""
        text = "\n".join(self.labels)
        return "" if re.fullmatch(r"[0-9\n]*+", text) else text

    @cached_property
    def two_sides(self) -> tuple[list[str], ...]:
        """The labels at either end, if none is at both, and no heading says that these are ends."""
        sample, plan, graph = self.sample, self.plan, self.graph
        if not sample or not plan or plan.is_memberships or headings.end_columns(sample.header):
            return ()
        tails, heads = set[str](), set[str]()
        for _, firsts, seconds in plan.links(self.table.rows(sample.layout.body[0].line)):
            tails.update(firsts)
            heads.update(seconds)
            if not (heads.isdisjoint(firsts) and tails.isdisjoint(seconds)):
                return ()
        is_telling = graph.edges + bool(graph.listing) > 2 and not is_numbering(self.labels)
        return (sorted(tails), sorted(heads)) if is_telling else ()


def carry_out(ranking: Ranking, candidate: Candidate, choice: Choice) -> Trial:
    """Read every row as the candidate says, and add the vertices that the file declares."""
    table, sample, plan = ranking.table, ranking.sample, candidate.plan
    if not plan or not sample:
        graph = matrix.read(table, candidate.shape) if candidate.shape else blocks.read(table)
        assert graph
        graph, miscount = table.declared.applied(graph, {graph.vertices})
        return Trial(table, choice, graph, miscount=miscount)
    if choice.where is not None:
        plan = replace(plan, filter=column_options.filter_of(sample, choice.where))
    elif (found := find_filter(sample, plan)) and found.is_sure:
        plan = replace(plan, filter=found.filter)
    lists.warn_of_layout(table.source, sample.layout, plan)
    graph, pairs = (memberships if plan.is_memberships else edges).read(table, sample.layout, plan)
    if not graph.vertices:
        cause = "no row is left to read" if plan.filter else "its columns are empty"
        raise table.source.error(cause)
    rows = len(sample.layout.body) if table.is_short else pairs
    graph, miscount = table.declared.applied(graph, {pairs, rows, len(graph.groups or ()) or pairs})
    return Trial(table, choice, graph, sample, plan, miscount)
