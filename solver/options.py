"""How a field of Params is declared. Its checks, flag, row in the form and sweeps all follow."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from difflib import get_close_matches
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from cgcolor.solver.tuning import PARAMETERS, RETIRED


class ParamError(ValueError):
    """A parameter has a value that makes no sense. `field` names it."""

    def __init__(self, field: str, problem: str) -> None:
        super().__init__(field, problem)
        self.field, self.problem = field, problem

    def __str__(self) -> str:
        return f"{self.field} {self.problem}"


@dataclass(frozen=True, kw_only=True)
class Option:
    """What is declared about one field of Params: its help, its limits and its place in the app."""

    help: str  # a sentence for --help
    placeholder: str | None = None  # stands for the value in --help
    span: tuple[float, float] = (0, 10**9)  # of a number
    file: bool = False  # the text is the path of an input file, and is made absolute
    remembered: bool = True  # between launches of the app; not so for what belongs to one graph
    form: Literal["main", "more", "none"] = "more"  # in the app's form, folded away there, or not
    label: str = ""  # in the form; by default the name
    hint: str | Mapping[str, str] = ""  # in the form, up to 42 characters; or one for each choice
    unset: str = "auto"  # what None stands for, in the form

    # From the field itself: a bool, int, float, str or Literal, or one of these or None.
    name: str = ""
    default: Any = None
    kind: type = str
    choices: tuple[str, ...] = ()

    def checked(self, value: Any) -> Any:
        """The value in its plain type. Raises ParamError."""
        if type(value) is type(self.default) and value == self.default:
            return value  # the usual case, and a batch makes several Params for each run
        if self.kind is TunedValues:
            return TunedValues.parse(value) or None
        wanted = self._unmet(value)
        if wanted:
            raise ParamError(self.name, f"must be {wanted}, not {value!r}")
        return os.path.abspath(os.path.expanduser(value)) if self.file else self.kind(value)

    def _unmet(self, value: Any) -> str | None:
        least, limit = self.span
        number = _is_number(value) and least <= value <= limit
        if self.choices:
            return None if value in self.choices else f"one of {', '.join(self.choices)}"
        if self.kind is int:
            whole = number and isinstance(value, Integral)
            return None if whole else f"a whole number from {least:,} to {limit:,}"
        if self.kind is float:
            span = f"of at least {least:g}" if limit == math.inf else f"from {least:g} to {limit:g}"
            return None if number and math.isfinite(value) else f"a number {span}"
        if self.kind is bool:
            return None if value in (True, False) else "true or false"
        if self.file:
            return None if isinstance(value, str | os.PathLike) and value else "the path of a file"
        return None if isinstance(value, str) else "text"


class TunedValues(dict[str, float]):
    """The tuned numbers that a user set, by name. Never changed once made, so it can be hashed."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __str__(self) -> str:
        return " ".join(f"{name}={value}" for name, value in self.items())

    @classmethod
    def parse(cls, given: object) -> TunedValues:
        """From a mapping, or from text such as "a=1 b=0.5". Raises ParamError."""
        if isinstance(given, str):
            words = re.findall(r"[^\s,]+", re.sub(r"\s*=\s*", "=", given))
            given = dict(word.partition("=")[::2] for word in words)
        if not isinstance(given, Mapping):
            raise ParamError("tuning", f"must map names to numbers, not be {given!r}")
        return cls(sorted(_tuned(field_name(str(name)), value) for name, value in given.items()))


def flag(field: str) -> str:
    """The command line's name for a field, such as --time-limit for time_limit."""
    return "--set" if field == "tuning" else "--" + field.replace("_", "-")


def field_name(word: str) -> str:
    """The name in Python of what a user typed, such as time_limit for --Time-Limit."""
    return word.strip().lstrip("-").replace("-", "_").lower()


def _tuned(name: str, value: Any) -> tuple[str, float]:
    if name in PARAMETERS:
        default, least, most, _ = PARAMETERS[name]
    elif name in RETIRED:
        default, least, most = 0.0, -math.inf, math.inf
    else:
        near = "".join(
            f" (did you mean {each}?)" for each in get_close_matches(name, PARAMETERS, 1)
        )
        raise ParamError("tuning", f"has no {name!r}{near}; cgcolor parameters lists the names")
    declared = Option(help="", name=name, default=default, kind=type(default), span=(least, most))
    with suppress(ValueError):
        value = declared.kind(value) if isinstance(value, str) else value
    try:
        return name, declared.checked(value)
    except ParamError as error:
        raise ParamError("tuning", str(error)) from None


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def option(default: Any, help: str, **declared: Any) -> Any:
    """A dataclass field. `declared` holds fields of Option."""
    return field(default=default, metadata={"option": Option(help=help, **declared)})


def options_of(parameters: type) -> dict[str, Option]:
    """The options that a dataclass declares, each completed from its field's name and type."""
    hints, found = get_type_hints(parameters), {}
    for each in fields(parameters):
        hint, declared = hints[each.name], each.metadata["option"]
        if get_origin(hint) in (Union, UnionType):
            [hint] = set(get_args(hint)) - {NoneType}
        if get_origin(hint) is Mapping:
            hint = TunedValues
        found[each.name] = replace(
            declared,
            name=each.name,
            default=each.default,
            kind=str if get_args(hint) else hint,
            choices=get_args(hint),
            label=declared.label or each.name.replace("_", " ").capitalize(),
        )
    return found
