"""A run's own copy of its graph, which outlasts any change to the user's file."""

from __future__ import annotations

import zipfile
from pathlib import Path

import numpy as np

from cgcolor.data.graph import Graph
from cgcolor.solver.storage.files import whole_file
from cgcolor.solver.storage.records import FORMAT
from cgcolor.solver.storage.run import Run


def save_graph(path: Path, graph: Graph) -> None:
    """Store the edges. The labels are in the journal."""
    narrowest = np.min_scalar_type(graph.vertices)
    with whole_file(path, sync=False) as file:
        np.savez(file, version=FORMAT, indptr=graph.indptr, indices=graph.indices.astype(narrowest))


def load_graph(path: Path, run: Run) -> Graph | None:
    """None where the copy is missing or damaged."""
    try:
        with path.open("rb") as file, np.load(file) as arrays:
            indptr, indices = arrays["indptr"], arrays["indices"].astype(np.int32)
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
        return None
    return Graph(run.labels, indptr, indices, run.name, tuple(run.warnings))
