"""Alembic's entry point.

`trussform.store.migrate` passes in a connection that holds the migration lock. Alembic's own
command line, which serves to write new migrations, uses TRUSSFORM_DATABASE_URL.
"""

import os

from alembic import context
from sqlalchemy import Connection

from trussform.store.database import Database
from trussform.store.schema import metadata


def migrate(connection: Connection) -> None:
    context.configure(connection=connection, target_metadata=metadata, render_as_batch=True)
    with context.begin_transaction():
        context.run_migrations()


if given := context.config.attributes.get("connection"):
    migrate(given)
else:
    with Database(os.environ["TRUSSFORM_DATABASE_URL"]).write() as opened:
        migrate(opened)
