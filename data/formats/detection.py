"""Tell formats apart by their first lines. The extension settles only what those leave open."""

from __future__ import annotations

import re

from cgcolor.data.formats import HINTS, REGISTRY, graph6_lines

HEAD = 1 << 20
NESTED = ("json", "dzn")  # formats whose lists are tables

_GAP = r'[ \t,;"]'
_PROBLEM = rf"^{_GAP}*+p{_GAP}++(?:edges?|col|band|clq|cnf){_GAP}++\S"
# With another word it could be an edge with weights, so it must lead the file, and edges follow.
_OTHER_PROBLEM = r"(?:\s*+c\b.*+)*+\s*+p +(?:[a-z]\w*+ +)?\d++ +\d++ *\n\s*+(?:[cen]\s|\d|\Z)"
_DIMACS_EDGES = r"(?:\s*+c\b.*+)*+\s*+(?:e[ \t]++\d++[ \t]++\d++\s*+){2}"
_FOREIGN_TEXT = (
    (r"\s*(?:<\?xml[^>]*+>\s*)?<(?:!DOCTYPE\s+html|html|head|body)\b", "a web page, not a graph"),
    (r"(?:\s*+#.*+)*+\s*(?:LEDA\.GRAPH|nodedef>|dl\s+n\s*=)", "in a format that is not read"),
    (r"version https://git-lfs", "a Git LFS pointer, not the graph; run git lfs pull"),
    (r"\s*(?:40[34]:? (?:Not Found|Forbidden))\s*\Z", "a web server's error, not a graph"),
    (r'\s*+\{\s*+"type"\s*+:\s*+"Topology"', "TopoJSON, which is not read; convert it to GeoJSON"),
    (
        r"\s*+<(?!(?:\w+:)?(?:graphml|gexf)\b)(\w++)[^<>]*+>\s*+<(?s:.*)</\1>\s*+\Z",
        "XML of a kind that is not read",
    ),
    (r"\{\\rtf", "rich text; save it as plain text"),
)
_FOREIGN_BYTES = (
    (rb"%PDF-", "a PDF document, not a graph"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "a picture, not a graph"),
    (rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a|(?s:.){257}ustar[\0 ]", "an archive; unpack it first"),
)
# A file that is named so and is no table is damaged, and its own reader can say where.
_TRUSTED_HINTS = ("dimacs", "dimacs-binary", "mtx", "graph6", "graphml", "dot", "gml")
_BINARY = re.compile(rb"[ \t]*([0-9]{1,9})[ \t\r]*\n(?=\s*[cpCP]\s)")


def binary_format(data: bytes) -> str | None:
    """ "workbook" or "dimacs-binary", or None for text."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return "workbook"
    head = _BINARY.match(data)
    if head and re.search(rb"(?im)^\s*p\s+\w+\s+\d", data[head.end() : head.end() + int(head[1])]):
        is_text = re.search(rb"(?im)^e[ \t]+\d+[ \t]+\d+\s*$", data[:HEAD])
        return None if is_text else "dimacs-binary"
    return None


def text_format(head: str, suffix: str, is_whole_file: bool) -> str | None:
    """The format of a text that starts so, or None for a table or bare lists of numbers."""
    for each in REGISTRY:
        if each.signature and re.match(each.signature, head, re.IGNORECASE):
            return each.name
    if re.search(_PROBLEM, head, re.IGNORECASE | re.MULTILINE):
        return "dimacs"
    if graph6_lines.looks_like(head, is_whole_file):
        return "graph6"
    if re.match(f"{_OTHER_PROBLEM}|{_DIMACS_EDGES}", head, re.IGNORECASE):
        return "dimacs"
    hint = HINTS.get(suffix)
    if hint not in _TRUSTED_HINTS:
        return None
    is_table = re.match(
        r"(?:\s*+#.*+)*+\s*+(?:\d+[ \t]+\d+\s*\n|(?:[\w ]+[,;\t][\w ]+\n){2})", head
    )
    return None if is_table and not re.match(r"\s*[cpe]\s", head, re.IGNORECASE) else hint


def foreign_bytes(data: bytes) -> str | None:
    """What a file is, where it is something well known that holds no graph that we can read."""
    return next((what for pattern, what in _FOREIGN_BYTES if re.match(pattern, data)), None)


def foreign_text(head: str) -> str | None:
    """What a text is, where it is something well known that holds no graph that we can read."""
    found = (what for pattern, what in _FOREIGN_TEXT if re.match(pattern, head, re.IGNORECASE))
    return next(found, None)
