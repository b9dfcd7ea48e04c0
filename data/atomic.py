"""Write a file so that a reader, or a crash, sees the old content or the new one whole."""

import os
import stat
from pathlib import Path


def write_atomically(path: Path | str, content: str | bytes, *, private: bool = False) -> None:
    """Replace `path`, or raise OSError and leave it as it was. Text is written as UTF-8.

    A new file follows the umask, or is for its owner alone when `private`. An old file keeps
    its permissions, and a symbolic link keeps pointing at it.
    """
    data = content.encode(errors="replace") if isinstance(content, str) else content
    if os.path.exists(path) and not os.path.isfile(path):
        Path(path).write_bytes(data)  # a pipe or a device must not be replaced
        return
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{os.urandom(8).hex()}.part")
    try:
        descriptor = os.open(
            draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600 if private else 0o666
        )
        with open(descriptor, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(descriptor)
        if target.exists() and not private:
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        if os.path.lexists(draft):
            draft.unlink()
