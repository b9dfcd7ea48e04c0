"""Print the sheets of the workbook on standard input, as a pickle.

calamine makes room for a sheet's whole rectangle, and aborts its process when that fails. So it
runs here, by this file's path and under a cap, where a small file cannot take the caller down.
"""

import contextlib
import gc
import io
import pickle
import resource
import sys

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

MAX_MEMORY = 2 << 30


def sheets(data: bytes) -> list[tuple]:
    """For each worksheet: its title, whether it is visible, its rows by line, and its merges."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    found = []
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            cells = sheet.to_python(skip_empty_area=False)
            rows = [(n, row) for n, row in enumerate(cells, 1) if row.count("") < len(row)]
            merges = [(a + 1, b, c + 1, d) for (a, b), (c, d) in sheet.merged_cell_ranges or ()]
            found.append((about.name, about.visible == SheetVisibleEnum.Visible, rows, merges))
    return found


if __name__ == "__main__":
    gc.disable()  # which would walk all the rows again and again
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with contextlib.suppress(ValueError):  # a lower cap is in force already
        resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY, MAX_MEMORY))
    pickle.dump(sheets(sys.stdin.buffer.read()), sys.stdout.buffer)
