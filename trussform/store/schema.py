"""The tables. Times are seconds since 1970 by the database's clock, and records are JSON text."""

from typing import Any

from sqlalchemy import (
    BigInteger,
    CheckConstraint,
    Column,
    Dialect,
    Double,
    ForeignKey,
    Index,
    Integer,
    MetaData,
    Table,
    Text,
    TypeDecorator,
    UniqueConstraint,
    text,
)

REVISION = "0001"
"""The migration that produces these tables."""

metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ck": "ck_%(table_name)s_%(constraint_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
    }
)


class Words(TypeDecorator[str]):
    """Text that may come from a user. What no database can hold is written as an escape."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | None:
        if value is None:
            return None
        return value.encode(errors="backslashreplace").decode().replace("\0", "\\x00")


Serial = BigInteger().with_variant(Integer(), "sqlite")


def _campaign(**options: Any) -> Column[str]:
    owner = ForeignKey("campaigns.id", ondelete="CASCADE")
    return Column("campaign_id", Words, owner, nullable=False, **options)


def _held_by() -> Column[str]:
    """Deleting a ticket frees whatever it held."""
    return Column("ticket_id", Text, ForeignKey("tickets.id", ondelete="SET NULL"))


def _partial(name: str, column: str, where: str, unique: bool = False) -> Index:
    return Index(
        name, column, unique=unique, sqlite_where=text(where), postgresql_where=text(where)
    )


campaigns = Table(
    "campaigns",
    metadata,
    Column("serial", Serial, primary_key=True),
    Column("id", Words, nullable=False, unique=True),  # a digest of the campaign's meaning
    Column("family", Words, nullable=False),
    Column("title", Words, nullable=False),
    Column("filename", Words, nullable=False),
    Column("family_text", Words, nullable=False),
    Column("settings", Text, nullable=False),
    Column("results", Text, nullable=False),
    Column("sizes", Words),
    Column("version", Text, nullable=False),
    Column("budget", Integer, nullable=False),
    Column("proof_budget", Integer, nullable=False),
    Column("priority", Text, nullable=False),
    Column("state", Text, nullable=False, index=True),
    Column("problem", Text),
    Column("derivation", Text),  # without its results, which are rows of `formulas`
    Column("strikes", Integer, nullable=False, default=0),  # failed reductions or proofs in a row
    Column("spent", Double, nullable=False, default=0.0),  # seconds of solving
    Column("pace", Double),  # seconds for one solve, of late
    Column("created", Double, nullable=False),
    Column("finished", Double),
    CheckConstraint("state IN ('running', 'proving', 'done', 'failed', 'cancelled')", name="state"),
    CheckConstraint("priority IN ('high', 'normal', 'low')", name="priority"),
    CheckConstraint("(state = 'failed') = (problem IS NOT NULL)", name="problem"),
    CheckConstraint(
        "state NOT IN ('proving', 'done') OR derivation IS NOT NULL", name="derivation"
    ),
    sqlite_autoincrement=True,
)

# One row for each task that is queued or running. Once a worker claims it, the row is a lease.
tickets = Table(
    "tickets",
    metadata,
    Column("id", Text, primary_key=True),  # also the id of the Celery task
    _campaign(index=True),
    Column("kind", Text, nullable=False),
    Column("label", Words, nullable=False),
    Column("rank", Integer, nullable=False),  # the broker serves the lowest first
    Column("issued", Double, nullable=False),
    Column("worker", Words),
    Column("process", Integer),
    Column("started", Double),
    Column("expires", Double),
    CheckConstraint("kind IN ('solve', 'reduce', 'prove')", name="kind"),
    CheckConstraint("(worker IS NULL) = (expires IS NULL)", name="lease"),
    _partial("uq_tickets_one_reducer", "campaign_id", "kind <> 'solve'", unique=True),
)

# Keyed by content, and shared by every campaign that asks for it.
solves = Table(
    "solves",
    metadata,
    Column("key", Text, primary_key=True),
    _held_by(),
    Column("term", Text),
    _partial("ix_solves_ticket_id", "ticket_id", "ticket_id IS NOT NULL"),
)

# A campaign's need of a solve. A failure stays here, so that it binds no other campaign.
demands = Table(
    "demands",
    metadata,
    _campaign(primary_key=True),
    Column("key", Text, ForeignKey("solves.key"), primary_key=True, index=True),
    Column("position", Integer, nullable=False),
    Column("job", Text, nullable=False),
    Column("label", Words, nullable=False),
    Column("state", Text, nullable=False, default="open"),
    _held_by(),
    Column("strikes", Integer, nullable=False, default=0),
    Column("failure", Words),
    CheckConstraint("state IN ('open', 'done', 'failed')", name="state"),
    CheckConstraint("(state = 'failed') = (failure IS NOT NULL)", name="failure"),
    UniqueConstraint("campaign_id", "position"),
    Index(None, "campaign_id", "state", "position"),
    _partial("ix_demands_ticket_id", "ticket_id", "ticket_id IS NOT NULL"),
)

attempts = Table(
    "attempts",
    metadata,
    Column("id", Serial, primary_key=True),
    _campaign(),
    Column("key", Text),  # of the solve; none for a reduction or a proof
    Column("label", Words, nullable=False),
    Column("worker", Words, nullable=False),
    Column("started", Double, nullable=False),
    Column("seconds", Double, nullable=False),
    Column("error", Words),
    Index(None, "campaign_id", "id"),
)

formulas = Table(
    "formulas",
    metadata,
    Column("id", Serial, primary_key=True),
    _campaign(),
    Column("key", Text, nullable=False),  # a digest of `result`, which may be too long to index
    Column("result", Words, nullable=False),
    Column("position", Integer, nullable=False),
    Column("parent_id", Serial, ForeignKey("formulas.id", ondelete="CASCADE"), index=True),
    Column("statuses", Text, nullable=False),
    Column("preview", Words, nullable=False),
    Column("created", Double, nullable=False),
    Column("formula", Text, nullable=False),
    Column("certificate", Text),
    UniqueConstraint("campaign_id", "key"),
    sqlite_autoincrement=True,
)

# The inverted index behind every search of formulas.
tags = Table(
    "tags",
    metadata,
    Column("tag", Words, primary_key=True),
    Column(
        "formula_id",
        Serial,
        ForeignKey("formulas.id", ondelete="CASCADE"),
        primary_key=True,
        index=True,
    ),
)
