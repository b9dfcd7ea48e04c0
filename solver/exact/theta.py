"""A lower bound from Lovász's theta function, for sparse graphs where pricing is out of reach.

For any positive semidefinite X that is not positive on a pair of distinct, non-adjacent vertices,

    χ ≥ χ_f ≥ (sum of the entries of X) / (trace of X).

The best X gives theta, or a little more, since theta itself asks for zeros at those pairs. It is
sought in floats by ADMM, which for such problems is the boundary point method (Povh, Rendl and
Wiegele, 2006). An iterate is then made feasible as in Hoffman's bound, and factored into a vector
of integers for each vertex.

Only what these integers prove is offered: certificate/theta.py has the argument.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import ThreadpoolController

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
_BLAS_SETTING = threading.Lock()  # it is the whole process's, so one task at a time changes it
_thread_pools = cache(ThreadpoolController)  # it takes some milliseconds to find them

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
    penalty: float = 0.1  # ADMM's ρ, for an X with ones on its diagonal on average
    relaxation: float = 1.5  # the usual over-relaxation of ADMM
    usual_gain: float = 1.3  # theta over Hoffman's bound, as the first guess
    most_gain: float = 2.2  # up to density 0.5, it was always less than 2
    rounds_a_proof: int = 4  # the iterates' values swing around theta, and peak within so many
    most_rounds: int = 60  # by then the bound has all but converged
    margin: float = 0.03  # over a whole number; less is lost in making X feasible


def theta_bound(bounds: Bounds, context: TaskContext) -> None:
    """Raise the lower bound by theta of the densest vertices, for as long as it looks able to."""
    tuning = context.tuning[ThetaTuning]
    context.review_share()
    vertices = np.sort(densest_first(bounds.graph, context)[: tuning.theta_vertices])
    edges = Adjacency.of(induced(bounds.graph, vertices)).among(np.arange(len(vertices)))
    if not edges.any():
        return
    with _dense_algebra(context, len(edges), rounds=1 / 3):
        spectrum = np.linalg.eigvalsh(edges)
    hope, peak = tuning.most_gain * (1 - spectrum[-1] / spectrum[0]), 0.0

    def is_hopeless() -> bool:
        return min(hope, bounds.fraction_upper) < bounds.enough() + tuning.margin

    iterates = _iterates(edges, spectrum, tuning, context)
    for tries in range(tuning.most_rounds // tuning.rounds_a_proof):
        earlier, peak = peak, 0.0
        for _ in range(tuning.rounds_a_proof):
            if is_hopeless():
                return
            iterate = next(iterates)
            peak = max(peak, iterate.sum() / (iterate.trace() or 1))
        if not tries:
            continue  # the first values say little
        hope = peak + max(peak - earlier, 0)
        if not is_hopeless():
            with _dense_algebra(context, len(edges)):
                colors = proved_colors(vectors := integer_vectors(iterate, edges), edges)
            if colors > bounds.lower:
                proof = Theta(len(vectors), Packed.of([(vectors + ZERO).astype(np.uint16)]))
                bounds.offer_lower(LowerBound(colors, METHOD, proof.lifted(vertices)))
                context.paid_off()


def _iterates(
    edges: FlagRows, spectrum: Matrix, tuning: ThetaTuning, context: TaskContext
) -> Iterator[Matrix]:
    """ADMM: project in turn onto the semidefinite cone, and onto the linear constraints.

    It starts from Hoffman's X, with the even multipliers that would fit a guess at theta.
    """
    count = len(edges)
    is_free = edges | np.eye(count, dtype=np.bool_)
    guess = tuning.usual_gain * (1 - spectrum[-1] / spectrum[0])
    feasible = np.eye(count) - edges / spectrum[0]
    a_pair = max(count - guess, 0) * count / max(int((~is_free).sum()), 1)
    multipliers = np.where(is_free, guess * np.eye(count), a_pair) / (tuning.penalty * count)
    while True:
        with _dense_algebra(context, count):
            values, basis = np.linalg.eigh(feasible - multipliers + 1 / (tuning.penalty * count))
            factor = basis[:, values > 0] * np.sqrt(values[values > 0])
            semidefinite = factor @ factor.T
        mixed = tuning.relaxation * semidefinite + (1 - tuning.relaxation) * feasible + multipliers
        feasible = np.where(is_free, mixed, np.minimum(mixed, 0))
        feasible[np.diag_indices(count)] += 1 - feasible.trace() / count
        multipliers = mixed - feasible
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


@contextmanager
def _dense_algebra(context: TaskContext, count: int, rounds: float = 1) -> Iterator[None]:
    """Keep BLAS to this task's one thread for the block, and then book the work.

    BLAS's own threads would take the cores of the other tasks, and crawl if they have to share one.
    """
    with _BLAS_SETTING, _thread_pools().limit(limits=1, user_api="blas"):
        yield
    work = count**2 * (work_costs.THETA_PAIR + count * work_costs.THETA_TRIPLE)
    context.spend(work_costs.HANDOVER + rounds * work, ACTIVITY)
    context.review_share()
