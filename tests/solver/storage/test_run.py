import tracemalloc
from itertools import pairwise

import networkx as nx
import pytest

from cgcolor.data.graph import Graph
from cgcolor.solver import Params
from cgcolor.solver.events import Iteration, LowerBound, Note, UpperBound
from cgcolor.solver.storage import journal, records
from cgcolor.solver.storage.run import CURVE_LENGTH, LOG_LENGTH, Run
from cgcolor.solver.storage.thinning import Thinned
from cgcolor.solver.workers.execution import record_solve
from tests.solver.workers.support import job


def iterations(first, last):
    for number in range(first, last + 1):
        yield records.from_event(Iteration(number / 10, number, 9.0, 3.0, -0.5, 1, number, "SCIP"))


@pytest.mark.parametrize("count", [1, 2, 15, 16, 17, 18, 100, 1025])
def test_thinning_keeps_both_ends_and_even_steps(count):
    thinned = Thinned(16)
    for item in range(count):
        thinned.append(item)
    assert min(count, 8) <= len(thinned.items) <= 16
    assert (thinned.items[0], thinned.items[-1]) == (0, count - 1)
    assert len({after - before for before, after in pairwise(thinned.items[:-1])}) <= 1


def test_a_run_does_not_grow_with_its_events_and_still_has_its_whole_log():
    run = Run(1, lambda: iterations(1, 100_000))
    for record in iterations(1, 90_000):
        run.apply(record)
    tracemalloc.start()
    held = []
    for first in (90_001, 95_001):
        for record in iterations(first, first + 4_999):
            run.apply(record)
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert held[1] < 1.2 * held[0]
    assert (len(run.log), run.log_count) == (LOG_LENGTH, 100_000)
    assert len(run.curve) <= CURVE_LENGTH and run.curve[-1].number == 100_000
    assert [entry.number for entry in run.whole_log()] == list(range(1, 100_001))


def test_a_result_comes_back_from_its_journal_unchanged():
    graph = Graph.from_networkx(nx.relabel_nodes(nx.petersen_graph(), lambda v: f"0{v}é"))
    stored = [records.loaded(graph)]
    result = record_solve(graph, Params(method="fast", threads=1), stored.append)
    run = Run.from_records(1, (journal.decode(journal.encode(record)) for record in stored))
    assert run.result == result
    assert (run.state, run.lower_bound, run.upper_bound) == ("done", 3, 3)
    assert run.coloring == result.coloring
    assert [run.labels[v] for v in run.clique] == result.clique


def test_a_failure_keeps_what_was_proved_and_nothing_follows_it():
    events = [LowerBound(0.1, 2, "clique"), UpperBound(0.2, 3, "DSATUR", [1, 2, 3])]
    ends = [records.interrupted("first"), records.failed("second")]
    run = Run.from_records(1, [*map(records.from_event, events), *ends])
    assert (run.state, run.cause) == ("interrupted", "first")
    assert (run.lower_bound, run.upper_bound, run.colors) == (2, 3, [1, 2, 3])


def test_unknown_types_and_fields_are_passed_over():
    note = records.from_event(Note(0.5, "kept")) | {"mood": "new"}
    run = Run.from_records(1, [{"type": "Hologram"}, {"type": "Iteration"}, {"type": []}, note])
    assert list(run.log) == [Note(0.5, "kept")]


def test_a_later_format_is_refused_and_not_guessed_at():
    header = records.queued(job("mycielski-4")) | {"version": records.FORMAT + 1}
    run = Run.from_records(1, [header, records.from_event(LowerBound(0.1, 99, "clique"))])
    assert run.state == "failed" and "later release" in run.cause
    assert run.lower_bound is None
