"""The commands that ask something of a formula: is a claim right, its limit, its optimum."""

from typing import Annotated

import typer

from trussform import bounds
from trussform.campaign.assignments import split_settings
from trussform.errors import InputError
from trussform_service.cli.connect import connected
from trussform_service.cli.options import BudgetOption, JsonOption, SetOption
from trussform_service.cli.output import emit
from trussform_service.cli.sources import (
    OneResultArgument,
    SourceArgument,
    is_formula_id,
    is_id,
    one_result,
    stored,
)

# An expression may begin with a minus sign, which must not be taken for an option.
_EXPRESSIONS = {"ignore_unknown_options": True}

commands = typer.Typer()


@commands.command(context_settings=_EXPRESSIONS)
def check(
    source: SourceArgument,
    words: Annotated[
        list[str],
        typer.Argument(
            metavar="[RESULT] FORMULA", help="The formula is written as in a family file."
        ),
    ],
    settings: SetOption = None,
    budget: BudgetOption = bounds.DEFAULT_BUDGET,
    as_json: JsonOption = False,
) -> None:
    """Confirm a formula, or give the difference and the first size where it fails."""
    from trussform.algebra.parser import parse
    from trussform.family.loading import load
    from trussform.questions import check as checking
    from trussform.questions.answers import bare_claim

    *result, claim = words
    if len(result) > 1:
        raise InputError("give the formula as one argument, in quotes.")
    parse(bare_claim(claim))  # a slip in it should not wait for the campaign
    with connected(solving=not is_id(source)) as client:
        given = split_settings(settings or [])
        found = one_result(client, source, result[0] if result else None, given, budget)
    [formula] = found.results.values()
    verdict = checking.check(formula, claim, stored(source)[1] if is_id(source) else load(source))
    emit(verdict, checking.verdict_text(verdict), as_json)
    raise typer.Exit(0 if verdict.confirmed else 1)


@commands.command(context_settings=_EXPRESSIONS)
def limit(
    expression: Annotated[
        str, typer.Argument(metavar="EXPRESSION", help="Or the id of a stored formula.")
    ],
    parameter: Annotated[
        str | None, typer.Option("--in", help="What grows. By default n, or the only parameter.")
    ] = None,
    settings: SetOption = None,
    as_json: JsonOption = False,
) -> None:
    """Find the leading term and the asymptote of an expression or of a stored formula."""
    from trussform.report.text import formula_text

    substitutions = split_settings(settings or [])
    if is_formula_id(expression):
        with connected(solving=False) as client:
            free = list(client.formula(int(expression)).formula.parameters)
            growing = parameter or (free[0] if len(free) == 1 else "n")
            kept = client.limit(int(expression), growing, substitutions)
        name, formula = f"limit, stored as {kept.id}", kept.formula
    else:
        from trussform.derived.limits import limit_of_expression
        from trussform.family.loading import catalog_names

        if expression in catalog_names():
            raise InputError(f"{expression} is a family. Give the id of one of its formulas.")
        if substitutions:
            raise InputError("--set is for stored formulas. Write the values in the expression.")
        name, formula = "limit", limit_of_expression(expression, parameter or "n")
    emit(formula, formula_text(name, formula), as_json)
    raise typer.Exit(0 if formula.answered else 1)


@commands.command()
def optimum(
    source: SourceArgument,
    over: Annotated[str, typer.Option(help="The dimension or the parameter to choose.")],
    result: OneResultArgument = None,
    settings: SetOption = None,
    greatest: Annotated[bool, typer.Option("--max", help="Seek the greatest value.")] = False,
    between: Annotated[str | None, typer.Option(metavar="LOW..HIGH", help="Search here.")] = None,
    symbolic: Annotated[
        bool, typer.Option("--symbolic", help="Leave the other symbols free, if that can be done.")
    ] = False,
    as_json: JsonOption = False,
) -> None:
    """Find the value of one dimension or size that makes a result least."""
    from trussform.questions import optimum as optimising

    low, dots, high = (between or "").partition("..")
    if between is not None and not dots:
        raise InputError("--between takes two values, as in 1..10.")
    with connected(solving=not is_id(source)) as client:
        [formula] = one_result(client, source, result, {}).results.values()
    found = optimising.optimum(
        formula,
        over,
        split_settings(settings or []),
        goal="max" if greatest else "min",
        between=(low, high) if dots else None,
        symbolic=symbolic,
    )
    emit(found, optimising.optimum_text(found), as_json)
    raise typer.Exit(0 if found.at else 1)
