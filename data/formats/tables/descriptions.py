"""A plan in words."""

from __future__ import annotations

from dataclasses import replace

from cgcolor.data.formats.tables import blocks, column_options
from cgcolor.data.formats.tables.plan import Form, Plan, Side
from cgcolor.data.formats.tables.sample import Sample
from cgcolor.data.formats.tables.trial import Trial
from cgcolor.data.graph import Graph
from cgcolor.data.reading import Reading, counted
from cgcolor.data.safety import printable, quoted

_LONGEST_NAME = 30


def reading_of(trial: Trial) -> Reading:
    """How a table was read, as every run reports it."""
    table, graph = trial.table, trial.graph
    if trial.sample and trial.plan:
        reading = _of_plan(trial.sample, trial.plan, graph)
    elif blocks.read(table):
        reading = Reading.plain(
            "adjacency", "from blocks of neighbors", graph.vertices, graph.edges
        )
        reading = replace(reading, layout="lists")
    else:
        reading = Reading.plain("matrix", "from an adjacency matrix", graph.vertices, graph.edges)
        reading = replace(reading, layout="matrix")
    sentence = reading.sentence
    if table.declared.lines:
        sentence += f"; the rows start below line {table.declared.lines[-1]}"
    if len(table.sheets) > 1:
        sentence += f"; {counted(len(table.sheets), 'sheet')} joined"
    elif table.is_one_of_several:
        sentence += f"; {table.noun} {table.sheets[0]}"
    return replace(reading, sentence=printable(sentence), sheets=table.sheets)


def _of_plan(sample: Sample, plan: Plan, graph: Graph) -> Reading:
    first, second = _place(sample, plan.first), _place(sample, plan.second)
    if plan.is_memberships:
        exams = counted(graph.vertices, "exam")
        students = counted(len(graph.groups or ()), "student")
        clashes = counted(graph.edges, "clash", "clashes")
        sentence = f"{exams} from {second}, taken by {students} from {first}; {clashes}"
        if plan.is_whole_rows:
            sentence = f"{exams}, taken by {students}, one a row; {clashes}"
    else:
        sentence = Reading.plain(
            "", f"between {first} and {second}", graph.vertices, graph.edges
        ).sentence
    if plan.filter:
        column, values = _name(sample, plan.filter.column), " or ".join(plan.filter.values)
        sentence += f"; only rows where {column} is {values or 'not 0 or no'}"
    groups, items = (
        tuple(sample.layout.heading(index) or str(index + 1) for index in side.columns[:100])
        for side in (plan.first, plan.second)
    )
    return Reading(
        plan.format,
        sentence,
        plan.layout,
        items=items if plan.is_memberships else (),
        groups=groups if plan.is_memberships else (),
        ends=() if plan.is_memberships else groups + items,
        where=column_options.spelled_filter(sample, plan.filter) if plan.filter else "",
        is_memberships=plan.is_memberships,
    )


def meaning_of(trial: Trial) -> str:
    """The graph that a reading gives, for a user who must choose."""
    graph = trial.graph
    labels = ", ".join(quoted(label, 20) for label in trial.labels[:2]) + ", ..." * (
        graph.vertices > 2
    )
    vertices = counted(graph.vertices, *(("exam",) if graph.groups else ("vertex", "vertices")))
    edges = counted(graph.edges, *(("clash", "clashes") if graph.groups else ("edge",)))
    return f"gives {vertices} ({labels}) and {edges}"


def _name(sample: Sample, index: int) -> str:
    heading = sample.layout.heading(index)
    is_fit = 0 < len(heading) <= _LONGEST_NAME and not heading.isdecimal()
    return heading if is_fit else f"column {index + 1}"


def _place(sample: Sample, side: Side) -> str:
    if side.form is Form.ROW:
        return "the rows"
    names = [_name(sample, index) for index in side.columns]
    if side.form is Form.KEY:
        name = " + ".join(names)
    elif side.form is Form.CELL or len(names) == 1:
        name = f"the lists in {names[0]}" if side.separator else names[0]
    elif side.columns[-1] - side.columns[0] == len(names) - 1:
        name = f"columns {side.columns[0] + 1} to {side.columns[-1] + 1}"
    else:
        name = ", ".join(names[:3]) + " and more" * (len(names) > 3)
    if side.form is Form.HEADINGS:
        return f"the headings of {name}"
    return f"{name} (a blank is as above)" if side.fills_down else name
