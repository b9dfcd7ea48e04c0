"""`cgcolor parameters`."""

from __future__ import annotations

import click

from cgcolor.solver.tuning import PARAMETERS
from cgcolor.tui.commands import options, output


@click.command("parameters")
@options.json_option
def command(as_json: bool) -> None:
    """List the tuned numbers that --set and --sweep take."""
    if as_json:
        listed = [{"name": name, **each._asdict()} for name, each in PARAMETERS.items()]
        output.print_json({"schema": 1, "parameters": listed})
        return
    page = click.get_current_context().make_formatter()
    page.write_dl(
        [
            (f"{name}={each.default}", f"{each.meaning} [{each.least:,} to {each.most:,}]")
            for name, each in PARAMETERS.items()
        ]
    )
    for line in page.getvalue().splitlines():
        output.say(line)
