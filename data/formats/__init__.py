"""File formats. `reading.read` picks a reader; each reader has a module of its own."""

from pathlib import PurePath

FORMATS = {
    "dimacs": "DIMACS text: p and e lines",
    "dimacs-binary": "DIMACS binary (.col.b)",
    "edges": "an edge a row, in text, CSV, TSV or .xlsx",
    "matrix": "an adjacency matrix, in text, CSV, TSV or .xlsx",
    "memberships": "rows such as student and exam: exams clash when they share a student",
    "adjacency": "a row a vertex: its label, and then its neighbors",
    "toronto": "a row a student: the exams, which all clash (.stu)",
    "mtx": "Matrix Market: the pattern of a square matrix",
    "mtx-columns": "Matrix Market: columns clash when they share a row",
    "metis": "METIS adjacency lists",
    "graph6": "graph6, a graph a line",
    "sparse6": "sparse6, a graph a line",
    "gml": "GML",
    "graphml": "GraphML",
    "dot": "Graphviz DOT",
}

PACKED = (".gz", ".bz2", ".xz")
HINTS = {
    **dict.fromkeys((".col", ".clq", ".dimacs"), "dimacs"),
    **dict.fromkeys((".edges", ".edgelist", ".el", ".ncol"), "edges"),
    **dict.fromkeys((".graph", ".mgraph", ".metis"), "metis"),
    **dict.fromkeys((".g6", ".s6", ".d6", ".graph6", ".sparse6"), "graph6"),
    **dict.fromkeys((".dot", ".gv"), "dot"),
    **dict.fromkeys((".mtx", ".mm"), "mtx"),
    **dict.fromkeys((".matrix", ".mat"), "matrix"),
    ".adjlist": "adjacency",
    ".b": "dimacs-binary",
    ".stu": "toronto",
    ".gml": "gml",
    ".graphml": "graphml",
}
_NO_HINT = ("", ".txt", ".csv", ".tsv", ".tab", ".xlsx", ".dat")
_NOT_GRAPHS = (".", "~$", "readme", "license", "makefile")


def unpacked_name(path: PurePath) -> PurePath:
    return PurePath(path.stem if path.suffix.lower() in PACKED else path.name)


def is_graph_file(path: PurePath) -> bool:
    """Whether a file in a folder is worth trying, by its name alone."""
    suffix = unpacked_name(path).suffix.lower()
    return (suffix in HINTS or suffix in _NO_HINT) and not path.name.lower().startswith(_NOT_GRAPHS)
