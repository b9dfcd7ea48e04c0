"""Parse JSON and MiniZinc data (.dzn) into Python's lists and dictionaries."""

from __future__ import annotations

import ast
import json
import re
import warnings
from contextlib import suppress
from typing import Any

import numpy as np

from cgcolor.data import limits
from cgcolor.data.formats.source import Source
from cgcolor.data.safety import quoted

_NO_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[^"\[\]{}]++', re.DOTALL)
# No line of JSON starts so, but a comment does, and the fence around text from a chat or a wiki.
_ASIDE = re.compile(r"^[ \t]*+(?://|```).*+", re.MULTILINE)
_MAX_LITERAL = 5_000_000  # characters; the syntax tree takes far more memory than its text
_ASSIGNED = re.compile(r"\A\s*+\w++ *+=")
_DZN_TOKEN = re.compile(
    r"(?P<comment>\b\w++\s*+=\s*+(?!array\dd)\w++\([^;]*+;|"
    r'%.*+|//.*+|/\*(?s:.*?)\*/)|"(?:[^"\\]|\\.)*+"|(?P<range>\d++ *\.\. *\d++)'
    r"|(?P<name>\w++)\s*+=|(?P<call>array\dd\s*+\([^\[]*+)|(?P<word>\b[^\W\d]\w*+)"
    r"|\[\s*+\||,?\s*+\|\s*+\]|,?\s*+[|\]}>)]|[{<(;]|\s++"
)
_DZN_MARKS = {"[|": "[[", "|]": "]]", "|": "],[", ";": ",", "": " "} | dict(
    zip("{<(]}>)", "[[[]]]]", strict=True)
)


def parse_json(source: Source, text: str | None = None) -> Any:
    """The value of a JSON text, by default the file's own. A Python literal will do too."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        values = dict(pairs)
        if len(values) < len(pairs):
            for key, value in pairs:
                if values[key] != value:
                    raise source.error(f"an object has two values for {quoted(key)}")
        return values

    language = "JSON" if text is None else "MiniZinc data"
    text = _ASIDE.sub("", text or source.text)
    brackets = np.frombuffer(_NO_BRACKET.sub("", text).encode(), np.uint8)
    steps = np.where(np.isin(brackets, list(b"[{")), np.int8(1), np.int8(-1))
    limits.check_nesting(source.name, int(steps.cumsum(dtype=np.int32).max(initial=0)))
    try:
        return json.loads(text, object_pairs_hook=without_repeats, strict=False)
    except json.JSONDecodeError as error:
        with suppress(ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
            if language == "JSON" and len(text) < _MAX_LITERAL:
                with warnings.catch_warnings(action="ignore"):  # about the text's syntax
                    literal = ast.literal_eval(_ASSIGNED.sub("", text).strip())  # as Python prints
                return json.loads(json.dumps(literal, default=lambda each: sorted(each, key=str)))
        cause = f"the {language} is damaged or cut off: {error.msg.lower().removesuffix(' at')}"
        raise source.error(cause, error.lineno) from None
    except ValueError:
        raise source.error(f"the {language} holds a number that is too long") from None


def parse_dzn(source: Source) -> dict[str, Any]:
    """The assignments of a .dzn file, which are rewritten as JSON. Sets and ranges become lists.

    An assignment that calls a function, such as a search annotation, is passed over.
    """
    listed = 0

    def as_json(token: re.Match[str]) -> str:
        nonlocal listed
        if token["range"]:
            first, last = (int(end[:20]) for end in re.findall(r"\d+", token[0]))
            limits.check_listed(source.name, listed := listed + max(last - first, 0))
            text = str(list(range(first, last + 1)))
        elif token["call"]:  # array2d(1..m, 1..2, [...]) becomes the pair [1..m, [...]]
            text = f"[{json.dumps(' '.join(token[0].split()))},"
        elif token["name"] or token["word"]:
            text = f'"{token["name"]}":' if token["name"] else f'"{token[0]}"'
        else:
            text = (
                "" if token["comment"] else _DZN_MARKS.get(re.sub(r"[\s,]", "", token[0]), token[0])
            )
        return text + "\n" * token[0].count("\n")

    values = parse_json(
        source, "{" + _DZN_TOKEN.sub(as_json, source.text).rstrip().rstrip(",") + "}"
    )
    return {name: _reshaped(source, value, values) for name, value in values.items()}


def _reshaped(source: Source, value: Any, values: dict[str, Any]) -> Any:
    """The rows of array2d(ROWS, COLUMNS, [...]), whose columns may be given by name."""
    if not (
        isinstance(value, list) and len(value) == 2 and re.match(r"array\dd", str(value[0])[:9])
    ):
        return value
    call, flat = value
    if not call.startswith("array2d"):
        return flat
    columns = [
        values.get(end, end)
        for end in re.findall(r"\w+", call.split(",")[-2 % len(call.split(","))])
    ]
    if len(columns) == 2 and all(str(end).isdecimal() for end in columns):
        width = int(columns[1]) - int(columns[0]) + 1
    else:
        width = len(columns[0]) if columns and isinstance(columns[0], list) else 0
    if width < 1 or len(flat) % width:
        raise source.error(f"{len(flat):,} entries do not fill the rows of {quoted(call)}")
    return [flat[at : at + width] for at in range(0, len(flat), width)]
