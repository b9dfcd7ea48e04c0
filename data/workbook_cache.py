"""Lets the app's screens and its workers share one reading of each workbook.

The sheets lie in a private folder that lasts as long as the app, since they hold the users' data.
"""

from __future__ import annotations

import hashlib
import json
import os
import shutil
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from cgcolor.data.atomic import write_atomically

_FOLDER_VARIABLE = "CGCOLOR_OPEN_WORKBOOKS"  # which the workers inherit
_reading = threading.Lock()  # a second screen waits for the first one's reading


def begin() -> None:
    """From now on, this process and those that it starts parse no workbook twice."""
    with suppress(OSError):
        os.environ[_FOLDER_VARIABLE] = tempfile.mkdtemp(prefix="cgcolor-workbooks-")


def end() -> None:
    """Delete what was kept since `begin`."""
    if folder := os.environ.pop(_FOLDER_VARIABLE, None):
        shutil.rmtree(folder, ignore_errors=True)


def read_once(workbook: bytes, read: Callable[[], list[Any]]) -> list[Any]:
    """What `read` gives for this content, which must fit in JSON."""
    if not (folder := os.environ.get(_FOLDER_VARIABLE)):
        return read()
    path = Path(folder, hashlib.sha256(workbook).hexdigest())
    with _reading:
        # A worker may outlive the app, and someone else may then make a folder of this name.
        with suppress(OSError, ValueError):
            if os.lstat(folder).st_uid == os.getuid():
                return json.loads(path.read_bytes())
        sheets = read()
        with suppress(OSError):
            if os.lstat(folder).st_uid == os.getuid():
                write_atomically(path, json.dumps(sheets), private=True)
        return sheets
