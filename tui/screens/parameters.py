"""The parameter form. Its rows follow from the fields of Params."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import Any, ClassVar

from textual import on
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical

from cgcolor.data.workbook_names import file_and_sheet
from cgcolor.solver.options import Option
from cgcolor.solver.params import OPTIONS, ParamError, Params, available_cores
from cgcolor.solver.recipes import RECIPES
from cgcolor.solver.tuning import PARAMETERS
from cgcolor.tui.keys import Keys, key
from cgcolor.tui.screens.page import Dialog
from cgcolor.tui.widgets.fields import Choice, Field
from cgcolor.tui.widgets.prose import Prose

FLAG_WORDS = ("no", "yes")
JOBS = Option(name="jobs", label="Jobs", help="Runs of the queue that go at once", kind=int)
MORE = Option(name="more", label="More", help="Rules, seats, proofs, the LP's settings", kind=bool)


def _rows() -> dict[str, Option]:
    main, more = ([o for o in OPTIONS.values() if o.form == form] for form in ("main", "more"))
    own = [replace(JOBS, default=1, span=(1, available_cores()), form="main")]
    own += [replace(MORE, default=False, form="main")] if more else []
    return {row.name: row for row in (*main, *own, *more)}


def _control(row: Option) -> Choice | Field:
    if row.kind is bool or row.choices:
        unset = [row.unset] if row.default is None else []
        return Choice([*unset, *(row.choices or FLAG_WORDS)], _text(row, row.default), row.name)
    return Field(placeholder=_text(row, row.default), id=row.name)


def _text(row: Option, value: Any) -> str:
    if value is None:
        return "none" if row.file else row.unset
    if row.kind is bool:
        return FLAG_WORDS[value]
    return str(value).removesuffix(".0") if row.kind is float else str(value)


def _value(row: Option, text: str) -> Any:
    """Raises ParamError."""
    if text in ("", _text(row, row.default)):
        return row.default
    try:
        value = text == FLAG_WORDS[True] if row.kind is bool else row.kind(text)
    except ValueError:
        value = text  # for the check to say what it wants
    value = row.checked(value)
    if row.file and not os.path.isfile(file_and_sheet(value)[0]):
        raise ParamError(row.name, f"must be a file, and there is none at {value}")
    return value


class ParametersDialog(Dialog[tuple[Params, int]]):
    HEADING = "Parameters"
    HELP = (
        "These hold for the runs that you start from now on, and are remembered. What belongs to "
        "one graph, such as a number of colors or a file of rules, stays with the graph that you "
        "run next.\n\nTuning, under More, takes NAME=VALUE for any of these, with spaces between:\n"
    ) + "".join(
        f"\n{name} (default {each.default:g}): {each.meaning}" for name, each in PARAMETERS.items()
    )
    DEFAULT_CSS = """
    ParametersDialog #rows { height: auto; max-height: 60vh; overflow-y: auto; }
    ParametersDialog .hint { height: 2; }
    """
    BINDINGS: ClassVar[Keys] = [
        key("enter", "accept", "Use these parameters", "Accept", priority=True),
        key("down,tab", "app.focus_next", "Next field", "Next"),
        key("up", "app.focus_previous", "Previous field"),
        key("ctrl+r", "reset", "Go back to the defaults", "Defaults"),
    ]

    def __init__(self, params: Params, jobs: int) -> None:
        super().__init__()
        self._rows = _rows()
        self._controls = {name: _control(row) for name, row in self._rows.items()}
        self._meanings = {name: Prose(classes="meaning") for name in self._rows}
        self._about = Prose(classes="hint")
        self._problem = Prose(classes="problem")
        self._params, self._jobs = params, jobs

    def body(self) -> ComposeResult:
        with Vertical(id="rows"):
            for name, row in self._rows.items():
                with Horizontal(classes=f"row -{row.form}"):
                    yield Prose(row.label, classes="label")
                    yield self._controls[name]
                    yield self._meanings[name]
        yield self._about
        yield self._problem

    def on_mount(self) -> None:
        self._fill()

    def _fill(self) -> None:
        unfold = any(OPTIONS[name].form == "more" for name in self._params.chosen())
        values = vars(self._params) | {JOBS.name: self._jobs, MORE.name: unfold}
        for name, control in self._controls.items():
            blank = values[name] is None and isinstance(control, Field)
            control.value = "" if blank else _text(self._rows[name], values[name])
            control.refresh()
        self._check()

    @on(Field.Changed)
    @on(Choice.Changed)
    def _check(self) -> tuple[Params, int] | ParamError:
        values, errors = {}, []
        for name, row in self._rows.items():
            text = self._controls[name].value.strip()
            hint = row.hint if isinstance(row.hint, str) else row.hint.get(text)
            self._meanings[name].show(hint or row.help.removesuffix("."))
            try:
                values[name] = _value(row, text)
            except ParamError as error:
                errors.append(error)
        self._about.show(f"{values['method']}: {RECIPES[values['method']].about}")
        jobs, unfold = values.pop(JOBS.name, 1), values.pop(MORE.name, False)
        try:
            params = replace(self._params, **values)
        except ParamError as error:  # values that do not go together
            errors.append(error)
        self._show(errors, unfold)
        return errors[0] if errors else (params, jobs)

    def _show(self, errors: list[ParamError], unfold: bool) -> None:
        rows, wrong = OPTIONS | self._rows, {error.field for error in errors}
        for name, control in self._controls.items():
            control.set_class(name in wrong, "-wrong")
        for folded in self.query(".-more"):
            folded.display = unfold or bool(folded.query(".-wrong"))
        self._problem.show(f"{rows[errors[0].field].label} {errors[0].problem}." if errors else "")

    @on(Choice.Changed)
    def _reveal(self) -> None:
        """The rows that More unfolds would else lie out of sight."""
        if (more := self._controls.get(MORE.name)) and more.has_focus:
            self.call_after_refresh(more.scroll_visible, animate=False, top=True)

    def action_accept(self) -> None:
        answer = self._check()
        if not isinstance(answer, ParamError):
            self.dismiss(answer)
        elif answer.field in self._controls:
            self.set_focus(self._controls[answer.field])

    def action_reset(self) -> None:
        self._params, self._jobs = Params(), 1
        self._fill()
