"""What a line of graph6 says of itself. A list of many graphs needs this much, and no numpy."""

from __future__ import annotations

import re
from typing import NamedTuple

_BANNER = re.compile(r">>(?:graph6|sparse6|digraph6)<<")
_CODE = re.compile(r"([:&]?)(?:~~([?-~]{6})|~([?-}][?-~]{2})|([?-}]))([?-~]*)")


class Header(NamedTuple):
    """What the first characters of a graph6, sparse6 or digraph6 line say."""

    vertices: int
    start: int  # where the edges begin
    length: int | None  # how many characters they take; None for sparse6


def code_of(line: str) -> str:
    """The line without its banner, or nothing for a blank line or a comment."""
    line = line.strip().strip("\ufeff\x1a")
    if line.startswith(("#", "```")) and (line[0] == "#" or len(line) < 12):
        return ""
    return _BANNER.sub("", line, count=1).strip() if line.startswith(">") else line


def header_of(code: str) -> Header | None:
    """The header of one line, or None if it is in none of these formats."""
    match = _CODE.fullmatch(code)
    if not match:
        return None
    vertices = 0
    for character in match[2] or match[3] or match[4]:
        vertices = vertices << 6 | ord(character) - 63
    bits = vertices * vertices if match[1] == "&" else vertices * (vertices - 1) // 2
    return Header(vertices, match.start(5), None if match[1] == ":" else (bits + 5) // 6)


def looks_like(head: str, is_whole_file: bool) -> bool:
    """Whether most lines are graph6. One proves little: the title "Graphs" is valid graph6."""
    if _BANNER.match(head.lstrip()):
        return True
    lines = head.splitlines()
    codes = [code for code in map(code_of, lines[:50]) if code]
    if not is_whole_file and len(lines) < 50 and codes:
        codes.pop()  # it is cut short
        if not codes:
            return header_of(code_of(lines[-1])) is not None
    sound = sum(map(_is_sound, codes))
    shaped = sum(header_of(code) is not None for code in codes)
    return 2 * sound > len(codes) or (sound > 0 and shaped == len(codes) <= 2 * sound)


def _is_sound(code: str) -> bool:
    header = header_of(code)
    return header is not None and header.length in (None, len(code) - header.start)
