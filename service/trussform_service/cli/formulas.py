"""The commands of stored formulas."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from trussform_service.cli.connect import connected
from trussform_service.cli.options import AfterOption, JsonOption, LimitOption, SetOption
from trussform_service.cli.output import emit, say, table
from trussform_service.cli.sources import (
    OneResultArgument,
    SourceArgument,
    is_formula_id,
    is_id,
    one_result,
    stored_id,
)

if TYPE_CHECKING:
    from trussform.store.records import FormulaSummary

PREVIEW_CHARACTERS = 48

commands = typer.Typer()


@commands.command()
def formulas(
    text: Annotated[
        list[str] | None, typer.Argument(metavar="[WORD]...", help="Words that must all occur.")
    ] = None,
    family: Annotated[str | None, typer.Option(help="Only of this family.")] = None,
    result: Annotated[str | None, typer.Option(help="Only of this result.")] = None,
    status: Annotated[
        Literal["proved", "verified", "numeric", "mechanism", "no-formula"] | None,
        typer.Option(help="Only with a case of this status."),
    ] = None,
    campaign: Annotated[str | None, typer.Option(help="Only of this campaign.")] = None,
    after: AfterOption = None,
    limit: LimitOption = 50,
    as_json: JsonOption = False,
) -> None:
    """List and search the stored formulas, newest first."""
    with connected(solving=False) as client:
        page = client.formulas(
            " ".join(text or []),
            family=family,
            result=result,
            status=status,
            campaign=campaign,
            after=after,
            limit=limit,
        )
    header = ("id", "family", "result", "status", "formula")
    rows = [_row(summary) for summary in page.items]
    emit(page, table(header, rows) if rows else "No formulas.", as_json)
    if page.next:
        say(f"For more, add --after {page.next}")


@commands.command()
def show(
    name: Annotated[str, typer.Argument(metavar="ID", help="Of a formula, or of a campaign.")],
    as_json: JsonOption = False,
) -> None:
    """Print a stored formula, or all the formulas of a campaign."""
    from trussform.report.text import derivation_text, formula_text

    with connected(solving=False) as client:
        if is_formula_id(name):
            stored = client.formula(int(name))
            origin = f"{_family(stored)}: campaign {stored.campaign}, Trussform {stored.version}"
            emit(stored, f"{origin}\n\n{formula_text(stored.result, stored.formula)}", as_json)
            answered = stored.formula.answered
        else:
            found = client.derivation(name)
            emit(found, derivation_text(found), as_json)
            answered = found.answered
    raise typer.Exit(0 if answered else 1)


@commands.command()
def evaluate(
    source: SourceArgument,
    result: OneResultArgument = None,
    values: SetOption = None,
    as_json: JsonOption = False,
) -> None:
    """Evaluate a formula. Symbols that are not set take their samples."""
    from trussform.campaign.assignments import split_settings
    from trussform.report.text import plain_math

    given = split_settings(values or [])
    with connected(solving=not is_id(source)) as client:
        found = client.evaluate(stored_id(client, one_result(client, source, result, {})), given)
    exact = None if found.status == "numeric" else plain_math(found.expression_text or "")
    parts = [exact, None if found.value is None else f"{found.value:.12g}"]
    text = " = ".join(dict.fromkeys(part for part in parts if part))
    emit(found, "\n".join(filter(None, [text or found.status, found.reason])), as_json)
    raise typer.Exit(0 if text else 1)


def _family(summary: "FormulaSummary") -> str:
    choices = (f"{name}={value}" for name, value in summary.settings.items())
    return " ".join([summary.family, *choices])


def _row(summary: "FormulaSummary") -> tuple[object, ...]:
    preview = summary.preview.replace("**", "^")
    if len(preview) > PREVIEW_CHARACTERS:
        preview = f"{preview[: PREVIEW_CHARACTERS - 3]}..."
    return summary.id, _family(summary), summary.result, ", ".join(summary.statuses), preview
