"""Hands a graph and its rules to the plain checker, which imports nothing of ours."""

from cgcolor.data.graph import Graph
from cgcolor.data.rules import Rules
from cgcolor.solver.certificate import checker, plain
from cgcolor.solver.certificate.claims import Malformed, Rejected, field


def verify_plainly(graph: Graph, certificate: object) -> checker.Verdict:
    """As `checker.verify`, with the proof and the coloring checked by `plain.py` alone."""
    checked = checker.of_known_format(certificate)
    checker.require_same_graph(graph, field(checked, "graph", dict))
    try:
        lower, upper, infeasible = plain.verify(as_problem(graph), graph.label_texts(), checked)
    except plain.Invalid as error:
        raise Rejected(str(error)) from error
    except plain.Unreadable as error:
        raise Malformed(str(error)) from error
    unchecked = checker.unchecked_claim(checked, upper)
    return checker.Verdict(lower, upper, "checked by the plain checker", unchecked, infeasible)


def as_problem(graph: Graph) -> plain.Problem:
    """The graph and its rules, in the plain checker's own types."""
    rules = graph.rules or Rules()
    groups = {label: number for number, group in enumerate(rules.together) for label in group}
    vertices = [
        plain.Vertex(
            demand=rules.demands.get(label, 1),
            size=rules.size(label),
            allowed=rules.allowed.get(label),
            forbidden=rules.forbidden.get(label, frozenset()),
            group=groups.get(label),
        )
        for label in graph.labels
    ]
    neighbors = [set(graph.neighbors(v).tolist()) for v in range(graph.vertices)]
    return plain.Problem(vertices, neighbors, rules.capacity, rules.fewer_seats)
