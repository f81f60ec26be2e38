"""The two transactions of a proof: reading the formulas, and storing what became of them."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sqlalchemy import select

from trussform.formula import Derivation
from trussform.store import formulas, leases
from trussform.store.database import Database
from trussform.store.leases import Lease
from trussform.store.reductions import ask
from trussform.store.scheduling import Ticket, advance, amend, end
from trussform.store.schema import campaigns, demands
from trussform.term import Job


@dataclass(frozen=True)
class Conjecture:
    family_text: str
    filename: str
    settings: dict[str, str]
    results: list[str]
    budget: int
    proof_budget: int
    derivation: Derivation
    asked: set[str]  # the keys of the campaign's solves


def claim(database: Database, lease: Lease, seconds: float) -> Conjecture | None:
    with database.write() as connection:
        if not leases.take(connection, lease, seconds):
            return None
        row = connection.execute(select(campaigns).where(campaigns.c.id == lease.campaign)).one()
        keys = select(demands.c.key).where(demands.c.campaign_id == lease.campaign)
        return Conjecture(
            family_text=row.family_text,
            filename=row.filename,
            settings=json.loads(row.settings),
            results=json.loads(row.results),
            budget=row.budget,
            proof_budget=row.proof_budget,
            derivation=formulas.derivation_in(connection, lease.campaign),
            asked=set(connection.scalars(keys)),
        )


def finish(
    database: Database,
    lease: Lease,
    found: Derivation,
    certificates: Mapping[str, str],
    further: Sequence[Job],
) -> list[Ticket]:
    """Store the formulas and their certificates. With `further` solves, the induction goes on."""
    with database.write() as connection:
        ticket = leases.held(connection, lease)
        if ticket is None:
            return []
        leases.conclude(connection, lease, ticket, None)
        formulas.save_derivation(connection, lease.campaign, found, certificates)
        if further:
            amend(connection, lease.campaign, state="running")
            ask(connection, lease.campaign, further)
        else:
            end(connection, lease.campaign, "done")
        return advance(connection, lease.campaign)
