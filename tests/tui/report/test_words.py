from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cgcolor.solver import Params
from cgcolor.solver.events import Search
from cgcolor.solver.result import Fractional
from cgcolor.solver.storage import records
from cgcolor.solver.storage.run import Run
from cgcolor.tui.report import verdict
from cgcolor.tui.report.text import down, duration, to_ascii, up, wants_ascii
from tests.tui.made_up import five_cycle_records, five_cycle_run


@settings(derandomize=True, database=None, deadline=None)
@given(st.floats(0, 1e6))
def test_bounds_round_outward_by_less_than_the_last_place(value):
    lower, upper = Fraction(down(value)), Fraction(up(value))
    assert float(lower) <= value <= float(upper)
    assert upper - lower <= Fraction(1, 10_000)


@pytest.mark.parametrize(
    ("lower", "upper", "shown"),
    [
        (13.371822, 13.371826, "13.3718 ≤ χ_f ≤ 13.3719"),
        (8.9999999999, 9.0000000001, "χ_f ≈ 9"),
        (8.99995, 9.00005, "8.9999 ≤ χ_f ≤ 9.0001"),
        (10.0, 10.0, "χ_f = 10"),
        (2.9, 2.9, "χ_f = 2.9"),
        (0.0, 0.0, "χ_f = 0"),
    ],
)
def test_the_fractional_bracket(lower, upper, shown):
    run = Run(1)
    run.fractional = Fractional(lower, upper, converged=True)
    assert verdict.fractional_bracket(run) == shown


def test_an_unfinished_run_claims_its_bounds_and_not_its_rmp_value():
    run = Run.from_records(1, five_cycle_records()[:-1])
    assert verdict.bracket(run) == "2 ≤ χ ≤ 3"
    assert (
        verdict.verdict(run) == "Proved so far: the graph needs at least 2 colors, and 3 will do."
    )


def test_a_failure_gives_its_cause_and_keeps_its_bounds():
    run = Run.from_records(1, [*five_cycle_records()[:-1], records.failed("out of memory")])
    assert verdict.verdict(run).startswith(
        "Failed: out of memory. Proved: the graph needs at least"
    )
    assert verdict.state(run).plain == "failed"


@pytest.mark.parametrize(
    ("colors", "answer"), [(3, "Yes, 3 colors are enough."), (1, "No, 1 color is not enough.")]
)
def test_the_question_is_answered_first(colors, answer):
    run = five_cycle_run(params=Params(colors=colors), stop_reason="decided")
    assert verdict.verdict(run).startswith(f"{answer} Optimal")


def test_each_bound_names_its_method():
    assert verdict.sources(five_cycle_run()) == "χ ≥ 3 by LP duals · χ ≤ 3 by DSATUR"
    assert verdict.narrowing(five_cycle_run()) == ["2–3", "3"]


def test_a_search_with_an_outlook_is_not_hidden_by_one_that_reports_later():
    run = five_cycle_run()
    left = {"SAT in parts": 900.0, "list search": 80.0, "SAT": None, "local search": None}
    run.searches = {name: Search(1, name, 2, 9, None, seconds) for name, seconds in left.items()}
    order = [search.method for search in verdict.searches(run)]
    assert order == ["SAT", "local search", "SAT in parts", "list search"]


def test_work_left_shows_only_with_an_estimate():
    assert "left" not in verdict.search_progress(Search(1, "SAT", 5, 900, None))
    assert verdict.search_progress(Search(1, "list search", 14, 9, 0.25)).endswith("about 75% left")


@pytest.mark.parametrize(
    ("seconds", "shown"),
    [(0.004, "0.00 s"), (9.999, "10.0 s"), (119.6, "2 min 00 s"), (3660, "1 h 01 min")],
)
def test_durations(seconds, shown):
    assert duration(seconds) == shown


def test_ascii_keeps_the_meaning_of_a_bracket():
    assert to_ascii("14 ≤ χ ≤ 15 ╭─é") == "14 <= chi <= 15 +-e"


@pytest.mark.parametrize(
    ("environ", "wanted"),
    [
        ({}, False),
        ({"LANG": "en_US.utf8"}, False),
        ({"LANG": "de_DE.ISO-8859-1"}, True),
        ({"LANG": "en_US.UTF-8", "LC_ALL": "C"}, True),
        ({"LC_ALL": "C", "CGCOLOR_ASCII": "0"}, False),
    ],
)
def test_the_locale_decides_on_ascii(environ, wanted):
    assert wants_ascii(environ) == wanted
