"""The commands that do their mathematics in this process."""

import json
import os
import re
import sys
from typing import Annotated

import typer

from trussform import bounds
from trussform.campaign.assignments import split_settings
from trussform.errors import InputError, located
from trussform_service.cli.options import FamilyArgument, JsonOption, SetOption
from trussform_service.cli.output import emit, table

commands = typer.Typer()


@commands.command()
def solve(family: FamilyArgument, settings: SetOption = None, as_json: JsonOption = False) -> None:
    """Solve one truss exactly: its results, forces and reactions, or its free motions."""
    from trussform.campaign import single
    from trussform.report.solution import solution_text

    solution = single.solve(family, split_settings(settings or []))
    data = solution.to_json()
    emit(data, "" if as_json else solution_text(data), as_json)
    raise typer.Exit(1 if solution.mechanism else 0)


@commands.command(context_settings={"ignore_unknown_options": True})
def fit(
    terms: Annotated[
        list[str],
        typer.Argument(metavar="TERMS", help="Exact numbers, a file of them, or - for stdin."),
    ],
    start: Annotated[
        int, typer.Option(min=-bounds.BARS, max=bounds.BARS, help="The n of the first term.")
    ] = 1,
    as_json: JsonOption = False,
) -> None:
    """Find the recurrence and the closed form of a sequence."""
    from trussform.algebra.terms import read_terms
    from trussform.campaign import sequence
    from trussform.family.loading import decode, find
    from trussform.report.text import formula_text

    text, place = " ".join(terms), "terms"
    if text == "-":
        text = decode(sys.stdin.buffer.read(bounds.FILE_BYTES + 1), place)
    elif os.path.isfile(text) or re.fullmatch(r"\S+\.[a-z]{3}", text):
        if not os.path.isfile(text):
            raise InputError("there is no such file.", text)
        text, place = find(os.path.join(os.curdir, text)).text, text
    with located(place):
        formula = sequence.fit(read_terms(text), start)
    emit(formula, formula_text("y", formula), as_json)
    raise typer.Exit(0 if formula.answered else 1)


@commands.command()
def families(as_json: JsonOption = False) -> None:
    """List the families of the catalog."""
    from trussform.family.loading import catalog_names, load

    listed = [
        {
            "name": family.name,
            "title": family.title,
            "source": family.source,
            "parameters": dict(family.parameters),
            "results": list(family.results),
        }
        for family in map(load, catalog_names())
    ]
    rows = [(each["name"], ", ".join(each["parameters"] or ()), each["title"]) for each in listed]
    emit(listed, table(("name", "parameters", "title"), rows), as_json)


@commands.command()
def schema() -> None:
    """Print the JSON Schema of a family file, for an editor."""
    from trussform.family.schema import family_schema

    print(json.dumps(family_schema(), indent=2))
