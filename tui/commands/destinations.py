"""Files to write: checked before a long run, and written one by one after it."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from cgcolor.data import InputError
from cgcolor.data.workbook_names import file_and_sheet
from cgcolor.solver.storage.errors import cause_of
from cgcolor.tui.commands.output import complain


def check(path: Path, what: str, suffixes: Sequence[str] = ()) -> None:
    """Raise InputError unless `path` looks writable and ends in one of `suffixes`, if given."""
    if os.path.isdir(path):
        raise InputError(str(path), f"it is a folder; name the file for the {what}")
    if suffixes and path.suffix.lower() not in suffixes:
        raise InputError(str(path), f"a {what}'s file ends in {', '.join(suffixes)}")
    folder = Path(os.path.realpath(path)).parent
    is_device = os.path.exists(path) and not os.path.isfile(path)
    if not is_device and not os.path.isdir(folder):
        raise InputError(str(path), f"there is no folder {folder}")
    needed = [path] if is_device else [folder, path] if os.path.exists(path) else [folder]
    if not all(os.access(each, os.W_OK) for each in needed):
        raise InputError(str(path), "no permission to write it")


def check_report(path: Path) -> None:
    from cgcolor.tui.report.saving import REPORT_SUFFIXES

    check(path, "report", REPORT_SUFFIXES)


def check_apart(outputs: Iterable[Path | None], inputs: Iterable[Path | str | None]) -> None:
    """Raise InputError if an output would replace an input, or another output."""
    files = (file_and_sheet(path)[0] for path in inputs if path)
    taken = {os.path.realpath(file): "it is an input" for file in files}
    for path in filter(None, outputs):
        real = os.path.realpath(path)
        if real in taken:
            raise InputError(str(path), f"{taken[real]}; choose another name")
        taken[real] = "it is named for two outputs"


def write_each(writers: Iterable[tuple[Path | None, Callable[[Path], None]]]) -> bool:
    """Try every file that was asked for, whatever becomes of the others. True if all went well."""
    written = True
    for path, write in writers:
        try:
            if path is not None:
                write(path)
        except Exception as error:
            cause = cause_of(error)
            complain(cause if cause.startswith(str(path)) else f"{path}: {cause}")
            written = False
    return written
