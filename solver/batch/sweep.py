"""The settings that a batch runs each graph under."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

from cgcolor.solver.machine import available_memory
from cgcolor.solver.params import OPTIONS, Params, available_cores
from cgcolor.solver.tuning import DEFAULTS as TUNED_DEFAULTS

BYTES_A_JOB = 300_000_000  # a worker with its libraries, on a graph of some hundred vertices
_ASSIGNMENT = re.compile(r"(\w+)=(.*?)(?= \w+=|$)")  # a path may hold spaces


def sweep(base: Params, values: Mapping[str, Sequence[object]]) -> list[Params]:
    """`base` with every combination of `values`, each once. Raises ParamError.

    A key of `values` is a field of Params, or the name of a tuned number.
    """
    changes = (dict(zip(values, each, strict=True)) for each in product(*values.values()))
    return list(dict.fromkeys(_changed(base, change) for change in changes))


def _changed(base: Params, change: dict[str, Any]) -> Params:
    tuned = {name: change.pop(name) for name in change.keys() - OPTIONS.keys()}
    return replace(base, **change, tuning={**(base.tuning or {}), **tuned})


def describe(params: Params) -> str:
    """The values that are not the defaults, as in "method=fast seed=1"."""
    chosen = params.chosen()
    chosen |= chosen.pop("tuning", {})
    return " ".join(f"{name}={value}" for name, value in chosen.items()) or "defaults"


def tell_apart(descriptions: Sequence[str]) -> list[str]:
    """Shorter descriptions, which name only what differs among them."""
    settings = [dict(_ASSIGNMENT.findall(each)) for each in descriptions]
    defaults = {name: option.default for name, option in OPTIONS.items()} | TUNED_DEFAULTS
    names = dict.fromkeys([*defaults, *(name for each in settings for name in each)])
    varied = [name for name in names if len({each.get(name) for each in settings}) > 1]

    def value(setting: dict[str, str], name: str) -> object:
        return setting.get(name, "default" if defaults.get(name) is None else defaults[name])

    labels = [" ".join(f"{name}={value(each, name)}" for name in varied) for each in settings]
    return [label or whole for label, whole in zip(labels, descriptions, strict=True)]


def local_jobs(asked: int | None, settings: Sequence[Params]) -> int:
    """How many runs go at once: as many as `asked`, but never more threads in all than cores."""
    threads = max(params.threads or 1 for params in settings)
    fitting = max(1, min(available_cores() // threads, available_memory() // BYTES_A_JOB))
    return min(asked or fitting, fitting)
