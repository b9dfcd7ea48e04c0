"""A cursor over the tokens of a text, for the formats that nest."""

from __future__ import annotations

import re
from collections.abc import Iterator

from cgcolor.data.errors import InputError
from cgcolor.data.formats.source import Source
from cgcolor.data.safety import quoted

END = "end"


class Tokens:
    """`kind` names the group of the pattern that matched the current token, and `text` is it."""

    def __init__(self, source: Source, pattern: re.Pattern[str]) -> None:
        self.source, self._pattern = source, pattern
        self.jump_to(0)

    def jump_to(self, position: int) -> None:
        self._matches: Iterator[re.Match[str]] = self._pattern.finditer(self.source.text, position)
        self.text = ""
        self.take()

    def take(self) -> str:
        """Move on, and return the token that was current."""
        taken, match = self.text, next(self._matches, None)
        if match and match.lastgroup:
            self.kind = match.lastgroup
            self.text, self.position = match[self.kind], match.start(self.kind)
        else:
            self.kind, self.text, self.position = END, "", len(self.source.text) - 1
        return taken

    def skip(self, mark: str) -> bool:
        found = self.text == mark
        if found:
            self.take()
        return found

    def expect(self, mark: str) -> None:
        if not self.skip(mark):
            raise self.unexpected(f'"{mark}"')

    @property
    def line(self) -> int:
        return self.source.line_at(self.position)

    def unexpected(self, wanted: str) -> InputError:
        if self.kind == END:
            return self.source.error(f"expected {wanted}, but the file ends", self.line)
        if self.text == '"':
            return self.source.error("a quotation mark is never closed", self.line)
        return self.source.error(f"expected {wanted}, not {quoted(self.text)}", self.line)
