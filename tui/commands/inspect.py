"""`cgcolor inspect`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

from cgcolor.data import Choice, load, resolve_one
from cgcolor.data.loading import weighed_readings
from cgcolor.data.reading import Weighed
from cgcolor.data.safety import printable, quoted
from cgcolor.solver.load_constraints import PROBLEM_OPTIONS, with_rules
from cgcolor.tui.commands import completion, options, output, progress

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph

LABELS_SHOWN = 8


@click.command("inspect")
@click.argument("instance", shell_complete=completion.instances)
@options.reading_options
@options.changed_options(PROBLEM_OPTIONS)
@click.option("--why", is_flag=True, help="Show the readings that were weighed, and their rules.")
@options.json_option
def command(
    instance: str,
    format: str | None,
    complement: bool,
    choice: Choice,
    why: bool,
    as_json: bool,
    **parameters: Any,
) -> None:
    """Show how a file is read. Solves nothing.

    Exits with 2 if it cannot be read, or if it is a table in doubt; the message then gives the
    options that settle it.
    """
    found = resolve_one(instance, format, complement, choice)
    weighed = weighed_readings(found) if why else []
    if why and not as_json:
        _explain(weighed)
    with progress.ProgressLine() as line:
        graph = load(found, lambda done, total: line.show(progress.download(instance, done, total)))
    graph = with_rules(graph, options.to_params(parameters))
    facts = _facts(graph)
    if as_json:
        return output.print_json(facts | ({"why": [w._asdict() for w in weighed]} if why else {}))
    labels = ", ".join(quoted(str(label)) for label in graph.labels[:LABELS_SHOWN])
    output.say(f"{graph.name}: {facts['reading']}")
    output.say(f"Format: {facts['format']}")
    output.say(
        f"To be colored: {labels or 'nothing'}{' and more' * (graph.vertices > LABELS_SHOWN)}"
    )
    for warning in graph.warnings:
        output.warn(warning)


def _explain(weighed: list[Weighed]) -> None:
    if not weighed:
        output.say("No readings were weighed: only the columns of a table leave a choice.")
    for each in weighed:
        verdict = f": {each.verdict}" if each.verdict else ""
        output.say(printable(f"{each.options} has {each.points:g} points{verdict}"))
        for points, rule in each.rules:
            output.say(f"  {points:+5g}  {rule}")
    output.say("")


def _facts(graph: Graph) -> dict[str, Any]:
    assert graph.reading
    parts = graph.reading.to_json()
    return {
        "schema": 1,
        "instance": graph.name,
        "format": parts.pop("format"),
        "vertices": graph.vertices,
        "edges": graph.edges,
        "reading": parts.pop("sentence"),
        "warnings": list(graph.warnings),
        **parts,
    }
