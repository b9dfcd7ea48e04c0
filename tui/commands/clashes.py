"""What `cgcolor verify` says of a coloring that was made elsewhere."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice, starmap
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from cgcolor.data.colorings import read_named_coloring
from cgcolor.data.graph import Graph
from cgcolor.data.head_counts import edge_weights, students_with_clashes
from cgcolor.data.rules import Rules
from cgcolor.data.safety import quoted
from cgcolor.data.unused import caveat
from cgcolor.tui.commands import output
from cgcolor.tui.report.text import count
from cgcolor.tui.report.vocabulary import of_reading

MAX_NAMED = 1000  # faults of each sort
LABEL_WIDTH = 200


def check_coloring(path: Path, graph: Graph) -> int:
    """Returns the exit status. Raises InputError."""
    numbers, names, warnings = read_named_coloring(str(path), graph, strict=True)
    for warning in warnings:
        output.warn(f"{path}: {warning}")
    words, rules, labels = of_reading(graph.reading), graph.rules or Rules(), graph.label_texts()
    owners, clashing = rules.owners(graph.labels), _clashing(graph, numbers)
    given = {label: own for label, own in rules.by_label(graph.labels, numbers).items() if own}
    if rules.has_demands:  # a gap leaves a demand unmet, which is a broken rule
        given = {label: list(filter(None, own)) for label, own in given.items()}
    missing = [v for v, label in enumerate(graph.labels) if label not in given]
    broken = rules.broken(given)
    weights = edge_weights(graph) if graph.groups and len(clashing) else None

    def name(v: int) -> str:
        return quoted(labels[owners[v]], LABEL_WIDTH)

    def clash(u: int, v: int) -> str:
        color = names[u] if names[u].isdecimal() else quoted(names[u])
        also = "" if names[u] == names[v] else f", also written {quoted(names[v])}"
        shared = (
            ""
            if weights is None
            else f" They share {count(weights[owners[u], owners[v]], 'student')}."
        )
        return f"{name(u)} and {name(v)} both have {words.say('color')} {color}{also}.{shared}"

    def without_color(v: int) -> str:
        why = "since they count from 1 here" if names[v] == "0" else "but a placeholder"
        no_color = f" has {quoted(names[v])}, which is no {words.say('color')}, {why}"
        return f"{name(v)}{no_color if names[v] else ''}."

    _list("Clash", len(clashing), starmap(clash, clashing))
    if graph.groups and len(clashing) and not rules.has_demands:
        heads = len({student for student, _ in students_with_clashes(graph.groups, numbers)})
        output.say(f"In all, {count(heads, 'student')} would sit two exams at once.")
    _list(words.say("No color"), len(missing), map(without_color, missing))
    _list("Broken rule", len(broken), (f"{fault}." for fault in broken))
    faults = [
        count(len(clashing), "clash", "clashes") if len(clashing) else "",
        words.say(f"{count(len(missing), 'vertex', 'vertices')} with no color")
        if len(missing)
        else "",
        count(len(broken), "broken rule") if broken else "",
    ]
    if any(faults):
        output.complain(f"{path}: rejected: {', '.join(filter(None, faults))}")
        return output.FAILURE
    # Rules tell the colors apart, so one that is left out still counts.
    used = max(numbers, default=0) if rules.names_colors else len(set(numbers))
    keeps = ", and keeps the rules" if graph.is_ruled else ""
    output.say(
        f"Verified: the {words.say('coloring')} of {graph.name} is proper{keeps}. "
        f"It takes {words.count(used, 'color')}, so χ ≤ {used}."
    )
    output.say(f"Whether fewer would do was not checked. {caveat(graph.warnings)}".strip())
    return 0


def _clashing(graph: Graph, numbers: list[int]) -> NDArray[np.int32] | list[tuple[int, int]]:
    """The pairs of places in a flat coloring at which adjacent vertices have the same color."""
    tails, heads = graph.edge_arrays()
    if graph.rules is None or not graph.rules.has_demands:
        colors = np.array(numbers, object)
        classes = np.unique(colors, return_inverse=True)[1]
        same = (classes[tails] == classes[heads]) & (colors != 0)[tails]
        return np.column_stack([tails[same], heads[same]])
    places: list[dict[int, int]] = [{} for _ in graph.labels]
    for place, v in enumerate(graph.rules.owners(graph.labels)):
        places[v][numbers[place]] = place
    edges = ((places[u], places[v]) for u, v in zip(tails.tolist(), heads.tolist(), strict=True))
    return [(u[c], v[c]) for u, v in edges for c in sorted(u.keys() & v.keys()) if c]


def _list(heading: str, total: int, faults: Iterable[str]) -> None:
    for fault in islice(faults, MAX_NAMED):
        output.say(f"{heading}: {fault}")
    if total > MAX_NAMED:
        output.say(f"{heading}: {total - MAX_NAMED:,} more.")
