"""A large proof stays out of the journal, which every reader of a session parses whole."""

from __future__ import annotations

import json
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from cgcolor.solver.result import Result, proof_size
from cgcolor.solver.storage.errors import JobError
from cgcolor.solver.storage.files import whole_file
from cgcolor.solver.storage.records import Record

MAX_IN_JOURNAL = 200_000  # bytes


def set_aside(record: Record, path: Path | None = None) -> Record:
    """The record for a journal. A large proof goes to `path`, and without one it is left out."""
    bound = record["result"].get("proof") if record["type"] == "done" else None
    if not bound or proof_size(bound) <= MAX_IN_JOURNAL:
        return record
    colors = 0
    if path is not None:
        with suppress(OSError):  # it can be derived again
            with whole_file(path, sync=False) as file:
                file.writelines(map(str.encode, json.JSONEncoder().iterencode(bound)))
            colors = bound["colors"]
    result = record["result"] | {"proof": None, "proof_apart": colors}
    if result.get("infeasible") and not colors:
        result["infeasible_unrecorded"] = True
    return record | {"result": result}


def with_proof(result: Result, path: Path) -> Result:
    """The result as it was before `set_aside`. Raises JobError."""
    if not result.proof_apart:
        return result
    try:
        bound = json.loads(path.read_text())
        if bound["colors"] == result.proof_apart:
            return replace(result, proof=bound)
    except (OSError, ValueError, LookupError, TypeError):
        pass
    raise JobError(f"{result.name}: its stored proof is lost or damaged; run it again")
