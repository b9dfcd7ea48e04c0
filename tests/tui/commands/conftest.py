from tests.solver.workers.support import no_process_left  # noqa: F401
from tests.tui.commands.support import cgcolor  # noqa: F401
