"""The public benchmark files, where a `shared` folder stands beside the repository."""

import csv
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared is absent")


def instance_path(name):
    folder = SHARED / "instances"
    endings = (".txt", ".col", ".col.b")
    return next(path for end in endings for path in folder.glob(f"*/{name}{end}"))


def reference():
    with (SHARED / "instances" / "reference.csv").open() as file:
        return {row["instance"]: row for row in csv.DictReader(file)}
