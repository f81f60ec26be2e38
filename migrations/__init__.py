"""Alembic migrations for the tables of `trussform.store`."""
