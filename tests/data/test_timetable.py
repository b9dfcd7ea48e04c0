"""The timetable guide's first four steps, run as a reader would run them."""

import csv
import json
import os
import re
import subprocess
import sys
from pathlib import Path

GUIDE = Path(__file__).resolve().parents[2] / "docs" / "timetable.md"


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_the_guide(tmp_path):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"PATH": path, "LC_ALL": "C.UTF-8"}
    _, solved, verified, short, fewest = (
        subprocess.check_output(["sh", "-ec", block], cwd=tmp_path, env=environment, text=True)
        for block in re.findall(r"```sh\n(.*?)```", GUIDE.read_text(), re.DOTALL)[:5]
    )
    assert "χ = 4" in solved
    assert "χ = 4" in verified
    assert "4 slots are needed, and 3 are named" in short
    assert "1 student has a clash" in fewest

    slot = {row["label"]: row["color"] for row in rows(tmp_path / "timetable.csv")}
    sittings = [(row["student"], slot[row["exam"]]) for row in rows(tmp_path / "enrollments.csv")]
    assert len(set(sittings)) == len(sittings) == 16
    assert set(slot.values()) == {"1", "2", "3", "4"}
    assert json.loads((tmp_path / "proof.json").read_text())["lower_bound"] == 4
