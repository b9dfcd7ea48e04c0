"""A networkx graph in each format, written by other libraries where they can."""

import csv
import io
import json
import string

import networkx as nx
import numpy as np
import openpyxl
import scipy.io


def rows_as_text(rows, separator=",", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n", **options).writerows(rows)
    return text.getvalue().encode()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return through(lambda _, file: book.save(file))(None)


def through(write):
    def as_bytes(graph):
        file = io.BytesIO()
        write(graph, file)
        return file.getvalue()

    return as_bytes


def edge_rows(graph):
    return [("source", "target"), *graph.edges, *((v, "") for v in nx.isolates(graph))]


def matrix_rows(graph):
    return [["", *graph], *([u, *(int(graph.has_edge(u, v)) for v in graph)] for u in graph)]


def membership_rows(graph):
    groups = nx.find_cliques(graph)
    return [("student", "exam"), *((f"s{k}", v) for k, group in enumerate(groups) for v in group)]


def dimacs(graph):
    edges = "".join(f"e {u} {v}\n" for u, v in graph.edges)
    return f"c a test\np edge {len(graph)} {graph.size()}\n{edges}".encode()


def dimacs_binary(graph):
    preamble = f"p edge {len(graph)} {graph.size()}\n"
    matrix = nx.to_numpy_array(graph, dtype=np.uint8)
    rows = b"".join(np.packbits(row[: k + 1]).tobytes() for k, row in enumerate(matrix))
    return f"{len(preamble)}\n{preamble}".encode() + rows


def metis(graph):
    lists = "".join(" ".join(map(str, graph[v])) + "\n" for v in graph)
    return f"{len(graph)} {graph.size()}\n{lists}".encode()


def dot(graph):
    ids = {v: '"' + str(v).replace('"', '\\"') + '"' for v in graph}
    statements = [*ids.values(), *(f"{ids[u]} -- {ids[v]}" for u, v in graph.edges)]
    return ("graph G {\n" + ";\n".join(statements) + "\n}\n").encode()


def as_json(data):
    return lambda graph: json.dumps(data(graph), indent=1, ensure_ascii=False).encode()


def tgf(graph):
    ids = {v: k for k, v in enumerate(graph, 1)}
    edges = (f"{ids[u]} {ids[v]}" for u, v in graph.edges)
    return "\n".join([*(f"{k} {v}" for v, k in ids.items()), "#", *edges, ""]).encode()


def gal(graph):
    areas = "".join(f"{v} {graph.degree[v]}\n{' '.join(map(str, graph[v]))}\n" for v in graph)
    return f"0 {len(graph)} map ID\n{areas}".encode()


def gwt(graph):
    pairs = "".join(f"{u} {v} 1.5\n" for u in graph for v in graph[u])
    return f"0 {len(graph)} map.shp ID\n{pairs}".encode()


def konect(graph):
    header = f"% sym unweighted\n% {graph.size()} {len(graph)} {len(graph)}\n"
    return header.encode() + rows_as_text(graph.edges, "\t")


def mtx(as_matrix, **options):
    return through(lambda graph, file: scipy.io.mmwrite(file, as_matrix(graph), **options))


# name: (the labels that it can hold, file name, the format that it needs, writer)
WRITERS = {
    "dimacs": (1, "g.col", None, dimacs),
    "dimacs-binary": (1, "g.col.b", None, dimacs_binary),
    "metis": (1, "g.graph", None, metis),
    "mtx": (1, "g.mtx", None, mtx(nx.to_scipy_sparse_array)),
    "mtx-general": (1, "g", None, mtx(nx.to_scipy_sparse_array, symmetry="general")),
    "mtx-pattern": (1, "g", None, mtx(nx.to_scipy_sparse_array, field="pattern")),
    "mtx-array": (1, "g", None, mtx(nx.to_numpy_array)),
    "bare-matrix": (1, "g", None, through(lambda g, f: np.savetxt(f, nx.to_numpy_array(g), "%d"))),
    "toronto": (1, "g.stu", None, lambda g: rows_as_text(nx.find_cliques(g), " ")),
    "adjacency": (1, "g.adjlist", None, through(nx.write_adjlist)),
    "edgelist": (0, "g", None, through(nx.write_edgelist)),
    "pairs": (1, "g", None, lambda g: rows_as_text(g.edges, " ")),
    "weighted": (1, "g", None, lambda g: rows_as_text((u, v, 1 + u * v % 4) for u, v in g.edges)),
    "headless": ("text", "g.csv", None, lambda g: rows_as_text(g.edges, quoting=csv.QUOTE_ALL)),
    "letters": ("letters", "g", None, lambda g: rows_as_text(g.edges, " ")),
    "letter-matrix": ("letters", "g", None, lambda g: rows_as_text(matrix_rows(g), "\t")),
    "graph6": (0, "g", None, nx.to_graph6_bytes),
    "sparse6": (0, "g", None, lambda g: nx.to_sparse6_bytes(g, header=False)),
    "csv": ("text", "g.csv", None, lambda g: rows_as_text(edge_rows(g))),
    "tsv": ("text", "g.tsv", None, lambda g: rows_as_text(edge_rows(g), "\t")),
    "semicolons": ("text", "g.csv", None, lambda g: rows_as_text(edge_rows(g), ";")),
    "matrix": ("text", "g.csv", None, lambda g: rows_as_text(matrix_rows(g))),
    "memberships": ("text", "g.csv", "memberships", lambda g: rows_as_text(membership_rows(g))),
    "xlsx": ("text", "g.xlsx", None, lambda g: workbook(Sheet=edge_rows(g))),
    "xlsx-matrix": ("text", "g.xlsx", None, lambda g: workbook(Sheet=matrix_rows(g))),
    "gml": ("text", "g", None, through(nx.write_gml)),
    "graphml": ("text", "g", None, through(nx.write_graphml)),
    "dot": ("text", "g", None, dot),
    "gexf": ("text", "g", None, through(nx.write_gexf)),
    "pajek": ("text", "g", None, through(nx.write_pajek)),
    "node-link": ("text", "g", None, as_json(nx.node_link_data)),
    "cytoscape": (0, "g", None, as_json(nx.cytoscape_data)),
    "tgf": ("text", "g.tgf", None, tgf),
    "gal": (1, "g", None, gal),
    "gwt": (1, "g", None, gwt),
    "konect": (1, "g", None, konect),
}

LABELS = [
    "007",
    "7",
    "Física",
    "a, b",
    'say "x"',
    "<b>&",
    "数学",
    "x;y",
    "C#",
    "O'Neil",
    "[/x]",
    "1e3",
]


ONLY_EDGES = ("edgelist", "pairs", "weighted", "headless", "letters")


def random_graph(rng, kind):
    """A graph with an edge, and with labels and isolated vertices as far as the format has them."""
    count, labels = rng.choice([3, 4, 5, 7, 8, 9, 16, 17, 40, 52]), WRITERS[kind][0]
    graph = nx.gnp_random_graph(count, rng.choice([0.05, 0.2, 0.5]), seed=rng.randrange(10**6))
    graph.add_edge(*rng.sample(range(count), 2))
    if kind in ONLY_EDGES:
        graph.remove_nodes_from(list(nx.isolates(graph)))
    if labels == "text":
        names = rng.sample(LABELS + [f"Room {k}" for k in range(max(0, count - 12))], count)
    elif labels == "letters":
        names = rng.sample(string.ascii_letters[: max(count, 26)], count)
    else:
        names = range(labels, labels + count)
    return nx.relabel_nodes(graph, dict(enumerate(names)))
