"""`cgcolor verify`."""

from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import click

from cgcolor.data import Choice, InputError, limits, load, resolve_one
from cgcolor.tui.commands import completion, options, output, progress
from cgcolor.tui.report.text import count


@click.command("verify")
@click.argument("instance", shell_complete=completion.instances)
@click.argument("certificate", type=options.FILE)
@options.reading_options
def command(
    instance: str, certificate: Path, format: str | None, complement: bool, choice: Choice
) -> int:
    """Check a certificate against its graph.

    Give the reading options as they were given to solve. Exits with 0 if the bounds hold,
    1 if the certificate is rejected, and 2 if it is malformed.
    """
    from cgcolor.solver.certificate import Malformed, Rejected, verify

    claim = _read(certificate)
    with progress.ProgressLine() as line:
        graph = load(
            resolve_one(instance, format, complement, choice),
            lambda done, total: line.show(progress.download(instance, done, total)),
        )
        line.show(f"Checking {certificate} against {graph.name}")
        try:
            verdict = verify(graph, claim)
        except Malformed as error:
            raise InputError(str(certificate), f"not a valid certificate: {error}") from error
        except Rejected as error:
            line.clear()
            output.complain(f"{certificate}: rejected: {error}")
            return output.FAILURE
    lower, upper = verdict.lower_bound, verdict.upper_bound
    bracket = f"χ = {lower}" if lower == upper else f"{lower} ≤ χ ≤ {upper}"
    output.say(f"Verified: {bracket} for {graph.name}.")
    output.say(f"Lower bound: {verdict.evidence}.")
    output.say(f"Upper bound: a proper coloring with at most {count(upper, 'color')}.")
    if verdict.unchecked:
        output.say(verdict.unchecked)
    return 0


def _read(path: Path) -> object:
    try:
        with path.open("rb") as file:
            content = b"".join(_blocks(file, str(path)))
        return json.loads(content)
    except OSError as error:
        raise InputError(str(path), error.strerror or "it cannot be read") from error
    except json.JSONDecodeError as error:
        raise InputError(str(path), f"not JSON: {error.msg}", error.lineno) from error
    except (ValueError, RecursionError) as error:
        raise InputError(str(path), "not a certificate: it cannot be read as JSON") from error


def _blocks(file: BinaryIO, name: str) -> Iterator[bytes]:
    size = 0
    while block := file.read(1 << 20):
        size += len(block)
        limits.check_bytes(name, size)
        yield block
