"""The parameter form."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, ClassVar

from textual import on
from textual.app import ComposeResult
from textual.containers import Horizontal

from cgcolor.solver import params as solver
from cgcolor.solver.params import ParamError, Params
from cgcolor.tui.keys import Keys, key
from cgcolor.tui.screens.page import Dialog
from cgcolor.tui.widgets.fields import Choice, Field
from cgcolor.tui.widgets.prose import Prose

AUTOMATIC = "auto"


@dataclass(frozen=True)
class Row:
    """A number with its meaning, or choices with the meaning of each."""

    label: str
    meaning: str | dict[str, str]
    kind: type = int
    blank: str = AUTOMATIC  # what an empty field stands for


ROWS = {
    "method": Row(
        "Method",
        {
            "standard": "CVXPY master; local search, then SCIP",
            "fast": "HiGHS directly; the quickest pricer",
            "paper": "As published: a SCIP column at a time",
        },
    ),
    "goal": Row(
        "Goal",
        {"bound": "Stop at χ_f, the bound of the LP", "exact": "Go on until the bounds on χ meet"},
    ),
    "colors": Row("Colors", "Only ask whether this many are enough", blank="not asked"),
    "time_limit": Row("Time limit", "Seconds for the whole run; 0 means none", float, "60"),
    "max_iterations": Row("Iterations", "Stop column generation after so many", blank="no limit"),
    "columns": Row("Columns", "The most that one iteration may add"),
    "initial": Row(
        "First columns",
        {
            AUTOMATIC: "The method's own choice",
            "algorithm1": "The paper's greedy cover, Algorithm 1",
            "singletons": "A class for each vertex",
            "coloring": "The classes of a good coloring",
        },
    ),
    "tolerance": Row("Tolerance ε", "Converged when no reduced cost is under -ε", float),
    "seed": Row("Seed", "With one thread, it fixes the result", blank="0"),
    "threads": Row("Threads", "For one run; auto is the cores, at most 4"),
    "jobs": Row("Jobs", "Runs of the queue that go at once", blank="1"),
}


class ParametersDialog(Dialog[tuple[Params, int]]):
    HEADING = "Parameters"
    HELP = "These hold for the runs that you start from now on, and are remembered."
    BINDINGS: ClassVar[Keys] = [
        key("enter", "accept", "Use these parameters", "Accept", priority=True),
        key("down,tab", "app.focus_next", "Next field", "Next"),
        key("up", "app.focus_previous", "Previous field"),
        key("ctrl+r", "reset", "Go back to the defaults", "Defaults"),
    ]

    def __init__(self, params: Params, jobs: int) -> None:
        super().__init__()
        self._controls: dict[str, Choice | Field] = {
            name: Choice(list(row.meaning), "", name)
            if isinstance(row.meaning, dict)
            else Field(placeholder=row.blank, id=name)
            for name, row in ROWS.items()
        }
        self._meanings = {name: Prose(classes="meaning") for name in ROWS}
        self._problem = Prose(classes="problem")
        self._start = params, jobs

    def body(self) -> ComposeResult:
        for name, row in ROWS.items():
            with Horizontal(classes="row"):
                yield Prose(row.label, classes="label")
                yield self._controls[name]
                yield self._meanings[name]
        yield self._problem

    def on_mount(self) -> None:
        self._fill(*self._start)

    def _fill(self, params: Params, jobs: int) -> None:
        for name, value in (vars(params) | {"jobs": jobs}).items():
            control = self._controls[name]
            blank = AUTOMATIC if isinstance(control, Choice) else ""
            control.value = blank if value is None else str(value).removesuffix(".0")
            control.refresh()
        self._check()

    @on(Field.Changed)
    @on(Choice.Changed)
    def _check(self) -> list[ParamError]:
        errors = []
        for name, control in self._controls.items():
            meaning = ROWS[name].meaning
            self._meanings[name].show(
                meaning if isinstance(meaning, str) else meaning[control.value]
            )
            try:
                _checked({name: self._value(name)})
            except ParamError as error:
                errors.append(error)
            control.set_class(bool(errors) and errors[-1].field == name, "-wrong")
        self._problem.show(f"{ROWS[errors[0].field].label} {errors[0].problem}." if errors else "")
        return errors

    def _value(self, name: str) -> object:
        """Text that is no number goes on as it is, for Params to say what it wants."""
        text = self._controls[name].value.strip()
        try:
            return None if text in ("", AUTOMATIC) else ROWS[name].kind(text)
        except ValueError:
            return text

    def action_accept(self) -> None:
        if errors := self._check():
            self.set_focus(self._controls[errors[0].field])
        else:
            self.dismiss(_checked({name: self._value(name) for name in ROWS}))

    def action_reset(self) -> None:
        self._fill(Params(), 1)


def _checked(values: dict[str, Any]) -> tuple[Params, int]:
    given = {name: value for name, value in values.items() if value is not None}
    jobs, cores = given.pop("jobs", 1), solver.available_cores()
    if not isinstance(jobs, int) or not 1 <= jobs <= cores:
        raise ParamError("jobs", f"must be a whole number from 1 to {cores}, the number of cores")
    return Params(**given), jobs
