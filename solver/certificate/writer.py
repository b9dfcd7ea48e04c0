"""Writes down a result's evidence. docs/certificates.md describes the format."""

from typing import Any

from cgcolor.data.graph import Graph
from cgcolor.solver.certificate.checker import FORMAT, VERSION
from cgcolor.solver.result import Result


def make_certificate(graph: Graph, result: Result) -> dict[str, Any]:
    labels = graph.label_texts()
    certificate: dict[str, Any] = {
        "format": FORMAT,
        "version": VERSION,
        "graph": {
            "name": graph.name,
            "vertices": graph.vertices,
            "edges": graph.edges,
            "fingerprint": graph.fingerprint(),
        },
        "lower_bound": max(len(result.clique), result.evidence.colors),
        "upper_bound": result.upper_bound,
        "coloring": dict(zip(labels, result.coloring.values(), strict=True)),
        "evidence": _evidence(graph, result, labels),
    }
    if result.lower_bound > certificate["lower_bound"]:
        claim = {"lower_bound": result.lower_bound, "method": result.lower_method}
        certificate["unchecked_claim"] = claim
    return certificate


def _evidence(graph: Graph, result: Result, labels: list[str]) -> dict[str, Any]:
    if len(result.clique) >= result.evidence.colors:
        clique = set(result.clique)
        members = [
            text for text, label in zip(labels, graph.labels, strict=True) if label in clique
        ]
        return {"kind": "clique", "vertices": members}
    weights = {labels[v]: weight for v, weight in result.evidence.weights.items() if weight}
    return {"kind": "weights", "weights": weights}
