"""What users do to campaigns. Each action is safe to repeat."""

import json
from dataclasses import asdict, dataclass

import sqlalchemy
from sqlalchemy import Connection, exists, func, select, update

from trussform import __version__
from trussform.store.database import Database, Lock, hold, now
from trussform.store.records import UNFINISHED, BusyError, NotFoundError, Priority
from trussform.store.scheduling import AnyRow, Ticket, advance, amend, end, lock
from trussform.store.schema import campaigns, demands, solves, tickets


@dataclass(frozen=True)
class Order:
    """A campaign that has been checked. Orders of equal meaning have the same id."""

    id: str
    family: str
    title: str
    filename: str
    family_text: str
    settings: dict[str, str]
    results: list[str]
    sizes: str | None
    budget: int
    proof_budget: int
    priority: Priority | None = None


@dataclass(frozen=True)
class Change:
    """Budgets are only ever raised."""

    budget: int = 0
    proof_budget: int = 0
    priority: Priority | None = None


def submit(database: Database, order: Order, room: int) -> list[Ticket]:
    """Start a campaign, or join the stored one. It goes on if it stopped short of this order.

    `room` is the most campaigns that may be running.
    """
    with database.write() as connection:
        hold(connection, Lock.ADMISSION)
        campaign = lock(connection, order.id)
        if campaign is None:
            _admit(connection, room)
            values = asdict(order) | {
                "settings": json.dumps(order.settings),
                "results": json.dumps(order.results),
                "priority": order.priority or "normal",
                "version": __version__,
                "state": "running",
                "created": now(connection),
            }
            connection.execute(campaigns.insert().values(values))
            return advance(connection, order.id)
        if campaign.state != "done":
            # An error must name the lines of the file as its owner has it now.
            amend(connection, order.id, filename=order.filename, family_text=order.family_text)
        again = campaign.state not in UNFINISHED and _fell_short(connection, campaign)
        change = Change(order.budget, order.proof_budget, order.priority)
        return _revise(connection, campaign, again, change, room)


def resume(database: Database, campaign_id: str, change: Change, room: int) -> list[Ticket]:
    """Go on from the stored terms, and give the solves that failed another chance."""
    with database.write() as connection:
        hold(connection, Lock.ADMISSION)
        campaign = _existing(connection, campaign_id)
        again = _fell_short(connection, campaign)
        return _revise(connection, campaign, again, change, room)


def cancel(database: Database, campaign_id: str) -> None:
    with database.write() as connection:
        if _existing(connection, campaign_id).state in UNFINISHED:
            end(connection, campaign_id, "cancelled")


def delete(database: Database, campaign_id: str) -> None:
    """Remove a campaign with its formulas, and the solves that no other campaign uses."""
    with database.write() as connection:
        _existing(connection, campaign_id)
        hold(connection, Lock.SOLVES)
        connection.execute(sqlalchemy.delete(campaigns).where(campaigns.c.id == campaign_id))
        wanted = exists().where(demands.c.key == solves.c.key)
        connection.execute(sqlalchemy.delete(solves).where(~wanted))


def missing(campaign_id: str) -> NotFoundError:
    return NotFoundError(f'there is no campaign "{campaign_id}". `trussform status` lists them.')


def _existing(connection: Connection, campaign_id: str) -> AnyRow:
    campaign = lock(connection, campaign_id)
    if campaign is None:
        raise missing(campaign_id)
    return campaign


def _fell_short(connection: Connection, campaign: AnyRow) -> bool:
    failed = exists().where(demands.c.campaign_id == campaign.id, demands.c.state == "failed")
    return campaign.state in ("failed", "cancelled") or bool(connection.scalar(select(failed)))


def _admit(connection: Connection, room: int) -> None:
    running = select(func.count()).where(campaigns.c.state.in_(UNFINISHED))
    if connection.execute(running).scalar_one() >= room:
        raise BusyError(
            f"the limit of {room} unfinished campaigns is reached. Wait for one, or cancel one."
        )


def _revise(
    connection: Connection, campaign: AnyRow, again: bool, change: Change, room: int
) -> list[Ticket]:
    withdraw = sqlalchemy.delete(tickets).where(tickets.c.campaign_id == campaign.id)
    if change.priority not in (None, campaign.priority):
        amend(connection, campaign.id, priority=change.priority)
        connection.execute(withdraw.where(tickets.c.worker.is_(None)))
    if again:
        failed = update(demands).where(demands.c.campaign_id == campaign.id)
        failed = failed.where(demands.c.state == "failed")
        connection.execute(failed.values(state="open", failure=None, strikes=0))
    if again or change.budget > campaign.budget or change.proof_budget > campaign.proof_budget:
        if campaign.state not in UNFINISHED:
            _admit(connection, room)
        fresh = {"state": "running", "problem": None, "finished": None, "strikes": 0}
        fresh["budget"] = max(change.budget, campaign.budget)
        fresh["proof_budget"] = max(change.proof_budget, campaign.proof_budget)
        amend(connection, campaign.id, **fresh)
        # A reduction or a proof under way has the old budget or the old terms.
        connection.execute(withdraw.where(tickets.c.kind != "solve"))
    return advance(connection, campaign.id)
