"""From a user's word to instances, without building any graph."""

from __future__ import annotations

import glob
import os
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

from cgcolor.data import catalog, families
from cgcolor.data.errors import InputError
from cgcolor.data.formats import FORMATS, is_graph_file
from cgcolor.data.instance import Instance
from cgcolor.data.reading import Choice
from cgcolor.data.safety import printable
from cgcolor.data.workbook_names import file_and_sheet

_PICK = re.compile(r"(.+)#([0-9]{1,12})", re.DOTALL)


def list_instances() -> list[Instance]:
    """The built-in instances, and then the catalog, each marked as on disk or not."""
    files = catalog.local_files()
    built_in = filter(None, map(families.describe, families.LISTED))
    return [
        *built_in,
        *(entry.describe(files.get(key)) for key, entry in catalog.entries().items()),
    ]


def resolve(
    word: str, format: str | None = None, complement: bool = False, choice: Choice | None = None
) -> Iterator[Instance]:
    """One instance for each graph of a name, a path, `-`, `FILE#3`, a folder or a pattern.

    A word that names nothing raises InputError at once. A bad file does not: it is an instance
    that fails in `load`. A file of graph6 lines is read as the result is consumed, in flat memory.
    """
    if format is not None and format not in FORMATS:
        raise InputError(word, f"the format must be one of {', '.join(FORMATS)}")
    found = _find(word, format)
    if choice is not None and choice != Choice():
        found = (_with_choice(each, choice) if each.kind == "file" else each for each in found)
    return map(_complemented, found) if complement else found


def resolve_one(
    word: str, format: str | None = None, complement: bool = False, choice: Choice | None = None
) -> Instance:
    """The instance that a name, a path or `FILE#3` stands for, to pass to `load`.

    A word that stands for no graph, or for several, is an InputError. `choice` names a table's
    sheet and columns; without it, `load` raises DoubtError rather than guess.
    """
    found = resolve(word, format, complement, choice)
    first = next(found)
    if choice and choice != Choice() and first.kind != "file":
        raise InputError(word, f"it is no table, so {choice.options()} does not apply")
    if others := sum(1 for _ in found):
        example = f"{word}#1" if first.index and not os.path.isdir(word) else first.word
        cause = f"it holds {others + 1:,} graphs; pick one, as in {example}, or use cgcolor batch"
        raise InputError(word, cause)
    return first


def _with_choice(instance: Instance, choice: Choice) -> Instance:
    """A sheet that the file's name gives goes before one for all files."""
    return replace(instance, choice=replace(choice, sheet=instance.choice.sheet or choice.sheet))


def _find(word: str, format: str | None) -> Iterator[Instance]:
    path = word if os.path.lexists(word) else os.path.expanduser(word)
    if _is_file(path):
        return _in_file(path, format)
    if named := _named(word):
        return iter([named])
    if (pick := _PICK.fullmatch(path)) and _is_file(pick[1]):
        return iter([_pick(pick[1], format, int(pick[2]))])
    file, sheet = file_and_sheet(path)
    if sheet and _is_file(file):
        whole = next(_in_file(file, format))
        name = f"{whole.name}#{printable(sheet)}"
        return iter([replace(whole, name=name, choice=Choice(sheet=sheet))])
    if os.path.isdir(path):
        return _in_files(word, _graph_files(path), format)
    if re.search(r"[*?[]", word):
        return _matching(word, path, format)
    if local := catalog.local_files().get(word.lower()):
        return _in_file(str(local), format)
    raise InputError(word, f"no such file, and no instance of this name{_suggestion(word)}")


def _is_file(path: str) -> bool:
    return path == "-" or (os.path.exists(path) and not os.path.isdir(path))


def _named(word: str) -> Instance | None:
    key = word.lower()
    if entry := catalog.entries().get(key):
        return entry.describe(catalog.local_files().get(key))
    return families.describe(key)


def _in_file(path: str, format: str | None) -> Iterator[Instance]:
    from cgcolor.data.formats.instances_in_file import instances_in

    return instances_in(path, format)


def _in_files(word: str, paths: list[str], format: str | None) -> Iterator[Instance]:
    if not paths:
        raise InputError(word, "no graph file is there")
    return chain.from_iterable(_in_file(path, format) for path in sorted(paths, key=_natural))


def _pick(path: str, format: str | None, index: int) -> Instance:
    if index < 1:
        raise InputError(path, "graphs are numbered from 1")
    found = _in_file(path, format)
    first = next(found)
    if first.index is None:  # one graph, or a workbook: the reader knows what it can offer
        return replace(first, name=f"{first.name}#{index}", index=index)
    last = first
    for last in islice(found, index - 1):  # noqa: B007
        pass
    if last.index != index:
        raise InputError(path, f"there is no graph {index}; it holds {last.index}")
    return last


def _graph_files(folder: str) -> list[str]:
    paths: list[str] = []
    for root, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        paths += (os.path.join(root, name) for name in names if is_graph_file(Path(name)))
    return [path for path in paths if os.path.isfile(path)]


def _matching(word: str, pattern: str, format: str | None) -> Iterator[Instance]:
    from fnmatch import fnmatchcase

    paths = []
    for path in glob.glob(pattern, recursive=True):
        paths += _graph_files(path) if os.path.isdir(path) else [path]
    if paths:
        return _in_files(word, list(set(paths)), format)
    named = [each for each in list_instances() if fnmatchcase(each.name.lower(), word.lower())]
    if not named:
        raise InputError(word, "no file and no instance matches this pattern")
    return iter(named)


def _natural(path: str) -> list[tuple[str, int]]:
    """A sort key that puts gcol2 before gcol10."""
    return [(text, int(digits or -1)) for text, digits in re.findall(r"([^0-9]*)([0-9]*)", path)]


def _suggestion(word: str) -> str:
    from difflib import get_close_matches

    names = {each.name.lower(): each.name for each in list_instances()}
    close = get_close_matches(word.lower(), names, n=1, cutoff=0.75)
    return f"; did you mean {names[close[0]]}?" if close else "; cgcolor list shows the names"


def _complemented(instance: Instance) -> Instance:
    """The known values are those of the graph itself, so they go."""
    count, edges = instance.vertices, instance.edges
    missing = None if count is None or edges is None else count * (count - 1) // 2 - edges
    return replace(instance, complement=True, edges=missing, known=None)
