"""A part's bounds as a state, and back. Nothing comes back that has not been checked."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import nullcontext, suppress
from functools import partial

import numpy as np

from cgcolor.data.rules import MAX_COLOR
from cgcolor.solver.certificate import check_bound
from cgcolor.solver.continuation import Earlier, State
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.colorings import is_clique
from cgcolor.solver.model.memory import DAMAGE, vertex_set, whole_numbers
from cgcolor.solver.model.proof_data import decode, encode
from cgcolor.solver.model.proofs import Clique, LowerBound, NotRecorded, Weighting
from cgcolor.solver.pricing.exact_search import ExactSearch
from cgcolor.solver.pricing.pricers import integer_search
from cgcolor.solver.runtime.scheduler import SLICE, TaskContext

ACTIVITY = "checking"
MAX_TOTAL_WEIGHT = 2**62


def bounds_of(part: Bounds) -> State:
    """By name, as `Memory` keeps them."""
    with part.lock:
        colors, method, clique = part.colors, part.upper_method, part.clique
        beats_clique = part.farley_bound > part.clique_demand
        weighting, weighting_method = part.weighting, part.weighting_method
        recorded, lower = part.recorded_bound, part.lower_bound
    states: State = {"clique": clique}
    if len(colors):
        states["coloring"] = {"colors": colors, "method": method}
    if beats_clique and not weighting.in_floats:
        states["weights"] = {
            "vertices": weighting.vertices,
            "weights": weighting.weights,
            "capacity": int(weighting.max_class_weight),
            "method": weighting_method,
        }
    if type(recorded.proof) not in (Clique, Weighting):
        states["proof"] = encode(recorded)
    if not lower.proof.recorded:
        states["claim"] = {"colors": lower.colors, "method": lower.method}
    return states


def bounds_in_journal(earlier: Earlier) -> State:
    """The same from a run's journal, which may be newer than its checkpoint."""
    states: State = {"clique": earlier.clique}
    for name, colors in (("fewest", earlier.fewest), ("coloring", earlier.colors)):
        if colors:
            states[name] = {"colors": [c - 1 for c in colors], "method": earlier.upper_method}
    if result := earlier.result:
        weights = result.evidence.weights
        states["weights"] = {
            "vertices": list(weights),
            "weights": list(weights.values()),
            "capacity": result.evidence.capacity,
            "method": "dual weights",
        }
        states["proof"] = result.proof
    return states


def restore_coloring_and_clique(part: Bounds, states: State) -> bool:
    """These checks take no time to speak of. False if one failed."""
    coloring = partial(_offer_coloring, part)
    return _all_pass(
        states, fewest=coloring, coloring=coloring, clique=partial(_offer_clique, part)
    )


def restore_proofs(part: Bounds, states: State, work: float, context: TaskContext) -> bool:
    """A proof that takes more than `work` to check is passed over. False if one is wrong."""
    return _all_pass(
        states,
        weights=partial(_offer_weights, part, work, context),
        proof=partial(_offer_proof, part, work, context),
    )


def restore_claim(part: Bounds, states: State, at_most: int) -> None:
    """A search's bound whose steps were not kept. It counts if the journal vouches for it too."""
    with suppress(*DAMAGE):
        colors, method = int(states["claim"]["colors"]), str(states["claim"]["method"])
        if colors <= min(at_most, part.upper):
            part.offer_lower(LowerBound(colors, method, NotRecorded()))


def _all_pass(states: State, **offers: Callable[[State], None]) -> bool:
    sound = True
    for name, offer in offers.items():
        try:
            if states.get(name) is not None:
                offer(states[name])
        except DAMAGE:
            sound = False
    return sound


def _offer_coloring(part: Bounds, state: State) -> None:
    colors = whole_numbers(state["colors"], np.int32, int(part.problem.offsets[-1]) + MAX_COLOR)
    try:
        part.offer_coloring(colors, str(state["method"]), wins_a_tie=True)
    except AssertionError as error:
        raise ValueError from error


def _offer_clique(part: Bounds, state: State) -> None:
    clique = vertex_set(state, part.graph.vertices)
    if not is_clique(part.graph, clique):
        raise ValueError("no clique")
    part.offer_clique(clique)


def _offer_weights(part: Bounds, work: float, context: TaskContext, state: State) -> None:
    vertices = vertex_set(state["vertices"], part.graph.vertices)
    weights = whole_numbers(state["weights"], np.int64, MAX_TOTAL_WEIGHT // (len(vertices) + 1))
    problem, heaviest = part.problem, int(state["capacity"])
    if len(vertices) != len(weights) or heaviest < weights.max(initial=1):
        raise ValueError("the weights do not fit")
    spread = np.zeros(part.graph.vertices, np.int64)
    spread[vertices] = weights
    weighting = problem.weighting(spread, heaviest)
    if problem.farley_bound(weighting) <= part.farley_bound or not problem.fits_matrix:
        return
    search = integer_search(problem, spread, heaviest, 1, context, context.scheduler.threads)
    # The check itself can be resumed, or a long one would fill every stretch of the run.
    resumable = (
        search.remembered(part.memory, ACTIVITY) if isinstance(search, ExactSearch) else None
    )
    with resumable or nullcontext():
        priced = search.run(context, work, ACTIVITY)
    if priced.columns:
        raise ValueError("a stable set is too heavy")
    if priced.heaviest_at_most:
        part.offer_weighting(weighting, str(state["method"]))


def _offer_proof(part: Bounds, work: float, context: TaskContext, state: State) -> None:
    is_weights = state["proof"]["kind"] == Weighting.kind  # which have had their turn
    if is_weights or state["colors"] <= part.recorded_bound.colors:
        return
    with context.for_work(work):
        check_bound(part.problem.as_graph(), state, lambda *_: context.spend(SLICE, ACTIVITY))
        part.offer_lower(decode(state))
