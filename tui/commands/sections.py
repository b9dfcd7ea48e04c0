"""`--help` in sections by purpose, so that someone who only wants χ can stop after the first."""

from __future__ import annotations

import os
import re
import shlex

import click

from cgcolor.data import printable

COMMANDS = {
    "Color a graph": "solve resume verify",
    "Find and check the input": "list fetch inspect",
    "Compare and report": "batch sessions report plot parameters paper",
}
# An option that is not named here comes under the last heading.
OPTIONS = {
    "What to ask": "goal colors time-limit problem parallel-edges explain",
    "The batch": "out sweep jobs",
    "What to keep": "coloring colorings coloring-format certificate certificates report json "
    "record-proof lp export-lp no-history",
    "Rules and timetables": "allowed forbidden together slots capacity sizes demands balance "
    "spread fewest-clashes start",
    "Reading the input": "format complement items groups ends sheet header where",
    "The method": "method initial columns max-iterations tolerance set seed",
    "Running": "threads scheduler progress",
}


def _write(
    page: click.HelpFormatter, sections: dict[str, str], rows: dict[str, tuple[str, str]], rest: str
) -> None:
    for heading, names in [*sections.items(), (rest, " ".join(rows))]:
        if listed := [rows.pop(name) for name in names.split() if name in rows]:
            with page.section(heading):
                page.write_dl(listed, col_max=22)


class Command(click.Command):
    """A command with so many options that they need sections."""

    def format_options(self, context: click.Context, page: click.HelpFormatter) -> None:
        options = (each for each in self.get_params(context) if isinstance(each, click.Option))
        records = ((each.opts[0], each.get_help_record(context)) for each in options)
        _write(
            page, OPTIONS, {name.lstrip("-"): row for name, row in records if row}, "Other options"
        )


class Program(click.Group):
    """The commands of `cgcolor`."""

    def format_options(self, context: click.Context, page: click.HelpFormatter) -> None:
        rows = {name: (name, each.get_short_help_str(80)) for name, each in self.commands.items()}
        _write(page, COMMANDS, rows, "Other commands")
        click.Command.format_options(self, context, page)

    def resolve_command(
        self, context: click.Context, words: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        """A graph in place of a command gets the two commands that may have been meant."""
        word = words[0]
        if word not in self.commands and not context.resilient_parsing and _is_graph(word):
            typed = printable(shlex.quote(word))
            context.fail(f"to color this graph, type cgcolor solve {typed}, or cgcolor-tui {typed}")
        return super().resolve_command(context, words)


def _is_graph(word: str) -> bool:
    """No command has a dot, a slash or a digit in its name, and nearly every graph has."""
    return os.path.exists(word) or re.search(r"[./\d]", word) is not None
