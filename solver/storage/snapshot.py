"""A run's own copy of its graph, which outlasts any change to the user's file."""

from __future__ import annotations

import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from cgcolor.data.graph import Graph, Groups
from cgcolor.solver.storage.files import whole_file
from cgcolor.solver.storage.records import FORMAT
from cgcolor.solver.storage.run import Run


def save_graph(path: Path, graph: Graph) -> None:
    """Store the edges, and any memberships. The labels and rules are in the journal."""
    narrowest = np.min_scalar_type(graph.vertices)
    arrays: dict[str, Any] = {"indptr": graph.indptr, "indices": graph.indices.astype(narrowest)}
    if graph.groups is not None:
        arrays["group_indptr"] = graph.groups.indptr
        arrays["group_indices"] = graph.groups.indices.astype(narrowest)
    with whole_file(path, sync=False) as file:
        np.savez(file, version=FORMAT, **arrays)


def load_graph(path: Path, run: Run) -> Graph | None:
    """None where the copy is missing or damaged."""
    try:
        with path.open("rb") as file, np.load(file) as arrays:
            indptr, indices = arrays["indptr"], arrays["indices"].astype(np.int32)
            groups = None
            if "group_indptr" in arrays:
                groups = Groups(arrays["group_indptr"], arrays["group_indices"].astype(np.int32))
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
        return None
    warnings = tuple(run.warnings)
    return Graph(run.labels, indptr, indices, run.name, warnings, run.reading, groups, run.rules)
