"""Proved bounds on the chromatic number. Importing this loads no solver library."""

from cgcolor.data.rules import Rules
from cgcolor.solver.api import solve
from cgcolor.solver.params import Params
from cgcolor.solver.result import Result

__all__ = ["Params", "Result", "Rules", "solve"]
