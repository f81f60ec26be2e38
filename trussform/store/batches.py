"""The two transactions of a batch of solves: claiming it, and storing what it found."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import Connection, bindparam, func, or_, select, update

from trussform.store import leases
from trussform.store.database import Database
from trussform.store.leases import Lease
from trussform.store.records import Problem
from trussform.store.scheduling import Ticket, advance, amend, end
from trussform.store.schema import attempts, campaigns, demands, solves
from trussform.term import Job, Term


@dataclass(frozen=True)
class Batch:
    family_text: str
    filename: str
    jobs: list[Job]
    following: list[Ticket]


@dataclass(frozen=True)
class Outcome:
    """A solve that ran. A term with a failure fails it for good."""

    job: Job
    term: Term
    seconds: float


def claim(database: Database, lease: Lease, seconds: float) -> Batch | None:
    """Take a ticket, and those of its solves that no other campaign has solved or is solving."""
    with database.write() as connection:
        if not leases.take(connection, lease, seconds):
            return None
        asked = demands.c.ticket_id == lease.ticket
        rows = connection.execute(
            select(demands.c.key, demands.c.job, demands.c.position).where(asked)
        )
        wanted = {row.key: row.job for row in sorted(rows, key=lambda row: row.position)}
        available = or_(solves.c.ticket_id.is_(None), solves.c.ticket_id == lease.ticket)
        free = select(solves.c.key).where(
            solves.c.key.in_(wanted), solves.c.term.is_(None), available
        )
        keys = set(connection.scalars(free.with_for_update(key_share=True, skip_locked=True)))
        connection.execute(
            update(solves).where(solves.c.key.in_(keys)).values(ticket_id=lease.ticket)
        )
        source = select(campaigns.c.family_text, campaigns.c.filename)
        text, filename = connection.execute(source.where(campaigns.c.id == lease.campaign)).one()
        jobs = [Job.model_validate_json(job) for key, job in wanted.items() if key in keys]
        return Batch(text, filename, jobs, advance(connection, lease.campaign))


def finish(
    database: Database, lease: Lease, outcomes: Sequence[Outcome], problem: Problem | None = None
) -> list[Ticket]:
    """Store the outcomes, and free the solves not reached. A `problem` fails the campaign."""
    with database.write() as connection:
        ticket = leases.held(connection, lease)
        if ticket is None:
            return []
        if outcomes:
            _store(connection, lease, outcomes)
            _record(connection, lease, outcomes, ticket.started)
        leases.close(connection, lease)
        if problem:
            end(connection, lease.campaign, "failed", problem)
        return advance(connection, lease.campaign)


def sharing(database: Database, lease: Lease, jobs: Sequence[Job]) -> list[str]:
    """The other campaigns that wait for any of these solves."""
    query = select(demands.c.campaign_id, demands.c.state).distinct()
    with database.read() as connection:
        rows = connection.execute(query.where(demands.c.key.in_([job.key for job in jobs])))
        return [other for other, state in rows if other != lease.campaign and state == "open"]


def _store(connection: Connection, lease: Lease, outcomes: Sequence[Outcome]) -> None:
    terms = [
        {"solve": o.job.key, "term": o.term.model_dump_json(exclude_defaults=True)}
        for o in outcomes
        if o.term.failure is None
    ]
    mine = update(demands).where(demands.c.campaign_id == lease.campaign)
    if terms:
        connection.execute(update(solves).where(solves.c.key == bindparam("solve")), terms)
        solved = demands.c.key.in_([term["solve"] for term in terms])
        connection.execute(mine.where(solved).values(state="done"))
    for outcome in outcomes:
        if outcome.term.failure is not None:
            failed = mine.where(demands.c.key == outcome.job.key)
            connection.execute(failed.values(state="failed", failure=outcome.term.failure))


def _record(
    connection: Connection, lease: Lease, outcomes: Sequence[Outcome], start: float
) -> None:
    rows, spent = [], 0.0
    for outcome in outcomes:
        rows.append(
            {
                "campaign_id": lease.campaign,
                "key": outcome.job.key,
                "label": outcome.job.label,
                "worker": lease.holder,
                "started": start + spent,
                "seconds": outcome.seconds,
                "error": outcome.term.failure,
            }
        )
        spent += outcome.seconds
    connection.execute(attempts.insert(), rows)
    latest = spent / len(outcomes)
    pace = (func.coalesce(campaigns.c.pace, latest) + latest) / 2
    amend(connection, lease.campaign, spent=campaigns.c.spent + spent, pace=pace)
