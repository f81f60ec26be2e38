"""Counts over the whole store, for monitoring."""

from dataclasses import dataclass
from typing import Any

from sqlalchemy import Select, case, func, select

from trussform.store.database import Database
from trussform.store.leases import STEPS
from trussform.store.schema import attempts, campaigns, demands, formulas, tickets


@dataclass(frozen=True)
class Count:
    """One quantity, with its value for each combination of labels."""

    name: str
    meaning: str
    labels: list[str]
    values: dict[tuple[str, ...], float]


def _queries() -> dict[tuple[str, str], Select[*tuple[Any, ...]]]:
    stage = case((tickets.c.worker.is_(None), "queued"), else_="running").label("state")
    steps = ((attempts.c.label == label, kind) for kind, label in STEPS.items())
    kind = case((attempts.c.key.is_not(None), "solve"), *steps).label("kind")
    outcome = case((attempts.c.error.is_(None), "ok"), else_="error").label("outcome")
    count = func.count()
    return {
        ("campaigns", "Campaigns"): select(campaigns.c.state, count),
        ("solves", "Solves that campaigns have asked for"): select(demands.c.state, count),
        ("tasks", "Tasks that are queued or running"): select(tickets.c.kind, stage, count),
        ("attempts", "Recorded attempts"): select(kind, outcome, count),
        ("attempt_seconds", "Time of the attempts"): select(kind, func.sum(attempts.c.seconds)),
        ("busy_workers", "Workers with a task"): select(func.count(tickets.c.worker.distinct())),
        ("formulas", "Stored formulas"): select(func.count(formulas.c.id)),
    }


def census(database: Database) -> list[Count]:
    counts = []
    with database.read() as connection:
        for (name, meaning), query in _queries().items():
            *labels, _ = query.selected_columns
            rows = connection.execute(query.group_by(*labels))
            values = {tuple(row[:-1]): row[-1] for row in rows}
            counts.append(Count(name, meaning, [label.name for label in labels], values))
    return counts
