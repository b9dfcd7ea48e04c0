"""A plan in words."""

from __future__ import annotations

from cgcolor.data.formats.tables import statement
from cgcolor.data.formats.tables.plan import Form, Plan, Side
from cgcolor.data.formats.tables.sample import Sample
from cgcolor.data.graph import Graph
from cgcolor.data.reading import Reading, counted
from cgcolor.data.safety import printable, quoted

_LONGEST_NAME = 30


def reading_of(sample: Sample, plan: Plan, graph: Graph) -> Reading:
    first, second = _place(sample, plan.first), _place(sample, plan.second)
    if plan.is_memberships:
        exams = counted(graph.vertices, "exam")
        students = counted(len(graph.groups or ()), "student")
        clashes = counted(graph.edges, "clash", "clashes")
        sentence = f"{exams} from {second}, taken by {students} from {first}; {clashes}"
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
        printable(sentence),
        plan.layout,
        items=items if plan.is_memberships else (),
        groups=groups if plan.is_memberships else (),
        ends=() if plan.is_memberships else groups + items,
        where=statement.spelled_filter(sample, plan.filter) if plan.filter else "",
        is_memberships=plan.is_memberships,
    )


def meaning_of(sample: Sample, plan: Plan) -> str:
    """What a plan would color, for a user who must choose."""
    relation = sample.relation(plan.first, plan.second)
    if not plan.is_memberships:
        rows = zip(sample.labels(plan.first), sample.labels(plan.second), strict=True)
        tails, heads = next(((a, b) for a, b in rows if a and b and a != b), ([""], [""]))
        return f"joins {quoted(tails[0], 20)} to {_some(heads)}"
    exams = [label for labels in sample.labels(plan.second) for label in labels]
    exams = list(plan.second.headings) or list(dict.fromkeys(exams)) or list(relation.seconds)
    return f"colors {_some(exams)}"


def _some(labels: list[str]) -> str:
    return ", ".join(quoted(label, 20) for label in labels[:2]) + " and more" * (len(labels) > 2)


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
