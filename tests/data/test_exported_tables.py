"""Tables in the shapes that registries, GIS tools, databases and course pages give them."""
# ruff: noqa: E501  (a case a line)

import itertools

import networkx as nx
import pytest

from cgcolor.data import DoubtError
from tests.data.helpers import read

TAKES = [
    (0, 1, 6),
    (1, 2, 6),
    (2, 3, 6),
    (3, 4, 6),
    (0, 4, 6),
    (0, 1),
    (4, 5),
    (2, 3),
    (5,),
    (1, 6),
]
CLASHES = nx.Graph(pair for exams in TAKES for pair in itertools.combinations(exams, 2))
FIRST = ["Ana", "Bo", "Cy", "Di", "Ed", "Flo", "Ana", "Hal", "Io", "Jan"]
LAST = ["Pike", "Reed", "Moss", "Pike", "Lund", "Wu", "Diaz", "Reed", "Khan", "Roth"]
CODES = ["MATH 101", "BIO 101", "BIO 210", "ART 105", "ECON 210", "LAT 100", "ENG 101"]
TITLES = [
    "Algebra",
    "Biology",
    "Cell Biology",
    "Art, Craft and Design",
    "Economics",
    "Latin",
    "Writing",
]
MAP = nx.Graph(
    [(0, 1), (0, 2), (0, 3), (0, 4), (0, 5), (1, 2), (2, 3), (3, 4), (4, 5), (1, 5), (2, 6), (3, 6)]
)
PLACES = [
    "Kent",
    "East Sussex",
    "West Sussex",
    "Surrey",
    "Essex",
    "Greater London",
    "Isle of Wight",
]


def student(s):
    return {"s": s + 1, "id": 2026100 + 7 * s, "first": FIRST[s], "last": LAST[s], "year": 1 + s % 3, "degree": ("BSc", "BA")[s % 2], "form": "AB"[s // 5], "roll": s % 5 + 1}  # fmt: skip


def exam(e):
    subject, number = CODES[e].split()
    return {"e": e + 1, "code": CODES[e], "joined": subject + number, "subject": subject, "number": number, "title": TITLES[e], "crn": 40210 + 3 * e, "day": 10 + e % 4, "room": f"R{e % 3}", "teacher": LAST[e % 4]}  # fmt: skip


def enrolled(header, row, footer=""):
    pairs = [(s, e) for s, exams in enumerate(TAKES) for e in exams]
    rows = (row.format(**student(s), **exam(e), n=n + 1, mark=40 + 17 * n % 55) for n, (s, e) in enumerate(pairs))  # fmt: skip
    return CLASHES, "\n".join([header, *rows, footer])


def by_student(header, row, each="{code}", separator=",", width=0, filler=""):
    lists = [[each.format(**exam(e)) for e in exams] + [filler] * (width - len(exams)) for exams in TAKES]  # fmt: skip
    rows = (row.format(separator.join(lists[s]), **student(s), n=len(TAKES[s])) for s in range(10))
    return CLASHES, "\n".join([header, *rows])


def by_exam(header, row, each="{id}", separator=","):
    lists = [[each.format(**student(s)) for s in range(10) if e in TAKES[s]] for e in range(7)]
    rows = (row.format(separator.join(lists[e]), **exam(e), n=len(lists[e])) for e in range(7))
    return CLASHES, "\n".join([header, *rows])


def ticked(header, row, yes, no, footer=""):
    marks = [",".join(yes if e in exams else no for e in range(7)) for exams in TAKES]
    rows = (row.format(marks[s], **student(s), n=len(TAKES[s])) for s in range(10))
    return CLASHES, "\n".join([header.format(",".join(CODES)), *rows, footer])


def place(v, side=""):
    facts = {"v": v + 1, "zero": v, "name": PLACES[v], "fips": f"0{6001 + 2 * v}", "state": "CA" if v < 4 else "NV", "x": f"{1.5 + v / 7:.3f}"}  # fmt: skip
    return {key + side: value for key, value in facts.items()}


def bordering(header, row, both_ways=True, footer=""):
    pairs = sorted(MAP.to_directed().edges if both_ways else MAP.edges)
    rows = (row.format(**place(u), **place(v, "2"), n=n + 1, km=f"{3.5 + 1.25 * (u + v)}", w=1 + u * v % 5) for n, (u, v) in enumerate(pairs))  # fmt: skip
    return MAP, "\n".join([header, *rows, footer])


def by_place(header, row, each="{name}", separator=",", width=0, filler=""):
    lists = [[each.format(**place(w)) for w in MAP[v]] + [filler] * (width - MAP.degree[v]) for v in range(7)]  # fmt: skip
    rows = (row.format(separator.join(lists[v]), **place(v), n=MAP.degree[v]) for v in range(7))
    return MAP, "\n".join([header, *rows])


READ = {
    "Banner": enrolled("TERM,ID,LAST_NAME,FIRST_NAME,CRN,SUBJ,CRSE,SEC,TITLE,CREDITS,RSTS", '202610,A{id},{last},{first},{crn},{subject},{number},01,"{title}",3.0,RE'),
    "PeopleSoft": enrolled("Emplid,Name,Acad Prog,Class Nbr,Subject,Catalog,Descr,Units Taken,Start Date,End Date", '{id},"{last},{first}",{degree},{crn},{subject},{number},"{title}",3,2026-01-12,2026-05-01'),
    "SITS": enrolled("SPR_CODE,STU_SURN,CRS_CODE,MOD_CODE,MAV_OCCUR,AYR_CODE", "{id}/1,{last},{degree},{joined},A,2025/6"),
    "Moodle": enrolled("username,firstname,lastname,email,course1,role1", "u{s},{first},{last},u{s}@example.org,{joined},student"),
    "Canvas": enrolled("course_id,user_id,role,section_id,status", "{joined},{id},student,,active"),
    "OneRoster": enrolled("sourcedId,classSourcedId,schoolSourcedId,userSourcedId,role", "enr{n},cls{e},sch1,usr{s},student"),
    "an exam board": enrolled("Centre No,Candidate Number,Candidate Name,Component Code,Paper Title,Date,Start Time,End Time", '54321,{s:04},{last} {first},{crn}/01,"{title}",{day}/06/2026,09:00,11:00'),
    "marks": enrolled("Student,Module,Mark,Attempt", "{id},{joined},{mark},1"),
    "a join table": enrolled("id,student_id,course_id,created_at", "{n},{s},{e},2026-01-{day} 10:{mark}:00"),
    "first and last name": enrolled("First name,Last name,Exam", '{first},{last},"{title}"'),
    "a name with a comma": enrolled("Student,Exam,Room", '"{last}, {first}","{title}",{room}'),
    "psql": enrolled(" student_id | course_code\n------------+-------------", "    {id} | {code}", "(24 rows)"),
    "MySQL": enrolled("+---------+----------+\n| student | course   |\n+---------+----------+", "| {id} | {code} |", "+---------+----------+\n24 rows in set (0.00 sec)"),
    "columns of fixed width": enrolled("Student    Name          Course", "{id}    {first} {last:9}  {code}"),
    "a printed report": enrolled("Example College,,\nEnrollments by student,,\nTerm:,Fall 2026,\n,,\nStudent No,Name,Course", "{id},{first},{code}", "Total records: 24,,\nPrinted on 4 May 2026,,"),
    "German": enrolled("Matr.-Nr.;Nachname;Vorname;Studiengang;Prüfungsnummer;Prüfungstitel;Prüfer", "{id};{last};{first};{degree};{crn};{title};{teacher}"),
    "French": enrolled("Numéro étudiant;Nom;Prénom;Code matière;Libellé matière", "{id};{last};{first};{joined};{title}"),
    "Brazilian": enrolled("Matrícula;Nome do aluno;Curso;Código da disciplina;Turma", "{id};{first};{degree};{joined};A"),
    "Dutch": enrolled("Studentnummer;Naam;Vakcode;Vaknaam", "{id};{last};{joined};{title}"),
    "Polish": enrolled("Nr albumu;Nazwisko;Kod przedmiotu;Nazwa przedmiotu", "{id};{last};{joined};{title}"),
    "Japanese": enrolled("学籍番号,氏名,科目コード,担当教員", "{id},{last},{joined},{teacher}"),
    "Korean": enrolled("학번,성명,과목코드", "{id},{last},{joined}"),
    "Vietnamese": enrolled("STT,Mã sinh viên,Họ tên,Mã học phần", "{n},{id},{last},{joined}"),
    "Indonesian": enrolled("No,NIM,Nama,Kode Mata Kuliah,SKS", "{n},{id},{last},{joined},3"),
    "a conference": enrolled("Attendee email,Session title,Track", 'p{s}@example.org,"{title}",{room}'),
    "a form's answers": by_student("Timestamp,Email Address,Which exams are you taking?", '2026/01/1{year} 10:0{s},p{s}@example.org,"{}"', separator=", "),
    "semicolons in a cell": by_student("student,courses", "{id},{}", separator=";"),
    "spaces in a cell": by_student("student,courses", "{id},{}", "{joined}", " "),
    "slashes in a cell": by_student("Name,Subjects", "{first} {last},{}", "{joined}", " / "),
    "lines in a cell": by_student("Student,Exams", '{id},"{}"', "{title}", "\n"),
    "a Postgres array": by_student("student_id,course_ids", '{s},"{{{}}}"', "{e}"),
    "a JSON column": by_student("student,n_courses,courses", '{id},{n},"[{}]"', '""{code}""', ", "),
    "option blocks": by_student("Pupil,Form,Option 1,Option 2,Option 3", "{first} {last},{form},{}", width=3),
    "ordinal words": by_student("Student,First choice,Second choice,Third choice", "{id},{}", width=3, filler="N/A"),
    "zeros as padding": by_student("student,exam1,exam2,exam3", "{s},{}", "{crn}", width=3, filler="0"),
    "pandas, with gaps": by_student(",student,exam_1,exam_2,exam_3", "{s},{id},{}", "{crn}.0", width=3),
    "a course page": by_exam("Course,Title,Teacher,Enrolled,Students", '{code},"{title}",{teacher},{n},"{}"', "{first} {last}", ", "),
    "names with commas in a list": by_exam("Exam,Candidates", '{code},"{}"', "{last}, {first}", "; "),
    "an outline": by_exam("Course,Student", "{code},\n{}", ",{id}", "\n"),
    "subtotals": by_exam("Course,Student,Count", "{code}{}\n{code} Total,,{n}", ",{id},1", "\n"),
    "a pivot table": ticked("Count of Course,Column Labels\nStudent,{},Grand Total", "{id},{},{n}", "1", "", "Grand Total,3,4,3,3,3,2,6,24"),
    "check boxes": ticked("Student ID,Last,First,Year,{},Notes", "{id},{last},{first},{year},{},", "TRUE", "FALSE"),
    "dummy columns": ticked("student_id,{},n_exams", "{s},{},{n}", "1.0", "0.0"),
    "a department and a number": enrolled("student_id,dept,course_no", "{id},{subject},{number}"),
    "a number and a department": enrolled("Student ID,Course Number,Department", "{id},{number},{subject}"),
    "a header of two rows": enrolled("Student,,Exam,\nID,Name,Code,Title", '{id},{first},{code},"{title}"'),
    "notes above": enrolled("Report:,Enrollments\nRun by:,admin\nDate:,2026-03-01\nStudent,Module", "{id},{code}"),
    "counts below": enrolled("Student,Module", "{id},{code}", "Total,10 students\nNumber of modules,7"),
    "a tibble": enrolled("# A tibble: 24 x 2\n   student  exam\n   <chr>    <chr>", " {n} S{s}    {joined}"),
    "and between exams": by_student("Student,Exams", "{id},{}", separator=" and "),
    "tuples": by_student("student,courses", '{id},"({})"', "'{code}'", ", "),
    "kinds of subjects": by_student("Student,Major subject,Minor subject,Elective", "{id},{}", width=3),
    "class lists": by_exam("", "Course: {code}\nStudent ID,Name\n{}\n", "{id},{first}", "\n"),
    "arrows": by_place("", "{name} -> {}", separator=", "),
    "a bare count below": enrolled("Student,Course", "{id},{code}", ",24"),
    "a row of types": enrolled("student,course\nstring,string", "{id},{code}"),
    "flags beside a grid": ticked("Student,International,{},Paid", "{id},No,{},Yes", "x", ""),
    "an average below": bordering("from,to,km", "{name},{name2},{km}", footer="Average,,12.5"),
    "ArcGIS": bordering("OID_,src_NAME,nbr_NAME,LENGTH,NODE_COUNT", "{n},{name},{name2},{km},0"),
    "ArcGIS, two fields": bordering("OBJECTID,src_GEOID,nbr_GEOID,src_STATE,nbr_STATE,AREA,LENGTH", "{n},{fips},{fips2},{state},{state2},0,{km}"),
    "a near table": bordering("OBJECTID,IN_FID,NEAR_FID,NEAR_DIST,NEAR_RANK", "{n},{v},{v2},0,{w}"),
    "QGIS, a join by location": bordering("fid,NAME,STATE,NAME_2,STATE_2", "{n},{name},{state},{name2},{state2}"),
    "GeoPandas": bordering(",name_left,index_right,name_right", "{zero},{name},{zero2},{name2}"),
    "libpysal": bordering("focal,neighbor,weight", "{fips},{fips2},1.0"),
    "the census": bordering("County Name|County GEOID|Neighbor Name|Neighbor GEOID|Length", "{name} County, {state}|{fips}|{name2} County, {state2}|{fips2}|{km}"),
    "county pairs": bordering("countyname,fipscounty,neighborname,fipsneighbor", '"{name}, {state}",{fips},"{name2}, {state2}",{fips2}'),
    "dyads": bordering("dyad,state1no,state1ab,state2no,state2ab,year,conttype", "{v}00{v2},{v}0,C{v},{v2}0,C{v2},2016,1", False),
    "country borders": bordering('"country_code","country_name","country_border_code","country_border_name"', '"C{v}","{name}","C{v2}","{name2}"'),
    "roads": bordering("u,v,key,osmid,highway,length", "{v}0123,{v2}0123,0,9{n}77,residential,{km}"),
    "with coordinates": bordering("from_x,to_x,from_id,to_id", "{x},{x2},{v},{v2}", False),
    "SNAP": bordering("# Undirected graph\n# Nodes: 7 Edges: 12\n# FromNodeId\tToNodeId", "{zero}\t{zero2}", False),
    "cells that interfere": bordering("Cell;Neighbour cell;Handovers", "BTS{v};BTS{v2};{w}00"),
    "a QGIS expression": by_place("fid,NAME,POP,NEIGHBORS,SUM", '{v},{name},{v}500,"{}",{n}000'),
    "neighbors by id": by_place("id,name,neighbors", '{v},{name},"{}"', "{v}"),
    "spdep": by_place('"","region","nb"', '"{v}","{v}","c({})"', "{v}", ", "),
    "an array printed by NumPy": by_place("id,neighbors", "{zero},[{}]", "{zero}", " "),
    "an encyclopedia's table": by_place("County\tNo. of neighbours\tBordering counties", "{name}\t{n}\t{}", separator=", "),
    "colons": by_place("", "{name}: {}", separator=", "),
    "padded with -1": by_place("node,n1,n2,n3,n4,n5", "{zero},{}", "{zero}", width=5, filler="-1"),
    "bare neighbors": by_place("", "{name},{}"),
}  # fmt: skip

ASKED = {
    "no header": enrolled("", "{id},{code}"),
    "no header, the exam first": enrolled("", '"{title}",{first} {last}'),
    "no header, both count from 1": enrolled("", "{s} {e}"),
    "a roll number within a class": enrolled("Class,Roll No,Name,Subject", "{form},{roll},{first} {last},{joined}"),
    "rows that were dropped": enrolled("Student,Course,Status", "{id},{code},Enrolled", "2026100,LAT 100,Dropped"),
    "grades in a grid": ticked("Student,{}", "{id},{}", "B+", ""),
    "a grid without a corner": ticked(",{}", "{first} {last},{}", "x", ""),
    "colons, for students": by_student("", "{first} {last}: {}", separator=", "),
    "colons, for exams": by_exam("", "{code}: {}", "{first} {last}", ", "),
    "a row of exams": by_student("", "{}"),
    "a row of exams, headed": by_student("Exam 1,Exam 2,Exam 3", "{}"),
    "a column of lists": by_student("Courses", '"{}"', separator=", "),
    "a count before the exams": by_student("", "s{s} {n} {}", "{joined}", " "),
    "a degree, then the neighbors": by_place("", "{v} {n} {}", "{v}", " "),
    "numbered edges": bordering("", "{n} {v} {v2}", False),
}  # fmt: skip


def is_right(truth, text, way=None):
    try:
        graph = read(text, "export.csv", way and way.format, choice=way and way.choice)
    except DoubtError as doubt:
        assert way, doubt
        return any(is_right(truth, text, each) for each in doubt.suggestions if each != way)
    return nx.is_isomorphic(graph.to_networkx(), truth)


@pytest.mark.parametrize("case", READ)
def test_read_without_an_option(case):
    assert is_right(*READ[case])


@pytest.mark.parametrize("case", ASKED)
def test_right_or_refused_with_advice_that_leads_to_the_graph(case):
    truth, text = ASKED[case]
    try:
        assert nx.is_isomorphic(read(text, "export.csv").to_networkx(), truth)
    except DoubtError as doubt:
        assert any(is_right(truth, text, way) for way in doubt.suggestions), doubt
