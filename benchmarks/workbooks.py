"""How fast a large workbook is read: python -m benchmarks.workbooks"""

from __future__ import annotations

import datetime
import random
import tempfile
from pathlib import Path

import xlsxwriter

from benchmarks.output import heading, row
from benchmarks.reading import reader, seconds
from benchmarks.runs import unit
from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables.opening import open_tables

STUDENTS, COURSES, COURSES_A_STUDENT = 5400, 400, 5
COLUMNS = [
    "Student ID",
    "Name",
    "Program",
    "Year",
    "Email",
    "Course",
    "Title",
    "Credits",
    "Term",
    "Campus",
    "Lecturer",
    "Fee",
    "Mode",
    "Level",
    "Department",
    "Enrolled",
]


def write_enrollments(path: Path) -> None:
    """A registrar's export, whose students' numbers are padded with zeros by their format."""
    rng, book = random.Random(1), xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"})
    sheet, padded, line = book.add_worksheet(), book.add_format({"num_format": "000000"}), 0
    sheet.write_row(line, 0, COLUMNS)
    for s in range(STUDENTS):
        student = [f"Name {s}", f"Program {s % 30}", 1 + s % 4, f"s{s}@example.org"]
        for c in rng.sample(range(COURSES), COURSES_A_STUDENT):
            course = [f"C{c:03}", f"Title {c}", 3 + c % 3, "Fall", "Main", f"Lecturer {c % 90}"]
            day = datetime.date(2025, 8, rng.randint(1, 28))
            details = [100.5 + c % 7, "FT", "UG", f"D{c % 12}", day]
            sheet.write(line := line + 1, 0, s, padded)
            sheet.write_row(line, 1, [*student, *course, *details])
    book.close()


def main() -> None:
    yardstick = unit()
    title = f"A workbook of {STUDENTS * COURSES_A_STUDENT:,} rows and {len(COLUMNS)} columns"
    heading(title, "From the file to", "Seconds", "Yardsticks")
    with tempfile.TemporaryDirectory() as folder:
        write_enrollments(path := Path(folder, "enrollments.xlsx"))
        for what, action in (
            ("Its cells", lambda: open_tables(Source.from_path(str(path)))),
            ("Its graph", reader(path)),
        ):
            taken = seconds(action, 3)
            row(what, taken, taken / yardstick)


if __name__ == "__main__":
    main()
