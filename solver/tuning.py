"""The tuned numbers that a user may set, and how a run's values reach its algorithms.

An algorithm declares its numbers as the fields of a class, and gets this run's instance with
`context.tuning[ItsClass]`. A field that is named in `PARAMETERS` takes the user's value.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeVar

Group = TypeVar("Group")


class Parameter(NamedTuple):
    """A number for `--set`. Its default's type says whether it must be whole."""

    default: int | float
    least: int | float
    most: int | float
    meaning: str


PARAMETERS: dict[str, Parameter] = {
    # The master
    # Pricing
    # Colorings
    # The exact methods
    # Shares of the time
}
DEFAULTS: dict[str, Any] = {name: parameter.default for name, parameter in PARAMETERS.items()}
# Names that an earlier release had. Scripts and stored runs may still give them, to no effect.
RETIRED: set[str] = set()


class Tuning:
    """One run's tuned numbers. `chosen` holds those that the user set, by name."""

    def __init__(self, chosen: Mapping[str, float] | None = None) -> None:
        self._chosen = dict(chosen or {})
        self._groups: dict[type, Any] = {}

    def __getitem__(self, group: type[Group]) -> Group:
        """The instance of a dataclass or a named tuple that has the user's values in its fields."""
        if group not in self._groups:
            own = self._chosen.keys() & PARAMETERS.keys() & group.__annotations__.keys()
            self._groups[group] = group(**{name: self._chosen[name] for name in own})
        return self._groups[group]
