"""A restricted master as a file for other LP solvers. HiGHS writes it."""

from __future__ import annotations

import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

from cgcolor.data.atomic import write_atomically

LP_SUFFIXES = (".lp", ".mps")


def write_lp(path: Path, demands: Mapping[int, int], columns: Iterable[Iterable[int]]) -> None:
    """Minimize the sum of the columns' amounts, with each vertex covered as often as it demands.

    Vertex v has the row `v{v + 1}`, since a label need not be a valid name. Raises OSError.
    """
    import highspy

    highs, rows = highspy.Highs(), {v: row for row, v in enumerate(demands)}
    highs.silent()
    for v, row in rows.items():
        highs.addRow(demands[v], highspy.kHighsInf, 0, [], [])
        highs.passRowName(row, f"v{v + 1}")
    for number, members in enumerate(columns):
        covered = [rows[v] for v in members]
        highs.addCol(1, 0, highspy.kHighsInf, len(covered), covered, [1] * len(covered))
        highs.passColName(number, f"class{number + 1}")
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, f"master{path.suffix.lower()}")
        if highs.writeModel(str(draft)) == highspy.HighsStatus.kError:
            raise OSError(f"HiGHS could not write the LP to {folder}")
        write_atomically(path, draft.read_bytes())
