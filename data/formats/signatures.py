"""How the text of each format starts. No pattern may backtrack: a first line can be very long."""

_SKIPPED = r"(?:\s++|(?://|#|```).*+|/\*(?s:.*?)\*/)*+"
_DOT_NAME = r'(?:"(?:[^"\\]|\\.)*+"|[\w.-]++|<.*?>)'
_XML_PROLOG = r"(?:\s++|<\?[^>]*+>|<!--(?s:.*?)-->|<!DOCTYPE[^>\[]*+(?:\[[^\]]*+\]\s*+)?>)*+"
_GML_PAIR = r'\w++\s++(?:"[^"]*+"|[^\s\[]++)'

# The braces of networkx's edge data, as in "graph theory {}", open no DOT graph.
DOT = (
    rf"{_SKIPPED}(?:strict\s+)?(?:di)?graph\b{_SKIPPED}{_DOT_NAME}?{_SKIPPED}"
    r"\{(?!'|\}\n.*\{['}])"
)
GEXF = rf"{_XML_PROLOG}<(?:\w+:)?gexf\b"
GML = rf"(?:\s++|#.*+|(?!graph\s*\[){_GML_PAIR}){{0,200}}+graph\s*\["
# Lists in lists are JSON if a comma follows the first value; NumPy prints a matrix without any.
JSON = (
    r"(?:\s++|(?://|```).*+)*+"
    r"(?:(?:\w++ *+= *+)?\{\s*+(?:'[^'\n]*+'|\"[^\"\n]*+\"|\d++)\s*+:\s*+[\[{(]|"
    r'\{\s*+(?:"(?:[^"\\]|\\.)*+"\s*+:|\}\s*+\Z)'
    r'|\[\s*+\{\s*+"|(?:\[\s*+){2,3}+(?:"[^"]*+"|[-\d.]++)\s*+,)'
)
KONECT = r"\s*+%[ \t]*+(?:a?sym|bip)(?:[ \t]++[a-z]++)?[ \t]*+\n"
PAJEK = r"(?:\s*+(?:[%#]|/\*).*+)*+\s*+\*[ \t]*+(?:vertices|network)\b"
MTX = r"\s*%+\s*MatrixMarket"
XML = r"\s*<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?graphml\b)"
EXAM = r"\s*+\[Exams:"
CTT = r"\s*+Name:.*+\s*+Courses: *+\d"
GEOJSON = r'\s*+\{(?s:.*?)"type"\s*+:\s*+"Feature(?:Collection)?"'
CGSHOP = r'\s*+\{(?s:.*?)"(?:Instance_CGSHOP2022|edge_i)"'
DZN = r"(?:\s++|(?:%|//).*+|/\*(?s:.*?)\*/)*+(?=\w++\s*+=[^;=]*+;)[^\[{]*+[\[{]"
