from tests.solver.jobs.support import no_process_left  # noqa: F401
