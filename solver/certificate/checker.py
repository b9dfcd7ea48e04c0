"""Checks a certificate against a graph, in integers, with nothing from the search."""

from dataclasses import dataclass

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.data.safety import quoted
from cgcolor.solver.certificate import (
    basic,
    branching_tree,
    double_cover,
    list_tree,
    refutation,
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
    quietly,
)

FORMAT = "cgcolor certificate"
VERSION = 2

# A new kind of evidence is a module with its check, and a line here.
CHECKS: dict[str, Check] = {
    "clique": basic.check_clique,
    "weights": basic.check_weights,
    "subgraph": basic.check_subgraph,
    "sum": basic.check_sum,
    "refutation": refutation.check_refutation,
    "list tree": list_tree.check_list_tree,
    "branching tree": branching_tree.check_branching_tree,
    "double cover": double_cover.check_double_cover,
    "tower": towers.check_tower,
}


@dataclass(frozen=True)
class Verdict:
    """Its sentences hold no text from the certificate."""

    lower_bound: int
    upper_bound: int
    evidence: str
    unchecked: str | None


def verify(graph: Graph, certificate: object, on_progress: OnProgress = quietly) -> Verdict:
    """Raises Malformed or Rejected."""
    if not isinstance(certificate, dict) or certificate.get("format") != FORMAT:
        raise Malformed(f'"format" must be "{FORMAT}"')
    if (version := field(certificate, "version", int)) not in (1, VERSION):
        raise Malformed(f"this cgcolor reads versions 1 and {VERSION}, not version {version}")
    lower, upper = field(certificate, "lower_bound", int), field(certificate, "upper_bound", int)
    coloring = field(certificate, "coloring", dict)
    labels, proof = _of_version_1(certificate) if version == 1 else _of_version_2(certificate)
    unchecked = _unchecked_claim(certificate, upper)
    if field(field(certificate, "graph", dict), "fingerprint", str) != graph.fingerprint():
        raise Rejected("it was written for another graph")
    number = {label: v for v, label in enumerate(graph.label_texts())}
    _check_coloring(graph, number, coloring, upper)
    if lower > upper:
        raise Rejected(f"its lower bound {lower} is above its own {upper} colors")
    vertices = [_vertex(number, label) for label in labels]
    root = {"kind": "subgraph", "vertices": vertices, "proof": proof}
    evidence = Claim(graph, lower, CHECKS, on_progress).check(root)
    return Verdict(lower, upper, evidence, unchecked)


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


def _unchecked_claim(certificate: Node, upper: int) -> str | None:
    if "unchecked_claim" not in certificate:
        return None
    bound = field(field(certificate, "unchecked_claim", dict), "lower_bound", int)
    if bound > upper:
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
        first, second = quoted(labels[tails[edge]]), quoted(labels[heads[edge]])
        raise Rejected(f"{first} and {second} are adjacent and share a color")
