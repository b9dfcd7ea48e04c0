"""The settings that a batch runs each graph under."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product

from cgcolor.solver.params import Params, available_cores

DEFAULTS = vars(Params())
_ASSIGNMENT = re.compile(r"(\w+)=(.*?)(?= \w+=|$)")  # a path may hold spaces


def sweep(base: Params, values: Mapping[str, Sequence[object]]) -> list[Params]:
    """`base` with every combination of `values`, each once. Raises ParamError."""
    changes = (dict(zip(values, each, strict=True)) for each in product(*values.values()))
    return list(dict.fromkeys(replace(base, **change) for change in changes))  # type: ignore[arg-type]


def describe(params: Params) -> str:
    """The values that are not the defaults, as in "method=fast seed=1"."""
    return " ".join(f"{name}={value}" for name, value in params.chosen().items()) or "defaults"


def tell_apart(descriptions: Sequence[str]) -> list[str]:
    """Shorter descriptions, which name only what differs among them."""
    settings = [dict(_ASSIGNMENT.findall(each)) for each in descriptions]
    varied = [name for name in DEFAULTS if len({each.get(name) for each in settings}) > 1]

    def value(setting: dict[str, str], name: str) -> object:
        return setting.get(name, "default" if DEFAULTS[name] is None else DEFAULTS[name])

    labels = [" ".join(f"{name}={value(each, name)}" for name in varied) for each in settings]
    return [label or whole for label, whole in zip(labels, descriptions, strict=True)]


def local_jobs(asked: int | None, settings: Sequence[Params]) -> int:
    """As many as were asked for, or as fit, but never more threads in all than cores."""
    threads = max(params.threads or 1 for params in settings)
    fitting = max(1, available_cores() // threads)
    return min(asked or fitting, fitting)
