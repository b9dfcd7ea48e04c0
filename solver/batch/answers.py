"""The colorings and certificates that a batch writes on request."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from cgcolor.data import write_coloring
from cgcolor.solver.batch.plan import Work
from cgcolor.solver.result import Result
from cgcolor.solver.workers.execution import write_certificate

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph

COLORINGS = "colorings"
CERTIFICATES = "certificates"
MAX_NAME_LENGTH = 50  # at four bytes a letter, a file's name still fits in 255


@dataclass(frozen=True)
class Answers:
    """Which files to write for each run: its coloring, in which format, and its certificate."""

    coloring_suffix: str | None = None
    certificates: bool = False

    def paths(self, folder: Path, work: Work) -> list[Path]:
        name = re.sub(r"[^\w.]+", "-", work.reading["name"])[:MAX_NAME_LENGTH].strip("-.")
        wanted = {COLORINGS: self.coloring_suffix, CERTIFICATES: self.certificates and ".json"}
        return [folder / kind / f"{name}-{work.id}{end}" for kind, end in wanted.items() if end]

    def write(self, folder: Path, work: Work, result: Result) -> None:
        """`result` is a stored one, keyed by the text of the labels. Raises OSError."""
        assert work.graph is not None
        for path in self.paths(folder, work):
            graph = _in_order(work.graph, list(result.coloring or work.graph.label_texts()))
            path.parent.mkdir(exist_ok=True)
            if path.parent.name == CERTIFICATES:
                write_certificate(path, graph, result)
            elif result.coloring is not None:
                write_coloring(path, graph, list(result.coloring.values()))


def _in_order(graph: Graph, labels: list) -> Graph:
    """The graph as the stored run numbered it: its file may have been sorted since."""
    import numpy as np

    texts = graph.label_texts()
    rules = graph.rules and graph.rules.by_text(graph)
    if texts == labels:
        return replace(graph, labels=labels, rules=rules)
    number = {label: v for v, label in enumerate(labels)}
    renumbered = np.array([number[text] for text in texts])
    tails, heads = graph.edge_arrays()
    ordered = graph.from_edges(labels, renumbered[tails], renumbered[heads], graph.name)
    return replace(ordered, rules=rules, origin=graph.origin)
