"""Tables as programs export them and as people type them."""
# ruff: noqa: E501  (a case a line)

import pytest

from tests.data.helpers import check, read, refusal

ABC = "a~b|b~c|c~a"
NUMBERS = "1~2|2~3|3~1"
WORDS = "Art~Math|Math~Law|Law~Art"
ROWS = "Art,Math\nMath,Law\nLaw,Art\n"

EDGE_LISTS = {
    "one edge": ("a b\n", "a~b", None),
    "one edge, comma": ("a,b", "a~b", None),
    "letters": ("a,b\nb,c\nc,a\n", ABC, None),
    "a matching": ("a,b\nc,d\ne,f\n", "a~b|c~d|e~f", None),
    "a matching of names": ("Ann,Bob\nCy,Di\n", "Ann~Bob|Cy~Di", None),
    "a matching of exams": ("Exam 1,Exam 2\nExam 3,Exam 4\n", "Exam 1~Exam 2|Exam 3~Exam 4", None),
    "labels like headings": ("u v\nv w\n", "u~v|v~w", None),
    "a flow network": ("source,target\nsource,a\na,target\n", "source~target|source~a|a~target", None),
    "labels like DIMACS": ("c d\ne f\np q\nd e\n", "c~d|e~f|p~q|d~e", None),
    "labels like DOT": ("graph theory {}\ntheory set {}\n", "graph~theory|theory~set", None),
    "a star": ("1 2\n1 3\n1 4\n", "1~2|1~3|1~4", None),
    "zeros in front": ("007,7\n7,07\n07,007\n", "007~7|7~07|07~007", None),
    "negative": ("-1 2\n2 -3\n", "-1~2|2~-3", None),
    "two by two": ("0 1\n1 2\n", "0~1|1~2", None),
    "three by three": ("1 2 5\n2 3 7\n3 1 2\n", NUMBERS, "weights"),
    "three by three, weights 1": ("0 1 1\n1 2 1\n2 0 1\n", "0~1|1~2|2~0", "weights"),
    "tabs and spaces": ("1\t2\n2 3\n3   1\n", NUMBERS, None),
    "aligned with tabs": ("Art\t\tMath\nMath\tLaw\nLaw\t\tArt\n", WORDS, None),
    "decimal comma": ("1;2;0,5\n2;3;1,5\n3;1;2,5\n", NUMBERS, "weights"),
    "decimal comma, spaces": ("1 2 0,5\n2 3 1,5\n3 1 2,5\n", NUMBERS, "weights"),
    "commas in labels": ("Lee, A;Kim, B\nKim, B;Wu, C\n", "Lee, A~Kim, B|Kim, B~Wu, C", None),
    "two separators": ("a,b;c\n", "a,b~c", None),
    "quoted commas": ('"Lee, A","Kim; B"\n"Kim; B", "5"" disk"\n', 'Lee, A~Kim; B|Kim; B~5" disk', None),
    "quoted words": ('"New York" Boston\nBoston "Los Angeles"\n', "New York~Boston|Boston~Los Angeles", None),
    "a line break in a cell": ('"a\nb",c\nc,d\n', "a\nb~c|c~d", None),
    "hashtags": ("#a,#b\n#b,#c\n", "#a~#b|#b~#c", None),
    "sharp": ("C# F#\nF# Go\n", "C#~F#|F#~Go", None),
    "remarks": ("#edges\n1 2 # first\n2 3\n% more\n3 1\n", NUMBERS, None),
    "pandas": (",source,target\n0,1,2\n1,2,3\n2,3,1\n", NUMBERS, None),
    "pandas, unnamed": (",0,1\n0,1,2\n1,2,3\n2,3,1\n", NUMBERS, None),
    "pandas, unnamed, no index": ("0,1\n" + ROWS, WORDS, None),
    "pandas, a row like the header": (",0,1\n0,0,1\n1,1,2\n2,2,0\n3,2,3\n", "0~1|1~2|2~0|2~3", None),
    "pandas, printed": ("   source  target\n0  1  2\n1  2  3\n2  3  1\n", NUMBERS, "row numbers"),
    "R write.csv": ('"","V1","V2"\n"1","a","b"\n"2","b","c"\n"3","c","a"\n', ABC, None),
    "R write.table": ('"from" "to"\n"1" "a" "b"\n"2" "b" "c"\n"3" "c" "a"\n', ABC, None),
    "R write.table, numbers": ('"V1" "V2"\n"1" 1 2\n"2" 2 3\n"3" 3 1\n', NUMBERS, None),
    "Gephi": ("Source,Target,Type,Id,Label,Weight\n1,2,Directed,0,,1\n2,3,Directed,1,,1\n3,1,Directed,2,,1\n", NUMBERS, "weights"),
    "ends last": ("weight,to,from\n9,2,1\n8,3,2\n7,1,3\n", NUMBERS, "weight"),
    "an id first": ("id,course,clashes with\n1,Art,Math\n2,Math,Law\n3,Law,Art\n", WORDS, None),
    "Cytoscape": ("a\tpp\tb\nb\tpp\tc\nc\tpp\ta\n", ABC, "ignored columns: 2"),
    "KONECT": ("% sym unweighted\n% 3 3 3\n1 2 1 99\n2 3 1 98\n3 1 1 97\n", NUMBERS, "ignored"),
    "networkx": ("1 2 {}\n2 3 {}\n3 1 {}\n", NUMBERS, None),
    "networkx, data": ("1 2 {'a': 1, 'b': 2}\n2 3 {'a': 1, 'b': 2}\n3 1 {}\n", NUMBERS, "weights"),
    "networkx, grid": ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", "(0, 0)~(0, 1)|(0, 1)~(1, 1)", None),
    "tuples": ("(1, 2)\n(2, 3)\n(3, 1)\n", NUMBERS, None),
    "arrows": ("a -> b\nb -> c\nc -> a\n", ABC, "directions"),
    "dashes": ("Art - Math\nMath - Law\nLaw - Art\n", WORDS, None),
    "Markdown": ("| from | to |\n|---|---|\n| a | b |\n| b | c |\n| c | a |\n", ABC, None),
    "a code fence": ("```csv\n" + ROWS + "```\n", WORDS, None),
    "sep line": ("sep=;\n1;2\n2;3\n3;1\n", NUMBERS, None),
    "a margin": (",,\n,from,to\n,a,b\n,b,c\n,c,a\n", ABC, None),
    "A and B": ("A,B\n" + ROWS, WORDS, None),
    "u and v": ("u v\n1 2\n2 3\n3 1\n", NUMBERS, None),
    "node1": ("node1,node2\na,b\nb,c\nc,a\n", ABC, None),
    "students who clash": ("Student A,Student B\n" + ROWS, WORDS, None),
    "numbered like the data": ("Exam A,Exam B\nExam 1,Exam 2\nExam 2,Exam 3\n", "Exam 1~Exam 2|Exam 2~Exam 3", None),
    "words over numbers": ("Sender Turm,Nachbar\n1,2\n2,3\n3,1\n", NUMBERS, None),
    "a label like a comment": ('a,b\n"# 3",a\n', "a~b|# 3~a", "is read as a label"),
    "a word over weights": ("Ene,Mene,Mu\nArt,Math,1\nMath,Law,2\nLaw,Art,3\n", WORDS, "taken for a header"),
    "a header twice": ("from,to\na,b\nfrom,to\nb,c\nc,a\n", ABC, None),
    "a title like graph6": ("Graphs\nfrom,to\n" + ROWS, WORDS, None),
    "a title with a comma": ("Exam clashes, spring\nExam 1,Exam 2\n" + ROWS, WORDS, "title"),
    "a title with a comma, tabs": ("Clashes, spring\nfrom\tto\na\tb\nb\tc\nc\ta\n", ABC, None),
    "a title, no header": ("Spring term\n\n" + ROWS, WORDS, "title"),
    "a title, spaces": ("My little test graph\n1 2\n2 3\n3 1\n", NUMBERS, "title"),
    "a title and a header, spaces": ("My graph\nsource target\n1 2\n2 3\n3 1\n", NUMBERS, "title"),
    "totals": ("a1,a2,n\nArt,Math,1\nMath,Law,2\nLaw,Art,3\nTotal,,6\n", WORDS, "totals"),
    "isolated": ("from,to\n" + ROWS + "Old Greek,\n", WORDS + "|Old Greek", "alone in line 5"),
    "isolated first": ("d\na b\nb c\nc a\n", ABC + "|d", "alone"),
    "vertices first": ("1\n2\n3\n4\n1 2\n2 3\n3 1\n", NUMBERS + "|4", "alone"),
    "a size line": ("4 3\n1 2\n2 3\n3 1\n", NUMBERS + "|4", None),
    "a vertex count": ("4\n0 1\n1 2\n", "0~1|1~2|3", None),
    "letter case": (ROWS + "ART,Law\n", WORDS + "|ART~Law", "look alike"),
    "missing values": (ROWS + "Art,NA\n", WORDS, "alone"),
    "Namibia": ("ZA,NA\nNA,BW\nBW,ZA\n", "ZA~NA|NA~BW|BW~ZA", None),
    "a loop": (ROWS + "Art,Art\n", WORDS, "loop"),
    "two sides": ("1 3\n1 4\n2 3\n2 4\n", "1~3|1~4|2~3|2~4", None),
    "two sides, headed": ("from,to\n1,3\n1,4\n2,3\n2,4\n", "1~3|1~4|2~3|2~4", None),
    "colons": ("a: b, c\nb: a, c\nc: a, b\nd:\n", ABC + "|d", None),
    "each neighbor has a row": ("1 2 3 4\n2 3\n3 4\n4\n", "1~2|1~3|1~4|2~3|3~4", None),
    "colons, spaces": ("1: 2 3\n2: 1 3\n3: 1 2\n", NUMBERS, None),
}  # fmt: skip

PATH = "1~2|2~3|4"
NAMED_PATH = "a~b|b~c|d"
MATRICES = {
    "bare": ("0 1 0 0\n1 0 1 0\n0 1 0 0\n0 0 0 0\n", PATH, None),
    "three by three": ("0,1,1\n1,0,1\n1,1,0\n", NUMBERS, None),
    "a size line": ("4\n0 1 0 0\n1 0 1 0\n0 1 0 0\n0 0 0 0\n", PATH, None),
    "two sizes": ("4 4\n0 1 0 0\n1 0 1 0\n0 1 0 0\n0 0 0 0\n", PATH, None),
    "a title": ("Adjacency matrix\n0 1 0 0\n1 0 1 0\n0 1 0 0\n0 0 0 0\n", PATH, "title"),
    "savetxt": ("0.0e+00 1.0e+00 1.0e+00\n1.0e+00 0.0e+00 1.0e+00\n1.0e+00 1.0e+00 0.0e+00\n", NUMBERS, None),
    "printed by numpy": ("[[0. 1. 1.]\n [1. 0. 1.]\n [1. 1. 0.]]\n", NUMBERS, None),
    "packed": ("0100\n1010\n0100\n0000\n", PATH, None),
    "upper triangle": ("0,1,0,0\n0,0,1,0\n0,0,0,0\n0,0,0,0\n", PATH, None),
    "lower triangle": ("0\n1 0\n0 1 0\n0 0 0 0\n", PATH, None),
    "directed": ("0 1 0\n0 0 1\n1 0 0\n", NUMBERS, "directions"),
    "loops": ("1 1 1\n1 0 1\n1 1 0\n", NUMBERS, "loops"),
    "counts": ("0 5 0 0\n5 0 2 0\n0 2 0 0\n0 0 0 0\n", PATH, "weights"),
    "names above": ("a,b,c,d\n0,1,0,0\n1,0,1,0\n0,1,0,0\n0,0,0,0\n", NAMED_PATH, None),
    "names at the left": ("a,0,1,0,0\nb,1,0,1,0\nc,0,1,0,0\nd,0,0,0,0\n", NAMED_PATH, None),
    "a named corner": ("Exam;a;b;c;d\na;0;1;0;0\nb;1;0;1;0\nc;0;1;0;0\nd;0;0;0;0\n", NAMED_PATH, None),
    "no corner": ("  a b c d\na 0 1 0 0\nb 1 0 1 0\nc 0 1 0 0\nd 0 0 0 0\n", NAMED_PATH, None),
    "tabs": ("\ta\tb\tc\na\t\t1\t1\nb\t1\t\t1\nc\t1\t1\t\n", ABC, None),
    "marks": (",a,b,c,d\na,-,x,,\nb,X,-,x,\nc,,x,-,\nd,,,,-\n", NAMED_PATH, None),
    "blanks": (",a,b,c,d\na,,1,,\nb,,,1,\nc,,,,\nd,,,,\n", NAMED_PATH, None),
    "truth": (",a,b\na,FALSE,TRUE\nb,TRUE,FALSE\n", "a~b", None),
    "another order": (",d,c,b,a\na,0,0,1,0\nb,0,1,0,1\nc,0,0,1,0\nd,0,0,0,0\n", NAMED_PATH, None),
    "totals": (",a,b,c,Total\na,0,1,1,2\nb,1,0,1,2\nc,1,1,0,2\nTotal,2,2,2,6\n", ABC, "totals"),
    "pandas": (",0,1,2\n0,0,1,1\n1,1,0,1\n2,1,1,0\n", "0~1|1~2|2~0", None),
    "pandas, no index": ("0,1,2\n0,1,1\n1,0,1\n1,1,0\n", "0~1|1~2|2~0", None),
    "R": ('"","V1","V2","V3"\n"1",0,1,1\n"2",1,0,1\n"3",1,1,0\n', NUMBERS, None),
    "R, mangled names": ('"","a.1","b.1","c"\n"a 1",0,1,1\n"b 1",1,0,1\n"c",1,1,0\n', "a 1~b 1|b 1~c|c~a 1", None),
    "a header in capitals": (",A,B,C\na,0,1,1\nb,1,0,1\nc,1,1,0\n", ABC, None),
    "names at the right": ("c,b,a,\n1,1,0,a\n1,0,1,b\n0,1,1,c\n", ABC, None),
    "a column of notes": (",a,b,c,Notes\na,0,1,1,ok\nb,1,0,1,ok\nc,1,1,0,\n", ABC, "Notes"),
}  # fmt: skip

CLASHES = "Art~Math|Math~Law|Latin"
ENROLLED = "s1,Art\ns1,Math\ns2,Math\ns2,Law\ns3,Latin\n"
MEMBERSHIPS = {
    "plain": ("student,exam\n" + ENROLLED, CLASHES, None),
    "no header": (ENROLLED, CLASHES, None),
    "another language": ("Ikasle,Azterketa\n" + ENROLLED, CLASHES, "taken for a header"),
    "labels like the header": ("student,exam\nstudent a,exam a\nstudent a,exam b\n", "exam a~exam b", None),
    "exams 0 and 1": ("student,exam,passed\n7,1,1\n7,0,1\n8,1,0\n", "0~1", None),
    "groups": ("group,member\ng1,a\ng1,b\ng2,b\ng2,c\n", "a~b|b~c", None),
    "enrolled twice": (ENROLLED + "s1,Art\n", CLASHES, None),
    "reversed": ("Course;Student\nArt;1\nMath;1\nMath;2\nLaw;2\nLatin;3\n", CLASHES, None),
    "numbers on both sides": ("student_id,exam_id\n1,1\n1,2\n2,2\n2,3\n", "1~2|2~3", None),
    "a registry's export": (
        "Enrollments 2026,,,\nExam date,Student name,Student ID,Course\nMon,Lee,1,Art\nTue,Lee,1,Math\n"
        "Tue,Lee,2,Math\nWed,Lee,2,Law\nMon,Wu,3,Latin\n", CLASHES, None),
    "a row a student": ("Student,Exam 1,Exam 2,Exam 3\nAnn,Art,Math,\nBo,Law,,Math\nCy,Latin,,\n", CLASHES, None),
    "a row a student, no header": ("Ann,Art,Math\nBo,Math,Law\nCy,Latin\n", CLASHES, None),
    "a grid": ("Student,Art,Math,Law,Latin\nAnn,x,x,,\nBo,0,1,1,0\n", CLASHES, None),
    "nobody takes it": ("student,exam\n" + ENROLLED + ",Greek\n", CLASHES + "|Greek", "no student"),
    "takes nothing": ("student,exam\n" + ENROLLED + "s4,\n", CLASHES, "no exam"),
    "a student in two spellings": ("student,exam\n" + ENROLLED + "S1,Law\n", CLASHES, "look alike"),
}  # fmt: skip

REFUSED = {
    "memberships, other words": ("Ikasle,Azterketa\n" + ENROLLED, "--items Azterketa --groups Ikasle"),
    "u and v over letters": ("u,v\na,b\nb,c\n", "--header 1"),
    "a header that we do not know": ("Ene,Mene\n" + ROWS, "--header 1 gives 3 vertices"),
    "lists of names": ("a,b,c,d\nb,c\nc,d,a\n", "--format adjacency"),
    "spaces in labels": ("New York Boston\nBoston Austin\nAustin New York\n", "no option"),
    "prose": ("Dear all, here is the file.\nIt has what you asked for\nand more\nBest wishes\n", "no option"),
    "one sentence": ("this is not a graph\n", "--format"),
    "one column": ("alpha1\nbeta2\ngamma3\n", "two labels"),
    "one column of names": ("exam\nArt\nOld Greek\nLaw\nMath\n", "two labels"),
    "only a header": ("source,target\n", "no rows"),
    "only comments": ("# nothing\n", "no rows"),
    "an open quote": ('a,b\n"c,d\ne,f\n', "line 2"),
    "another separator": (ROWS * 3 + "Art;Law\n", "line 10"),
    "a cut matrix": ("0 1 0 1\n1 0 1 0\n0 1 0 1\n", "3 rows and 4 columns"),
    "a short row": ("0,1,0,1\n1,0,1\n0,1,0,1\n1,0,1,0\n", "line 2"),
    "a word in a matrix": (",a,b,c\na,0,1,1\nb,1,0,maybe\nc,1,1,0\n", "line 3"),
    "a name twice": (",a,b,a\na,0,1,1\nb,1,0,1\na,1,1,0\n", "a"),
    "square": ("1 2 5 9\n2 3 6 9\n3 4 7 9\n4 1 8 9\n", "--format matrix"),
}  # fmt: skip


@pytest.mark.parametrize("name", ["graph.txt", "graph.csv"])
@pytest.mark.parametrize("case", EDGE_LISTS)
def test_edge_lists(case, name):
    text, expected, warning = EDGE_LISTS[case]
    check(read(text, name), expected, warning)


@pytest.mark.parametrize("format", [None, "matrix"])
@pytest.mark.parametrize("case", MATRICES)
def test_matrices(case, format):
    text, expected, warning = MATRICES[case]
    check(read(text, format=format), expected, warning)


@pytest.mark.parametrize("case", MEMBERSHIPS)
def test_memberships(case):
    text, expected, warning = MEMBERSHIPS[case]
    check(read(text, format="memberships"), expected, warning)


@pytest.mark.parametrize("case", REFUSED)
def test_what_cannot_be_read_safely_is_refused(case):
    text, cause = REFUSED[case]
    assert cause in refusal(text)


def test_the_format_decides():
    text = "1 2 3\n2 3\n4\n"
    check(read(text, format="adjacency"), "1~2|1~3|2~3|4", None)
    check(read(text, format="toronto"), "1~2|1~3|2~3|4", None)
    check(read(text, format="edges"), "1~2|2~3|4", "weights")
    check(read("student,exam\ns1,Art\n", format="edges"), "s1~Art", None)
    check(read("0 1\n1 0\n", format="matrix"), "1~2", None)


def test_merged_cells_mean_as_above():
    check(read("student,exam\ns1,Art\n,Math\ns2,Math\n,Law\n"), "Art~Math|Math~Law", None)


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
@pytest.mark.parametrize(
    ("odd_row", "expected"),
    [('"x"|"y"', "x~y"), ("# x|y", ""), ("x", "x"), ("from|to", ""), ("  x|y  ", "x~y")],
)
def test_an_odd_row_deep_in_a_long_list(separator, odd_row, expected):
    rows = [f"v{k}|v{k + 1}" for k in range(3000)]
    text = "\n".join(["from|to", *rows[:2500], odd_row, *rows[2500:]]).replace("|", separator)
    path = "|".join(row.replace("|", "~") for row in rows)
    check(read(text), f"{path}|{expected}", "line 2502" if expected == "x" else None)
