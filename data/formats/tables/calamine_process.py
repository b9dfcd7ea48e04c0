"""Print the sheets of the .ods or .xls file on standard input, as a pickle.

calamine makes room for a sheet's whole rectangle, and aborts its process when that fails. So it
runs here, by this file's path and under a cap, where a small file cannot take the caller down.
"""

import contextlib
import io
import pickle
import resource
import sys

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

MAX_MEMORY = 2 << 30


def sheets(data: bytes) -> list[tuple[str, bool, list[tuple[int, list[object]]]]]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    found = []
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            cells = book.get_sheet_by_name(about.name).to_python(skip_empty_area=False)
            rows = [(n, [*row]) for n, row in enumerate(cells, 1) if row.count("") < len(row)]
            found.append((about.name, about.visible == SheetVisibleEnum.Visible, rows))
    return found  # type: ignore[return-value]


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with contextlib.suppress(ValueError):  # a lower cap is in force already
        resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY, MAX_MEMORY))
    pickle.dump(sheets(sys.stdin.buffer.read()), sys.stdout.buffer)
