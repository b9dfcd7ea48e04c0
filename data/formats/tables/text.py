"""Delimited text. The csv module neither finds the separator reliably nor splits on white space."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice, pairwise

import numpy as np
from numpy.typing import NDArray

from cgcolor.data.formats.building import BLANK_LINES, DIRECTION, EDGE_WEIGHTS, lines
from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables.cells import parts
from cgcolor.data.formats.tables.counts import Declared
from cgcolor.data.formats.tables.table import COMMENT, OUTER_LINES, Row, Table, row_of
from cgcolor.data.safety import quoted

SPACE = " "
_MAX_NUMBERS = 5  # in a row that is converted at once
_TAIL = 4096  # characters in which the last lines are looked for
_SEPARATORS = "\t;|,"  # on a tie, the one that is less likely to be part of a cell wins
_QUOTED = r'"((?:[^"]++|"")*+)"'
_WORD = re.compile(rf"{_QUOTED}(?!\S)|(\([^()\"]*+\)(?!\S)|\S++)")
_EDGE_DATA = re.compile(r"""[\s,;|]\{(?:\}$|['"])""")
_NO_DATA = re.compile(
    r"\s*+(?:sep=.|[-|:+= ]{5,}|(?:<[a-z]{3,4}> *+){2,}|(?:#|%|//)(?:[\s#%/!=*-].*)?|```.*)\s*$"
)
_BRACKETED = re.compile(r"^[ \t]*+\[?[\[(]([^\[\]()\n]*+)[\])][\],]?[ \t]*+$", re.MULTILINE)
_BEFORE_LIST = re.compile(r"^(\w++) *+(?=[\[{][^\[\]{}\n:]*+[\]}] *+$)", re.MULTILINE)
_PAIR = r"[\[(]([^\[\]()\n]++)[\])]"
_PRINTED_PAIRS = re.compile(
    r"\s*+(?:\w++ *= *)?(?:\w++\()?[\[{]"
    r"\s*+(?:\([^\[\](),\n]++,[^\[\]()\n]++\)\s*+,?\s*+)++[\]}]\)?\s*+"
)
_COLON = re.compile(
    r'^([^:;\t\n"{]++(?=:\s|:$)|"[^"\n]*+"|[\w-]++(?=:[\w\[{])):[ \t]*+', re.MULTILINE
)
_ARROW_TO_LIST = re.compile(r" *+(?:-->|->|=>|→|= ) *+")
_ARROW = re.compile(r"<?--?>|--| - ")


class TextTable(Table):
    """The rows of a text, by default the file's own. Its separator is found from the top."""

    def __init__(self, source: Source, text: str | None = None) -> None:
        self._written = source.text if text is None else text
        self.text = _in_plain_notation(source, self._written)
        super().__init__(source, self.text.count("\n"))
        if listed := _with_tabs_for_colons(self.text):
            self.text, self.has_lists = listed, True
        self.separator = "\t" if listed else _separator(self.text)
        self.spaced = self.separator == SPACE
        self.quoted = self.text.lstrip().startswith('"')
        mark = re.escape(self.separator)
        self._cell = re.compile(rf" *+{_QUOTED} *+(?=[{mark}\n])|([^{mark}\n]*+)")

    def rows(self, first_line: int = 1) -> Iterator[Row]:
        return (row for row in self._read(first_line, None) if isinstance(row, Row))

    def whole_numbers(self, first_line: int) -> NDArray[np.intc] | None:
        text, width = self.text.split("\n", first_line - 1)[-1], len(self.head[-1].cells)
        gap = r"[ \t]++" if self.spaced else rf"{re.escape(self.separator)} ?+"
        row = gap.join(["(?:[1-9][0-9]{0,6}+|0)"] * width)
        if width > _MAX_NUMBERS or not re.fullmatch(rf"(?:{row} *+\n)++\s*+", text):
            return None
        return np.fromstring(text.replace(self.separator, " "), np.intc, sep=" ").reshape(-1, width)

    def outer_lines(self) -> tuple[list[tuple[int, str]], list[tuple[int, str]]]:
        text = self._written
        tail = text[-_TAIL:].split("\n")[len(text) > _TAIL : -1]
        numbered = lines(text), enumerate(tail, text.count("\n") + 1 - len(tail))
        top, bottom = (
            (
                (at, line.strip())
                for at, line in each
                if line.strip(" \t,;") and not _NO_DATA.match(line)
            )
            for each in numbered
        )
        return list(islice(top, OUTER_LINES)), list(bottom)[-OUTER_LINES:]

    def without(self, declared: Declared, trailers: Sequence[int]) -> Table:
        """The separator is found anew, since a line of counts seldom has that of the rows."""
        *top, text = self._written.split("\n", max(declared.lines, default=0))
        if trailers:
            text = text.rsplit("\n", self._written.count("\n") + 2 - min(trailers))[0] + "\n"
        table = TextTable(self.source, "\n" * len(top) + text)
        table.declared = declared
        return table

    def unmarked(self) -> Table:
        if not (mark := _closing_mark(_sample(self._written))):
            return self
        table = TextTable(self.source, re.sub(rf"(?m){mark}[ \t]*+$", "", self._written))
        table.declared = self.declared
        return table

    def pairs(self, first_line: int, columns: tuple[int, int]) -> Iterator[Row | list[str]]:
        is_wider = any(len(row.cells) > max(columns) + 1 for row in self.head)
        is_wider |= EDGE_WEIGHTS in self.source.warnings
        pattern = _plain_row(self.separator, columns, is_wider)
        return self._read(first_line, pattern, swap=columns[0] > columns[1])

    def _read(
        self, first_line: int, plain: str | None, swap: bool = False
    ) -> Iterator[Row | list[str]]:
        text, position, line = self.text, 0, 1
        one = re.compile(plain or "")
        run = re.compile(f"(?:{one.pattern.replace('([', '(?:[')}){{4,20000}}+")
        while position < len(text):
            if plain and line >= first_line and (match := run.match(text, position)):
                end = match.end()
                ends = list(chain.from_iterable(one.findall(text, position, end)))
                if swap:
                    ends[0::2], ends[1::2] = ends[1::2], ends[0::2]
                yield ends
            elif match := BLANK_LINES.match(text, position):
                end = match.end()
            else:
                cells, end = self._record(position, line)
                if line >= first_line and (row := row_of(line, cells)):
                    yield row
            line += text.count("\n", position, end)
            position = end

    def _record(self, position: int, line: int) -> tuple[list[str], int]:
        """The cells that start here, and where the next row starts."""
        end = self.text.index("\n", position)
        text = self.text[position:end]
        if _NO_DATA.match(text):
            return [], end + 1
        if "{" in text:
            text, has_data = _without_edge_data(text)
            if has_data:
                self.source.warn(EDGE_WEIGHTS)
        if self.spaced:
            return self._words(text, line), end + 1
        if '"' in text:
            return self._quoted_cells(position, line)
        return [cell.strip() for cell in text.split(self.separator)], end + 1

    def _words(self, text: str, line: int) -> list[str]:
        if '"' in text or "(" in text:
            found = _WORD.findall(text)
            words = [self._bare(word, line) or inner.replace('""', '"') for inner, word in found]
        else:
            words = text.split()
        if words and words[0].startswith(("#", "%")) and text.lstrip()[0] != '"':
            if len(words) != 2 or not words[1].startswith(words[0][0]):
                return []
        elif "#" in words:
            del words[words.index("#") :]
        return words

    def _quoted_cells(self, position: int, line: int) -> tuple[list[str], int]:
        cells = []
        while True:
            cell = self._cell.match(self.text, position)
            assert cell
            inner = cell[1] and cell[1].replace('""', '"')
            cells.append(self._bare(cell[2].strip(), line) if inner is None else inner.strip())
            position = cell.end() + 1
            if self.text[cell.end()] == "\n":
                return cells, position

    def _bare(self, cell: str, line: int) -> str:
        if cell.startswith('"') and cell.count('"') % 2:
            raise self.source.error(f"the quotation mark of {quoted(cell[1:])} is not closed", line)
        return cell


def _without_edge_data(line: str) -> tuple[str, bool]:
    """Cut off the dictionary that networkx ends a row with, and tell whether it held anything."""
    data = line.rstrip().endswith("}") and _EDGE_DATA.search(line.rstrip())
    return (line[: data.start()], "{}" not in data[0]) if data else (line, False)


def _sample(text: str) -> list[str]:
    found = (line.strip(" ") for _, line in lines(text[: 1 << 18] + "\n"))
    kept = (line for line in found if line.strip(_SEPARATORS + " ") and not _NO_DATA.match(line))
    return [_without_edge_data(line)[0] for line in islice(kept, 200) if not COMMENT.match(line)]


def _closing_mark(sample: list[str]) -> str | None:
    """A pattern for what ends every row and stands nowhere else: punctuation, or a 0 or -1."""
    rows = [re.findall(r"[^\s,;:]+", line) for line in sample]
    if len(rows) < 2 or not all(rows):
        return None
    last, widths = rows[-1][-1], [len(row) for row in rows]
    is_triangle = all(b - a == 1 for a, b in pairwise(widths))
    is_mark = last in "#$" or (last in ("0", "-1") and len(set(widths)) > 1 and not is_triangle)
    if is_mark and all(last in row and row.index(last) == len(row) - 1 for row in rows):
        return rf"(?:^|[ \t,;]++){re.escape(last)}"
    for mark in ".;":
        is_inside = any(re.search(rf"{re.escape(mark)}[\t,;:]|;.", line[:-1]) for line in sample)
        if not is_inside and all(line.endswith((mark, ":")) for line in sample):
            return re.escape(mark)
    return None


def _in_plain_notation(source: Source, text: str) -> str:
    """Rewrite rows such as `(1, 2)` and `a -- b`, where the whole file is written so."""
    sample = _sample(text)
    if _PRINTED_PAIRS.fullmatch(text):
        return _printed_pairs(text)
    if _is_aligned(sample):
        return re.sub(r"(?<=\S) {2,}+(?=\S)", "\t", text)
    if sample[1:] and all(map(_BEFORE_LIST.match, sample)):
        return _BEFORE_LIST.sub(r"\1: ", text)
    if sample and all(map(_BRACKETED.match, sample)):
        return _BRACKETED.sub(r"\1", text)
    if sample[1:] and all(re.fullmatch(r"\w++-\w++", line) for line in sample):
        return text.replace("-", "\t")
    has_one_arrow = all(len(_ARROW.split(line)) == 2 for line in sample)
    if sample and has_one_arrow and not re.search('[\t;|,"]', "".join(sample)):
        if "->" in sample[0] and "<" not in sample[0]:
            source.warn(DIRECTION)
        return _ARROW.sub("\t", text)
    if sample and all(len(_ARROW_TO_LIST.findall(line)) == 1 for line in sample):
        firsts = {_ARROW_TO_LIST.split(line)[0] for line in sample}
        if len(firsts) == len(sample) and not re.search('[\t;|,":]', "".join(firsts)):
            return _ARROW_TO_LIST.sub(": ", text)
    return text


def _printed_pairs(text: str) -> str:
    """A list of pairs as Python prints it becomes a row for each pair."""
    inside = re.split(r"[\[{]", text, maxsplit=1)[1]
    rows = (parts(f"[{pair}]", ",")[:2] for pair in re.findall(_PAIR, inside))
    return "".join(",".join(f'"{label}"' for label in row) + "\n" for row in rows)


def _is_aligned(sample: list[str]) -> bool:
    """Columns that are set apart by several spaces, where labels hold single ones."""
    if len(sample) < 3 or any("\t" in line or '"' in line for line in sample):
        return False
    widths = {len(re.split(" {2,}", line)) for line in sample[1:]}
    is_separated = all(re.search(r"[,;|]  |  [,;|]", line) for line in sample[1:])
    has_spaces = any(re.search(r"[^\W\d] \S", line) for line in sample)
    return len(widths) == 1 and widths != {1} and has_spaces and not is_separated


def _with_tabs_for_colons(text: str) -> str | None:
    """Rows such as `a: b, c` become two cells, the second of them a list."""
    sample = _sample(text)
    rows = [line for line in sample if _COLON.match(line) and line.count(":") == 1]
    firsts = {line.partition(":")[0] for line in rows}
    if not rows or len(firsts) < max(len(rows), len(sample) - 1) or sample[-1] not in rows:
        return None
    if all(re.match(r"\d\d?:[0-5]\d\b", line) for line in rows):
        return None  # times of day
    return _COLON.sub(r"\1\t", text.replace("\t", " "))


def _separator(text: str) -> str:
    if hint := re.match(r'\s*"?sep=([^\w\s"]|\t)', text):
        return hint[1]
    sample = [re.sub(r'"[^"]*+"|\([^()]*+\)', "x", line) for line in _sample(text)]
    if sample[1:] and all(re.fullmatch(r"(?:[^\s,;|#]++#)++\w[^#]*+", line) for line in sample):
        return "#"
    sample = [line for line in sample if re.search(rf"[\s{_SEPARATORS}]", line)]
    split = {mark: [line for line in sample if mark in line.strip()] for mark in _SEPARATORS}
    split["\t"] = [line for line in sample if "\t" in line.rstrip()]
    most = max(map(len, split.values()))
    if not most:
        return SPACE
    best = _steadiest([m for m in _SEPARATORS if len(split[m]) >= most - most // 5], sample)
    rest = [line for line in sample[sample.index(split[best][0]) :] if best not in line]
    if best == "\t":
        is_spacing = all(re.fullmatch(r"[\d\s.+-]+", line) for line in split[best][1:] + rest)
        if is_spacing and re.fullmatch(r"\d+ +\d+", sample[0]):
            return SPACE  # a line of sizes
        is_aligned = any(re.search(r"[^\t]\t\t+\S", line) for line in split[best])
        has_gaps = any(line.startswith("\t") for line in split[best])
        widths = {len(line.split()) for line in sample}
        if not has_gaps and ((is_spacing and rest) or ((rest or is_aligned) and widths == {2})):
            return SPACE
    elif all(re.fullmatch(r"\S+\s+\S+\s+-?\d+,\d+\s*", line) for line in split[best]):
        return SPACE  # weights with a decimal comma
    return best if len(rest) <= 2 * len(split[best]) and len(sample) <= 8 * most else SPACE


def _steadiest(marks: list[str], sample: list[str]) -> str:
    """The first, unless it parts lists in a cell: another is then in each row equally often."""
    steady = [mark for mark in marks if len({line.count(mark) for line in sample}) == 1]
    is_prose = all(", " in line for line in sample) and "; " not in sample[-1]
    return marks[0] if marks[0] == "\t" or not steady or is_prose else steady[0]


def _plain_row(separator: str, columns: tuple[int, int], is_wider: bool) -> str:
    """A pattern for a row that needs no care. Its two groups are the cells of the columns."""
    mark = re.escape(separator)
    start, letter = rf'[^{mark}\s"#%/`({{|:+=-]', rf'[^{mark}\s"]'
    if separator == SPACE:
        indent, gap = r"[ \t]*+", r"[ \t]++"
        other = f"{start}{letter}*+"
        wanted = f"({other})"
        rest = r'(?:[ \t][^"\n]*+)?' if is_wider else r"(?:[ \t]++(?:\{\})?)?"
    else:
        indent, gap = " *+", f"{mark} *+"
        other = rf'(?!"?[#%/`])(?:"[^"\n]*+"|[^{mark}"\n]*+)'
        paired_quotes = rf'(?=(?:"[^"\n{mark}]*+"|[^"\n{mark}]++) *+[{mark}\n])'
        wanted = f'{paired_quotes}"?+({start}{letter}*+(?: ++{letter}++)*+)"?+ *+'
        rest = f"(?:{gap}{other})*+" if is_wider else f"[ {mark}]*+"
    cells = [wanted if column in columns else other for column in range(max(columns) + 1)]
    return indent + gap.join(cells) + rest + r"\n"
