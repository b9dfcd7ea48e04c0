"""A series that stays short however long it runs."""

from __future__ import annotations

from typing import Generic, TypeVar

T = TypeVar("T")


class Thinned(Generic[T]):
    """At most `limit` evenly spaced items, always with the first and the latest."""

    def __init__(self, limit: int) -> None:
        self.items: list[T] = []
        self._limit = limit
        self._stride = 1
        self._count = 0

    def append(self, item: T) -> None:
        if self._count and (self._count - 1) % self._stride:
            self.items.pop()  # it stood here only for being the latest
        if len(self.items) >= self._limit:
            del self.items[1::2]
            self._stride *= 2
        self.items.append(item)
        self._count += 1
