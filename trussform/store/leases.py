"""A worker's hold on a ticket: taking it, keeping it, and losing it.

Only the holder of a ticket can store what the ticket asked for. A second delivery of the message
finds the ticket taken or gone, and does nothing.
"""

from collections.abc import Collection
from dataclasses import dataclass

from sqlalchemy import ColumnElement, Connection, and_, delete, or_, select, update

from trussform.store import formulas
from trussform.store.database import Database, now
from trussform.store.records import UNFINISHED, Problem
from trussform.store.scheduling import AnyRow, Ticket, amend, end, lock
from trussform.store.schema import attempts, campaigns, demands, solves, tickets

STEPS = {"reduce": "reduction", "prove": "proof"}
"""The labels of the attempts that are not solves."""


@dataclass(frozen=True)
class Lease:
    """A ticket in the hands of one process of one worker."""

    ticket: str
    campaign: str
    worker: str
    process: int

    @property
    def holder(self) -> str:
        return f"{self.worker}/{self.process}"

    @property
    def row(self) -> ColumnElement[bool]:
        held = and_(tickets.c.worker == self.worker, tickets.c.process == self.process)
        return and_(tickets.c.id == self.ticket, held)


def take(connection: Connection, lease: Lease, seconds: float) -> bool:
    """Claim a ticket. Its holder may ask again, as after a commit whose answer was lost."""
    lock(connection, lease.campaign)
    free = and_(tickets.c.id == lease.ticket, tickets.c.worker.is_(None))
    claim = update(tickets).where(tickets.c.campaign_id == lease.campaign, or_(free, lease.row))
    time = now(connection)
    claim = claim.values(
        worker=lease.worker, process=lease.process, started=time, expires=time + seconds
    )
    return connection.execute(claim).rowcount == 1


def held(connection: Connection, lease: Lease) -> AnyRow | None:
    """Lock the campaign and read the ticket, unless the lease has been lost."""
    lock(connection, lease.campaign)
    elapsed = (now(connection) - tickets.c.started).label("elapsed")
    return connection.execute(select(tickets, elapsed).where(lease.row)).one_or_none()


def close(connection: Connection, lease: Lease) -> None:
    connection.execute(delete(tickets).where(lease.row))


def conclude(connection: Connection, lease: Lease, ticket: AnyRow, error: str | None) -> None:
    """Close a reduction or a proof that ran to its end."""
    _record(connection, lease, ticket, label=STEPS[ticket.kind], error=error)
    close(connection, lease)
    amend(connection, lease.campaign, strikes=0)


def renew(database: Database, lease: Lease, seconds: float) -> bool:
    with database.write() as connection:
        renewal = update(tickets).where(lease.row).values(expires=now(connection) + seconds)
        return connection.execute(renewal).rowcount == 1


def hand_back(database: Database, worker: str) -> None:
    """Free the tickets of a worker that was told to stop. That counts against no solve."""
    for lease, _ in outstanding(database):
        if lease.worker == worker:
            with database.write() as connection:
                lock(connection, lease.campaign)
                close(connection, lease)


def abandon(database: Database, lease: Lease, reason: str, tries: int) -> bool:
    """Record that a task died, and free its work. Work that has died `tries` times fails."""
    with database.write() as connection:
        ticket = held(connection, lease)
        if ticket is None:
            return False
        strike = _strike_solves if ticket.kind == "solve" else _strike_campaign
        strike(connection, lease, ticket, reason, tries)
        close(connection, lease)
        return True


def _record(connection: Connection, lease: Lease, ticket: AnyRow, **values: object) -> None:
    """Record an attempt that lasted from the claim until now."""
    times = {"started": ticket.started, "seconds": ticket.elapsed}
    row = {"campaign_id": lease.campaign, "worker": lease.holder, **times, **values}
    connection.execute(attempts.insert(), row)


def _strike_campaign(
    connection: Connection, lease: Lease, ticket: AnyRow, reason: str, tries: int
) -> None:
    _record(connection, lease, ticket, label=STEPS[ticket.kind], error=reason)
    query = select(campaigns.c.strikes).where(campaigns.c.id == lease.campaign)
    strikes = connection.execute(query).scalar_one() + 1
    amend(connection, lease.campaign, strikes=strikes)
    if strikes < tries:
        return
    message = f"the {STEPS[ticket.kind]} was given up at attempt {strikes}: {reason}"
    if ticket.kind == "prove":
        formulas.leave_unproved(connection, lease.campaign, message)
        end(connection, lease.campaign, "done")
    else:
        end(connection, lease.campaign, "failed", Problem(kind="failure", message=f"{message}."))


def _strike_solves(
    connection: Connection, lease: Lease, ticket: AnyRow, reason: str, tries: int
) -> None:
    begun = demands.c.key.in_(select(solves.c.key).where(solves.c.ticket_id == lease.ticket))
    strike = update(demands).where(demands.c.ticket_id == lease.ticket, begun)
    struck = connection.execute(
        strike.values(strikes=demands.c.strikes + 1).returning(
            demands.c.key, demands.c.label, demands.c.strikes
        )
    ).all()
    for row in struck:
        _record(connection, lease, ticket, key=row.key, label=row.label, error=reason)
    # Nobody knows which solve of a batch is to blame, so only one that ran alone can fail.
    if len(struck) == 1 and struck[0].strikes >= tries:
        failure = f"given up at attempt {struck[0].strikes}: {reason}"
        connection.execute(strike.values(state="failed", failure=failure))


def outstanding(database: Database) -> list[tuple[Lease, bool]]:
    """Every lease, and whether it has run out."""
    with database.read() as connection:
        overdue = (tickets.c.expires < now(connection)).label("overdue")
        rows = connection.execute(select(tickets, overdue).where(tickets.c.worker.is_not(None)))
        return [(Lease(r.id, r.campaign_id, r.worker, r.process), r.overdue) for r in rows]


def unclaimed(database: Database, only: Collection[str] | None = None) -> list[Ticket]:
    """The tickets that no worker has taken."""
    with database.read() as connection:
        query = select(tickets, campaigns.c.family).join(campaigns)
        query = query.where(tickets.c.worker.is_(None))
        if only is not None:
            query = query.where(tickets.c.campaign_id.in_(only))
        rows = connection.execute(query.order_by(tickets.c.issued))
        return [Ticket(r.id, r.kind, r.campaign_id, r.family, r.label, r.rank) for r in rows]


def idle(database: Database, only: Collection[str] | None = None) -> list[str]:
    """The unfinished campaigns that have nothing in the queue."""
    queued = select(tickets.c.campaign_id).where(tickets.c.worker.is_(None))
    query = select(campaigns.c.id).where(campaigns.c.state.in_(UNFINISHED))
    if only is not None:
        query = query.where(campaigns.c.id.in_(only))
    with database.read() as connection:
        return list(connection.scalars(query.where(campaigns.c.id.not_in(queued))))
