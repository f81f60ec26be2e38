"""The migrations, on both databases."""

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import CheckConstraint, inspect, text

from trussform.errors import ServiceError
from trussform.store import migrate
from trussform.store.database import Database
from trussform.store.schema import REVISION, metadata


def tables(database):
    with database.read() as connection:
        return set(inspect(connection).get_table_names()) - {"alembic_version"}


def test_the_schema_names_the_last_migration():
    assert ScriptDirectory.from_config(migrate.configuration()).get_heads() == [REVISION]


def test_the_migrations_produce_the_models(database):
    with database.read() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []
        for table in metadata.tables.values():  # Alembic does not compare checks
            made = {c["name"] for c in inspect(connection).get_check_constraints(table.name)}
            assert made == {c.name for c in table.constraints if isinstance(c, CheckConstraint)}


def test_the_migrations_go_down_and_up_again(database):
    migrate.downgrade(database, "base")
    assert tables(database) == set()
    migrate.upgrade(database)
    assert tables(database) == set(metadata.tables)


def test_several_processes_can_migrate_at_once(database_url, sandbox):
    started = [sandbox.start("migrate", database_url=database_url) for _ in range(4)]
    assert [process.wait() for process in started] == [0] * 4, sandbox.log
    assert tables(Database(database_url, pooled=False)) == set(metadata.tables)


def test_a_newer_schema_is_left_alone(database):
    with database.write() as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(ServiceError, match="Upgrade Trussform"):
        migrate.upgrade(database)
