"""The two transactions of a reduction: reading the terms, and storing what follows from them."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import Connection, exists, func, select, update

from trussform.formula import Derivation
from trussform.store import formulas, leases
from trussform.store.database import Database, Lock, hold, insert_new
from trussform.store.leases import Lease
from trussform.store.records import Problem
from trussform.store.scheduling import Ticket, advance, amend, end, lock
from trussform.store.schema import campaigns, demands, solves
from trussform.term import Job, Term


@dataclass(frozen=True)
class Reduction:
    family_text: str
    filename: str
    settings: dict[str, str]
    results: list[str]
    sizes: str | None
    budget: int
    terms: dict[str, Term]


def claim(database: Database, lease: Lease, seconds: float) -> Reduction | None:
    with database.write() as connection:
        if not leases.take(connection, lease, seconds):
            return None
    with database.read() as connection:
        row = connection.execute(select(campaigns).where(campaigns.c.id == lease.campaign)).first()
        query = select(demands.c.key, demands.c.failure, solves.c.term).join(solves)
        query = query.where(demands.c.campaign_id == lease.campaign, demands.c.state != "open")
        found = connection.execute(query.order_by(demands.c.position)).all()
    if row is None:
        return None
    terms = {
        key: Term.model_validate_json(term) if term else Term(failure=failure)
        for key, failure, term in found
    }
    settings, results = json.loads(row.settings), json.loads(row.results)
    return Reduction(row.family_text, row.filename, settings, results, row.sizes, row.budget, terms)


def finish(
    database: Database, lease: Lease, outcome: Derivation | Sequence[Job] | Problem
) -> list[Ticket]:
    """Store the campaign's formulas or its problem, or ask for more solves."""
    with database.write() as connection:
        ticket = leases.held(connection, lease)
        if ticket is None:
            return []
        error = str(outcome.error()) if isinstance(outcome, Problem) else None
        leases.conclude(connection, lease, ticket, error)
        if isinstance(outcome, Problem):
            end(connection, lease.campaign, "failed", outcome)
        elif isinstance(outcome, Derivation):
            formulas.save_derivation(connection, lease.campaign, outcome)
            campaign = lock(connection, lease.campaign)
            if campaign and campaign.proof_budget and not campaign.sizes and outcome.unproved:
                amend(connection, lease.campaign, state="proving")
            else:
                end(connection, lease.campaign, "done")
        else:
            ask(connection, lease.campaign, outcome)
        return advance(connection, lease.campaign)


def ask(connection: Connection, campaign_id: str, jobs: Sequence[Job]) -> None:
    hold(connection, Lock.SOLVES, shared=True)
    unique = {job.key: job for job in jobs}
    # In one order for everyone, so that campaigns which overlap cannot deadlock.
    connection.execute(insert_new(connection, solves), [{"key": key} for key in sorted(unique)])
    mine = demands.c.campaign_id == campaign_id
    last = connection.scalar(select(func.max(demands.c.position)).where(mine)) or 0
    rows = [
        {"key": job.key, "position": position, "job": job.model_dump_json(), "label": job.label}
        for position, job in enumerate(unique.values(), last + 1)
    ]
    connection.execute(demands.insert().values(campaign_id=campaign_id), rows)
    solved = exists().where(solves.c.key == demands.c.key, solves.c.term.is_not(None))
    connection.execute(
        update(demands).where(mine, demands.c.state == "open", solved).values(state="done")
    )
