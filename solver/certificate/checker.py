"""Checks a certificate against a graph, in integers, with nothing from the search."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.data.safety import printable, quoted
from cgcolor.solver.certificate import (
    allowed,
    basic,
    branching_tree,
    capacity,
    cases,
    double_cover,
    graph_of_cliques,
    list_tree,
    refutation,
    theta,
    together,
    towers,
)
from cgcolor.solver.certificate.claims import (
    Check,
    Claim,
    Malformed,
    Node,
    OnProgress,
    Rejected,
    field,
    induced,
    numbers,
    quietly,
)

FORMAT = "cgcolor certificate"
VERSION = 3
VERSION_WITHOUT_RULES = 2  # the same format, which earlier releases can check too

# A new kind of proof is a module with its check, a line here, and a function in plain.py.
CHECKS: dict[str, Check] = {
    "clique": basic.check_clique,
    "weights": basic.check_weights,
    "subgraph": basic.check_subgraph,
    "sum": basic.check_sum,
    "refutation": refutation.check_refutation,
    "list tree": list_tree.check_list_tree,
    "branching tree": branching_tree.check_branching_tree,
    "cases": cases.check_cases,
    "double cover": double_cover.check_double_cover,
    "tower": towers.check_tower,
    "theta": theta.check_theta,
    "graph of cliques": graph_of_cliques.check_graph_of_cliques,
    "together": together.check_together,
    "forced colors": allowed.check_forced,
    "palette": allowed.check_palette,
    "list refutation": allowed.check_list_refutation,
    "no coloring": allowed.check_no_coloring,
    "oversize": capacity.check_oversize,
    "fitting weights": capacity.check_fitting_weights,
    "fitting tree": capacity.check_fitting_tree,
}


@dataclass(frozen=True)
class Verdict:
    """What an accepted certificate proves. Its sentences hold no text from the certificate."""

    lower_bound: int
    upper_bound: int | None  # None only with rules, where it has no coloring
    evidence: str
    unchecked: str | None
    infeasible: bool = False  # no number of colors keeps the rules


def verify(
    graph: Graph,
    certificate: object,
    on_progress: OnProgress = quietly,
    checks: Mapping[str, Check] = CHECKS,
) -> Verdict:
    """Check a certificate's coloring and its proof. Raises Malformed or Rejected."""
    certificate = of_known_format(certificate)
    lower, written_for = field(certificate, "lower_bound", int), field(certificate, "graph", dict)
    is_colored = "rules" not in written_for or certificate.get("coloring") is not None
    upper = field(certificate, "upper_bound", int) if is_colored else None
    coloring = field(certificate, "coloring", dict) if is_colored else {}
    if not is_colored and certificate.get("upper_bound") is not None:
        raise Rejected("it has an upper bound, and no coloring")
    labels, proof = (_of_version_1 if certificate["version"] == 1 else _of_version_2)(certificate)
    unchecked = unchecked_claim(certificate, upper)
    require_same_graph(graph, written_for)
    number = {label: v for v, label in enumerate(graph.label_texts())}
    if upper is not None:
        is_multiple = graph.rules is not None and graph.rules.has_demands
        (_check_multicoloring if is_multiple else _check_coloring)(graph, number, coloring, upper)
        if lower > upper:
            raise Rejected(f"its lower bound {lower} is above its own {upper} colors")
    root = {"kind": "subgraph", "vertices": [_vertex(number, label) for label in labels]}
    claim = Claim(graph, lower, checks, on_progress)
    if not graph.is_ruled:
        return Verdict(lower, upper, claim.check(root | {"proof": proof}), unchecked)
    infeasible = certificate.get("infeasible") is True
    if infeasible and not allowed.shows_no_coloring(proof):
        raise Rejected("its proof does not show that no coloring exists")
    evidence = claim.check(proof, graph=induced(graph, claim.vertices(root)))
    return Verdict(lower, upper, evidence, unchecked, infeasible)


def of_known_format(certificate: object) -> Node:
    """The certificate, if this release can read its format and version. Raises Malformed."""
    if not isinstance(certificate, dict) or certificate.get("format") != FORMAT:
        raise Malformed(f'"format" must be "{FORMAT}"')
    if (version := field(certificate, "version", int)) not in range(1, VERSION + 1):
        raise Malformed(f"this cgcolor reads versions 1 to {VERSION}, not version {version}")
    return certificate


def require_same_graph(graph: Graph, written_for: Node) -> None:
    """Raise Rejected unless the certificate's fingerprint is that of this graph and its rules."""
    if field(written_for, "fingerprint", str) != graph.fingerprint():
        raise Rejected(_mismatch(graph, "rules" in written_for))


def _mismatch(graph: Graph, had_rules: bool) -> str:
    if had_rules and not graph.is_ruled:
        return "it was written for a graph with rules; give them as they were given to solve"
    if graph.is_ruled:
        return f"it was written {'for another graph, or other' if had_rules else 'without'} rules"
    return "it was written for another graph, or with other reading options or --problem"


def check_bound(graph: Graph, bound: object, on_progress: OnProgress = quietly) -> str:
    """Check a lower bound in plain data, as `Result.proof` is, with the graph's own numbering."""
    claim = Claim(graph, field(bound, "colors", int), CHECKS, on_progress)
    return claim.check(field(bound, "proof", dict))


def _of_version_2(certificate: Node) -> tuple[list[object], Node]:
    return field(certificate, "labels", list), field(certificate, "proof", dict)


def _of_version_1(certificate: Node) -> tuple[list[object], Node]:
    """It has a clique or weights, by label."""
    evidence = field(certificate, "evidence", dict)
    if (kind := field(evidence, "kind", str)) == "weights":
        weights = field(evidence, "weights", dict)
        labels, rest = list(weights), {"weights": list(weights.values())}
    elif kind == "clique":
        labels, rest = field(evidence, "vertices", list), {}
    else:
        raise Malformed(f"version 1 has no evidence of the kind {quoted(kind)}")
    return labels, {"kind": kind, "vertices": list(range(len(labels))), **rest}


def _vertex(number: dict[str, int], label: object) -> int:
    if not isinstance(label, str):
        raise Malformed("every label must be text")
    if label not in number:
        raise Rejected(f"the graph has no vertex {quoted(label)}")
    return number[label]


def unchecked_claim(certificate: Node, upper: int | None) -> str | None:
    """A sentence on the stronger bound that the certificate states without a proof, if any."""
    if "unchecked_claim" not in certificate:
        return None
    bound = field(field(certificate, "unchecked_claim", dict), "lower_bound", int)
    if upper is None and certificate["unchecked_claim"].get("infeasible"):
        return "The claim that no coloring exists comes without a proof, and was not checked."
    if upper is not None and bound > upper:
        raise Rejected(f"its stronger claim {bound} is above its own {upper} colors")
    return f"The stronger claim χ ≥ {bound} comes without a proof, and was not checked."


def _check_coloring(graph: Graph, number: dict[str, int], coloring: Node, upper: int) -> None:
    colors, labels = np.zeros(graph.vertices, np.int64), list(number)
    for label in coloring:
        v = _vertex(number, label)
        colors[v] = field(coloring, label, int)
    for v in np.flatnonzero((colors < 1) | (colors > upper))[:1]:
        raise Rejected(f"vertex {quoted(labels[v])} has no color from 1 to {upper}")
    tails, heads = graph.edge_arrays()
    for edge in np.flatnonzero(colors[tails] == colors[heads])[:1]:
        raise _clash(labels[tails[edge]], labels[heads[edge]])
    _check_rules(graph, colors.tolist())


def _check_multicoloring(graph: Graph, number: dict[str, int], coloring: Node, upper: int) -> None:
    colors, labels = [list[int]() for _ in number], list(number)
    for label in coloring:
        colors[_vertex(number, label)] = own = numbers(coloring, label).tolist()
        if len(set(own)) < len(own) or not all(1 <= color <= upper for color in own):
            raise Rejected(f"vertex {quoted(label)} must have different colors from 1 to {upper}")
    for v, own in enumerate(map(set, colors)):
        for u in graph.neighbors(v).tolist():
            if not own.isdisjoint(colors[u]):
                raise _clash(labels[v], labels[u])
    _check_rules(graph, colors)


def _clash(first: str, second: str) -> Rejected:
    return Rejected(f"{quoted(first)} and {quoted(second)} are adjacent and share a color")


def _check_rules(graph: Graph, colors: list[int] | list[list[int]]) -> None:
    if graph.rules is not None:
        for fault in graph.rules.broken(dict(zip(graph.labels, colors, strict=True)))[:1]:
            raise Rejected(f"its coloring breaks a rule: {printable(fault)}")
