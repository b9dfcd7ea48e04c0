"""The state of a whole run: taken now and then, and put back when the run goes on.

A part is known by a hash of its problem, so a state finds the same part in the resumed run.
"""

from __future__ import annotations

import hashlib
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

import numpy as np

from cgcolor.solver.continuation import Continuation, State
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.memory import DAMAGE, Memory
from cgcolor.solver.params import Params
from cgcolor.solver.portfolio import restoring
from cgcolor.solver.runtime.reporter import Reporter
from cgcolor.solver.runtime.scheduler import TaskContext
from cgcolor.solver.tuning import Tuning


@dataclass(frozen=True)
class CheckpointTuning:
    """How often checkpoints are taken, and how long their proofs may take to check."""

    least_seconds: float = 2.0  # between two checkpoints: the most work that a crash costs,
    pause_a_second: float = 50.0  # unless taking one is slow, which then gets 2% of one core
    least_check: float = 1.0  # nominal seconds to check a proof again,
    check_a_second: float = 4.0  # and these for each second that the run has had


DAMAGED = "Part of what was stored failed its check, so that work is done again."


class Checkpoints:
    """Hands each part of a run its stored state, and stores the states of all parts."""

    def __init__(self, continuation: Continuation, params: Params, reporter: Reporter) -> None:
        self._save, self._earlier = continuation.save, continuation.earlier
        self._params, self._reporter = params, reporter
        self.whole, self._tuning = reporter.whole, Tuning(params.tuning)[CheckpointTuning]
        self._stored: dict[str, State] = (self._earlier and self._earlier.checkpoint) or {}
        self._parts: dict[str, Bounds] = {}
        self._restored: set[Bounds] = set()
        self._journal = restoring.bounds_in_journal(self._earlier) if self._earlier else {}

    def begin(self) -> None:
        """Before the first bounds are told, so that they are no weaker than the earlier ones."""
        self._register(self.whole)
        if self._earlier:
            self._reporter.note("Going on from the stored bounds.")
        if not restoring.restore_coloring_and_clique(self.whole, self._journal):
            self._reporter.note(DAMAGED)

    def restore(self, part: Bounds, context: TaskContext) -> None:
        """Give `part` its memory, and the bounds that it had."""
        if not (self._save or self._earlier):
            return
        is_whole = part is self.whole
        if not is_whole:
            self._register(part)
        if self._earlier:
            states = part.memory.snapshot()
            work = self._tuning.least_check + self._tuning.check_a_second * self._earlier.seconds
            if is_whole:
                self._reporter.phase("checking the stored proofs")
            if not restoring.restore_proofs(part, states, work, context):
                self._reporter.note(DAMAGED)
            if is_whole and not restoring.restore_proofs(part, self._journal, work, context):
                self._reporter.standing.withdraw()
                self._reporter.note(DAMAGED)
            if not self._params.record_proof:
                restoring.restore_claim(part, states, self._reporter.standing.lower[0])
        self._restored.add(part)

    def same_split(self, part: Bounds, at_hand: int) -> int:
        """The colors at hand when `part` was first split, so that it gives the same parts again."""
        with suppress(*DAMAGE):
            at_hand = min(at_hand, max(0, int(part.memory.recall("split"))))
        part.memory.keep("split", at_hand)
        return at_hand

    @contextmanager
    def taken(self) -> Iterator[None]:
        """Take checkpoints while the block runs, and one when it ends."""
        if self._save is None:
            yield
            return
        ended = threading.Event()
        thread = threading.Thread(target=self._keep_taking, args=(ended,), daemon=True)
        thread.start()
        try:
            yield
        finally:
            ended.set()
            thread.join()
        if self.whole.clique_demand < self.whole.upper:  # or the journal holds all that matters
            self._take()

    def _register(self, part: Bounds) -> None:
        if not (self._save or self._earlier):
            return
        key = self._key(part)
        part.memory = Memory(self._stored.get(key), wanted=self._save is not None)
        self._parts[key] = part
        if not restoring.restore_coloring_and_clique(part, part.memory.snapshot()):
            self._reporter.note(DAMAGED)

    def _key(self, part: Bounds) -> str:
        """Stored runs rest on these keys. The prefix tells a part from a whole with its edges."""
        problem, digest = part.problem, hashlib.sha256(part.graph.indptr.data)
        digest.update(part.graph.indices.data)
        if part is self.whole or self.whole.problem.is_plain:
            return digest.hexdigest()[:32]
        if not problem.is_plain:
            digest.update(np.hstack([problem.demands, *problem.knapsack]).data)
        kind = "plain" if problem.is_plain else "listed" if problem.has_lists else "ruled"
        return f"{kind} {digest.hexdigest()[:32]}"

    def _keep_taking(self, ended: threading.Event) -> None:
        pause = self._tuning.least_seconds
        while not ended.wait(pause):
            before = time.thread_time()
            self._take()
            pause = max(
                self._tuning.least_seconds,
                self._tuning.pause_a_second * (time.thread_time() - before),
            )

    def _take(self) -> None:
        """A stored proof stays until its part has been restored, and so may have a better one."""
        assert self._save
        parts = dict(self._stored)
        for key, part in list(self._parts.items()):
            restored = part in self._restored
            remembered, bounds = part.memory.snapshot(), restoring.bounds_of(part)
            parts[key] = remembered | bounds if restored else bounds | remembered
        self._save(parts)
