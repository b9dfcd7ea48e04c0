"""The largest input that is read. Whatever is past a limit is refused before it is built."""

from cgcolor.data.errors import InputError

VERTICES = 1_000_000
EDGES = 20_000_000
BYTES = 1 << 30
NESTING = 100


def check_size(file: str, vertices: int = 0, edges: int = 0, line: int | None = None) -> None:
    """Raise InputError for a graph that would be past a limit."""
    for count, limit, what in ((vertices, VERTICES, "vertices"), (edges, EDGES, "edges")):
        if count > limit:
            raise InputError(file, f"{count:,} {what} are over the limit of {limit:,}", line)


def check_listed(file: str, listed: int, line: int | None = None) -> None:
    """Bound the edges as a file lists them, which may be once in each direction."""
    if listed > 2 * EDGES:
        raise InputError(file, f"it has more edges than the limit of {EDGES:,}", line)


def check_bytes(file: str, size: int) -> None:
    """Raise InputError for a file whose unpacked size is past the limit."""
    if size > BYTES:
        raise InputError(file, f"it is over the limit of {BYTES / 2**30:g} GiB after unpacking")


def check_nesting(file: str, depth: int, line: int | None = None) -> None:
    """Raise InputError where brackets or elements are nested past the limit."""
    if depth > NESTING:
        raise InputError(file, f"it is nested deeper than the limit of {NESTING} levels", line)
