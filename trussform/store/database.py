"""Transactions on SQLite and PostgreSQL, and the few things that differ between the two."""

import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from enum import IntEnum
from pathlib import Path
from typing import Any

from sqlalchemy import (
    URL,
    ColumnElement,
    Connection,
    Double,
    Engine,
    Insert,
    NullPool,
    Table,
    cast,
    create_engine,
    event,
    exc,
    func,
    literal,
    make_url,
    select,
)

from trussform.errors import InputError, ServiceError

# A peer that has vanished must not hold a lock, or keep a worker waiting, for long.
_POSTGRESQL_DEFAULTS = {
    "connect_timeout": "5",
    "keepalives_idle": "10",
    "keepalives_interval": "5",
    "tcp_user_timeout": "20000",
}


class UnavailableError(ServiceError):
    """The database did not carry out a transaction, and may do so later."""


class Database:
    """A database named by its URL. Nothing connects until the first transaction.

    A transaction waits for a lock for at most `patience` seconds.
    """

    def __init__(self, url: str, *, pooled: bool = True, patience: int = 60) -> None:
        self.url = _parse(url)
        self.engine = _engine(self.url, patience, {} if pooled else {"poolclass": NullPool})

    @property
    def file(self) -> Path | None:
        """Where a SQLite database lies."""
        return Path(str(self.url.database)) if self.engine.name == "sqlite" else None

    def read(self) -> AbstractContextManager[Connection]:
        return self._transaction("BEGIN")

    def write(self) -> AbstractContextManager[Connection]:
        # SQLite cannot wait for the write lock once a transaction has read, so take it first.
        return self._transaction("BEGIN IMMEDIATE")

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[Connection]:
        with self.reporting(), self.engine.begin() as connection:
            if self.file:
                connection.exec_driver_sql(begin)
            yield connection

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Turn each fault that is the database's own into an `UnavailableError`."""
        try:
            yield
        except exc.TimeoutError as error:
            raise UnavailableError("every connection to the database is in use.") from error
        except exc.DBAPIError as error:
            damaged = type(error) is exc.DatabaseError
            passing = isinstance(error, exc.OperationalError | exc.InterfaceError)
            if not (damaged or passing or error.connection_invalidated):
                raise
            cause = str(error.orig).partition("\n")[0]
            place = self.file or self.url.set(query={}).render_as_string()
            raise UnavailableError(f"the database {place} is unavailable: {cause}") from error


def _parse(text: str) -> URL:
    try:
        url = make_url(text)
    except (exc.ArgumentError, ValueError):
        url = URL.create("unknown")
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(
            drivername="postgresql+psycopg", query=_POSTGRESQL_DEFAULTS | dict(url.query)
        )
    if url.drivername == "sqlite" and url.database not in (None, "", ":memory:"):
        return url
    raise InputError(
        "the database URL must be postgresql://USER:PASSWORD@HOST/NAME or sqlite:///FILE."
    )


def _engine(url: URL, patience: int, options: dict[str, Any]) -> Engine:
    arguments: dict[str, object]
    if url.drivername != "sqlite":
        timeouts = f"-c idle_in_transaction_session_timeout=60s -c lock_timeout={patience}s"
        # A plan prepared while the tables were small would be kept after they have grown.
        arguments = {"prepare_threshold": None, "options": url.query.get("options", timeouts)}
        return create_engine(url, pool_pre_ping=True, connect_args=arguments, **options)
    arguments = {"timeout": patience, "isolation_level": None}
    engine = create_engine(url, connect_args=arguments, **options)

    @event.listens_for(engine, "connect")
    def configure(connection: Any, _: object) -> None:
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA synchronous = NORMAL")

    return engine


def now(connection: Connection) -> ColumnElement[float]:
    """The time by the database's clock, so that the clocks of workers need not agree."""
    if connection.dialect.name == "sqlite":
        return literal(time.time())
    return cast(func.extract("epoch", func.clock_timestamp()), Double)


def insert_new(connection: Connection, table: Table) -> Insert:
    """An insert that passes over the rows which are there already."""
    if connection.dialect.name == "sqlite":
        from sqlalchemy.dialects import sqlite

        return sqlite.insert(table).on_conflict_do_nothing()
    from sqlalchemy.dialects import postgresql

    return postgresql.insert(table).on_conflict_do_nothing()


class Lock(IntEnum):
    MIGRATION = 0x7472757373_01
    ADMISSION = 0x7472757373_02
    SOLVES = 0x7472757373_03


def hold(connection: Connection, lock: Lock, *, shared: bool = False) -> None:
    """Hold a named lock to the end of a transaction. A SQLite writer is alone already."""
    if connection.dialect.name == "postgresql":
        take = func.pg_advisory_xact_lock_shared if shared else func.pg_advisory_xact_lock
        connection.execute(select(take(int(lock))))
