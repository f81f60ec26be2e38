"""The commands of certificates: fetching one, and checking one with no service."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from trussform.campaign.assignments import split_settings
from trussform.errors import InputError, TrussformError, located
from trussform_service.cli.connect import connected
from trussform_service.cli.options import JsonOption, OutputOption, SetOption
from trussform_service.cli.output import emit, write
from trussform_service.cli.sources import (
    OneResultArgument,
    SourceArgument,
    is_id,
    one_result,
    stored_id,
)

commands = typer.Typer()

_ORIGINS = {
    True: "The certificate's family is the one of that name in the catalog.",
    False: 'The family is not one of the catalog. Its text is under "family" in the certificate.',
}


@commands.command()
def certificate(
    source: SourceArgument,
    result: OneResultArgument = None,
    settings: SetOption = None,
    output: OutputOption = None,
) -> None:
    """Write the certificate of a proved formula."""
    with connected(solving=not is_id(source)) as client:
        found = one_result(client, source, result, split_settings(settings or []))
        [(name, formula)] = found.results.items()
        if not any(case.certified for case in formula.cases):
            cases = (case for case in formula.cases if case.status != "mechanism")
            reason = next(filter(None, (c.reason or c.grounds for c in cases)), "none was sought")
            raise TrussformError(f"{name} has no certificate: {reason}.")
        write(client.certificate(stored_id(client, found)).encode(), output)


@commands.command()
def verify(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A certificate, or - for stdin.")],
    as_json: JsonOption = False,
) -> None:
    """Check a certificate, and say exactly what it proves."""
    from trussform.proof.certificate import MOST_BYTES, read_certificate
    from trussform.proof.checker import check
    from trussform.proof.checker.verdict import ASSUMES

    with located(file):
        certificate = read_certificate(_contents(file, MOST_BYTES + 1))
        verdict = check(certificate)
    if not verdict.accepted:
        emit(verdict, f"Rejected: {verdict.reason}.", as_json)
        raise typer.Exit(1)
    listed = _in_catalog(certificate.family)
    lines = ["Accepted.", *verdict.proved, ASSUMES, _ORIGINS[listed]]
    emit(verdict.to_json() | {"catalog": listed}, "\n\n".join(lines), as_json)


def _contents(file: str, most: int) -> bytes:
    if file == "-":
        return sys.stdin.buffer.read(most)
    try:
        with Path(file).open("rb") as opened:
            return opened.read(most)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot open the file: {cause}.") from None


def _in_catalog(text: str) -> bool:
    """Any file can call itself by a catalog's name, so the meanings are compared."""
    from trussform.family.loading import catalog_names, load, read

    family = read(text, "the certificate's family")
    return family.name in catalog_names() and load(family.name).meaning == family.meaning
