"""Bringing a database to the current schema, safely from many processes at once."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.resources import files
from typing import TYPE_CHECKING

from filelock import FileLock
from sqlalchemy import Connection, inspect, text

from trussform.errors import ServiceError
from trussform.store.database import Database, Lock, hold
from trussform.store.schema import REVISION

if TYPE_CHECKING:
    from alembic.config import Config


def upgrade(database: Database) -> None:
    """Apply the migrations that are missing. Alembic is imported only if there are any."""
    _prepare_file(database)
    with database.read() as connection:
        if revision(connection) == REVISION:
            return
    with _alone(database) as connection:
        found = revision(connection)
        if found is not None and found > REVISION:
            raise ServiceError(
                f"the database has schema {found}, and this Trussform knows only {REVISION}. "
                "Upgrade Trussform."
            )
        from alembic import command

        command.upgrade(configuration(connection), "head")


def downgrade(database: Database, target: str) -> None:
    from alembic import command

    with _alone(database) as connection:
        command.downgrade(configuration(connection), target)


def revision(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    found: str | None = connection.scalar(text("SELECT version_num FROM alembic_version"))
    return found


def configuration(connection: Connection | None = None) -> "Config":
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(files("trussform_migrations")).replace("%", "%%"))
    return config


def _prepare_file(database: Database) -> None:
    if database.file:
        database.file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        # The journal mode is kept in the file. Changing it does not wait for other connections.
        lock = FileLock(f"{database.file}.lock")
        with lock, database.reporting(), database.engine.connect() as connection:
            connection.exec_driver_sql("PRAGMA journal_mode = WAL")


@contextmanager
def _alone(database: Database) -> Iterator[Connection]:
    with database.write() as connection:
        hold(connection, Lock.MIGRATION)
        yield connection
