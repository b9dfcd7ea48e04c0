"""How the text of each format starts. No pattern may backtrack: a first line can be very long."""

_SKIPPED = r"(?:\s++|(?://|#|```).*+|/\*(?s:.*?)\*/)*+"
_DOT_NAME = r'(?:"(?:[^"\\]|\\.)*+"|[\w.-]++|<.*?>)'
_GML_PAIR = r'\w++\s++(?:"[^"]*+"|[^\s\[]++)'

# The braces of networkx's edge data, as in "graph theory {}", open no DOT graph.
DOT = (
    rf"{_SKIPPED}(?:strict\s+)?(?:di)?graph\b{_SKIPPED}{_DOT_NAME}?{_SKIPPED}"
    r"\{(?!'|\}\n.*\{['}])"
)
GML = rf"(?:\s++|#.*+|(?!graph\s*\[){_GML_PAIR}){{0,200}}+graph\s*\["
MTX = r"\s*%+\s*MatrixMarket"
XML = r"\s*<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?graphml\b)"
