"""The loop of a batch: hand out what is missing, and write what comes back."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from cgcolor.solver.batch.answers import Answers
from cgcolor.solver.batch.feed import Feed
from cgcolor.solver.batch.output import Output
from cgcolor.solver.batch.plan import Work
from cgcolor.solver.batch.task import BatchTask
from cgcolor.solver.params import Params
from cgcolor.solver.result import Result
from cgcolor.solver.runtime.pool import Crash, Workers
from cgcolor.solver.storage import records
from cgcolor.solver.storage.errors import cause_of
from cgcolor.solver.storage.records import Record

SMALL_VERTICES = 40
CHUNK_SECONDS = 0.25
LONGEST_CHUNK = 64
TICK_SECONDS = 0.1  # the longest wait for a worker, between looks at the bar and at `stop`
STARVED_TICK_SECONDS = 0.002  # while a worker is idle and the next graph is being read
LEAST_RUN_SECONDS = 1e-4  # so that a run's time can be divided by
NEWEST_WEIGHT = 0.25  # of the latest small run, in the estimate of their time
NO_PROOF = (
    "{}: its certificate proves only χ ≥ {}, since the journal has no proof of its bound; "
    "delete its row to redo it"
)


@dataclass
class Tally:
    """How many runs of this command have ended, and how."""

    solved: int = 0
    failed: int = 0
    skipped: int = 0  # done by an earlier command
    unwritten: int = 0  # colorings and certificates

    @property
    def ended(self) -> int:
        return self.solved + self.failed + self.skipped


class Runner:
    """Hands the runs that have no row yet to the workers, and writes each result as it comes."""

    def __init__(
        self, output: Output, workers: Workers, answers: Answers, on_problem: Callable[[str], None]
    ) -> None:
        self.tally = Tally()
        self._output, self._workers, self._answers = output, workers, answers
        self._on_problem = on_problem
        self._going: dict[BatchTask, Work] = {}
        self._small_seconds = CHUNK_SECONDS  # a running mean of what a small graph takes

    def run(
        self, works: Iterator[Work], stop: threading.Event, on_tick: Callable[[], None]
    ) -> None:
        """Runs that `stop` cuts short get no row, so that the next command does them in full."""
        feed = Feed(works)
        try:
            while not stop.is_set() and (self._going or not feed.exhausted):
                self._hand_out(feed)
                starved = self._workers.has_room and not feed.exhausted
                patience = STARVED_TICK_SECONDS if starved else TICK_SECONDS
                for task, outcome in self._workers.collect(patience):
                    # SLURM and systemd signal the workers too, which is no failure of their runs.
                    if not (stop.is_set() and isinstance(outcome, Crash)):
                        self._take_in(self._going.pop(task), outcome)
                self._output.sync_now_and_then()
                on_tick()
        finally:
            feed.close()

    def _hand_out(self, feed: Feed) -> None:
        for _ in range(len(feed)):
            if (work := feed.peek()) is None:
                return
            if work.graph is None:
                self._write(feed.take(), [])
            elif work.id in self._output.done:
                self._skip(feed.take())
            elif self._workers.has_room:
                self._workers.submit(self._chunk(feed))
            else:
                return

    def _chunk(self, feed: Feed) -> list[BatchTask]:
        """One graph, or as many small ones as take a moment, but a fair share of those waiting."""
        works = [feed.take()]
        most = min(CHUNK_SECONDS / self._small_seconds, LONGEST_CHUNK, len(feed) / 2)
        while len(works) < most and self._is_small(works[0]) and self._is_small(feed.peek()):
            works.append(feed.take())
        chunk = {
            BatchTask(work.graph, self._params(work), work.start): work
            for work in works
            if work.graph
        }
        self._going |= chunk
        return list(chunk)

    def _params(self, work: Work) -> Params:
        """Recording changes no result, so it makes no new row."""
        params = self._workers.fit(work.job.params)
        return replace(params, record_proof=True) if self._answers.certificates else params

    def _is_small(self, work: Work | None) -> bool:
        if work is None or work.graph is None or work.id in self._output.done:
            return False
        return work.graph.vertices <= SMALL_VERTICES

    def _take_in(self, work: Work, outcome: list[Record] | Crash) -> None:
        if isinstance(outcome, Crash):
            outcome = [records.failed(outcome.cause)]
        result = self._write(work, outcome)
        if result and self._is_small(work):
            seconds = max(result.seconds.total, LEAST_RUN_SECONDS)
            self._small_seconds += NEWEST_WEIGHT * (seconds - self._small_seconds)

    def _write(self, work: Work, outcome: list[Record]) -> Result | None:
        run = self._output.add(work, outcome)
        if run.result is None:
            self.tally.failed += 1
            self._on_problem(run.cause if work.graph is None else f"{run.name}: {run.cause}")
        else:
            self.tally.solved += 1
            self._write_answers(work, run.result)
        return run.result

    def _skip(self, work: Work) -> None:
        self.tally.skipped += 1
        if all(path.exists() for path in self._answers.paths(self._output.folder, work)):
            return
        if result := self._output.stored_result(work):
            self._write_answers(work, result)
            if self._answers.certificates and not result.certified_in_full:
                self._on_problem(NO_PROOF.format(result.name, result.certified_bound))
        else:
            self._note_unwritten(work, "the journal has lost its result; delete its row to redo it")

    def _write_answers(self, work: Work, result: Result) -> None:
        try:
            self._answers.write(self._output.folder, work, result)
        except OSError as error:
            self._note_unwritten(work, cause_of(error))

    def _note_unwritten(self, work: Work, cause: str) -> None:
        self.tally.unwritten += 1
        self._on_problem(f"{work.reading['name']}: {cause}")
