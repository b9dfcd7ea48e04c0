import os
from collections.abc import Iterator

from cgcolor.data.formats.source import read_stream
from cgcolor.data.instance import Instance


def instances_in(path: str, format: str | None) -> Iterator[Instance]:
    if path == "-":
        yield Instance("stdin", "file", format=format, content=read_stream(None).decode("latin-1"))
    else:
        name = os.path.splitext(os.path.basename(path))[0]
        yield Instance(name, "file", path=os.path.abspath(path), format=format)
