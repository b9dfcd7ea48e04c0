"""`cgcolor verify`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cgcolor.data import Choice, InputError, load, resolve_one
from cgcolor.data.unused import caveat
from cgcolor.data.workbook_names import file_and_sheet
from cgcolor.solver.load_constraints import PROBLEM_OPTIONS, RULE_OPTIONS, with_rules
from cgcolor.tui.commands import completion, destinations, options, output, progress
from cgcolor.tui.report.text import count

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph
    from cgcolor.solver.certificate import Verdict
    from cgcolor.solver.certificate.export import SatProofs

_OF_A_CERTIFICATE = ("graph", "evidence", "proof")  # objects that no coloring's file has


@click.command("verify")
@click.argument("instance", shell_complete=completion.instances)
@click.argument("file", type=options.FILE)
@options.reading_options
@options.changed_options((*PROBLEM_OPTIONS, *RULE_OPTIONS))
@click.option(
    "--plain",
    is_flag=True,
    help="Check with the short checker in plain Python, which is slower and easier to read.",
)
@click.option(
    "--export-sat",
    type=options.FILE,
    metavar="NAME",
    help="Also write the certificate's SAT proof as NAME.cnf and NAME.drup.",
)
@click.option(
    "--megabytes",
    type=click.IntRange(1),
    metavar="N",
    help="Read a certificate of up to N MB. By default, 300.",
)
def command(
    instance: str,
    file: Path,
    format: str | None,
    complement: bool,
    choice: Choice,
    plain: bool,
    megabytes: int | None,
    export_sat: Path | None,
    **parameters: Any,
) -> int:
    """Check a certificate, or a coloring, against its graph.

    A coloring is a table of label,color, or any file that solve --coloring writes. Give the
    reading options and the rules as they were given to solve. Exits with 0 if FILE holds, 1 if it
    is rejected, and 2 if it is malformed.
    """
    from cgcolor.solver.certificate import Malformed, Rejected, checker
    from cgcolor.solver.certificate.export import SatProofs
    from cgcolor.solver.certificate.plain_input import verify_plainly

    if plain and export_sat:
        raise click.UsageError("--export-sat needs the default checker; leave out --plain")
    params, certificate = options.to_params(parameters), _certificate_in(file, megabytes)
    if plain and certificate is None:
        raise InputError(str(file), "--plain checks certificates, and this file is none")
    if export_sat:
        if certificate is None:
            raise InputError(str(file), "only a certificate has a SAT proof to export")
        destinations.check(Path(f"{export_sat}.cnf"), "formula")
    with progress.ProgressLine() as line:
        source = resolve_one(instance, format, complement, choice)
        graph = load(
            source, lambda done, total: line.show(progress.download(instance, done, total))
        )
        graph, sat_proofs = with_rules(graph, params), SatProofs()
        if certificate is None:
            from cgcolor.tui.commands.clashes import check_coloring

            line.clear()
            return check_coloring(file, graph)

        def on_progress(what: str, done: float | None) -> None:
            bar = "" if done is None else progress.bar(round(1000 * done), 1000)
            line.show(f"Checking {what}  {bar}")

        on_progress(f"{file} against {graph.name}", None)
        try:
            if plain:
                verdict = verify_plainly(graph, certificate)
            else:
                verdict = checker.verify(graph, certificate, on_progress, sat_proofs.checks)
        except Malformed as error:
            raise InputError(str(file), f"not a valid certificate: {error}") from error
        except MemoryError:
            raise InputError(str(file), "there is not enough memory to check it") from None
        except Rejected as error:
            line.clear()
            output.complain(f"{file}: rejected: {error}")
            return output.FAILURE
    _say(verdict, graph)
    if words := caveat(graph.warnings):
        output.say(words)
    return _export(sat_proofs, export_sat, [file, source.path]) if export_sat else 0


def _certificate_in(path: Path, megabytes: int | None) -> object:
    """None where the file may be a coloring."""
    from cgcolor.solver.certificate import files

    try:
        content = files.read_within_limits(Path(file_and_sheet(path)[0]), megabytes)
        if not files.is_json(content):
            return None
        found = files.parsed(content, str(path))
    except MemoryError:
        raise InputError(str(path), "there is not enough memory to read it") from None
    if not isinstance(found, dict) or "cgcolor" in str(found.get("format"))[:20]:
        return found
    return found if any(isinstance(found.get(key), dict) for key in _OF_A_CERTIFICATE) else None


def _say(verdict: Verdict, graph: Graph) -> None:
    lower, upper = verdict.lower_bound, verdict.upper_bound
    subject = graph.name + (" with its rules" if graph.is_ruled else "")
    if verdict.infeasible:
        output.say(f"Verified: no number of colors is enough for {subject}.")
        output.say(f"Proof: {verdict.evidence}.")
        return
    bracket = f"χ = {lower}" if lower == upper else f"{lower} ≤ χ ≤ {upper}"
    output.say(f"Verified: {f'χ ≥ {lower}' if upper is None else bracket} for {subject}.")
    output.say(f"Lower bound: {verdict.evidence}.")
    if upper is not None:
        output.say(f"Upper bound: a proper coloring with at most {count(upper, 'color')}.")
    if verdict.unchecked:
        output.say(verdict.unchecked)


def _export(proofs: SatProofs, stem: Path, inputs: list[Path | str | None]) -> int:
    if not proofs.found:
        output.complain("nothing was exported, since the certificate holds no SAT proof")
        return output.FAILURE
    destinations.check_apart([path for pair in proofs.paths(stem) for path in pair], inputs)
    if not destinations.write_each([(stem, proofs.write)]):
        return output.FAILURE
    for formula, lemmas in proofs.paths(stem):
        output.say(f"Wrote {formula} and {lemmas}.")
    return 0
