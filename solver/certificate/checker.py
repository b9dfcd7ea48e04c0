"""Checks a certificate against a graph, in integers, with nothing from the search."""

from dataclasses import dataclass
from typing import Any, TypeVar

from cgcolor.data.graph import Graph
from cgcolor.solver.certificate.stable_sets import has_stable_set

FORMAT = "cgcolor certificate"
VERSION = 1

Kind = TypeVar("Kind")
_KINDS = {int: "a whole number", str: "text", dict: "an object", list: "a list"}


class Malformed(ValueError):
    """This is no certificate that we can read."""


class Rejected(ValueError):
    """The certificate does not prove what it claims."""


@dataclass(frozen=True)
class Verdict:
    lower_bound: int
    upper_bound: int
    evidence: str
    unchecked: str | None


def verify(graph: Graph, certificate: object) -> Verdict:
    if not isinstance(certificate, dict) or certificate.get("format") != FORMAT:
        raise Malformed(f'"format" must be "{FORMAT}"')
    if (version := _field(certificate, "version", int)) != VERSION:
        raise Malformed(f"this cgcolor reads version {VERSION}, not version {version}")
    lower, upper = _field(certificate, "lower_bound", int), _field(certificate, "upper_bound", int)
    coloring, evidence = (
        _field(certificate, "coloring", dict),
        _field(certificate, "evidence", dict),
    )
    kind = _field(evidence, "kind", str)
    if kind not in _CHECKS:
        raise Malformed(f"evidence of the kind {kind!r} is unknown to this cgcolor")
    unchecked = _unchecked_claim(certificate, upper)
    if _field(_field(certificate, "graph", dict), "fingerprint", str) != graph.fingerprint():
        raise Rejected("it was written for another graph")
    number = {label: v for v, label in enumerate(graph.label_texts())}
    _check_coloring(graph, number, coloring, upper)
    if lower > upper:
        raise Rejected(f"its lower bound {lower} is above its own {upper} colors")
    return Verdict(lower, upper, _CHECKS[kind](graph, number, evidence, lower), unchecked)


def _field(holder: dict[Any, Any], key: str, kind: type[Kind]) -> Kind:
    value = holder.get(key)
    if type(value) is not kind:
        raise Malformed(f"{key!r} must be {_KINDS[kind]}")
    if isinstance(value, int) and value < 0:
        raise Malformed(f"{key!r} must not be negative")
    return value


def _vertex(number: dict[str, int], label: object) -> int:
    if not isinstance(label, str):
        raise Malformed(f"the label {label!r} must be text")
    if label not in number:
        raise Rejected(f"the graph has no vertex {label!r}")
    return number[label]


def _unchecked_claim(certificate: dict[Any, Any], upper: int) -> str | None:
    if "unchecked_claim" not in certificate:
        return None
    claim = _field(certificate, "unchecked_claim", dict)
    bound, method = _field(claim, "lower_bound", int), _field(claim, "method", str)
    if bound > upper:
        raise Rejected(f"its stronger claim {bound} is above its own {upper} colors")
    return f"The stronger claim χ ≥ {bound} ({method}) was not checked."


def _check_coloring(
    graph: Graph, number: dict[str, int], coloring: dict[Any, Any], upper: int
) -> None:
    colors = {_vertex(number, label): _field(coloring, label, int) for label in coloring}
    labels = list(number)
    for v, label in enumerate(labels):
        if not 1 <= colors.get(v, 0) <= upper:
            raise Rejected(f"vertex {label!r} has no color from 1 to {upper}")
        for u in graph.neighbors(v).tolist():
            if colors.get(u) == colors[v]:
                raise Rejected(f"{label!r} and {labels[u]!r} are adjacent and share a color")


def _check_clique(
    graph: Graph, number: dict[str, int], evidence: dict[Any, Any], lower: int
) -> str:
    clique = {_vertex(number, label) for label in _field(evidence, "vertices", list)}
    for v in clique:
        if clique - set(graph.neighbors(v).tolist()) != {v}:
            raise Rejected("its clique holds two vertices that are not adjacent")
    if len(clique) < lower:
        raise Rejected(f"a clique of {len(clique)} does not prove {lower} colors")
    return f"a clique of {len(clique)}"


def _check_weights(
    graph: Graph, number: dict[str, int], evidence: dict[Any, Any], lower: int
) -> str:
    """Of lower - 1 color classes, one would carry at least its share of the total weight."""
    given = _field(evidence, "weights", dict)
    weights = {_vertex(number, label): _field(given, label, int) for label in given}
    total = sum(weights.values())
    if lower > 0 and not total:
        raise Rejected("its weights are all 0")
    if lower > 1:
        neighbors = {v: graph.neighbors(v).tolist() for v in weights}
        if has_stable_set(neighbors, weights, -(-total // (lower - 1))):
            raise Rejected(f"its weights do not prove {lower} colors: a stable set is too heavy")
    return f"weights on {len(weights):,} vertices"


_CHECKS = {"clique": _check_clique, "weights": _check_weights}
