"""Runs in this process, stored as `cgcolor solve` stores them, and cut short by a count."""

from dataclasses import replace

import networkx as nx

from cgcolor.solver.certificate import verify
from cgcolor.solver.storage import journal
from cgcolor.solver.storage.history import open_store
from cgcolor.solver.workers.foreground import Foreground, Resumption
from tests.solver.workers.support import job


def file_of(graph, folder, name="graph"):
    (path := folder / f"{name}.g6").write_bytes(nx.to_graph6_bytes(graph, header=False))
    return path


def finish(work, stop_when=None):
    """`stop_when` sees each record, so that where a run stops does not depend on the clock."""
    write = work._write

    def watched(record):
        write(record)
        if stop_when and stop_when(record):
            work.stop.set()

    work._write = watched
    work.run()
    if work.error:
        raise work.error
    return work


def after(count, *kinds):
    seen = []
    return lambda record: record["type"] in kinds and (seen.append(1) or len(seen) >= count)


def begin(instance, stop_when=None, **settings):
    return finish(Foreground(job(instance, **settings), keep=True), stop_when)


def go_on(folder, stop_when=None, **changes):
    store = open_store(folder)
    run = store.runs[-1]
    return finish(Resumption(store, run, replace(run.job.params, **changes)), stop_when)


def records_of(work):
    return list(journal.read(work.session.paths.journal(work.record.number)))


def notes_of(work):
    return [each["text"] for each in records_of(work) if each["type"] == "Note"]


def assert_never_weaker(records):
    def series(kind, key):
        return [each[key] for each in records if each["type"] == kind]

    for rising in (series("LowerBound", "value"), series("FractionalBounds", "lower")):
        assert rising == sorted(rising)
    for falling in (series("UpperBound", "value"), series("FractionalBounds", "upper")):
        assert falling == sorted(falling, reverse=True)
    assert series("Iteration", "number") == sorted(set(series("Iteration", "number")))


def certified(folder):
    store = open_store(folder)
    run = store.runs[-1]
    return verify(store.graph(run), store.certificate(run))
