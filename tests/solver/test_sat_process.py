"""A run outlives the SAT solver's process, and says that it lost it."""

import sys
import threading

import networkx as nx
import pytest

from cgcolor.solver import Params, events, solve
from tests.solver import truth


@pytest.mark.parametrize("program", ["#!/bin/sh\nkill -KILL $$\n", None])
def test_a_sat_process_that_dies_or_cannot_start_leaves_a_note(program, tmp_path, monkeypatch):
    graph, log = nx.gnp_random_graph(200, 0.1, 1), []
    solve(nx.cycle_graph(5), Params(method="fast", goal="exact"))  # while Python can still start
    python = tmp_path / "python"
    if program:
        python.write_text(program)
        python.chmod(0o700)
    monkeypatch.setattr(sys, "executable", str(python))
    stop = threading.Event()

    def listen(event):
        log.append(event)
        if any(isinstance(each, events.Note) and "SAT" in each.text for each in log[:-1]):
            stop.set()  # an event came after the note, so the run went on

    params = Params(method="fast", goal="exact", threads=1, time_limit=0)
    result = solve(graph, params, listen, stop=stop)
    [note] = [each.text for each in log if isinstance(each, events.Note) and "SAT" in each.text]
    assert "went on without it" in note and any("SAT" in each for each in result.warnings)
    assert result.stop_reason == "stopped"
    truth.assert_proper(graph, result.coloring, result.upper_bound)
