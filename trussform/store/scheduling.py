"""What a campaign does next.

The broker never holds more than `WINDOW` messages of one campaign. Each time a worker takes one,
the next is issued. So the queue stays short however long the campaign is, campaigns take turns,
and a free worker finds a message waiting.

Every change to a campaign's tickets and demands is made under `lock`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, get_args
from uuid import uuid4

from sqlalchemy import Connection, Row, delete, exists, select, update

from trussform.store.database import Database, now
from trussform.store.records import UNFINISHED, Priority, Problem, State
from trussform.store.schema import campaigns, demands, solves, tickets

WINDOW = 2
BATCH_SECONDS = 0.5
FIRST_BATCH = 8
LARGEST_BATCH = 250
SUSPECT_BATCH = 16
SENIORITY = (10.0, 600.0)
"""A campaign that has solved for more seconds than these yields to those that have not."""
RANKS = range(1 + len(get_args(Priority)) * (len(SENIORITY) + 1))

AnyRow = Row[*tuple[Any, ...]]


@dataclass(frozen=True)
class Ticket:
    """A task to send once the transaction that issued it has committed."""

    id: str
    kind: str
    campaign: str
    family: str
    label: str
    rank: int


def lock(connection: Connection, campaign_id: str) -> AnyRow | None:
    """Lock a campaign, and read all of it but its long texts."""
    columns = [c for c in campaigns.c if c.name not in ("family_text", "derivation")]
    query = select(*columns).where(campaigns.c.id == campaign_id).with_for_update()
    return connection.execute(query).one_or_none()


def amend(connection: Connection, campaign_id: str, **values: object) -> None:
    connection.execute(update(campaigns).where(campaigns.c.id == campaign_id).values(**values))


def end(
    connection: Connection, campaign_id: str, state: State, problem: Problem | None = None
) -> None:
    """Stop a campaign. Its messages come to nothing, and its workers lose their leases."""
    text = problem and problem.model_dump_json()
    amend(connection, campaign_id, state=state, problem=text, finished=now(connection))
    connection.execute(delete(tickets).where(tickets.c.campaign_id == campaign_id))


def nudge(database: Database, campaign_id: str) -> list[Ticket]:
    with database.write() as connection:
        return advance(connection, campaign_id)


def advance(connection: Connection, campaign_id: str) -> list[Ticket]:
    """Issue batches of open solves; when all are in, a reduction; then a proof. Safe to repeat."""
    campaign = lock(connection, campaign_id)
    if campaign is None or campaign.state not in UNFINISHED:
        return []
    mine = tickets.c.campaign_id == campaign_id
    holders = connection.scalars(select(tickets.c.worker).where(mine)).all()
    if campaign.state == "proving":
        return [] if holders else [_issue(connection, campaign, "prove", "", _rank(campaign))]
    issued: list[Ticket] = []
    while holders.count(None) + len(issued) < WINDOW and (batch := _batch(connection, campaign)):
        ticket = _issue(connection, campaign, "solve", _label(batch), _rank(campaign))
        _mark(connection, campaign_id, batch, ticket_id=ticket.id)
        issued.append(ticket)
    if holders or issued:
        return issued
    unfinished = exists().where(demands.c.campaign_id == campaign_id, demands.c.state == "open")
    if connection.scalar(select(unfinished)):
        return []  # another campaign is solving them
    return [_issue(connection, campaign, "reduce", "", RANKS[0])]


def _batch(connection: Connection, campaign: AnyRow) -> Sequence[AnyRow]:
    """The next open demands that nobody works on. Those solved meanwhile are closed."""
    same = solves.c.key == demands.c.key
    solved = select(solves.c.term.is_not(None)).where(same).scalar_subquery()
    holder = select(solves.c.ticket_id).where(same).scalar_subquery()
    query = (
        select(demands.c.key, demands.c.label, demands.c.strikes, solved.label("solved"))
        .where(demands.c.campaign_id == campaign.id, demands.c.state == "open")
        .where(demands.c.ticket_id.is_(None), holder.is_(None))
        .order_by(demands.c.position)
    )
    size = int(BATCH_SECONDS / campaign.pace) if campaign.pace else FIRST_BATCH
    size = min(max(size, 1), LARGEST_BATCH)
    rows = connection.execute(query.limit(size)).all()
    while shared := [row for row in rows if row.solved]:
        _mark(connection, campaign.id, shared, state="done")
        rows = connection.execute(query.limit(LARGEST_BATCH)).all()
    strikes = rows[0].strikes if rows else 0
    if strikes:
        # Close in on a solve that kills its process: first in a small batch, and then alone.
        size = min(size, SUSPECT_BATCH) if strikes == 1 else 1
    return [row for row in rows[:size] if row.strikes == strikes]


def _mark(
    connection: Connection, campaign_id: str, rows: Sequence[AnyRow], **values: object
) -> None:
    chosen = demands.c.key.in_([row.key for row in rows])
    connection.execute(
        update(demands).where(demands.c.campaign_id == campaign_id, chosen).values(**values)
    )


def _label(batch: Sequence[AnyRow]) -> str:
    if len(batch) <= 3:
        return "; ".join(row.label for row in batch)
    return f"{batch[0].label} to {batch[-1].label} ({len(batch)} solves)"


def _rank(campaign: AnyRow) -> int:
    level = get_args(Priority).index(campaign.priority)
    age: int = sum(campaign.spent > seconds for seconds in SENIORITY)
    return 1 + level * (len(SENIORITY) + 1) + age


def _issue(connection: Connection, campaign: AnyRow, kind: str, label: str, rank: int) -> Ticket:
    ticket = Ticket(str(uuid4()), kind, campaign.id, campaign.family, label, rank)
    connection.execute(
        tickets.insert().values(
            id=ticket.id,
            campaign_id=campaign.id,
            kind=kind,
            label=label,
            rank=rank,
            issued=now(connection),
        )
    )
    return ticket
