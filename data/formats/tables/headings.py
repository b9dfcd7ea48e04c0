"""What the names above a table's columns say about it."""

from __future__ import annotations

import re
import unicodedata
from itertools import combinations

_ENDS = (
    "source/target source/destination source/dest src/dst src/dest src/tgt src/trg src/target "
    "from/to tail/head start/end origin/destination origin/target first/second left/right "
    "parent/child sender/receiver sender/recipient ego/alter node/neighbor node/neighbour "
    "vertex/neighbor vertex/neighbour row/col row/column origen/destino origem/destino de/a "
    "desde/hasta von/nach von/zu quelle/ziel source/cible de/vers van/naar fra/til da/a "
    "u/v i/j x/y a/b"
)
_PEOPLE = (
    "student pupil candidate learner person people participant attendee user employee "
    "matric matriculation matrikel matrikelnummer roll teacher speaker estudiante alumno alumna "
    "aluno estudante etudiant eleve schuler studierende studente leerling"
)
_EVENTS = (
    "exam examination course module subject paper class event session meeting talk unit test "
    "activity lecture workshop committee examen curso asignatura materia disciplina exame cours "
    "matiere epreuve prufung klausur kurs fach modul esame corso vak tentamen"
)
_OTHER_NAMES = (
    "node vertex vertices edge id name label weight conflict clash clashes neighbor neighbour "
    "adjacent source target item group member column col var unnamed nodo conflicto knoten konflikt"
)
_KEYS = {"id", "code", "no", "nr", "number", "num", "codigo"}
_DETAILS = {"date", "time", "room", "duration", "count", "size", "type", "year", "grade", "mark"}
_ORDINAL = re.compile(r"\d+|[ab]|[xy]|[ij]|[uv]|one|two")


def words(cell: str) -> list[str]:
    """ "FromNodeId" and "from_node_id" both give from, node, id."""
    bare = "".join(
        c for c in unicodedata.normalize("NFKD", cell[:200]) if not unicodedata.combining(c)
    )
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", bare)
    return re.findall(r"[^\W\d_]+|\d+", spaced.casefold())


def stem(cell: str) -> str:
    """The first word, which labels of one kind tend to share. All single letters are one kind."""
    first = next(iter(words(cell)), "")
    return "0" if first.isdigit() else "a" if len(cell) == 1 else first


def end_columns(cells: list[str]) -> tuple[int, int] | None:
    """The two columns that are named as the ends of an edge, such as Exam 1 and Exam 2."""
    names = [words(cell) for cell in cells[:40]]
    for pair in _ENDS.split()[:-4]:
        first, second = (_columns_named(names, end) for end in pair.split("/"))
        for a, b in ((a, b) for a in first for b in second if first[a] == second[b]):
            return a, b
    for a, b in combinations(range(len(names)), 2):
        differing = [pair for pair in zip(names[a], names[b], strict=False) if len(set(pair)) == 2]
        if len(names[a]) == len(names[b]) and len(differing) == 1:
            ends = sorted(differing[0])
            is_ordinal = ends in (["1", "2"], ["0", "1"], ["one", "two"])
            if "/".join(ends) in _ENDS.split()[-4:] or (is_ordinal and len(names[a]) > 1):
                return (a, b) if differing[0][0] == ends[0] else (b, a)
    return None


def _columns_named(names: list[list[str]], end: str) -> dict[int, str]:
    """For each column whose name starts or ends with `end`, the rest of that name."""
    found = {}
    for column, name in enumerate(names):
        joined = "".join(name)
        if name and end in (name[0], name[-1]):
            found[column] = joined.replace(end, "", 1)
        elif len(end) > 1 and re.fullmatch(f"{end}(node|vertex)?(id)?", joined):
            found[column] = joined.removeprefix(end)
    return found


def person_column(cells: list[str]) -> int | None:
    return next(iter(_columns_about(cells, _PEOPLE)), None)


def event_columns(cells: list[str]) -> list[int]:
    """The column that names an exam, or all of a numbered series such as Exam 1, Exam 2."""
    person = person_column(cells)
    found = [column for column in _columns_about(cells, _EVENTS) if column != person]
    return series(cells, found[0]) if found else []


def names_memberships(cells: list[str]) -> bool:
    return person_column(cells) is not None and bool(event_columns(cells))


def series(cells: list[str], column: int) -> list[int]:
    """This column, and those whose names differ from its own only in a number."""

    def unnumbered(cell: str) -> list[str]:
        return [word for word in words(cell) if not _ORDINAL.fullmatch(word)]

    wanted = unnumbered(cells[column])
    return [
        c for c, cell in enumerate(cells) if c == column or (wanted and unnumbered(cell) == wanted)
    ]


def is_heading(cell: str) -> bool:
    name = words(cell)
    vocabulary = f"{_PEOPLE} {_EVENTS} {_OTHER_NAMES}"
    return len(name) <= 4 and _rank(name, vocabulary) is not None


def _columns_about(cells: list[str], vocabulary: str) -> list[int]:
    """Best first: an id beats a name, which two people can share."""
    ranked = []
    for column, cell in enumerate(cells[:200]):
        name = words(cell)
        rank = _rank(name, vocabulary)
        if rank is not None and not _DETAILS.intersection(name):
            is_key = bool(_KEYS.intersection(name)) or "".join(name).endswith("id")
            ranked.append((rank, not is_key, len(name), column))
    return [column for *_, column in sorted(ranked)]


def _rank(name: list[str], vocabulary: str) -> int | None:
    """The place in the vocabulary of the first entry that the name holds."""
    forms = {*name, *(re.sub(r"(s|id|no|code|name|number)$", "", word) for word in name)}
    return next((rank for rank, entry in enumerate(vocabulary.split()) if entry in forms), None)
