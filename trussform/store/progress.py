"""Reading campaigns: their progress, their solves and their attempts."""

import json

from sqlalchemy import Connection, func, select

from trussform.store.campaigns import missing
from trussform.store.database import Database
from trussform.store.paging import page
from trussform.store.records import (
    Attempt,
    Campaign,
    FamilyFile,
    Page,
    Problem,
    Progress,
    Solve,
    State,
)
from trussform.store.scheduling import AnyRow
from trussform.store.schema import attempts, campaigns, demands, solves, tickets
from trussform.term import Job, Term

_CAMPAIGNS = select(*(c for c in campaigns.c if c.name not in ("family_text", "derivation")))


def campaign(database: Database, campaign_id: str) -> Campaign:
    with database.read() as connection:
        return _campaign(connection, _row(connection, campaign_id))


def family_file(database: Database, campaign_id: str) -> FamilyFile:
    query = select(campaigns.c.family_text, campaigns.c.filename)
    with database.read() as connection:
        row = connection.execute(query.where(campaigns.c.id == campaign_id)).one_or_none()
    if row is None:
        raise missing(campaign_id)
    return FamilyFile(text=row.family_text, filename=row.filename)


def list_campaigns(
    database: Database, state: State | None, after: int | None, limit: int
) -> Page[Campaign]:
    query = _CAMPAIGNS.where(campaigns.c.state == state) if state else _CAMPAIGNS
    with database.read() as connection:
        return page(
            connection,
            query,
            campaigns.c.serial,
            lambda row: _campaign(connection, row),
            after=after,
            limit=limit,
            newest_first=True,
        )


def list_solves(database: Database, campaign_id: str, after: int | None, limit: int) -> Page[Solve]:
    query = select(demands, solves.c.term).join(solves).where(demands.c.campaign_id == campaign_id)
    with database.read() as connection:
        _row(connection, campaign_id)
        return page(connection, query, demands.c.position, _solve, after=after, limit=limit)


def list_attempts(
    database: Database, campaign_id: str, after: int | None, limit: int
) -> Page[Attempt]:
    query = select(attempts, attempts.c.key.label("solve"))
    query = query.where(attempts.c.campaign_id == campaign_id)
    with database.read() as connection:
        _row(connection, campaign_id)
        return page(connection, query, attempts.c.id, _attempt, after=after, limit=limit)


def _row(connection: Connection, campaign_id: str) -> AnyRow:
    row = connection.execute(_CAMPAIGNS.where(campaigns.c.id == campaign_id)).one_or_none()
    if row is None:
        raise missing(campaign_id)
    return row


def _campaign(connection: Connection, row: AnyRow) -> Campaign:
    decoded = {
        "settings": json.loads(row.settings),
        "results": json.loads(row.results),
        "problem": row.problem and Problem.model_validate_json(row.problem),
        "progress": _progress(connection, row),
    }
    return Campaign.model_validate(row._asdict() | decoded)


def _progress(connection: Connection, row: AnyRow) -> Progress:
    by_state = select(demands.c.state, func.count()).where(demands.c.campaign_id == row.id)
    counts = dict(connection.execute(by_state.group_by(demands.c.state)).all())
    in_hand = select(func.count()).where(solves.c.ticket_id == tickets.c.id).scalar_subquery()
    batches = connection.scalars(
        select(in_hand).where(tickets.c.campaign_id == row.id, tickets.c.worker.is_not(None))
    ).all()
    seconds_left = None
    if row.state == "running" and row.pace is not None:
        seconds_left = round(counts.get("open", 0) * row.pace / max(len(batches), 1), 1)
    return Progress(
        total=sum(counts.values()),
        done=counts.get("done", 0),
        running=sum(batches),
        failed=counts.get("failed", 0),
        seconds_left=seconds_left,
    )


def _solve(row: AnyRow) -> Solve:
    term = None
    if row.state != "open":
        term = Term(failure=row.failure) if row.failure else Term.model_validate_json(row.term)
    return Solve(
        key=row.key, size=Job.model_validate_json(row.job).size, state=row.state, term=term
    )


def _attempt(row: AnyRow) -> Attempt:
    return Attempt.model_validate(row._asdict())
