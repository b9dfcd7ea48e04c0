"""How each table was chosen to be read, in a form that fits in the settings."""

from __future__ import annotations

import os
import re
from dataclasses import asdict, replace
from typing import Any

from cgcolor.data import FORMATS, Choice, Instance
from cgcolor.data.reading import TABLE_OPTIONS

MAX_FILES = 200
Readings = dict[str, Any]  # by the instance's word; a user may have edited it


def remember(readings: Readings, instance: Instance) -> None:
    readings.pop(instance.word, None)
    stated = {"format": instance.format, **asdict(instance.choice), "stamp": _stamp(instance)}
    readings[instance.word] = {name: value for name, value in stated.items() if value is not None}
    for word in list(readings)[:-MAX_FILES]:
        del readings[word]


def recalled(readings: Readings, instance: Instance) -> Instance:
    """What is stated now goes first. Once a file has changed, only names still find its columns."""
    stored = readings.get(instance.word) if instance.kind == "file" else None
    if not isinstance(stored, dict) or instance.format or instance.choice != Choice():
        return instance
    stated = {name: stored[name] for name in TABLE_OPTIONS if isinstance(stored.get(name), str)}
    format = stored.get("format") if stored.get("format") in tuple(FORMATS) else None
    has_numbers = any(re.search(r"(?:^|[,+:])\d+(?:$|[-,+=\[])", each) for each in stated.values())
    if (has_numbers or format) and stored.get("stamp") != _stamp(instance):
        return instance
    return replace(instance, format=format, choice=Choice(**stated))


def _stamp(instance: Instance) -> str | None:
    try:
        status = os.stat(instance.path or "")
    except OSError:
        return None
    return f"{status.st_size} {status.st_mtime_ns}"
