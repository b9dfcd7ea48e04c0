"""Starting the project's own background processes."""

from __future__ import annotations

import os
import subprocess
import sys
from collections.abc import Sequence
from typing import IO

# The solver runs its own threads; idle BLAS threads only slow its start and take its cores.
ONE_BLAS_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}


def start(
    module: str,
    arguments: Sequence[str],
    output: IO[bytes] | int | None,
    keep: Sequence[int] = (),
    detached: bool = True,
) -> subprocess.Popen[bytes]:
    """Run a module of the solver. If `detached` from the terminal, no key or hang-up ends it."""
    return subprocess.Popen(
        [sys.executable, "-P", "-m", f"{__package__}.{module}", *arguments],
        stdin=subprocess.DEVNULL,
        stdout=output,
        stderr=output,
        env=ONE_BLAS_THREAD | dict(os.environ),
        pass_fds=keep,
        start_new_session=detached,
    )
