"""The named rules that rank the readings of a table. `cgcolor inspect --why` prints them.

A rule is a yes-or-no test on the facts of `evidence`, and speaks for or against a reading with one
of a few strengths. A reading's points are the sum over the rules that hold. Headings and cells each
give evidence, and neither decides alone.
"""
# ruff: noqa: E501  (a rule a line)
# mypy: disable-error-code="has-type"
# fmt: off

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from cgcolor.data.formats.tables.candidates import Candidates
from cgcolor.data.formats.tables.evidence import TELLING_ROWS, Edges, Matrix, Memberships, SideFacts
from cgcolor.data.formats.tables.headings import Role
from cgcolor.data.formats.tables.plan import Form, Plan

HINT, SOME, STRONG, DECISIVE = 1.0, 2.5, 4.0, 7.0  # a point is about a factor of three
CERTAIN = 30.0  # more than all other rules can add up to


class Finding(NamedTuple):
    """A rule that holds for a reading."""

    points: float
    rule: str


def findings(rules: Iterable[tuple[float, str, Callable[[Any], object]]], facts: object, about: str = "") -> list[Finding]:
    """The rules that hold for these facts. `about` names the side that they are about."""
    return [Finding(points, about + name) for points, name, holds in rules if holds(facts)]


def of_plan(found: Candidates, plan: Plan, format: str | None, is_one_side_stated: bool) -> list[Finding]:
    """The rules that hold for a plan, and for each of its two sides."""
    if plan.is_memberships:
        facts: Edges | Memberships = Memberships(found, plan, bool(format) or is_one_side_stated)
        held = findings(MEMBERSHIPS, facts) + [Finding(STRONG, "the options name one side")] * is_one_side_stated
        return held + findings(EACH_SIDE, facts.sides[0], "students: ") + findings(EACH_SIDE, facts.sides[1], "exams: ")
    facts = Edges(found, plan, format == "edges")
    return findings(EDGES, facts) + findings(EACH_END, facts.sides[0], "first end: ") + findings(EACH_END, facts.sides[1], "second end: ")


MATRIX: tuple[tuple[float, str, Callable[[Matrix], object]], ...] = (
    (CERTAIN, "its entries are marks, symmetric, or named alike above and beside", lambda m: m.is_convincing),
    (SOME, "it is square", lambda m: m.is_square),
)

EDGES: tuple[tuple[float, str, Callable[[Edges], object]], ...] = (
    (-CERTAIN, "it finds no pair, or takes marks for labels", lambda e: not e.pairs or e.plan.columns < set(e.sample.grid)),
    (DECISIVE, "the headings name two ends", lambda e: e.is_named),
    (STRONG, "a heading names neighbors", lambda e: e.names_neighbors and not e.is_named),
    (3 * DECISIVE, "the extension says adjacency lists, and each vertex has one row", lambda e: e.hint == "adjacency" and e.is_spread and e.has_row_each),
    (SOME, "the same names occur at both ends", lambda e: e.shared >= 0.1 and not e.are_numbers),
    (HINT, "the same numbers occur at both ends", lambda e: e.shared >= 0.1 and e.are_numbers),
    (HINT, "many labels occur at both ends", lambda e: e.shared >= 0.4),
    (HINT, "both ends look alike", lambda e: e.look_alike),
    (-SOME, "the two ends look different", lambda e: e.is_two_sided and all(e.patterns) and not e.look_alike),
    (-STRONG, "many pairs, and no label at both ends", lambda e: e.is_two_sided and e.is_dense),
    (-SOME, "headed columns with no label in common", lambda e: e.is_two_sided and e.sample.is_headed and not e.is_dense),
    (-SOME, "no list names a row", lambda e: e.is_two_sided and not e.is_single),
    (-DECISIVE, "the ends are two numberings of unequal length", lambda e: e.are_two_numberings),
    (STRONG, "each edge is listed both ways", lambda e: e.is_mutual and e.is_single),
    (DECISIVE, "neighbors list each other", lambda e: e.is_mutual and not e.is_single),
    (STRONG, "row i is vertex i, which no list contradicts", lambda e: e.by_rows and e.is_mutual),
    (STRONG, "every neighbor has a row of its own", lambda e: e.is_closed),
    (-STRONG, "many edges would be loops", lambda e: e.has_choice and not e.is_mutual and e.loops > len(e.pairs) / 3),
    (HINT, "the ends come first", lambda e: e.comes_first),
    (SOME, "no heading points elsewhere", lambda e: e.comes_first and not (e.has_choice and e.sample.is_headed)),
    (-HINT, "no heading picks these numbers from the others", lambda e: e.are_numbers and len(e.sample.columns) > 4 and e.sample.is_headed and e.is_single and not (e.is_named or e.names_neighbors or e.is_mutual)),
    (SOME, "the table is bare numbers", lambda e: e.comes_first and e.is_bare and not e.is_spread),
    (-STRONG, "the first end only numbers the rows", lambda e: e.numbers_rows),
    (-DECISIVE, "both ends are lists", lambda e: e.plan.first.separator and e.plan.second.separator),
    (-SOME, "neighbors are spread over columns", lambda e: e.is_spread),
    (-STRONG, "a vertex has several rows of neighbors", lambda e: e.is_spread and not e.has_row_each),
    (-STRONG, "bare rows could be memberships as well", lambda e: e.is_spread and not e.sample.is_headed),
    (-2 * STRONG, "a column with more of its labels is left over", lambda e: not e.is_stated and e.leaves_labels(e.plan.second)),
    (-SOME, "other columns tell apart what these merge", lambda e: e.has_finer_ends),
)

EACH_END: tuple[tuple[float, str, Callable[[SideFacts], object]], ...] = (
    (-DECISIVE, "it holds dates or fractions", lambda s: s.has_choice and s.first.is_quantity),
    (-SOME, "it is headed as a detail", lambda s: s.has_choice and s.first.role is Role.DETAIL),
    (-STRONG, "its cells may be no lists", lambda s: s.is_unsure_list),
)

MEMBERSHIPS: tuple[tuple[float, str, Callable[[Memberships], object]], ...] = (
    (-CERTAIN, "it finds no pair", lambda m: not m.pairs),
    (STRONG, "the extension says memberships", lambda m: m.hint == "toronto"),
    (2 * DECISIVE, "the extension says a student a row, and all are exams", lambda m: m.hint == "toronto" and m.is_whole_rows and m.is_one_kind),
    (2 * DECISIVE, "uneven rows of numbers such as 0012", lambda m: m.is_toronto),
    (DECISIVE, "far more uneven rows than labels", lambda m: m.has_many_groups),
    (DECISIVE, "uneven rows of labels that the file declares", lambda m: m.is_declared),
    (-DECISIVE, "the first column is unlike the rest", lambda m: m.is_whole_rows and not m.is_one_kind),
    (-DECISIVE, "no student takes two exams", lambda m: m.relation.is_function),
    (-HINT, "no exam has two students", lambda m: len(m.seconds) == len(m.pairs) < TELLING_ROWS),
    (-STRONG, "in many rows, no exam has two students", lambda m: len(m.seconds) == len(m.pairs) >= TELLING_ROWS),
    (-HINT, "some pairs repeat", lambda m: m.relation.repeats > 0.05),
    (-STRONG, "many pairs repeat", lambda m: m.relation.repeats > 0.25),
    (-DECISIVE, "the same names are students and exams", lambda m: m.shared >= 0.2 and not m.are_numbers),
    (-HINT, "the same numbers are students and exams", lambda m: m.shared >= 0.2 and m.are_numbers),
    (-DECISIVE, "a column with more of its labels is left over", lambda m: m.leaves_labels(m.listing)),
    (STRONG, "it reads the marks as a grid", lambda m: m.uses_marks and m.plan.layout == "grid"),
    (-DECISIVE, "it takes marks for labels", lambda m: m.uses_marks and m.plan.layout != "grid"),
    (HINT, "a tall grid has the exams above", lambda m: m.is_tall_grid),
    (STRONG, "each column is a class list", lambda m: m.plan.is_rosters and m.are_rosters),
    (-DECISIVE, "the columns are no class lists", lambda m: m.plan.is_rosters and not m.are_rosters),
    (-STRONG, "a column that may name the students is left over", lambda m: m.leaves_names),
    (STRONG, "a list for each label, and only the exams look like courses", lambda m: m.is_keyed and m.sides[1].label_fit > 0 <= m.sides[0].label_fit),
    (STRONG, "a list for each of many students, of far fewer exams", lambda m: m.is_keyed and m.plan.first.is_single and len(m.firsts) >= 30 and m.students_per_exam >= 3),
    (HINT, "there are more students than exams", lambda m: m.students_per_exam >= 1.25),
    (-HINT, "there are more exams than students", lambda m: 0.3 < m.students_per_exam <= 0.8),
    (-SOME, "there are far more exams than students", lambda m: m.students_per_exam <= 0.3),
    (HINT, "by custom, students are at the left", lambda m: m.is_customary),
    (2 * HINT, "by custom, and no column is left over", lambda m: m.is_customary and m.is_whole),
)

EACH_SIDE: tuple[tuple[float, str, Callable[[SideFacts], object]], ...] = (
    (STRONG, "the heading says so", lambda s: s.heading_fit == 3),
    (2 * HINT, "the heading suggests it", lambda s: s.heading_fit == 2),
    (HINT, "the heading allows it", lambda s: s.heading_fit == 1),
    (-HINT, "the heading suggests the other side", lambda s: s.heading_fit == -1),
    (-SOME, "the heading names staff", lambda s: s.heading_fit == -2),
    (-STRONG, "the heading names something else", lambda s: s.heading_fit == -3),
    (HINT / 2, "the heading names an id", lambda s: s.is_id),
    (-SOME, "its two columns are no usual key", lambda s: s.is_odd_key),
    (1.5 * HINT, "the labels look the part", lambda s: s.label_fit > 0),
    (-1.5 * HINT, "the labels look like the other side", lambda s: s.label_fit < 0),
    (-DECISIVE, "it holds dates or fractions", lambda s: s.columns and s.first.is_quantity),
    (-STRONG, "its cells may be no lists", lambda s: s.is_unsure_list),
    (-STRONG, "it holds only marks", lambda s: s.columns and s.side.is_single and s.has_choice and s.first.is_marks),
    (-STRONG, "a part of its key belongs to the student", lambda s: s.side.form is Form.KEY and s.follows_student(s.side)),
    (-SOME, "another column tells its labels apart better", lambda s: any(map(s.is_outranked_by, s.rivals))),
    (-SOME, "one label has several names", lambda s: any(map(s.is_split_by, s.rivals))),
    (HINT, "its columns form one list", lambda s: s.is_spread and s.is_run),
    (-STRONG, "its columns do not belong together", lambda s: s.is_spread and not s.is_run),
    (-STRONG, "its columns hold different kinds of label", lambda s: s.is_spread and s.has_unlike_columns),
    (-SOME, "its headings are labels themselves", lambda s: s.is_spread and s.has_labels_above),
    (SOME, "grades are scattered below the headings", lambda s: s.is_unmarked_grid and s.are_entries),
    (-DECISIVE, "its headings are no labels", lambda s: s.is_unmarked_grid and not (s.are_entries or s.has_labels_above)),
)
