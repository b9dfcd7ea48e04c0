"""What the user named, as a stream of instances."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from cgcolor.data import Choice, InputError, Instance, resolve
from cgcolor.solver.batch.answers import CERTIFICATES, COLORINGS
from cgcolor.solver.storage import batch_folder


class Inputs:
    """The instances that the words of a command name. It can be iterated only once.

    A word that names nothing comes as its InputError, which becomes a failed row.
    """

    def __init__(
        self,
        words: Sequence[str],
        format: str | None,
        complement: bool,
        folder: Path,
        choice: Choice | None = None,
    ) -> None:
        """Raises InputError if no word names anything."""
        self._words = list(dict.fromkeys(words))
        self._format, self._complement, self._choice = format, complement, choice
        own = [*batch_folder.TABLES_AND_LOGS, COLORINGS + os.sep, CERTIFICATES + os.sep]
        self._own = tuple(os.path.join(os.path.abspath(folder), name) for name in own)
        self._found = [self._resolve(word) for word in self._words]
        errors = [each for each in self._found if isinstance(each, InputError)]
        if len(errors) == len(self._found):
            raise errors[0]

    def __iter__(self) -> Iterator[Instance | InputError]:
        return self._flatten(self._found)

    def count(self) -> int | None:
        """By a pass of its own, so None for input that can be read only once."""
        if any(map(_is_stream, self._words)):
            return None
        return sum(1 for _ in self._flatten(map(self._resolve, self._words)))

    def _resolve(self, word: str) -> Iterator[Instance] | InputError:
        try:
            return resolve(word, self._format, self._complement, self._choice)
        except InputError as error:
            return error

    def _flatten(
        self, found: Iterable[Iterator[Instance] | InputError]
    ) -> Iterator[Instance | InputError]:
        for each in found:
            if isinstance(each, InputError):
                yield each
                continue
            try:
                # The batch's folder may lie inside a folder of graphs.
                yield from (one for one in each if not (one.path or "").startswith(self._own))
            except InputError as error:
                yield error


def _is_stream(word: str) -> bool:
    path = word if os.path.exists(word) else word.partition("#")[0]
    return path == "-" or (
        os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))
    )
