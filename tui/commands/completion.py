"""`cgcolor completion`, and what Tab offers where a command takes an instance."""

from __future__ import annotations

import argparse
import glob
import os
from pathlib import PurePath

import click
from click.shell_completion import CompletionItem, get_completion_class

from cgcolor.data import FORMATS, list_instances

SHELLS = ("bash", "zsh", "fish")
APP = "cgcolor-tui"
VARIABLES = {"cgcolor": "_CGCOLOR_COMPLETE", APP: "_CGCOLOR_TUI_COMPLETE"}


@click.command("completion")
@click.argument("shell", type=click.Choice(SHELLS), required=False)
@click.pass_context
def command(context: click.Context, shell: str | None) -> None:
    """Print the script that makes Tab complete in a shell.

    \b
    bash, in ~/.bashrc:                  eval "$(cgcolor completion bash)"
    zsh, in ~/.zshrc after compinit:     eval "$(cgcolor completion zsh)"
    fish, in ~/.config/fish/config.fish: cgcolor completion fish | source
    """
    kind = get_completion_class(shell or PurePath(os.environ.get("SHELL", "")).name)
    if kind is None:
        raise click.UsageError(f"name your shell: {', '.join(SHELLS)}")
    for program, variable in VARIABLES.items():
        click.echo(kind(context.find_root().command, {}, program, variable).source())


def instances(_context: click.Context, _param: click.Parameter, start: str) -> list[CompletionItem]:
    """Names and files. A shell cannot mix its own list of files with ours, so we list them too."""
    names = _starting(start, [each.name for each in list_instances()])
    if not names:
        return [CompletionItem(start, type="file")]
    files = (path + "/" * os.path.isdir(path) for path in sorted(glob.glob(f"{start}*")))
    # A shell would split a word with a space; its own list, once no name is left, quotes it.
    plain = (path.split()[0] for path in files if path.isprintable() and path.strip())
    return [CompletionItem(word) for word in dict.fromkeys([*plain, *names])]


def catalog_names(_context: click.Context, _param: click.Parameter, start: str) -> list[str]:
    return _starting(start, [each.name for each in list_instances() if each.kind == "catalog"])


def _starting(start: str, names: list[str]) -> list[str]:
    exact = [name for name in names if name.startswith(start)]
    return exact or [name for name in names if name.lower().startswith(start.lower())]


def complete_app(parser: argparse.ArgumentParser) -> None:
    """Answer a shell that asks about `cgcolor-tui`, whose options are not click's, and exit."""
    params: list[click.Parameter] = [click.Argument(["paths"], nargs=-1, shell_complete=instances)]
    for action in parser._actions:
        if action.option_strings:
            values = click.Choice(list(FORMATS)) if action.dest == "format" else None
            is_flag = action.nargs == 0 or None
            params.append(
                click.Option(action.option_strings, type=values, is_flag=is_flag, help=action.help)
            )
    mirror = click.Command(APP, params=params, add_help_option=False)
    mirror.main([], APP, complete_var=VARIABLES[APP])
