"""What a run begins from, besides its graph and its parameters."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from cgcolor.solver.params import Params

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph


@dataclass(frozen=True, kw_only=True)
class Continuation:
    start: list[int] | None = None  # the user's colors by vertex, from 1, with 0 for a gap


def starting_colors(graph: Graph, params: Params, start: Any = None) -> list[int] | None:
    """From `start`, a path or a coloring, or else from the file that `params` name.

    Raises InputError for a file, and ValueError for a coloring.
    """
    start = params.start if start is None else start
    if start is None:
        return None
    from cgcolor.data.colorings import by_vertex, read_coloring

    is_path = isinstance(start, str | os.PathLike)
    return read_coloring(os.fspath(start), graph) if is_path else by_vertex(start, graph)
