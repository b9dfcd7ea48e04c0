"""A run's own copy of its graph, which outlasts any change to the user's file."""

from __future__ import annotations

import json
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from cgcolor.data.derived import derive
from cgcolor.data.graph import Graph, Groups, Listing
from cgcolor.solver.storage.files import whole_file
from cgcolor.solver.storage.records import FORMAT
from cgcolor.solver.storage.run import Run


def save_graph(path: Path, graph: Graph) -> None:
    """Store the edges, and any memberships. The labels and rules are in the journal.

    In place of a derived graph stands the user's own, with its labels.
    """
    arrays: dict[str, Any] = {}
    if graph.origin is not None:
        graph = graph.origin.graph
        arrays["labels"] = np.frombuffer(json.dumps(graph.label_texts()).encode(), np.uint8)
        if graph.listing is not None:
            arrays["parallel_edges"] = np.stack(graph.listing[:2])
    narrowest = np.min_scalar_type(graph.vertices)
    arrays |= {"indptr": graph.indptr, "indices": graph.indices.astype(narrowest)}
    if graph.groups is not None:
        arrays["group_indptr"] = graph.groups.indptr
        arrays["group_indices"] = graph.groups.indices.astype(narrowest)
        arrays["group_names"] = np.frombuffer(json.dumps(graph.groups.names).encode(), np.uint8)
    with whole_file(path, sync=False) as file:
        np.savez(file, version=FORMAT, **arrays)


def load_graph(path: Path, run: Run) -> Graph | None:
    """None where the copy is missing or damaged."""
    try:
        with path.open("rb") as file, np.load(file) as arrays:
            indptr, indices = arrays["indptr"], arrays["indices"].astype(np.int32)
            labels = json.loads(arrays["labels"].tobytes()) if "labels" in arrays else run.labels
            listing = Listing(*arrays["parallel_edges"]) if "parallel_edges" in arrays else None
            groups = None
            if "group_indptr" in arrays:
                taken = arrays["group_indptr"], arrays["group_indices"].astype(np.int32)
                names = arrays["group_names"].tobytes() if "group_names" in arrays else b"[]"
                groups = Groups(*taken, json.loads(names))
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
        return None
    own = Graph(labels, indptr, indices, groups=groups, listing=listing)
    graph = derive(own, run.params.problem, run.params.parallel_edges)
    known: dict[str, Any] = {"name": run.name, "reading": run.reading, "rules": run.rules}
    return replace(graph, labels=run.labels, warnings=tuple(run.warnings), **known)
