"""The arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from trussform import bounds

FamilyArgument = Annotated[
    str,
    typer.Argument(metavar="FAMILY", help="A name in the catalog, or the path of a family file."),
]
CampaignArgument = Annotated[str, typer.Argument(metavar="CAMPAIGN", help="The id of a campaign.")]
SetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="NAME=EXPR", help="Fix or tie a parameter or a symbol. May be repeated."
    ),
]
ResultOption = Annotated[
    list[str] | None,
    typer.Option("--result", metavar="NAME", help="Only this result. May be repeated."),
]
BudgetOption = Annotated[
    int, typer.Option("--budget", min=1, max=bounds.SOLVES, help="The most solves to ask for.")
]
ProofBudgetOption = Annotated[
    int,
    typer.Option(
        "--proof-budget",
        min=0,
        max=bounds.PROOF_BUDGET,
        help="The most work on proofs, in units of about a second. With 0, none is tried.",
    ),
]
SizesOption = Annotated[
    str | None,
    typer.Option(
        "--sizes", metavar="RANGES", help="Give the exact terms at these sizes, such as n=1..500."
    ),
]
PriorityOption = Annotated[
    Literal["high", "normal", "low"] | None,
    typer.Option("--priority", help="Which campaigns the workers serve first."),
]
AfterOption = Annotated[
    int | None, typer.Option("--after", help="Where to go on, as the last page said.")
]
LimitOption = Annotated[int, typer.Option("--limit", min=1, max=500, help="The most rows to list.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON.")]
OutputOption = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="FILE", help="In place of standard output.")
]
