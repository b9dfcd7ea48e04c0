"""Proofs as plain data, fit for JSON, and back. A node has its class's `kind` and its fields."""

from __future__ import annotations

import base64
import functools
from dataclasses import Field, fields, is_dataclass
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin, get_type_hints

import numpy as np

from cgcolor.solver.model import rule_proofs, towers  # noqa: F401  (so their kinds are known)
from cgcolor.solver.model.proofs import KINDS, LowerBound, Proof


def encode(value: Any) -> Any:
    """A `LowerBound`, a `Proof`, or any part of one. Bytes become Base64."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, bytes):
        return base64.b64encode(value).decode()
    if is_dataclass(value):
        node = {_key(each): encode(getattr(value, each.name)) for each in fields(value)}
        return {"kind": value.kind} | node if isinstance(value, Proof) else node
    if hasattr(value, "_asdict"):
        return {name: encode(each) for name, each in value._asdict().items()}
    return [encode(each) for each in value] if isinstance(value, tuple | list) else value


def decode(data: Any, hint: Any = LowerBound) -> Any:
    """What `encode` was given, which had the type `hint`.

    This checks nothing. Data from a file goes through `certificate.check_bound` first.
    """
    origin, arguments = get_origin(hint), get_args(hint)
    if data is None or hint in (int, str, bool):
        return data
    if hint is bytes:
        return base64.b64decode(data)
    if origin in (Annotated, Union, UnionType):
        return decode(data, next(each for each in arguments if each is not NoneType))
    if origin in (tuple, list):
        hints = arguments * len(data) if origin is list else arguments
        if hints[-1:] == (...,):
            hints = hints[:1] * len(data)
        return origin(decode(each, its) for each, its in zip(data, hints, strict=True))
    if origin is not None:
        [element] = get_args(arguments[-1]) or arguments
        return np.array(data, element)
    kind: Any = KINDS[data["kind"]] if hint is Proof else hint
    stored = (each for each in _fields(kind) if each[1] in data)
    return kind(**{name: decode(data[key], its) for name, key, its in stored})


def _key(each: Field[Any]) -> str:
    return str(each.metadata.get("key", each.name))


@functools.cache
def _fields(kind: Any) -> list[tuple[str, str, Any]]:
    """The name of each field, its key in the data, and its type."""
    hints = get_type_hints(kind)
    if is_dataclass(kind):
        return [(each.name, _key(each), hints[each.name]) for each in fields(kind)]
    return [(name, name, its) for name, its in hints.items()]
