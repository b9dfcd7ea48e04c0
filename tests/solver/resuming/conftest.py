from tests.solver.workers.support import no_process_left  # noqa: F401
