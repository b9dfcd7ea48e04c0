"""The slots' table, the table of exams that sit together, and head counts."""

import itertools
import pickle
import random

import openpyxl
import pytest

from cgcolor.data import InputError, Rules, load, resolve_one, write_coloring
from cgcolor.data.colorings import read_coloring
from cgcolor.data.head_counts import clashes_of, day_counts
from cgcolor.data.rule_tables import read_rules
from tests.solver.test_arranging import enrolled

ENROLLMENTS = """student,exam
Ada,Algebra
Ada,Botany
=Ben,Algebra
=Ben,Botany
=Ben,Chemistry
Cleo,Drawing
Dev,Old Latin
"""


@pytest.fixture
def exams(tmp_path):
    (tmp_path / "enrollments.csv").write_text(ENROLLMENTS)
    return load(resolve_one(str(tmp_path / "enrollments.csv")))


@pytest.fixture
def ruled(exams, tmp_path):
    def read(capacity=None, **tables):
        for name, text in tables.items():
            (tmp_path / f"{name}.csv").write_text(text)
        paths = {name: str(tmp_path / f"{name}.csv") for name in tables}
        return read_rules(exams, capacity=capacity, **paths)

    return read


@pytest.mark.parametrize(
    ("text", "names", "seats", "days"),
    [
        ("Slot,Seats\nMon AM,120\nMon PM,80\n", ["Mon AM", "Mon PM"], [120, 80], []),
        ("Slot, Seats\nMon AM, 120\nMon PM, 80\n", ["Mon AM", "Mon PM"], [120, 80], []),
        (
            "Exams 2026\nseats;day;slot\n1 200;Mon;A\n;mon;B\n0;Tue;C\n",
            "ABC",
            [1200, 1200, 0],
            "MMT",
        ),
        ("slot,seats,day\n1,9,Mon\n2,8,\n3,7,Tue\n", "123", [9, 8, 7], "MMT"),
        ("Day,Time,Seats\nMon,AM,5\nMon,PM,6\n", ["Mon AM", "Mon PM"], [5, 6], "MM"),
        ("Slot,Room,Capacity\nA,Hall,5\nB,Gym,6\n", "AB", [5, 6], []),
        ("slot,day\nMon AM,Mon\nMon PM,Mon\n", ["Mon AM", "Mon PM"], [None] * 2, "MM"),
        ("slot,day\n1,Mon\n2,Mon\n", "12", [None] * 2, "MM"),
        ("Day,Slot\nMon,AM\nMon,PM\nTue,AM\n", ["Mon AM", "Mon PM", "Tue AM"], [None] * 3, "MMT"),
        ("Mon,AM\nMon,PM\n", ["Mon AM", "Mon PM"], [None] * 2, []),
        ("Monday, 9:00\nMonday, 14:00\n", ["Monday, 9:00", "Monday, 14:00"], [None] * 2, []),
    ],
)
def test_a_table_of_slots(ruled, text, names, seats, days):
    rules = ruled(slots=text).rules
    assert list(rules.slots) == list(names)
    assert [rules.room(color + 1) for color in range(len(names))] == seats
    assert list(rules.days) == [{"M": "Mon", "T": "Tue"}[day] for day in days]
    assert Rules.from_json(rules.to_json()) == pickle.loads(pickle.dumps(rules)) == rules


def test_the_capacity_caps_every_slot_and_fills_the_gaps(ruled):
    table = "slot,seats\nA,10\nB,\nC,30\n"
    for capacity, seats in {
        None: [10, 30, 30, 30],
        20: [10, 20, 20, 20],
        50: [10, 50, 30, 50],
    }.items():
        assert list(map(ruled(capacity, slots=table).rules.room, [1, 2, 3, 4])) == seats


def test_a_rule_may_name_a_slot_by_its_own_cell(ruled):
    rules = ruled(slots="slot,day\nS1,Mon\nS2,Mon\n", allowed="Algebra,S2\nBotany,S1 Mon\n").rules
    assert rules.slots == ("S1 Mon", "S2 Mon")
    assert rules.allowed == {"Algebra": {2}, "Botany": {1}}


@pytest.mark.parametrize(
    ("option", "text", "line", "cause"),
    [
        ("slots", "slot,seats\nA,10\nB,many\n", 3, 'not "many"'),
        ("slots", "slot,seats\nA,-1\n", 2, "whole number"),
        ("slots", "slot,seats\nA,1\nA,2\n", 3, "also the slot on line 2"),
        ("slots", "slot,seats\nA,1\n,2\n", 3, "names no slot"),
        ("slots", "slot,seats\nA,0\n", 2, "no slot has a seat"),
        ("slots", "Slot Seats\nA 10\n", 1, "a column for the slots"),
        ("together", "Algebra,Drawing\nBotany,Drawign\n", 2, 'the nearest is "Drawing"'),
        ("together", "Algebar,Drawign\n", 1, 'the nearest is "Algebra"'),
        ("together", "Algebra,Drawing\nBotany\n", 2, 'only "Botany"'),
    ],
)
def test_a_bad_table_is_told_by_file_line_and_cause(ruled, option, text, line, cause):
    with pytest.raises(InputError, match=f"{option}.csv, line {line}: .*{cause}"):
        ruled(**{option: text})


@pytest.mark.parametrize(
    ("tables", "warning"),
    [
        ({"slots": "Mon AM,120\nMon PM,80\n"}, "add the header"),
        ({"slots": "slot,seats,day\nA,5,Mon\nB,5,Tue\nC,5,Mon\n"}, '"Mon" comes back'),
        ({"together": "Algebra,Drawing\nDrawing,Botany\n"}, "line 2: it cannot be kept, since"),
        ({"together": "Algebra,Drawing\n", "capacity": 2}, "take 3 seats"),
        ({"together": "Algebra,Drawing\n", "allowed": "Algebra,1\nDrawing,2\n"}, "in common"),
    ],
)
def test_what_is_in_doubt_or_cannot_be_is_warned_of(ruled, tables, warning):
    assert warning in ruled(**tables).warnings[-1]


@pytest.mark.parametrize(
    "text",
    [
        "Algebra,Drawing,Old Latin\n",
        "Exam,Together with\nalgebra,Drawing\nOld Latin,Drawing\n",
        "Algebra;Drawing;Old Latin\n",
        'Algebra,"Drawing; Old Latin"\n',
    ],
)
def test_rows_that_overlap_make_one_group(ruled, exams, text):
    graph = ruled(together=text)
    assert list(map(set, graph.rules.together)) == [{"Algebra", "Drawing", "Old Latin"}]
    assert graph.fingerprint() == ruled(together="Old Latin,Algebra,Drawing\n").fingerprint()
    assert graph.fingerprint() != ruled(together="Algebra,Drawing\n").fingerprint()


def test_head_counts_are_those_of_a_count_by_hand():
    draw, days = random.Random(1), ["a", "a", "a", "b", "b"]
    students = [draw.sample(range(12), draw.randint(1, 4)) for _ in range(60)]
    graph, colors = enrolled(12, students), [draw.randint(1, 7) for _ in range(12)]
    day = dict(enumerate([*days, "c", "d"], 1))
    pairs = [list(itertools.combinations([colors[v] for v in own], 2)) for own in students]
    same = [[(a, b) for a, b in own if day[a] == day[b]] for own in pairs]
    in_a_row = sum(any(abs(a - b) == 1 for a, b in own) for own in same)
    assert day_counts(graph, days, colors) == (sum(map(len, same)), sum(map(bool, same)), in_a_row)
    cost = sum(a == b for own in pairs for a, b in own)
    assert sum(clash.weight for clash in clashes_of(graph, colors)) == cost > 0


def test_the_workbook_lists_the_students_with_a_clash(exams, tmp_path):
    write_coloring(tmp_path / "out.xlsx", exams, [1, 1, 1, 2, 2])
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert list(book["Clashes"].values)[1:] == [
        ("Ada", 1, "Algebra; Botany"),
        ("=Ben", 1, "Algebra; Botany; Chemistry"),
    ]
    assert book["Clashes"]["A3"].data_type == "s"
    assert list(book["Clashing pairs"].values)[1] == (1, "Algebra", "Botany", 2)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json", ".sol", ".graphml", ".dot"])
def test_a_file_with_clashes_says_so_and_reads_back(exams, tmp_path, suffix):
    path = tmp_path / f"out{suffix}"
    for colors, has_clashes in (([1, 1, 1, 2, 2], True), ([1, 2, 3, 1, 1], False)):
        write_coloring(path, exams, colors)
        assert read_coloring(str(path), exams) == colors
        said = (
            str(openpyxl.load_workbook(path).sheetnames) if suffix == ".xlsx" else path.read_text()
        )
        assert ("clashes" in said.lower()) == has_clashes
