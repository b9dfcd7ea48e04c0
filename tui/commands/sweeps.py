"""The values of --sweep."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

import click

from cgcolor.solver.options import field_name
from cgcolor.solver.params import OPTIONS
from cgcolor.solver.tuning import PARAMETERS, RETIRED
from cgcolor.tui.commands.options import value_type

MAX_SETTINGS = 100_000
_RANGE = re.compile(r"([0-9]{1,19})\.\.([0-9]{1,19})")


def parse_sweeps(
    context: click.Context, option: click.Parameter, texts: Sequence[str]
) -> dict[str, list[object]]:
    """From ["seed=0..2", "method=fast,paper"] to the values of each parameter."""
    values: dict[str, list[object]] = {}
    for text in texts:
        name, _, listed = text.partition("=")
        field = field_name(name)
        words = [word for part in listed.split(",") for word in _expand(part.strip())]
        if field == "tuning" or field not in (*OPTIONS, *PARAMETERS, *RETIRED) or not words:
            raise click.BadParameter(
                f"{text!r} is not NAME=A,B,... where NAME is an option such as method or seed, "
                "or a tuned number that cgcolor parameters lists."
            )
        kind = value_type(OPTIONS[field]) if field in OPTIONS else click.STRING
        values.setdefault(field, []).extend(kind.convert(word, option, context) for word in words)
    _check_count(math.prod(map(len, values.values())))
    return values


def _expand(word: str) -> list[str]:
    span = _RANGE.fullmatch(word)
    if span is None:
        return [word] if word else []
    first, last = int(span[1]), int(span[2])
    if first > last:
        raise click.BadParameter(f"{word} runs backward.")
    _check_count(last - first + 1)
    return [str(number) for number in range(first, last + 1)]


def _check_count(settings: int) -> None:
    if settings > MAX_SETTINGS:
        raise click.BadParameter(f"{settings:,} settings are over the limit of {MAX_SETTINGS:,}.")
