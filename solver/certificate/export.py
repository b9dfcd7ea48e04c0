"""SAT proofs as DIMACS CNF and DRUP, for checkers that others wrote."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from cgcolor.solver.certificate.allowed import read_list_clauses
from cgcolor.solver.certificate.checker import CHECKS
from cgcolor.solver.certificate.claims import Claim, Node
from cgcolor.solver.certificate.refutation import Clauses, read_clauses

_READERS = {"refutation": read_clauses, "list refutation": read_list_clauses}


class SatProofs:
    """Its `checks` are the usual ones, but remember each SAT proof that passes."""

    def __init__(self) -> None:
        self.found: list[tuple[Claim, Node]] = []
        self.checks = CHECKS | dict.fromkeys(_READERS, self._check)

    def _check(self, claim: Claim, node: Node) -> str:
        evidence = CHECKS[node["kind"]](claim, node)
        self.found.append((claim, node))
        return evidence

    def paths(self, stem: Path) -> list[tuple[Path, Path]]:
        """STEM.cnf and STEM.drup, or STEM-1.cnf and so on for several."""
        count = len(self.found)
        names = [f"{stem}-{number + 1}" if count > 1 else stem for number in range(count)]
        return [(Path(f"{name}.cnf"), Path(f"{name}.drup")) for name in names]

    def write(self, stem: Path) -> None:
        """Raises OSError."""
        for (claim, node), (cnf, drup) in zip(self.found, self.paths(stem), strict=True):
            clauses, count = _READERS[node["kind"]](claim, node), claim.graph.vertices
            with cnf.open("w") as file:
                file.write(f"c {node['colors']} colors for a graph of {count} vertices\n")
                file.write(f"p cnf {clauses.variables} {clauses.given}\n")
                file.writelines(_line(clauses, clause) for clause in range(clauses.given))
            with drup.open("w") as file:
                file.writelines(_lemmas(clauses))


def _line(clauses: Clauses, clause: int) -> str:
    start, *end = clauses.starts[clause : clause + 2].tolist()
    literals = clauses.literals[start : end[0] if end else None].tolist()
    return " ".join([str(-(each >> 1) if each & 1 else each >> 1) for each in literals]) + "\n"


def _lemmas(clauses: Clauses) -> Iterator[str]:
    """Each is deleted after its last use, but for a unit, on whose deletion checkers disagree."""
    ending, sizes = defaultdict[int, list[str]](list), np.diff(clauses.starts) - 1
    for clause in range(clauses.given, len(sizes)):
        yield (line := _line(clauses, clause))
        if sizes[clause] > 1:
            ending[int(clauses.last_use[clause])].append(f"d {line}")
        yield from ending.pop(clause, ())
    yield "0\n"
