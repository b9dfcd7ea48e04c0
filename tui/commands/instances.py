"""`cgcolor list` and `cgcolor fetch`."""

from __future__ import annotations

from dataclasses import asdict
from fnmatch import fnmatchcase
from typing import Any

import click

from cgcolor.data import DownloadError, InputError, Instance, fetch, list_instances
from cgcolor.tui.commands import completion, options, output, progress


@click.command("list")
@options.json_option
def list_command(as_json: bool) -> None:
    """List the built-in, catalog and downloaded instances."""
    instances = list_instances()
    if as_json:
        output.print_json({"schema": 1, "instances": [_to_json(each) for each in instances]})
    else:
        _show(instances)


def _to_json(instance: Instance) -> dict[str, Any]:
    keys = ("name", "kind", "family", "vertices", "edges", "density", "on_disk", "path")
    known = instance.known and asdict(instance.known)
    return {key: getattr(instance, key) for key in keys} | {"known": known}


def _where(instance: Instance) -> str:
    if instance.kind == "built-in":
        return "built in"
    return "on disk" if instance.on_disk else "to fetch"


def _show(instances: list[Instance]) -> None:
    from cgcolor.tui.report.columns import Column, Listing
    from cgcolor.tui.report.summary import known_span
    from cgcolor.tui.report.text import NOTHING, whole

    columns: list[Column[Instance]] = [
        Column("Instance", lambda each: each.name, left=True),
        Column("Family", lambda each: each.family, left=True),
        Column("Vertices", lambda each: whole(each.vertices)),
        Column("Edges", lambda each: whole(each.edges)),
        Column("Where", _where, left=True),
        Column("Known χ", lambda each: known_span(each.known)),
        Column(
            "Known from",
            lambda each: each.known.source if each.known else NOTHING,
            left=True,
            flexible=True,
        ),
    ]
    output.show(Listing(columns, instances))


@click.command("fetch")
@click.argument(
    "names", nargs=-1, required=True, metavar="NAME...", shell_complete=completion.catalog_names
)
def fetch_command(names: tuple[str, ...]) -> int:
    """Download catalog instances, and print where each one is.

    NAME is a name from cgcolor list, or a quoted pattern such as 'gcol*'. A graph that is on
    disk already is not downloaded again.
    """
    status = 0
    for name in _catalog_names(names):
        try:
            output.say(f"{name}: {_fetch(name)}")
        except InputError as error:
            output.complain(str(error))
            failure = output.FAILURE if isinstance(error, DownloadError) else output.BAD_INPUT
            status = max(status, failure)
    return status


def _catalog_names(words: tuple[str, ...]) -> list[str]:
    """A word that matches nothing stays, to get its own error."""
    catalog = [each.name for each in list_instances() if each.kind == "catalog"]
    names: list[str] = []
    for word in words:
        names += [name for name in catalog if fnmatchcase(name.lower(), word.lower())] or [word]
    return list(dict.fromkeys(names))


def _fetch(name: str) -> str:
    if any(each.name == name.lower() and each.kind == "built-in" for each in list_instances()):
        return "built in"
    with progress.ProgressLine() as line:
        line.show(f"Fetching {name}")
        return str(fetch(name, lambda done, total: line.show(progress.download(name, done, total))))
