"""Sessions of real runs, as the first release stored them.

The older: `paper` on random-100-0.5-1, and a bad file. The latest: kneser-5-2, a small timetable,
an exact run on random-100-0.5-2, and `standard` on random-100-0.5-1.
"""

import shutil
from contextlib import contextmanager
from pathlib import Path

from cgcolor.solver.storage.files import Lock
from cgcolor.solver.storage.paths import sessions_folder
from cgcolor.solver.storage.session import Session

SAMPLES = Path(__file__).with_name("samples")
MIDWAY = '"number":28,'  # an iteration of the last run, while its bounds are still apart


def install_sessions(resume=True):
    """Copy them to the user's state folder. Returns the latest, which the app then resumes."""
    shutil.copytree(SAMPLES / "sessions", sessions_folder())
    latest = Session(max(sessions_folder().iterdir()))
    if resume:
        latest.paths.unseen.touch()
    return latest


@contextmanager
def going(session, number, until):
    """Rewind a run to its last record that holds `until`, and play the worker that is on it.

    Yields a function that writes the rest.
    """
    path = session.paths.journal(number)
    lines = path.read_bytes().splitlines(keepends=True)
    count = max(place for place, line in enumerate(lines, 1) if until.encode() in line)
    path.write_bytes(b"".join(lines[:count]))

    def finish():
        with path.open("ab") as file:
            file.writelines(lines[count:])

    with Lock(path):
        yield finish
