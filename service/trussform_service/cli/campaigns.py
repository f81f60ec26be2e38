"""The commands of campaigns."""

from typing import TYPE_CHECKING, Annotated

import typer

from trussform import bounds
from trussform_service.cli.connect import connected, run_campaign, running, service_url
from trussform_service.cli.options import (
    AfterOption,
    BudgetOption,
    CampaignArgument,
    FamilyArgument,
    JsonOption,
    LimitOption,
    PriorityOption,
    ProofBudgetOption,
    ResultOption,
    SetOption,
    SizesOption,
)
from trussform_service.cli.output import emit, say, table

if TYPE_CHECKING:
    from trussform.store.records import Attempt, Campaign

commands = typer.Typer()


@commands.command()
def derive(
    family: FamilyArgument,
    settings: SetOption = None,
    results: ResultOption = None,
    budget: BudgetOption = bounds.DEFAULT_BUDGET,
    proof_budget: ProofBudgetOption = bounds.DEFAULT_PROOF_BUDGET,
    sizes: SizesOption = None,
    priority: PriorityOption = None,
    no_proof: Annotated[
        bool, typer.Option("--no-proof", help="Print the formulas without waiting for proofs.")
    ] = False,
    as_json: JsonOption = False,
) -> None:
    """Run a campaign to its end, and print the formulas."""
    from trussform.campaign.assignments import split_settings
    from trussform.report.text import derivation_text

    given = split_settings(settings or [])
    with connected() as client:
        found = run_campaign(
            client,
            family,
            given,
            results,
            budget,
            proof_budget=proof_budget,
            sizes=sizes,
            priority=priority,
            proof=not no_proof,
        )
    stored = f"\n\nStored as campaign {found.campaign}." if found.campaign else ""
    emit(found, derivation_text(found) + stored, as_json)
    raise typer.Exit(0 if found.answered else 1)


@commands.command()
def submit(
    family: FamilyArgument,
    settings: SetOption = None,
    results: ResultOption = None,
    budget: BudgetOption = bounds.DEFAULT_BUDGET,
    proof_budget: ProofBudgetOption = bounds.DEFAULT_PROOF_BUDGET,
    sizes: SizesOption = None,
    priority: PriorityOption = None,
    as_json: JsonOption = False,
) -> None:
    """Hand a campaign to a running service, and print its id."""
    from trussform.campaign.assignments import split_settings

    given = split_settings(settings or [])
    with running() as client:
        campaign = client.submit(
            family,
            given,
            results=results or (),
            budget=budget,
            proof_budget=proof_budget,
            sizes=sizes,
            priority=priority,
        ).status()
    emit(campaign, campaign.id, as_json)


@commands.command()
def status(
    campaign: Annotated[
        str | None, typer.Argument(metavar="[CAMPAIGN]", help="Leave it out to list all.")
    ] = None,
    attempts: Annotated[
        bool, typer.Option("--attempts", help="List the campaign's attempts instead.")
    ] = False,
    after: AfterOption = None,
    limit: LimitOption = 50,
    as_json: JsonOption = False,
) -> None:
    """Show the progress of campaigns."""
    if attempts and campaign is None:
        raise typer.BadParameter("--attempts needs a campaign.")
    with connected(solving=False) as client:
        if campaign is None:
            page = client.campaigns(after=after, limit=limit)
            shown = page.items
            emit(page, _campaigns(shown) if shown else "No campaigns.", as_json)
            if page.next:
                say(f"For more, add --after {page.next}")
        elif attempts:
            tried, shown = list(client.attempts(campaign)), []
            emit({"items": [attempt.to_json() for attempt in tried]}, _attempts(tried), as_json)
        else:
            shown = [client.campaign(campaign)]
            emit(shown[0], _campaigns(shown), as_json)
    if any(each.unfinished for each in shown) and not service_url():
        say("No service runs on this data folder. `trussform serve` takes up unfinished campaigns.")


@commands.command()
def cancel(campaign: CampaignArgument, as_json: JsonOption = False) -> None:
    """Stop a campaign, and keep its terms."""
    with connected(solving=False) as client:
        stopped = client.cancel(campaign)
    emit(stopped, _campaigns([stopped]), as_json)


@commands.command()
def resume(
    campaign: CampaignArgument,
    budget: Annotated[
        int | None, typer.Option(min=1, max=bounds.SOLVES, help="Raise the budget to this.")
    ] = None,
    proof_budget: Annotated[
        int | None, typer.Option(min=0, max=bounds.PROOF_BUDGET, help="Raise that of proofs.")
    ] = None,
    priority: PriorityOption = None,
    as_json: JsonOption = False,
) -> None:
    """Have a running service go on from a campaign's terms, and retry its failed solves."""
    with running() as client:
        resumed = client.resume(
            campaign, budget=budget, proof_budget=proof_budget, priority=priority
        ).status()
    emit(resumed, _campaigns([resumed]), as_json)


@commands.command()
def delete(campaign: CampaignArgument, as_json: JsonOption = False) -> None:
    """Remove a campaign, its formulas, and the solves that no other campaign uses."""
    with connected(solving=False) as client:
        client.delete(campaign)
    emit({"deleted": campaign}, f"Deleted campaign {campaign}.", as_json)


def _campaigns(campaigns: "list[Campaign]") -> str:
    header = ("campaign", "family", "state", "priority", "done", "running", "failed", "time left")
    problems = [f"{c.id}: {c.problem.error()}" for c in campaigns if c.problem]
    return "\n".join([table(header, [_row(campaign) for campaign in campaigns]), *problems])


def _row(campaign: "Campaign") -> tuple[object, ...]:
    from trussform.report.text import duration

    counts = campaign.progress
    choices = [f"{name}={value}" for name, value in campaign.settings.items()]
    results = f"({', '.join(campaign.results)})" if campaign.results else ""
    family = " ".join(filter(None, [campaign.family, *choices, campaign.sizes, results]))
    left = "" if counts.seconds_left is None else duration(counts.seconds_left)
    solves = (f"{counts.done}/{counts.total}", counts.running, counts.failed)
    return campaign.id, family, campaign.state, campaign.priority, *solves, left


def _attempts(attempts: "list[Attempt]") -> str:
    rows = [
        (f"{a.started.astimezone():%F %T}", a.label, a.worker, f"{a.seconds:.3f}", a.error or "")
        for a in attempts
    ]
    return table(("started", "work", "worker", "seconds", "error"), rows)
