"""Uses the names and flags that release 0.2.0's pages add. It ran there, and is never edited."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import networkx as nx
import numpy as np
from scipy import sparse

from cgcolor.data import Choice, DoubtError, InputError, load, resolve_one
from cgcolor.solver import Params, Rules, events, solve
from cgcolor.solver.certificate import (
    Malformed,
    Rejected,
    load_certificate,
    make_certificate,
    save_certificate,
    verify,
)

INPUTS = Path(__file__).resolve().with_name("inputs")
ENROLLMENTS = str(INPUTS / "enrollments.csv")
QUICK = {"method": "fast", "threads": 1, "time_limit": 0}
EXACT = Params(goal="exact", record_proof=True, **QUICK)
scratch = tempfile.TemporaryDirectory()
folder = Path(scratch.name)


def raises(error, call):
    try:
        call()
    except error:
        return True
    return False


# The forms of a graph
triangle = np.ones((3, 3)) - np.eye(3)
for form in (triangle, sparse.csr_array(triangle), [(0, 1), (1, 2), (2, 0)], {0: [1, 2], 1: [2]}):
    assert sorted(solve(form, EXACT).coloring.items())[2][0] == 2
    assert solve(form, EXACT).upper_bound == 3
assert raises(ValueError, lambda: solve([(1, "1")]))

# Reading
exams = load(resolve_one(ENROLLMENTS, None, False, Choice(items="Course", groups="Student")))
assert solve(exams, EXACT).vertices == 8
assert issubclass(DoubtError, InputError)
assert solve(load(resolve_one("kneser-5-2", None, True)), EXACT).upper_bound == 5

# Certificates
graph = nx.mycielski_graph(4)
result = solve(graph, EXACT)
assert (result.certified_bound, result.certified_in_full) == (4, True)
save_certificate(folder / "proof.json.gz", make_certificate(graph, result))
certificate = load_certificate(folder / "proof.json.gz")
assert verify(graph, certificate).lower_bound == 4
assert raises(Rejected, lambda: verify(graph, certificate | {"lower_bound": 5, "upper_bound": 5}))
assert raises(Malformed, lambda: verify(graph, {}))
assert issubclass(Rejected, ValueError) and issubclass(Malformed, ValueError)

# A start: by node, in order, or from a file
(folder / "start.csv").write_text("label,color\n0,1\n1,2\n2,1\n3,2\n")
for start in ({0: 1, 1: 2, 2: 1, 3: 2}, [0, 1, 0, 1], folder / "start.csv"):
    assert solve(nx.cycle_graph(4), EXACT, start=start).coloring == {0: 1, 1: 2, 2: 1, 3: 2}

# Rules
slots = ["Mon", "Tue", "Wed"]
rules = Rules(allowed={0: "Tue"}, forbidden={1: [1]}, slots=slots, sizes={0: 1}, capacity=2)
result = solve(nx.cycle_graph(6), EXACT, rules=rules)
assert (result.status, result.loads) == ("optimal", [2, 2, 2]) and not result.infeasible
assert rules.broken(result.coloring) == [] and rules.broken(dict.fromkeys(range(6), 1))
certificate = make_certificate(nx.cycle_graph(6), result, EXACT, rules=rules)
assert verify(nx.cycle_graph(6), certificate, EXACT, rules=rules).lower_bound == 3

stuck = Rules(allowed={v: [1, 2] for v in range(5)})
result = solve(nx.cycle_graph(5), Params(explain=True, **QUICK), rules=stuck)
assert (result.status, result.upper_bound, result.coloring) == ("infeasible", None, None)
assert result.infeasible and {rule["rule"] for rule in result.core_rules} == {"allowed"}

files = {"allowed": str(INPUTS / "fixed.csv"), "slots": str(INPUTS / "slots.txt")}
result = solve(exams, Params(colors=5, capacity=9, spread=True, **files, **QUICK))
assert result.colorable and result.coloring["Algebra"] == 2 and max(result.loads) <= 9
assert result.spread_cost >= 0 and result.spread_proved in (True, False)

files = {"forbidden": str(INPUTS / "late.csv"), "sizes": str(INPUTS / "sizes.csv")}
params = Params(goal="exact", capacity=24, **files, **QUICK)
assert solve(load(resolve_one("random-24-0.3-1")), params).upper_bound == 8

# Other problems, cores and balance
result = solve(nx.cycle_graph(5), Params(problem="edges", **QUICK))
assert result.upper_bound == 3 and "0--1" in result.coloring
assert solve(nx.cycle_graph(5), Params(problem="distance-2", **QUICK)).upper_bound == 5
result = solve(nx.petersen_graph(), Params(explain=True, **QUICK))
assert result.core_minimal and len(result.core) % 2 == 1
result = solve(nx.empty_graph(6), Params(colors=3, balance=True, **QUICK))
assert (result.loads, result.balance_proved) == ([2, 2, 2], True)
assert isinstance(result.iterations_by_master, dict)
assert isinstance(result.iterations_by_pricer, dict)
for kind, names in (
    (events.Arranged, "seconds lightest heaviest spread_cost colors"),
    (events.CoreSearch, "seconds vertices necessary"),
    (events.Iteration, "master"),
):
    assert set(names.split()) <= set(kind.__dataclass_fields__)


# The commands
def cgcolor(line):
    program = Path(sys.executable).with_name("cgcolor")
    words = [word.replace("INPUTS", str(INPUTS)) for word in line.split()]
    environment = os.environ | {"XDG_STATE_HOME": str(folder)}
    ended = subprocess.run([program, *words], cwd=folder, env=environment, capture_output=True)
    assert ended.returncode == 0, (line, ended.stderr)
    return ended.stdout.decode()


READING = "--format --complement --items --groups --ends --sheet --header --where"
RULES = "--allowed --forbidden --slots --capacity --sizes --problem"
SEARCH = (
    "--method --goal --colors --time-limit --max-iterations --columns --initial --tolerance "
    "--seed --threads --explain --record-proof --balance --spread"
)
OUTPUT = "--json --report --coloring --certificate"
FLAGS = {
    "solve": f"{READING} {RULES} {SEARCH} {OUTPUT} --start --no-history",
    "resume": f"{SEARCH} {OUTPUT}",
    "batch": f"{READING} {RULES} {SEARCH} --out --sweep --jobs --scheduler --colorings "
    "--coloring-format --certificates --report --json",
    "inspect": f"{READING} --json",
    "verify": f"{READING} {RULES} --export-sat",
    "list": "--json",
    "fetch": "",
    "paper": "--json --report",
    "sessions": "--last",
    "report": "--out",
    "completion": "",
}
for command, flags in FLAGS.items():
    assert set(flags.split()) <= set(cgcolor(f"{command} --help").split()), command

table = "INPUTS/enrollments.csv --items Course --groups Student --header 1 --where all"
ruled = f"{table} --slots INPUTS/slots.txt --allowed INPUTS/fixed.csv --capacity 9"
seen = json.loads(cgcolor(f"inspect {table} --json"))
assert set(seen) >= {"schema", "instance", "format", "vertices", "edges", "warnings", "reading"}
cgcolor(f"solve {ruled} --method fast --threads 1 --coloring out.csv --report out.md")
printed = json.loads(cgcolor("resume --goal exact --json --certificate out.json"))
assert (printed["status"], printed["upper_bound"]) == ("optimal", 3)
cgcolor(f"verify {ruled} out.json")
cgcolor(f"verify {ruled} out.csv")
scratch.cleanup()
