"""The top of a search tree: which parts are open, which to do next, and how much work is left.

Parts are drawn at random, in proportion to their weights, and each split is followed down to a
part that ends. So the parts that are done are a sample of the tree. A node's work is estimated from
its sampled children, scaled up by the weight of the others (Knuth, 1975).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain

import numpy as np

from cgcolor.solver.continuation import State
from cgcolor.solver.exact.parts import Part
from cgcolor.solver.model.memory import whole_numbers

Span = tuple[int, int]  # where some steps of the proof lie in the spool: offset and length

# Beyond this, parts are taken depth first, so that the open ones fit a checkpoint.
CROWDED_PARTS = 20_000
CROWDED_BYTES = 16_000_000
MOST_WORK = 1e300  # so that an estimate stays finite


@dataclass(eq=False, slots=True)
class Node:
    """A part that is open, one that was split into `children`, or, with neither, one that ended."""

    parent: Node | None
    weight: float
    data: bytes = b""
    work: float = 0.0  # its own, or its whole subtree's once that has ended
    proof: list[Span] = field(default_factory=list)  # once it has ended
    children: list[Node] = field(default_factory=list)  # in the order of the proof
    waiting: int = 0  # open parts in its subtree that nobody has taken
    estimate: float | None = None  # of its subtree's work, done or not

    @property
    def part(self) -> Part:
        return Part(self.data, self.weight)

    @property
    def ended(self) -> bool:
        return not self.data and not self.children

    def review(self) -> None:
        """Bring it up to date with its children, and drop them once all have ended."""
        if all(child.ended for child in self.children):
            self.work += sum(child.work for child in self.children)
            self.proof += chain.from_iterable(child.proof for child in self.children)
            self.children, self.estimate = [], None if self.data else self.work
            return
        known = [child for child in self.children if child.estimate is not None]
        if sampled := sum(child.weight for child in known):
            scale = sum(child.weight for child in self.children) / sampled
            below = sum(child.estimate or 0 for child in known)
            self.estimate = min(self.work + scale * below, MOST_WORK)


class PartTree:
    """It is not safe for threads: its user holds a lock."""

    def __init__(self, root: Part, random: np.random.Generator) -> None:
        self.root, self._random = Node(None, root.weight, root.data, waiting=1), random
        self.work = 0.0  # nominal seconds, in all
        self.open, self._bytes = 1, len(root.data)  # of the parts that wait or are taken
        self._to_follow: list[Node] = []

    @property
    def work_left(self) -> float | None:
        """An estimate, once some part has ended."""
        return None if self.root.estimate is None else max(0.0, self.root.estimate - self.work)

    def take(self) -> Node | None:
        """An open part. It goes to `settle`, or else to `put_back`."""
        node = self._to_follow.pop() if self._to_follow else self.root
        while not node.waiting and node.parent:
            node = node.parent
        if not node.waiting:
            return None
        while not node.data:
            choices = [child for child in node.children if child.waiting]
            ends = np.cumsum([child.weight for child in choices])
            node = choices[ends.searchsorted(self._random.random() * ends[-1])]
        self._count_waiting(node, -1)
        return node

    def put_back(self, node: Node) -> None:
        self._count_waiting(node, 1)

    def settle(self, node: Node, work: float, pieces: Sequence[Span | Part]) -> None:
        """A part that was taken has cost `work`, and left these steps and parts."""
        parts = [piece for piece in pieces if isinstance(piece, Part)]
        self.work, self.open = self.work + work, self.open + len(parts) - 1
        self._bytes += sum(len(part.data) for part in parts) - len(node.data)
        node.data, node.work = b"", work
        node.children = [
            Node(node, piece.weight, piece.data, waiting=1)
            if isinstance(piece, Part)
            else Node(node, 0.0, proof=[piece])
            for piece in pieces
        ]
        self._count_waiting(node, len(parts))
        for each in _ancestry(node):
            each.review()
        if parts or self.open > CROWDED_PARTS or self._bytes > CROWDED_BYTES:
            self._to_follow.append(node)

    def nodes(self) -> Iterator[Node]:
        """In preorder."""
        stack = [self.root]
        while stack:
            yield (node := stack.pop())
            stack += reversed(node.children)

    def state(self) -> State:
        """For a checkpoint. Parts that are taken count as open."""
        nodes = list(self.nodes())
        sizes = [(len(node.children), len(node.data), len(node.proof)) for node in nodes]
        return {
            "sizes": np.array(sizes, np.int64).ravel(),
            "amounts": np.array([(node.weight, node.work) for node in nodes]),
            "data": np.frombuffer(b"".join(node.data for node in nodes), np.uint8),
            "proof": np.array([span for node in nodes for span in node.proof], np.int64).ravel(),
        }

    @classmethod
    def restored(cls, state: State, random: np.random.Generator) -> PartTree:
        """Raises one of `DAMAGE`."""
        sizes = whole_numbers(state["sizes"], np.int64, 1 << 40).reshape(-1, 3).tolist()
        spans = whole_numbers(state["proof"], np.int64, 1 << 62).reshape(-1, 2).tolist()
        amounts, data = np.asarray(state["amounts"], float), bytes(state["data"])
        tree, nodes, data_at, spans_at = cls(Part(b""), random), [], 0, 0
        parents: list[Node | None] = [None]  # one for each node that is still to come
        for (children, size, steps), (weight, work) in zip(sizes, amounts.tolist(), strict=True):
            own, proof = data[data_at : data_at + size], spans[spans_at : spans_at + steps]
            nodes.append(node := Node(parents.pop(), weight, own, work, proof, waiting=bool(size)))
            data_at, spans_at = data_at + size, spans_at + steps
            parents += [node] * min(children, len(sizes))
            if node.parent:
                node.parent.children.append(node)
        whole = not parents and (data_at, spans_at) == (len(data), len(spans))
        if not whole or not (0 <= amounts.min() <= amounts.max() < MOST_WORK):
            raise ValueError("the stored parts do not add up")
        tree.work, tree._bytes, tree.root = float(amounts[:, 1].sum()), len(data), nodes[0]
        for node in reversed(nodes):
            node.waiting += sum(child.waiting for child in node.children)
            node.review()
        tree.open = tree.root.waiting
        return tree

    def _count_waiting(self, node: Node, more: int) -> None:
        for each in _ancestry(node):
            each.waiting += more


def _ancestry(node: Node | None) -> Iterator[Node]:
    while node:
        yield node
        node = node.parent
