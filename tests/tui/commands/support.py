"""Running the command line, in this process or as the installed program."""

import csv
import json
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import networkx as nx
import pytest

from cgcolor.tui.commands.cli import run

PROGRAM = str(Path(sys.executable).with_name("cgcolor"))
FAST = ("--method", "fast", "--threads", "1")
PENTAGON = "p edge 5 5\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 1\n"


@dataclass
class Ended:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    def assert_error(self, status, *words):
        assert (self.status, self.out) == (status, "")
        assert 1 <= len(self.err.splitlines()) <= 2
        assert all(word in self.err for word in words), self.err


@pytest.fixture
def cgcolor(capfd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CGCOLOR_ASCII", "0")

    def call(*arguments):
        capfd.readouterr()
        return Ended(run([str(each) for each in arguments]), *capfd.readouterr())

    return call


@contextmanager
def started(*arguments):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "stdin": subprocess.PIPE}
    with subprocess.Popen([PROGRAM, *map(str, arguments)], text=True, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def rows_of(folder):
    path = Path(folder) / "results.csv"
    return table_in(path) if path.exists() else []


def table_in(path):
    return list(csv.DictReader(Path(path).read_text("utf-8-sig").splitlines()))


def assert_each_row_has_its_trace(folder):
    """And no other trace is there, nor one twice."""
    traces = {}
    for change in table_in(Path(folder) / "traces.csv"):
        traces.setdefault(change["id"], []).append(change)
    rows = [row for row in rows_of(folder) if row["status"] != "failed"]
    assert traces.keys() == {row["id"] for row in rows}
    for row in rows:
        trace = traces[row["id"]]
        same = ("instance", "lower_bound", "upper_bound")
        assert [trace[-1][column] for column in same] == [row[column] for column in same]
        times = [float(change["seconds"]) for change in trace]
        assert times == sorted(times) and times[-1] <= float(row["seconds"])
        assert len({(each["lower_bound"], each["upper_bound"]) for each in trace}) == len(trace)


def write_small_graphs(path, count):
    """Graphs whose chromatic number a theorem gives. Returns the numbers, by instance name."""
    kinds = [
        lambda n: (nx.cycle_graph(n + 3), 2 if n % 2 else 3),
        lambda n: (nx.complete_graph(n + 1), n + 1),
        lambda n: (nx.complement(nx.cycle_graph(2 * n + 5)), n + 3),
    ]
    pairs = [kinds[number % 3](number % 7) for number in range(count)]
    path.write_bytes(b"".join(nx.to_graph6_bytes(graph, header=False) for graph, _ in pairs))
    return {f"{path.stem}#{number}": chi for number, (_, chi) in enumerate(pairs, 1)}


def assert_one_right_row_each(rows, truth):
    assert sorted(row["instance"] for row in rows) == sorted(truth)
    for row in rows:
        assert int(row["lower_bound"]) == truth[row["instance"]] == int(row["upper_bound"]), row
