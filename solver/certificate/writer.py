"""Writes down a result's evidence. docs/certificates.md describes the format."""

from typing import Any

from cgcolor.data.graph import Graph
from cgcolor.solver.certificate.allowed import shows_no_coloring
from cgcolor.solver.certificate.checker import FORMAT, VERSION, VERSION_WITHOUT_RULES
from cgcolor.solver.result import Result


def make_certificate(graph: Graph, result: Result) -> dict[str, Any]:
    """The certificate of a result for this graph, as plain data."""
    labels = graph.label_texts()
    bound = result.proof or _clique_or_weights(graph, result)
    certificate: dict[str, Any] = {
        "format": FORMAT,
        "version": VERSION if graph.is_ruled else VERSION_WITHOUT_RULES,
        "graph": {
            "name": graph.name,
            "vertices": graph.vertices,
            "edges": graph.edges,
            "fingerprint": graph.fingerprint(),
        },
        "lower_bound": bound["colors"],
        "upper_bound": result.upper_bound,
        "coloring": _coloring(labels, result),
        "labels": labels,
        "proof": bound["proof"],
    }
    if graph.rules is not None and graph.is_ruled:
        certificate["graph"]["rules"] = graph.rules.summary()
    claim = {"lower_bound": result.lower_bound, "method": result.lower_method}
    if shows_no_coloring(bound["proof"]):
        certificate["infeasible"] = True
    elif result.infeasible:
        certificate["unchecked_claim"] = claim | {"infeasible": True}
    elif result.lower_bound > certificate["lower_bound"]:
        certificate["unchecked_claim"] = claim
    return certificate


def _coloring(labels: list[str], result: Result) -> dict[str, Any] | None:
    if result.coloring is None:
        return None
    return dict(zip(labels, result.fewest or result.coloring.values(), strict=True))


def _clique_or_weights(graph: Graph, result: Result) -> dict[str, Any]:
    """For a stored result that has no proof."""
    evidence, clique = result.evidence, set(result.clique)
    if len(clique) >= evidence.colors:
        members = [v for v, label in enumerate(graph.labels) if label in clique]
        return {"colors": len(clique), "proof": {"kind": "clique", "vertices": members}}
    weights = {"vertices": list(evidence.weights), "weights": list(evidence.weights.values())}
    proof = {"kind": "weights", **weights, "capacity": evidence.capacity}
    return {"colors": evidence.colors, "proof": proof}
