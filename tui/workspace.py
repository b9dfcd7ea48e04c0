"""The session that the app works in, and what the user has asked of it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from cgcolor.data import Instance
from cgcolor.solver.load_constraints import PROBLEM_OPTIONS, RULE_OPTIONS
from cgcolor.solver.params import OPTIONS, Params
from cgcolor.solver.storage import history, resuming
from cgcolor.solver.storage.errors import JobError
from cgcolor.solver.storage.records import Job
from cgcolor.solver.storage.run import Run
from cgcolor.solver.storage.session import Session
from cgcolor.solver.storage.store import Store
from cgcolor.solver.watching import SMALL_GRAPH
from cgcolor.tui.opening import identity
from cgcolor.tui.settings import Settings

WORKER_EXIT_SECONDS = 5


class Workspace:
    """The methods that change the session raise JobError."""

    def __init__(self) -> None:
        self.settings, self.warning = Settings.load()
        self.session: Session | None = history.session_to_resume()
        self.stopping: set[Run] = set()  # asked to stop, here or in a session from the history
        self._next: dict[Run, tuple[Store, Params]] = {}  # to go on with, once they have stopped
        self._asked: dict[str, Any] | None = None  # of whichever graphs are run next

    @property
    def runs(self) -> list[Run]:
        return self.session.runs if self.session else []

    @property
    def unfinished(self) -> list[Run]:
        """The runs that would go on if the app left now."""
        return [run for run in self.runs if not run.finished and run not in self.stopping]

    def params_for(self, instance: Instance | None, run: Run | None = None) -> Params:
        """The parameters of the next run on `instance`, which may repeat `run`.

        What belongs to one graph, such as "are 22 enough?", stays with the graph that was run.
        """
        if self._asked is not None:
            return replace(self.settings.params, **self._asked)
        if instance is not None and run is None:
            same = (
                r for r in reversed(self.runs) if identity(r.job.instance) == identity(instance)
            )
            run = next(same, None)
        return replace(self.settings.params, **_of_one_graph(run.job.params if run else None))

    def set_params(self, params: Params, offered: Params) -> None:
        """`offered` is what the form held when it opened."""
        if _of_one_graph(params) != _of_one_graph(offered):
            self._asked = _of_one_graph(params)
        self.settings.params = replace(params, **_of_one_graph(None))

    def take_jobs(self, wanted: Iterable[tuple[Instance, Run | None]]) -> list[Job]:
        """Jobs with `params_for` each. They use up what was asked."""
        jobs = [_with_pins(Job(each, self.params_for(each, run)), run) for each, run in wanted]
        self._asked = None if jobs else self._asked
        return jobs

    def attach(self) -> Session:
        """Warm a worker."""
        if self.session is None or not self.session.folder.is_dir():
            self.session = Session.create()
        self.session.attach()
        return self.session

    def submit(self, jobs: Sequence[Job], stepping: bool = False) -> list[Run]:
        """Queue `jobs`, but none that is going or waiting already.

        With `stepping`, the first of them pauses after its first iteration.
        """
        jobs = [*map(_for_stepping, jobs)] if stepping else jobs
        going = {_gist(run.job) for run in self.unfinished}
        session = self.attach()
        if session.jobs != self.settings.jobs:
            session.set_jobs(self.settings.jobs)
        fresh = [job for job in jobs if _gist(job) not in going]
        if fresh and stepping:
            session.pause_next_run()
        return session.submit(*fresh) if fresh else []

    def stop(self, session: Session, runs: Iterable[Run]) -> None:
        for run in reversed(list(runs)):  # the queue first, so that nothing else starts
            session.stop(run)
            self.stopping.add(run)

    def go_on(self, store: Store, run: Run, params: Params) -> None:
        """A run that is going is stopped first. One of another store goes on as a copy in ours."""
        if not run.finished:
            assert isinstance(store, Session)
            self.stop(store, [run])
            self._next[run] = store, params
            return
        resuming.resume(*self._take_over(store, run), params)

    def explain(self, store: Store, run: Run) -> tuple[Session, Run]:
        """Seek the core of a run that has ended. Returns the run, or its copy in our session."""
        session, run = self._take_over(store, run)
        resuming.explain(session, run)
        return session, run

    def _take_over(self, store: Store, run: Run) -> tuple[Session, Run]:
        session = self.attach()
        if store.folder == session.folder:
            session.refresh()
            run = next((each for each in session.runs if each.number == run.number), run)
        else:
            run = resuming.adopt(session, store, run)
        self.stopping.discard(run)
        return session, run

    def go_on_with_stopped(self) -> None:
        for run, (store, params) in list(self._next.items()):
            if store is not self.session:
                store.refresh()
            if run.finished:
                del self._next[run]
                self.go_on(store, run, params)

    def leave(self, hung_up: bool) -> None:
        """After a hang-up the session stays marked as unseen, so that the next launch opens it."""
        if self.session is None or (hung_up and self.runs):
            return
        with suppress(JobError):
            self.session.detach(0 if hung_up or self.unfinished else WORKER_EXIT_SECONDS)


def _of_one_graph(params: Params | None) -> dict[str, Any]:
    """Without `params`, the defaults."""
    return {
        name: getattr(params, name, declared.default)
        for name, declared in OPTIONS.items()
        if not declared.remembered
    }


def _with_pins(job: Job, earlier: Run | None) -> Job:
    """What was pinned in the timetable view stays, unless the parameters now name other rules."""
    if earlier is None or earlier.job.rules is None:
        return job
    new, old = vars(job.params), vars(earlier.job.params)
    if any(new[name] != old[name] for name in (*RULE_OPTIONS, *PROBLEM_OPTIONS, "start")):
        return job
    return replace(job, rules=earlier.job.rules, start=earlier.coloring or earlier.job.start)


def _for_stepping(job: Job) -> Job:
    """The published method is the one to learn from: the whole graph, and one column at a time.

    From singletons, the first LP can be solved by eye.
    """
    is_small = (job.instance.vertices or math.inf) <= SMALL_GRAPH
    if is_small and "method" not in job.params.chosen():
        initial = job.params.initial or "singletons"
        return replace(job, params=replace(job.params, method="paper", initial=initial))
    return job


def _gist(job: Job) -> object:
    return identity(job.instance), job.params, job.rules
