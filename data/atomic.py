"""Write a file so that a reader, or a crash, sees the old content or the new one whole."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO


def write_atomically(path: Path | str, content: str | bytes, *, private: bool = False) -> None:
    """Replace `path`, or raise OSError and leave it as it was. Text is written as UTF-8."""
    with whole_file(path, private=private) as file:
        file.write(content.encode(errors="replace") if isinstance(content, str) else content)


@contextmanager
def whole_file(
    path: Path | str, *, private: bool = False, replace: bool = True, sync: bool = True
) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` when the block ends without an error.

    A new file follows the umask, or is for its owner alone when `private`. An old file keeps
    its permissions, and a symbolic link keeps pointing at it. Without `replace`, raises
    FileExistsError if `path` is there by then. Without `sync`, a power failure may damage it.
    """
    if os.path.exists(path) and not os.path.isfile(path):
        with open(path, "wb") as stream:  # a pipe or a device must not be replaced
            yield stream
        return
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{os.urandom(8).hex()}.part")
    try:
        mode = 0o600 if private else 0o666
        with open(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode), "wb") as file:
            yield file
            file.flush()
            if sync:
                os.fsync(file.fileno())
        if target.exists() and not private:
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        (os.replace if replace else os.link)(draft, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        if os.path.lexists(draft):
            draft.unlink()
