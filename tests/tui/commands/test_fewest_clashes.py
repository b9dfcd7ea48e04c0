"""Too few slots, in the commands."""

import csv
import json
from pathlib import Path

import pytest

from cgcolor.solver.storage.history import list_sessions
from tests.tui.commands.support import FAST

# Four exams that all clash. Algebra and Botany share one student, and any others two.
PAIRS = ["Algebra Botany", *2 * ["Algebra Chem", "Algebra Drama", "Botany Chem", "Botany Drama"]]
PAIRS += 2 * ["Chem Drama"]
SOLVE = ("solve", "exams.csv", "--slots", "slots.csv", *FAST)


@pytest.fixture(autouse=True)
def tables(tmp_path):
    rows = [f"s{number},{exam}" for number, pair in enumerate(PAIRS) for exam in pair.split()]
    (tmp_path / "exams.csv").write_text("\n".join(["student,exam", *rows]))
    (tmp_path / "slots.csv").write_text("Slot,Seats,Day\nAM,10,Mon\nPM,12,Mon\nLate,6,Tue\n")


def said(ended):
    return " ".join(ended.out.split())


def test_the_headline_counts_the_slots_and_offers_the_way_on(cgcolor):
    first = said(cgcolor(*SOLVE, "--explain"))
    assert "4 slots are needed, and 3 are named" in first and "--fewest-clashes" in first
    assert "Optimal" not in first and "slot: • Algebra and Botany share 1 student." in first
    second = said(cgcolor("resume", "--fewest-clashes", "--coloring", "out.csv"))
    assert "In 3 slots, 1 student has a clash" in second and "best possible" in second
    checked = cgcolor("verify", "exams.csv", "out.csv", "--slots", "slots.csv")
    assert checked.status == 1 and "They share 1 student. In all, 1 student" in said(checked)


def test_the_json_keeps_the_proper_coloring_apart_from_the_one_with_clashes(cgcolor):
    result = cgcolor(*SOLVE, "--fewest-clashes", "--spread", "--json").json
    found = result["clashes"]
    assert len(set(result["coloring"].values())) == result["upper_bound"] == 4
    assert (found["cost"], found["lower"], found["pairs"]) == (1, 1, [["Algebra", "Botany", 1]])
    # The two that clash need 10 seats, so they sit on Monday, with one more exam.
    assert (result["same_day"], result["back_to_back_students"]) == (5, 4)


def test_a_stored_bound_on_the_clashes_counts_only_if_it_is_whole(cgcolor):
    cgcolor("solve", "queen-5x5", "--colors", "4", "--fewest-clashes", *FAST)
    journal = list_sessions()[0].paths.journal(1)
    records = [json.loads(line) for line in journal.read_text().splitlines()]
    for record in records:
        if record["type"] == "Clashing":
            record |= {"colors": [1] * 25, "lower": 13}
    journal.write_text("".join(json.dumps(record) + "\n" for record in records))
    for colors, cost in (("4", 12), ("3", 29), ("5", 0)):
        found = cgcolor("resume", "--colors", colors, "--json").json["clashes"]
        assert found["cost"] == found["lower"] == cost


def test_what_cannot_be_asked_or_kept_is_said(cgcolor):
    cgcolor("solve", "exams.csv", "--fewest-clashes").assert_error(2, "--colors K")
    ended = cgcolor(*SOLVE, "--fewest-clashes", "--capacity", "7")
    assert "22 seats are needed, and these slots have 20" in said(ended)
    Path("together.csv").write_text("exam,with\nChem,Drama\n")
    ended = cgcolor(*SOLVE, "--together", "together.csv")
    assert "infeasible" in ended.out and "together.csv, line 2" in ended.err


def test_a_batch_sweeps_the_number_of_slots(cgcolor):
    sweep = ("--fewest-clashes", "--sweep", "colors=1,3,4", "--jobs", "1", "--out", "study")
    assert cgcolor("batch", "exams.csv", "--method", "fast", *sweep).status == 0
    with open("study/results.csv") as file:
        costs = {
            row["colors"]: (row["clash_cost"], row["clash_lower"]) for row in csv.DictReader(file)
        }
    assert costs == {"1": ("11", "11"), "3": ("1", "1"), "4": ("0", "0")}
