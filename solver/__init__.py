"""Proved bounds on the chromatic number. Importing this loads no solver library."""

from cgcolor.data.jacobians import column_graph
from cgcolor.data.rules import Rules
from cgcolor.solver.api import solve
from cgcolor.solver.independent_set import IndependentSet, max_weight_independent_set
from cgcolor.solver.params import Params
from cgcolor.solver.result import Result
from cgcolor.solver.stepping import Step, iterate

__all__ = [
    "IndependentSet",
    "Params",
    "Result",
    "Rules",
    "Step",
    "column_graph",
    "iterate",
    "max_weight_independent_set",
    "solve",
]
