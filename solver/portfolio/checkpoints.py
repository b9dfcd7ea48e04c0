"""The state of a whole run: taken now and then, and put back when the run goes on.

A part is known by its edges, so a state finds its way to the same part in a later stretch.
"""

from __future__ import annotations

import copy
import hashlib
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from cgcolor.solver.continuation import Continuation, State
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.model.memory import DAMAGE, Memory
from cgcolor.solver.params import Params
from cgcolor.solver.portfolio import restoring
from cgcolor.solver.runtime.reporter import Reporter
from cgcolor.solver.runtime.scheduler import TaskContext


@dataclass(frozen=True)
class CheckpointTuning:
    least_seconds: float = 2.0  # between two checkpoints: the most work that a crash costs,
    pause_a_second: float = 50.0  # unless taking one is slow, which then gets 2% of one core
    least_check: float = 1.0  # nominal seconds to check a proof again,
    check_a_second: float = 4.0  # and these for each second that the run has had


TUNING = CheckpointTuning()
DAMAGED = "Part of what was stored failed its check, so that work is done again."


class Checkpoints:
    def __init__(self, continuation: Continuation, params: Params, reporter: Reporter) -> None:
        self._save, self._earlier = continuation.save, continuation.earlier
        self._params, self._reporter = params, reporter
        self._whole, self._prefix = reporter.whole, ""
        self._stored: dict[str, State] = (self._earlier and self._earlier.checkpoint) or {}
        self._parts: dict[str, Bounds] = {}
        self._restored: set[Bounds] = set()
        self._journal = restoring.bounds_in_journal(self._earlier) if self._earlier else {}

    def beside(self, name: str, whole: Bounds) -> Checkpoints:
        """For the plan of an easier problem on the same graph. Its states go into the same file."""
        other = copy.copy(self)
        other._whole, other._prefix, other._journal = whole, f"{name} ", {}
        return other

    def begin(self) -> None:
        """Before the first bounds are told, so that they are no weaker than the earlier ones."""
        self._register(self._whole)
        if self._earlier and not self._prefix:
            self._reporter.note("Going on from the stored bounds.")
        if not restoring.restore_coloring_and_clique(self._whole, self._journal):
            self._reporter.note(DAMAGED)

    def restore(self, part: Bounds, context: TaskContext) -> None:
        """Give `part` its memory, and the bounds that it had."""
        if not (self._save or self._earlier):
            return
        is_whole = part is self._whole
        if not is_whole:
            self._register(part)
        if self._earlier:
            states = part.memory.snapshot()
            work = TUNING.least_check + TUNING.check_a_second * self._earlier.seconds
            if part is self._reporter.whole:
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
        whole = self._reporter.whole
        if len(whole.clique) < whole.upper:  # or the journal holds all that matters
            self._take()

    def _register(self, part: Bounds) -> None:
        if not (self._save or self._earlier):
            return
        digest = hashlib.sha256(part.graph.indptr.data)
        digest.update(part.graph.indices.data)
        key = self._prefix + digest.hexdigest()[:32]
        part.memory = Memory(self._stored.get(key), wanted=self._save is not None)
        self._parts[key] = part
        if not restoring.restore_coloring_and_clique(part, part.memory.snapshot()):
            self._reporter.note(DAMAGED)

    def _keep_taking(self, ended: threading.Event) -> None:
        pause = TUNING.least_seconds
        while not ended.wait(pause):
            before = time.thread_time()
            self._take()
            pause = max(TUNING.least_seconds, TUNING.pause_a_second * (time.thread_time() - before))

    def _take(self) -> None:
        """A stored proof stays until its part has been restored, and so may have a better one."""
        assert self._save
        parts = dict(self._stored)
        for key, part in list(self._parts.items()):
            restored = part in self._restored
            remembered, bounds = part.memory.snapshot(), restoring.bounds_of(part)
            parts[key] = remembered | bounds if restored else bounds | remembered
        self._save(parts)
