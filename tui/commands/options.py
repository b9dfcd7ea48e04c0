"""The options that several commands share."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import click

from cgcolor.data import FORMATS, Choice
from cgcolor.data.reading import TABLE_OPTIONS
from cgcolor.data.workbook_names import file_and_sheet
from cgcolor.solver.options import Option, TunedValues, flag
from cgcolor.solver.params import OPTIONS, ParamError, Params

Command = TypeVar("Command", bound=Callable[..., Any])

FILE = click.Path(path_type=Path, readable=False)
_PLACEHOLDERS = {int: "N", float: "X", str: "TEXT"}


class _InputFile(click.Path):
    """A file that exists, or `FILE.xlsx#Sheet` where its workbook does."""

    def convert(self, value: Any, param: Any, ctx: Any) -> Any:
        super().convert(file_and_sheet(value)[0], param, ctx)
        return value


def value_type(option: Option) -> click.ParamType:
    if option.choices:
        return click.Choice(option.choices, case_sensitive=False)
    if option.file:
        return _InputFile(exists=True, dir_okay=False)
    return click.types.convert_type(option.kind)


def parameter_options(command: Command) -> Command:
    """A flag for each field of Params."""
    for option in reversed(OPTIONS.values()):
        command = _flag_for(option, show_default=True)(command)
    return command


def changed_options(names: Sequence[str]) -> Callable[[Command], Command]:
    """Flags for a run that has its values already, so that they show no default."""

    def decorate(command: Command) -> Command:
        for name in reversed(names):
            command = _flag_for(OPTIONS[name], show_default=False)(command)
        return command

    return decorate


def _flag_for(option: Option, show_default: bool) -> Callable[[Command], Command]:
    if option.kind is TunedValues:
        return click.option(
            flag(option.name),
            option.name,
            multiple=True,
            callback=lambda _context, _option, texts: " ".join(texts),
            metavar=option.placeholder,
            help=option.help,
        )
    usual = "FILE" if option.file else _PLACEHOLDERS.get(option.kind)
    return click.option(
        flag(option.name),
        type=None if option.kind is bool else value_type(option),  # Click 8.2.0 would stay False
        is_flag=option.kind is bool,
        metavar=None if option.choices else option.placeholder or usual,
        default=option.default,
        show_default=show_default,
        help=option.help,
    )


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
    return format(complement(_table_options(command)))


def _table_options(command: Command) -> Command:
    """The command gets them as one argument, `choice`."""

    @wraps(command)
    def with_choice(**values: Any) -> Any:
        stated = {name: values.pop(name) for name in TABLE_OPTIONS}
        return command(choice=Choice(**stated), **values)

    for name, (placeholder, help) in reversed(TABLE_OPTIONS.items()):
        click.option(flag(name), metavar=placeholder, help=help)(with_choice)
    return cast(Command, with_choice)


json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON object, and nothing else."
)
progress_option = click.option(
    "--progress", is_flag=True, help="Plain lines of progress on standard error, even in a file."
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
