"""Certificates for a graph in any form that `solve` takes."""

from typing import Any

from cgcolor.data.conversion import as_graph
from cgcolor.data.graph import Graph
from cgcolor.data.rules import Rules
from cgcolor.solver.certificate import checker, writer
from cgcolor.solver.certificate.claims import OnProgress, quietly
from cgcolor.solver.certificate.plain_input import verify_plainly
from cgcolor.solver.load_constraints import with_rules
from cgcolor.solver.params import Params
from cgcolor.solver.result import Result


def make_certificate(
    graph: Any, result: Result, params: Params | None = None, *, rules: Rules | None = None
) -> dict[str, Any]:
    """The evidence for a result, ready for `json.dump`.

    It proves `result.certified_bound`. `params` and `rules` are those that `solve` was given, and
    are needed only where they say what is colored or by which rules.
    """
    return writer.make_certificate(_as_solved(graph, params, rules), result)


def verify(
    graph: Any,
    certificate: object,
    params: Params | None = None,
    *,
    rules: Rules | None = None,
    on_progress: OnProgress = quietly,
    plain: bool = False,
) -> checker.Verdict:
    """Check a certificate against its graph. Raises Malformed or Rejected.

    `params` and `rules` are as for `make_certificate`. `on_progress` is told what is being checked,
    and the share that is done or None. With `plain`, the short and slow checker in plain Python
    does the work.
    """
    if plain:
        return verify_plainly(_as_solved(graph, params, rules), certificate)
    return checker.verify(_as_solved(graph, params, rules), certificate, on_progress)


def _as_solved(graph: Any, params: Params | None, rules: Rules | None) -> Graph:
    if params is None and rules is None:
        return as_graph(graph)
    return with_rules(as_graph(graph), params or Params(), rules)
