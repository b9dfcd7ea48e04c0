"""Tables and text for LaTeX. What is written here compiles by itself, and under \\input too."""

from __future__ import annotations

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from anyascii import anyascii

from cgcolor.data import printable
from cgcolor.tui.report.columns import BEST, Column, Row
from cgcolor.tui.report.text import NOTHING

# What one tabular may hold, in small type on a page of the article class, if shrunk a little.
PAGE_CHARACTERS = 112
PAGE_LINES = 40
CELL_CHARACTERS = 30  # a longer name is broken into lines

# Letters, each with the name of its macro.
_LATIN = "ß:ss ø:o Ø:O ł:l Ł:L æ:ae Æ:AE œ:oe Œ:OE ı:i"
_GREEK = (
    "α:alpha β:beta γ:gamma δ:delta ε:varepsilon ζ:zeta η:eta θ:theta ι:iota κ:kappa λ:lambda μ:mu "
    "ν:nu ξ:xi π:pi ρ:rho σ:sigma τ:tau υ:upsilon φ:varphi χ:chi ψ:psi ω:omega Δ:Delta Ω:Omega"
)
_SIGNS = (
    {sign: f"\\{sign}" for sign in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': "{''}", "’": "'"}
    | {"≥": r"$\geq$", "≤": r"$\leq$", "≈": r"$\approx$", "·": r"$\cdot$", "×": r"$\times$"}
    | {"†": r"$^\dagger$", "‡": r"$^\ddagger$", "∞": r"$\infty$", NOTHING: "--"}
    | {"χ_f": r"$\chi_f$", "--": "-{}-{}"}
    | {"[": "{[}", "]": "{]}", "*": "{*}"}  # after \\ these would be its arguments
    | {letter: f"{{\\{name}}}" for letter, name in re.findall(r"(.):(\w+)", _LATIN)}
    | {letter: f"$\\{name}$" for letter, name in re.findall(r"(.):(\w+)", _GREEK)}
)
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)
# The letter itself where the font has it, and else its spelling in ASCII.
_OTHER_LETTER = (
    r"\providecommand{\otherletter}[2]"
    r"{\ifnum0\ifdefined\Umathchar\iffontchar\font`#1 1\fi\fi>0 #1\else#2\fi}%"
)


def escaped(text: str) -> str:
    """`text` in a form that pdfLaTeX compiles without packages, whatever its letters."""
    whole = unicodedata.normalize("NFC", printable(text))
    return re.sub(r"χ_f|--|[^\w .-]|_|[^ -~]", lambda found: _sign(found[0]), whole)


def _sign(sign: str) -> str:
    if sign in _SIGNS or sign.isascii():
        return _SIGNS.get(sign, sign)
    parts = unicodedata.normalize("NFD", sign)
    base, marks = parts[0], parts[1:]
    if base.isascii() and base.isalpha() and marks in _ACCENTS:
        return f"\\{_ACCENTS[marks]}{{{base}}}"
    stand_in = escaped(anyascii(sign) or "?")
    return rf"\otherletter{{{sign}}}{{{stand_in}}}"


def file_text(body: Iterable[str], packages: str, notes: Iterable[str] = ()) -> str:
    """A whole file: `notes` as comments, and `body`, with a preamble that \\input passes over."""
    lines = [
        rf"% Compile this by itself, or \input it where you have \usepackage{{{packages}}}.",
        *(f"% {printable(note)}" for note in notes),
        r"\expandafter\ifx\csname @nodocument\endcsname\relax\def\cgcolorend{}\else",
        rf"\documentclass{{article}}\usepackage{{{packages}}}\pagestyle{{empty}}",
        r"\def\cgcolorend{\end{document}}\begin{document}\raggedright\fi",
        r"\begingroup",
        _OTHER_LETTER,
        *body,
        r"\endgroup\cgcolorend",
    ]
    return "\n".join(lines) + "\n"


def table(
    columns: Sequence[Column[Row]],
    items: Sequence[Row],
    notes: Iterable[str] = (),
    totals: int = 0,
    legend: str = "",
) -> str:
    """A booktabs table, in as many parts as it takes to fit the width and height of a page.

    The last `totals` rows stand under a rule. `legend` is printed, and `notes` are comments.
    """
    body = [
        r"\footnotesize\setlength{\tabcolsep}{3pt}%",
        # A document without graphicx cannot shrink the table, so it gets smaller type.
        r"\ifdefined\resizebox\else\def\resizebox#1#2#3{#3}\scriptsize\tabcolsep=1.5pt\fi",
    ]
    for part in _across(columns, items):
        rows = [" & ".join(_cell(column, item) for column in part) + r" \\" for item in items]
        if 0 < totals < len(rows):
            rows[-totals] = f"\\midrule\n{rows[-totals]}"
        for some in _down(rows):
            body += _tabular(part, some)
    return file_text(
        [*body, *([escaped(legend) + r"\par"] if legend else [])], "booktabs,graphicx", notes
    )


def _across(columns: Sequence[Column[Row]], items: Sequence[Row]) -> Iterator[list[Column[Row]]]:
    """The columns of each part: the first one again, and as many whole groups as fit beside it."""

    def width(column: Column[Row]) -> int:
        texts = [column.title, *(column.text(item).plain for item in items)]
        return min(max(map(len, texts)), CELL_CHARACTERS) + 2

    part, used = [columns[0]], (first := width(columns[0]))
    for _, members in groupby(columns[1:], lambda column: column.group or id(column)):
        group = list(members)
        needed = sum(map(width, group))
        if used + needed > PAGE_CHARACTERS and len(part) > 1:
            yield part
            part, used = [columns[0]], first
        part, used = part + group, used + needed
    yield part


def _down(rows: list[str]) -> Iterator[list[str]]:
    """The rows of each page."""
    page: list[str] = []
    used = 0
    for row in rows:
        lines = max(cell.count(r"\\ ") for cell in row.split(" & ")) + 1
        if used + lines > PAGE_LINES and page:
            yield page
            page, used = [], 0
        page.append(row)
        used += lines
    yield page


def _tabular(columns: Sequence[Column[Row]], rows: list[str]) -> list[str]:
    headings, rules, place = [], "", 0
    for label, members in groupby(columns, lambda column: column.group):
        span = len(list(members))
        headings.append(rf"\multicolumn{{{span}}}{{c}}{{{stacked(label.split(), 'c')}}}")
        rules += rf"\cmidrule(lr){{{place + 1}-{place + span}}}" if label else ""
        place += span
    return [
        r"\noindent\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{{''.join('l' if column.left else 'r' for column in columns)}}}",
        r"\toprule",
        *([" & ".join(headings) + r" \\", rules] if rules else []),
        " & ".join(escaped(column.title) for column in columns) + r" \\",
        r"\midrule",
        *rows,
        r"\bottomrule",
        r"\end{tabular}}\par\medskip",
    ]


def _cell(column: Column[Row], item: Row) -> str:
    text = column.text(item)
    words = stacked([text.plain], "l")
    return rf"\textbf{{{words}}}" if text.style == BEST else words


def stacked(texts: Sequence[str], alignment: str) -> str:
    """The texts, escaped, one above another, and broken into more lines where they are long."""
    lines = [escaped(line) for text in texts for line in wrapped(text)]
    if len(lines) <= 1:
        return "".join(lines)
    return rf"\shortstack[{alignment}]{{" + r"\\ ".join(lines) + "}"


def wrapped(text: str) -> list[str]:
    """Lines that are short even if their letters have to be spelled in ASCII."""
    if (length := len(anyascii(text))) <= CELL_CHARACTERS:
        return [text]
    return textwrap.wrap(text, max(CELL_CHARACTERS * len(text) // length, 1))
