"""The options that several commands share."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import click

from cgcolor.data import FORMATS
from cgcolor.solver.params import GOALS, INITIALS, METHODS, ParamError, Params

Command = TypeVar("Command", bound=Callable[..., Any])

FILE = click.Path(path_type=Path, readable=False)
DEFAULTS = Params()

# By the name of its field in Params: the type of its values, their placeholder, and the help.
PARAMETERS: dict[str, tuple[click.ParamType, str | None, str]] = {
    "method": (click.Choice(METHODS, case_sensitive=False), None, "How the LP is solved."),
    "goal": (
        click.Choice(GOALS, case_sensitive=False),
        None,
        "Stop at the fractional chromatic number, or go on until the bounds meet.",
    ),
    "colors": (click.INT, "K", "Only answer whether K colors are enough."),
    "time_limit": (click.FLOAT, "SECONDS", "One deadline for all phases; 0 means none."),
    "max_iterations": (click.INT, "N", "Stop column generation after N iterations."),
    "columns": (click.INT, "N", "Columns added an iteration. By default, the method's."),
    "initial": (
        click.Choice(INITIALS, case_sensitive=False),
        None,
        "The first columns. By default, the method's.",
    ),
    "tolerance": (click.FLOAT, "X", "The reduced cost that counts as 0. By default, the method's."),
    "seed": (click.INT, "N", "With one thread and no deadline hit, it fixes the result."),
    "threads": (click.INT, "N", "Threads for one run. By default, its cores, at most 4."),
}


def flag(field: str) -> str:
    return "--" + field.replace("_", "-")


def parameter_options(command: Command) -> Command:
    for field, (kind, placeholder, words) in reversed(PARAMETERS.items()):
        default = getattr(DEFAULTS, field)
        command = click.option(
            flag(field),
            type=kind,
            metavar=placeholder,
            default=default,
            show_default=True,
            help=words,
        )(command)
    return command


def reading_options(command: Command) -> Command:
    complement = click.option(
        "--complement", is_flag=True, help="Color the complement, which is to cover by cliques."
    )
    format = click.option(
        "--format",
        type=click.Choice(list(FORMATS), case_sensitive=False),
        metavar="NAME",
        help=f"Overrides detection: {', '.join(FORMATS)}.",
    )
    return format(complement(command))


json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON object, and nothing else."
)
report_option = click.option(
    "--report",
    type=FILE,
    metavar="FILE",
    help="Save a report: .txt, .ansi, .html, .svg, .md, .csv or .tex.",
)


@contextmanager
def checked_parameters() -> Iterator[None]:
    try:
        yield
    except ParamError as error:
        context = click.get_current_context()
        raise click.UsageError(f"{flag(error.field)} {error.problem}", context) from error


def to_params(values: Mapping[str, Any]) -> Params:
    with checked_parameters():
        return Params(**values)
