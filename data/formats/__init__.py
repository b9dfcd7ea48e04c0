"""The file formats. To add one, write a module in this folder and give it a line in `REGISTRY`.

The module has `read(source)`, which returns a graph or yields several. To be found without
`--format`, a format either has a signature in its line, or its module has `guess(source)`, which
returns the graph only if the file is surely of that format, and else None.
"""
# ruff: noqa: E501  (a format a line)

from dataclasses import dataclass
from pathlib import PurePath

from cgcolor.data.formats import signatures


@dataclass(frozen=True)
class Format:
    """What is known of a format without its reader, which would import NumPy."""

    name: str  # as --format takes it
    description: str
    suffixes: str = ""  # separated by spaces
    reader: str | None = None  # "module" or "module:function"; None for a table
    signature: str | None = None  # a pattern that matches at the start of the text, in any case
    opening: str | None = None  # a pattern that starts each graph, if a file may hold several


# The first signature that matches decides, and then the first guess that succeeds.
REGISTRY = (
    Format("dimacs", "DIMACS text: p and e lines", ".col .clq .dimacs", "dimacs:read_text"),
    Format("dimacs-binary", "DIMACS binary (.col.b)", ".b", "dimacs:read_binary"),
    Format("edges", "an edge a row, in text, CSV, TSV or a workbook", ".edges .edgelist .el .ncol"),
    Format("matrix", "an adjacency matrix, in text, CSV, TSV or a workbook", ".matrix .mat"),
    Format("memberships", "rows such as student and exam: exams clash when they share a student"),
    Format("adjacency", "a row a vertex: its label, and then its neighbors", ".adjlist"),
    Format("toronto", "a row a student: the exams, which all clash (.stu)", ".stu"),
    Format("mtx", "Matrix Market: the pattern of a square matrix", ".mtx .mm", "matrix_market", signatures.MTX),
    Format("mtx-columns", "Matrix Market: columns clash when they share a row", "", "matrix_market:read_columns"),
    Format("tgf", "Trivial Graph Format, as yEd writes it", ".tgf", "tgf"),
    Format("gal", "GAL: each area's neighbors, from GeoDa or PySAL", ".gal", "gal"),
    Format("gwt", "GWT: pairs of neighboring areas, from GeoDa or PySAL", ".gwt .kwt", "gwt"),
    Format("konect", "KONECT: edges under a line such as % bip unweighted", ".konect", "konect", signatures.KONECT),
    Format("pajek", "Pajek", ".net .paj .pajek", "pajek", signatures.PAJEK, r"\*\s*vertices"),
    Format("tim", "timetabling competition: events and students (.tim)", ".tim", "competition"),
    Format("exam", "timetabling competition: exams and students (.exam)", ".exam", "competition:read_exam", signatures.EXAM),
    Format("ctt", "timetabling competition: courses and curricula (.ctt)", ".ctt .ectt", "competition:read_ctt", signatures.CTT),
    Format("geojson", "GeoJSON: regions clash when they share a border", ".geojson", "shapes:read_regions", signatures.GEOJSON),
    Format("cgshop", "CG:SHOP 2022: segments clash when they cross", "", "shapes:read_segments", signatures.CGSHOP),
    Format("dzn", "MiniZinc data: arrays of edges, or a matrix", ".dzn", None, signatures.DZN),
    Format("json", "JSON: nodes and links, or lists and records that make a table", ".cyjs", "node_link", signatures.JSON, r'"(?:links|edges)"'),
    Format("gexf", "GEXF, as Gephi writes it", ".gexf", "gexf", signatures.GEXF),
    Format("metis", "METIS adjacency lists", ".graph .mgraph .metis", "metis"),
    Format("graph6", "graph6, a graph a line", ".g6 .s6 .d6 .graph6 .sparse6", "graph6"),
    Format("sparse6", "sparse6, a graph a line", "", "graph6"),
    Format("graphml", "GraphML", ".graphml", "graphml", signatures.XML, r"[<:]graph[\s>/]"),
    Format("dot", "Graphviz DOT", ".dot .gv", "dot", signatures.DOT, r"\b(?:di)?graph\b(?!\s*\[)"),
    Format("gml", "GML", ".gml", "gml", signatures.GML, r"\bgraph\s*\["),
)  # fmt: skip

BY_NAME = {each.name: each for each in REGISTRY}
FORMATS = {each.name: each.description for each in REGISTRY}
HINTS = {suffix: each.name for each in REGISTRY for suffix in each.suffixes.split()}
PACKED = (".gz", ".bz2", ".xz")
_NO_HINT = ("", ".txt", ".csv", ".tsv", ".tab", ".xlsx", ".xls", ".ods", ".dat")
_NOT_GRAPHS = (".", "~$", "readme", "license", "makefile")


def unpacked_name(path: PurePath) -> PurePath:
    """A file's name without .gz, .bz2 or .xz."""
    return PurePath(path.stem if path.suffix.lower() in PACKED else path.name)


def is_graph_file(path: PurePath) -> bool:
    """Whether a file in a folder is worth trying, by its name alone."""
    suffix = unpacked_name(path).suffix.lower()
    return (suffix in HINTS or suffix in _NO_HINT) and not path.name.lower().startswith(_NOT_GRAPHS)
