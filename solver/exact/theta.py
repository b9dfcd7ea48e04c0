"""A lower bound from Lovász's theta function, for sparse graphs where pricing is out of reach.

For any positive semidefinite X that is not positive on a pair of distinct, non-adjacent vertices,

    χ ≥ χ_f ≥ (sum of the entries of X) / (trace of X).

The best X gives theta (Lovász, 1979) in Szegedy's stronger form. It is sought in floats by ADMM,
which for such problems is the boundary point method (Povh, Rendl and Wiegele, 2006). An iterate is
then made feasible as in Hoffman's bound, and factored into a vector of integers for each vertex.
Only what these integers prove is offered: certificate/theta.py has the argument.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from cgcolor.solver.exact.evidence import Packed
from cgcolor.solver.heuristics.early_bounds import densest_first
from cgcolor.solver.jit.primitives import FlagRows
from cgcolor.solver.model.adjacency import Adjacency, induced
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.proofs import LowerBound, Proof
from cgcolor.solver.runtime import work_costs
from cgcolor.solver.runtime.scheduler import TaskContext
from cgcolor.solver.tuning import DEFAULTS

ACTIVITY = METHOD = "theta"
ZERO = 2**15  # an entry of a vector is packed as itself plus this

Matrix = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Theta(Proof, kind="theta"):
    """A vector of `dimension` small integers for each vertex."""

    dimension: int
    vectors: Packed


@dataclass(frozen=True)
class ThetaTuning:
    """The numbers of the theta bound. The penalty and the gains are from random graphs."""

    theta_vertices: int = DEFAULTS["theta_vertices"]  # a round is cubic, and is not interrupted
    penalty: float = 0.06  # ADMM's ρ, for an X with ones on its diagonal on average
    relaxation: float = 1.6  # the usual over-relaxation of ADMM
    gain_over_hoffman: float = 2.2  # up to density 0.5, theta was under twice Hoffman's bound
    rounds_a_proof: int = 4  # and over so many, the iterates' values swing above theta
    least_rounds: int = 8  # before these, the values say little
    most_rounds: int = 60  # by then the bound has all but converged
    least_gain: float = 0.03  # over a whole number; less is lost in making X feasible


def theta_bound(bounds: Bounds, context: TaskContext) -> None:
    """Raise the lower bound by theta of the densest vertices, for as long as it looks able to."""
    tuning = context.tuning[ThetaTuning]
    vertices = np.sort(densest_first(bounds.graph, context)[: tuning.theta_vertices])
    edges = Adjacency.of(induced(bounds.graph, vertices)).among(np.arange(len(vertices)))
    if not edges.any():
        return
    spectrum = np.linalg.eigvalsh(edges)
    _spend(context, len(edges), 1 / 3)
    hope = tuning.gain_over_hoffman * (1 - spectrum[-1] / spectrum[0])
    values: list[float] = []

    def is_hopeless() -> bool:
        return min(hope, bounds.fraction_upper) < bounds.enough() + tuning.least_gain

    iterates = islice(_iterates(edges, tuning, context), tuning.most_rounds)
    while not is_hopeless() and (iterate := next(iterates, None)) is not None:
        values.append(iterate.sum() / (iterate.trace() or 1))
        if len(values) % tuning.rounds_a_proof or len(values) < tuning.least_rounds:
            continue
        hope = max(values[-tuning.rounds_a_proof :])
        if not is_hopeless():
            vectors = integer_vectors(iterate, edges)
            _spend(context, len(edges), 1)
            if (colors := proved_colors(vectors, edges)) > bounds.lower:
                proof = Theta(len(vectors), Packed.of([(vectors + ZERO).astype(np.uint16)]))
                bounds.offer_lower(LowerBound(colors, METHOD, proof.lifted(vertices)))
                context.paid_off()


def _iterates(edges: FlagRows, tuning: ThetaTuning, context: TaskContext) -> Iterator[Matrix]:
    """ADMM: project in turn onto the semidefinite cone, and onto the linear constraints."""
    count = len(edges)
    is_free = edges | np.eye(count, dtype=np.bool_)
    feasible, multipliers = np.eye(count), np.zeros((count, count))
    while True:
        values, basis = np.linalg.eigh(feasible - multipliers + 1 / (tuning.penalty * count))
        factor = basis[:, values > 0] * np.sqrt(values[values > 0])
        semidefinite = factor @ factor.T
        mixed = tuning.relaxation * semidefinite + (1 - tuning.relaxation) * feasible + multipliers
        feasible = np.where(is_free, mixed, np.minimum(mixed, 0))
        feasible[np.diag_indices(count)] += 1 - feasible.trace() / count
        multipliers = mixed - feasible
        _spend(context, count, 1)
        yield semidefinite


def integer_vectors(iterate: Matrix, edges: FlagRows) -> Matrix:
    """A row of whole numbers for each vertex, whose products form a feasible X, up to rounding.

    W is the iterate with a diagonal of 0, cut to the constraints. Then W - λ_min I is semidefinite,
    and scaling it by W's top eigenvector gives Hoffman's 1 + λ_max / |λ_min|.
    """
    lengths = np.sqrt(np.maximum(iterate.diagonal(), 1e-3))  # a vertex may have no part in X
    weights = np.where(edges, iterate, np.minimum(iterate, 0)) / np.outer(lengths, lengths)
    values, basis = np.linalg.eigh(weights)
    vectors = np.abs(basis[:, -1:]) * basis * np.sqrt(values - values[0])
    return np.rint(vectors * (ZERO - 1) / (np.abs(vectors).max() or 1))


def proved_colors(vectors: Matrix, edges: FlagRows) -> int:
    """What the vectors prove, exactly: their products are whole numbers below 2**53."""
    products = (vectors @ vectors.T).astype(np.int64)
    squared_sum = sum(products.sum(axis=1).tolist())
    within_colors = sum(np.where(edges, 0, np.maximum(products, 0)).sum(axis=1).tolist())
    return -(-squared_sum // max(within_colors, 1))


def _spend(context: TaskContext, count: int, rounds: float) -> None:
    work = count**2 * (work_costs.THETA_PAIR + count * work_costs.THETA_TRIPLE)
    context.spend(work_costs.HANDOVER + rounds * work, ACTIVITY)
    context.review_share()
