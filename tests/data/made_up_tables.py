"""Known graphs and enrollments, written as tables in every layout that people use."""

import itertools
import string
from typing import NamedTuple

import networkx as nx

from tests.data.writing import rows_as_text

# For a student's id and name, and an exam's code and title. The reader knows none of the last four.
HEADINGS = [
    ("Student ID", "Student Name", "Course Code", "Course Title"),
    ("student", "name", "exam", "title"),
    ("Roll No", "Name", "Subject", "Subject Name"),
    ("CandidateNo", "Surname", "PaperCode", "PaperTitle"),
    ("STU_ID", "FULL_NAME", "MOD_CODE", "MOD_NAME"),
    ("ID", "Name", "Module", "Description"),
    ("Matrikelnummer", "Nachname", "Prüfung", "Bezeichnung"),
    ("N° étudiant", "Nom", "Code UE", "Intitulé"),
    ("Alumno", "Nombre", "Asignatura", "Descripción"),
    ("Öğrenci No", "Adı", "Ders Kodu", "Ders Adı"),
    ("Студент", "ФИО", "Дисциплина", "Название"),
    ("学号", "姓名", "课程代码", "课程名称"),
    ("رقم الطالب", "الاسم", "رمز المقرر", "اسم المقرر"),
    ("Ikasle", "Izena", "Azterketa", "Izenburua"),
    ("Myfyriwr", "Enw", "Arholiad", "Teitl"),
    ("მოსწავლე", "სახელი", "გამოცდა", "სათაური"),
    ("F1", "F2", "F3", "F4"),
]
END_HEADINGS = [
    *(("source", "target"), ("From", "To"), ("Exam 1", "Exam 2"), ("src_FID", "nbr_FID")),
    *(("county", "neighbor"), ("u", "v"), ("von", "nach"), ("origen", "destino"), ("起点", "终点")),
    *(("Region", "Borders"), ("Hasiera", "Amaiera"), ("Dechrau", "Diwedd")),
]
FIRST_NAMES = [
    "Ada",
    "Ben",
    "Cleo",
    "Dev",
    "Eli",
    "Fay",
    "Gus",
    "Hal",
    "Ivy",
    "Jo",
    "Kai",
    "Lea",
    "Max",
    "Noor",
    "Omar",
    "Pia",
    "Raj",
    "Sam",
]
LAST_NAMES = [
    "Pike",
    "Reed",
    "Moss",
    "Lund",
    "Diaz",
    "Wu",
    "Khan",
    "Roth",
    "Sato",
    "Okoye",
    "Berg",
    "Costa",
]
SUBJECTS = [
    *[
        "Algebra",
        "Biology",
        "Chemistry",
        "Drawing",
        "Economics",
        "Latin",
        "Writing",
        "Physics",
        "History",
        "Music",
        "Law",
    ],
    *("Art History", "Linear Algebra", "Data Science", "Project", "Ethics, Politics and Law"),
]
PLACES = [
    *[
        "Alder",
        "Birch",
        "Cedar",
        "Elm",
        "Fir",
        "Hazel",
        "Larch",
        "Maple",
        "Oak",
        "Pine",
        "Rowan",
        "Spruce",
        "Teak",
        "Willow",
        "Yew",
    ],
    *("North Ridge", "South Ridge", "New Haven", "St. Mary", "Lake of the Woods", "Île Verte"),
]


class Case(NamedTuple):
    layout: str
    data: bytes
    graph: nx.Graph
    aliases: dict  # other names that the table gives the vertices


def random_case(rng):
    write = rng.choice(MEMBERSHIP_LAYOUTS + EDGE_LAYOUTS)
    known = Enrollments(rng) if write in MEMBERSHIP_LAYOUTS else Map(rng)
    header, rows = write(known, rng)
    if header and rng.random() < 0.15:
        header = [name.upper() for name in header]
    title = [["Export of 4 May"], []] if header and rng.random() < 0.15 else []
    width = max(map(len, [header or [], *rows])) * (rng.random() < 0.5)
    lines = [
        [*row, *[""] * (width - len(row))] for row in (*title, *[header] * bool(header), *rows)
    ]
    return Case(
        write.__name__, rows_as_text(lines, rng.choice(",,;\t|")), known.graph, known.aliases
    )


class Enrollments:
    def __init__(self, rng):
        count = rng.randint(5, len(SUBJECTS))
        titles = rng.sample(SUBJECTS, count)
        departments = ("MATH", "BIO", "CS", "HIST")
        codes = [f"{d} {n}" for d in departments for n in (101, 102, 201, 305)]
        style = rng.choice(["codes", "codes", "joined", "titles", "numbers"])
        self.exams = {
            "codes": rng.sample(codes, count),
            "joined": [code.replace(" ", "") for code in rng.sample(codes, count)],
            "titles": titles,
            "numbers": [str(number) for number in rng.sample(range(100, 999), count)],
        }[style]
        self.has_two_parts = style == "codes"
        self.titles = {} if style == "titles" else dict(zip(self.exams, titles, strict=True))
        self.aliases = {title: exam for exam, title in self.titles.items()}
        size = rng.randint(count + 3, 4 * count)
        form = rng.choice(["S{:03}", "2026{:04}", "{}", "u{}@example.org", "", "A-{:02}"])
        people = rng.sample(list(itertools.product(FIRST_NAMES, LAST_NAMES)), size)
        spelling = rng.choice(["{} {}", "{1}, {0}"])
        ids = [form.format(k + 1) or spelling.format(*each) for k, each in enumerate(people)]
        self.names = {s: each[0] for s, each in zip(ids, people, strict=True)} if form else {}
        self.takes = {student: rng.sample(self.exams, rng.randint(1, 4)) for student in ids}
        self.takes[ids[0]] = rng.sample(self.exams, 3)
        self.exams = [exam for exam in self.exams if self.students_of(exam)]
        self.graph = nx.empty_graph(self.exams)
        for exams in self.takes.values():
            self.graph.add_edges_from(itertools.combinations(exams, 2))
        self.student, self.name, self.exam, self.title = rng.choice(HEADINGS)

    def students_of(self, exam):
        return [student for student, exams in self.takes.items() if exam in exams]

    def about_students(self, rng):
        return some(
            rng,
            (self.name, self.names),
            (
                rng.choice(["Programme", "Cwrs gradd"]),
                drawn(rng, self.takes, ["BSc", "BA", "MEng"]),
            ),
            (rng.choice(["Year", "Urtea"]), drawn(rng, self.takes, "1234")),
            ("Advisor", drawn(rng, self.takes, [f"Dr {name}" for name in LAST_NAMES[:5]])),
        )

    def about_exams(self, rng):
        return some(
            rng,
            (self.title, self.titles),
            (rng.choice(["Room", "Gela"]), drawn(rng, self.exams, ["R1", "R2", "R3", "Hall"])),
            (rng.choice(["Credits", "Kred."]), drawn(rng, self.exams, ["5", "10", "7.5"])),
            ("Exam date", drawn(rng, self.exams, [f"2026-06-{day:02}" for day in range(1, 9)])),
            ("Lecturer", drawn(rng, self.exams, LAST_NAMES)),
        )


def drawn(rng, keys, values):
    return {key: rng.choice(values) for key in keys}


def some(rng, *columns):
    return [column for column in columns if column[1] and rng.random() < 0.35]


def shuffled(rng, blocks, has_header=True):
    """A block is some adjacent columns: their headings, and their cells for each row."""
    blocks = rng.sample(blocks, len(blocks)) if has_header and rng.random() < 0.6 else blocks
    header = [name for names, _ in blocks for name in names]
    rows = zip(*(cells for _, cells in blocks), strict=True)
    return header if has_header else None, [list(itertools.chain(*row)) for row in rows]


def column(name, values):
    return [name], [[value] for value in values]


def looked_up(columns, keys):
    return [column(name, map(values.get, keys)) for name, values in columns]


def noise(rng, count):
    found = some(
        rng,
        (rng.choice(["Term", "Tymor"]), ["Fall"] * count),
        (rng.choice(["Grade", "Nota"]), rng.choices("ABCD", k=count)),
        (rng.choice(["No", "#", "Row"]), list(map(str, range(1, count + 1)))),
    )
    return [column(*each) for each in found]


def joined(rng, lists):
    separator = rng.choice([", ", ",", "; ", ";", "|", repr])
    if any("," in label for labels in lists for label in labels) and separator != repr:
        separator = "; "
    return [repr(labels) if separator is repr else separator.join(labels) for labels in lists]


def padded(rng, lists):
    filler, width = rng.choice(["", "", "NA", "-"]), max(map(len, lists))
    return [[*labels, *[filler] * (width - len(labels))] for labels in lists]


def enrollment_rows(known, rng, in_two=False):
    pairs = [(student, exam) for student, exams in known.takes.items() for exam in exams]
    pairs.sort(key=rng.choice([lambda _: 0, lambda pair: pair[1], lambda _: rng.random()]))
    students, exams = zip(*pairs, strict=True)
    exam = column(known.exam, exams)
    if in_two and known.has_two_parts:
        names = rng.choice([["Subject", "Course Number"], ["SUBJ", "CRSE"], ["Subject", "Catalog"]])
        exam = names, [each.split() for each in exams]
    blocks = [column(known.student, students), exam]
    if not in_two and rng.random() < 0.1:
        return shuffled(rng, blocks, has_header=False)
    blocks += looked_up(known.about_students(rng), students)
    return shuffled(rng, blocks + looked_up(known.about_exams(rng), exams) + noise(rng, len(pairs)))


def key_of_two_columns(known, rng):
    return enrollment_rows(known, rng, in_two=True)


def merged_cells(known, rng):
    if rng.random() < 0.5:
        header, lists = [known.student, known.exam], known.takes
    else:
        header, lists = [known.exam, known.student], {e: known.students_of(e) for e in known.exams}
    return header, [[key * (at == 0), each] for key in lists for at, each in enumerate(lists[key])]


def by_student(known, rng, block):
    extras = looked_up(known.about_students(rng), known.takes)
    return shuffled(rng, [column(known.student, known.takes), *extras, block])


def by_exam(known, rng, block):
    extras = looked_up(known.about_exams(rng), known.exams)
    return shuffled(rng, [column(known.exam, known.exams), *extras, block])


def exams_in_one_cell(known, rng):
    return by_student(known, rng, column(known.exam, joined(rng, list(known.takes.values()))))


def students_in_one_cell(known, rng):
    lists = list(map(known.students_of, known.exams))
    return by_exam(known, rng, column(known.student, joined(rng, lists)))


def row_for_each_student(known, rng):
    lists = padded(rng, list(known.takes.values()))
    if rng.random() < 0.3:
        return [known.student, known.exam], [
            [s, *e] for s, e in zip(known.takes, lists, strict=True)
        ]
    return by_student(known, rng, ([f"{known.exam} {k + 1}" for k in range(len(lists[0]))], lists))


def row_for_each_exam(known, rng):
    return [known.exam, known.student], [[exam, *known.students_of(exam)] for exam in known.exams]


def column_for_each_exam(known, rng):
    lists = map(known.students_of, known.exams)
    return known.exams, [list(row) for row in itertools.zip_longest(*lists, fillvalue="")]


def grid(known, rng):
    no, yes = rng.choice([("0", "1"), ("", "x"), ("", "1"), ("FALSE", "TRUE"), ("N", "Y")])
    marks = [[(no, yes)[exam in each] for exam in known.exams] for each in known.takes.values()]
    if rng.random() < 0.35:
        return by_exam(known, rng, (list(known.takes), list(map(list, zip(*marks, strict=True)))))
    if yes != "1" or rng.random() < 0.5:
        return by_student(known, rng, (known.exams, marks))
    word = rng.choice(["Total", "All", "Grand Total"])
    rows = [[s, *row, str(row.count(yes))] for s, row in zip(known.takes, marks, strict=True)]
    sums = [len(known.students_of(exam)) for exam in known.exams]
    return [known.student, *known.exams, word], [*rows, [word, *map(str, (*sums, sum(sums)))]]


class Map:
    def __init__(self, rng):
        count = rng.randint(6, len(PLACES))
        graph = nx.gnm_random_graph(count, rng.randint(count + 2, 3 * count), rng.randrange(10**6))
        graph.remove_nodes_from(list(nx.isolates(graph)))
        labels = rng.choice(
            [PLACES, PLACES, range(1, 30), range(30), range(6001, 6060, 2), string.ascii_uppercase]
        )
        self.graph = nx.relabel_nodes(graph, dict(enumerate(map(str, labels))))
        self.aliases = {}
        self.ends = rng.choice(END_HEADINGS)

    def lists(self):
        return [list(self.graph[vertex]) for vertex in self.graph]


def edge_rows(known, rng):
    edges = list(known.graph.to_directed().edges if rng.random() < 0.4 else known.graph.edges)
    edges = rng.sample(edges, len(edges)) if rng.random() < 0.5 else edges
    weights = some(
        rng,
        (rng.choice(["weight", "Pisua"]), [str(rng.randint(1, 9)) for _ in edges]),
        ("LENGTH", [f"{rng.uniform(1, 99):.2f}" for _ in edges]),
        ("Type", rng.choices(["road", "river"], k=len(edges))),
    )
    blocks = [(known.ends, edges), *(column(*each) for each in weights)]
    if rng.random() < 0.2:
        return shuffled(rng, blocks, has_header=False)
    return shuffled(rng, blocks + noise(rng, len(edges)))


def every_pair_with_a_count(known, rng):
    name = rng.choice(["shared_students", "count", "Conflict", "Zenbat"])
    pairs = itertools.combinations(known.graph, 2)
    rows = [[*pair, str(known.graph.has_edge(*pair) * rng.randint(1, 5))] for pair in pairs]
    return [*known.ends, name], rows


def neighbors_in_one_cell(known, rng):
    areas = {vertex: f"{rng.uniform(1, 99):.1f}" for vertex in known.graph}
    degrees = {vertex: str(degree) for vertex, degree in known.graph.degree}
    extras = looked_up(some(rng, ("Area", areas), ("Count", degrees)), known.graph)
    blocks = [column(known.ends[0], known.graph), column(known.ends[1], joined(rng, known.lists()))]
    return shuffled(rng, blocks + extras, has_header=rng.random() < 0.8)


def row_for_each_vertex(known, rng):
    lists = padded(rng, known.lists())
    series = [f"{known.ends[1]}_{k + 1}" for k in range(len(lists[0]))]
    header = rng.choice([None, list(known.ends), [known.ends[0], *series]])
    return header, [[vertex, *row] for vertex, row in zip(known.graph, lists, strict=True)]


def blanks_as_above(known, rng):
    rows = [[v * (at == 0), w] for v in known.graph for at, w in enumerate(known.graph[v])]
    return rng.choice([None, list(known.ends)]), rows


def matrix(known, rng):
    graph, (no, yes) = known.graph, rng.choice([("0", "1"), ("", "x"), ("", "1"), ("NA", "1")])
    own = rng.choice([no, "NA", "-"])
    rows = [[u, *(own if u == v else (no, yes)[v in graph[u]] for v in graph)] for u in graph]
    return [rng.choice(["", known.ends[0]]), *graph], rows


MEMBERSHIP_LAYOUTS = [
    *[enrollment_rows] * 3,
    *(key_of_two_columns, merged_cells, exams_in_one_cell, students_in_one_cell, grid, grid),
    *(row_for_each_student, row_for_each_exam, column_for_each_exam),
]
EDGE_LAYOUTS = [
    *(edge_rows, edge_rows, every_pair_with_a_count, neighbors_in_one_cell, row_for_each_vertex),
    *(blanks_as_above, matrix),
]
