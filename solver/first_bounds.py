"""The bounds that come before any LP. They settle bipartite, chordal and complete graphs."""

import numpy as np

from cgcolor.solver.coloring.cliques import CliqueSearch, clique_before, greedy_clique, odd_cycle
from cgcolor.solver.coloring.greedy import cardinality_search, dsatur, is_clique
from cgcolor.solver.pace import Pace
from cgcolor.solver.pieces import Piece, Weighting
from cgcolor.solver.subgraphs import MOST_DENSE_VERTICES


def first_bounds(piece: Piece) -> None:
    graph = piece.graph
    if not graph.edges:
        return
    piece.offer_clique(greedy_clique(graph, 1e-4 + min(graph.edges * 3e-8, 0.1)))
    colors = dsatur(graph)
    piece.offer_coloring(colors, "DSATUR")
    if len(piece.clique) == 2 < piece.upper and (cycle := odd_cycle(graph)) is not None:
        piece.offer_weighting(Weighting.uniform(cycle, len(cycle) // 2), "odd cycle")


def better_bounds(piece: Piece, pace: Pace) -> None:
    graph = piece.graph
    pace.spend(graph.edges * 5e-8, "coloring")
    if len(piece.clique) < piece.upper:
        colors, order = cardinality_search(graph)
        piece.offer_coloring(colors, "cardinality search")
        if is_clique(graph, clique := clique_before(graph, order)):
            piece.offer_clique(clique.astype(np.int32))
        pace.spend(graph.edges * 2e-8, "coloring")
    if len(piece.clique) < piece.upper and graph.vertices <= MOST_DENSE_VERTICES:
        CliqueSearch(piece, pace).run(pace, min(graph.vertices**2 * 3e-8, 0.05))
