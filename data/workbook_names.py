"""`FILE.xlsx#Sheet`, which names one sheet wherever a file is taken."""

import os
import re

_WITH_SHEET = re.compile(r"(.+?\.(?:xls[xm]?|ods)(?:\.gz|\.bz2|\.xz)?)#([^/]+)", re.IGNORECASE)


def file_and_sheet(word: str | os.PathLike[str]) -> tuple[str, str | None]:
    """The path in a word, and the sheet that it names, if any. A file of that very name wins."""
    path = os.fspath(word)
    match = None if os.path.lexists(path) else _WITH_SHEET.fullmatch(path)
    return (match[1], match[2]) if match else (path, None)
