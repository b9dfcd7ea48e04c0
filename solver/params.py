"""What a run is asked to do. A method is a named set of these values."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Literal, get_args

from cgcolor.solver.recipes import RECIPES, Initial, Method

Goal = Literal["bound", "exact"]

METHODS: tuple[str, ...] = get_args(Method)
GOALS: tuple[str, ...] = get_args(Goal)
INITIALS: tuple[str, ...] = get_args(Initial)

MAX_DEFAULT_THREADS = 4


class ParamError(ValueError):
    """A parameter has a value that makes no sense. `field` names it."""

    def __init__(self, field: str, problem: str) -> None:
        super().__init__(field, problem)
        self.field, self.problem = field, problem

    def __str__(self) -> str:
        return f"{self.field} {self.problem}"


@dataclass(frozen=True, kw_only=True)
class Params:
    """The settings of one run. None leaves the choice to the method."""

    method: Method = "standard"
    goal: Goal = "bound"
    colors: int | None = None
    time_limit: float = 60.0
    max_iterations: int | None = None
    columns: int | None = None
    initial: Initial | None = None
    tolerance: float | None = None
    seed: int = 0
    threads: int | None = None

    def __post_init__(self) -> None:
        self._check_choice("method", METHODS)
        self._check_choice("goal", GOALS)
        if self.initial is not None:
            self._check_choice("initial", INITIALS)
        self._check_number("time_limit", 0, math.inf)
        self._check_whole("seed", 0, 2**63 - 1)
        if self.tolerance is not None:
            self._check_number("tolerance", 1e-9, 0.1)
        for field, least, most in (
            ("colors", 0, 10**9),
            ("max_iterations", 0, 10**9),
            ("columns", 1, 10_000),
            ("threads", 1, 1024),
        ):
            if getattr(self, field) is not None:
                self._check_whole(field, least, most)

    def resolved(self) -> Params:
        """These parameters with the method's own values in place of None, where it has one."""
        recipe = RECIPES[self.method]
        return replace(
            self,
            columns=self.columns or recipe.columns,
            initial=self.initial or recipe.initial,
            tolerance=self.tolerance or recipe.tolerance,
            threads=self.threads or min(available_cores(), MAX_DEFAULT_THREADS),
        )

    def _check_choice(self, field: str, choices: tuple[str, ...]) -> None:
        value = getattr(self, field)
        if value not in choices:
            raise ParamError(field, f"must be one of {', '.join(choices)}, not {value!r}")

    def _check_whole(self, field: str, least: int, most: int) -> None:
        value = getattr(self, field)
        whole = isinstance(value, Integral) and not isinstance(value, bool)
        if not whole or not least <= value <= most:
            wanted = f"a whole number from {least:,} to {most:,}"
            raise ParamError(field, f"must be {wanted}, not {value!r}")
        object.__setattr__(self, field, int(value))

    def _check_number(self, field: str, least: float, most: float) -> None:
        value = getattr(self, field)
        number = isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
        if not number or not least <= value <= most:
            span = f"of at least {least:g}" if most == math.inf else f"from {least:g} to {most:g}"
            raise ParamError(field, f"must be a number {span}, not {value!r}")
        object.__setattr__(self, field, float(value))


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
