"""An argument that names formulas: a family to derive, or the id of something stored."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from trussform import bounds
from trussform.errors import InputError, ServiceError
from trussform_service.cli.connect import connected, run_campaign

if TYPE_CHECKING:
    from trussform.client import Client
    from trussform.family.model import Family
    from trussform.formula import Derivation

SourceArgument = Annotated[
    str,
    typer.Argument(
        metavar="FAMILY|ID",
        help="A name in the catalog, a family file, or the id of a stored formula or campaign.",
    ),
]
OneResultArgument = Annotated[
    str | None, typer.Argument(metavar="[RESULT]", help="Which result, if there are several.")
]


def is_formula_id(text: str) -> bool:
    """The id of a campaign is longer, and may by chance be all digits."""
    return re.fullmatch("[0-9]{1,10}", text) is not None


def is_id(source: str) -> bool:
    """Of a formula or of a campaign. A file wins over an id."""
    looks = is_formula_id(source) or re.fullmatch("[0-9a-f]{12,}", source)
    return bool(looks) and not Path(source).is_file()


def stored_id(client: "Client", found: "Derivation") -> int:
    """The id of a derivation's only result."""
    if found.campaign is None:
        raise ServiceError("this needs stored formulas. Set TRUSSFORM_URL to a service.")
    [name] = found.results
    listed = client.formulas(campaign=found.campaign, result=name).items
    return next(summary.id for summary in listed if summary.result == name)


def stored(source: str, results: Sequence[str] = ()) -> "tuple[Derivation, Family]":
    from trussform.family.loading import read

    with connected(solving=False) as client:
        if is_formula_id(source):
            formula = client.formula(int(source))
            found, family = formula.derivation, read(formula.family_text, formula.filename)
        else:
            file = client.family_file(source)
            found, family = client.derivation(source), read(file.text, file.filename)
    return found.only(results), family


def one_result(
    client: "Client",
    source: str,
    result: str | None,
    settings: Mapping[str, str],
    budget: int = bounds.DEFAULT_BUDGET,
) -> "Derivation":
    """The derivation of one result, which a campaign is run for unless `source` is an id."""
    if is_id(source) and settings:
        raise InputError("--set starts a campaign here, so it needs a family and not an id.")
    if is_id(source) and is_formula_id(source):
        return client.formula(int(source)).derivation
    if result is None:
        raise InputError(f'name one result after "{source}".')
    if is_id(source):
        return client.derivation(source).only([result])
    found = run_campaign(client, source, settings, [result], budget)
    if not found.results:
        raise InputError(" ".join(found.notes))
    return found
