"""Pages that are found by key, so that a late page costs no more than the first."""

from collections.abc import Callable
from typing import Any

from sqlalchemy import BigInteger, ColumnElement, Connection, Select, literal

from trussform.store.records import Item, Page
from trussform.store.scheduling import AnyRow


def page(
    connection: Connection,
    query: Select[*tuple[Any, ...]],
    key: ColumnElement[int],
    build: Callable[[AnyRow], Item],
    *,
    after: int | None,
    limit: int,
    newest_first: bool = False,
) -> Page[Item]:
    if after is not None:
        bound = literal(after, BigInteger)
        query = query.where(key < bound if newest_first else key > bound)
    query = query.add_columns(key.label("cursor")).order_by(key.desc() if newest_first else key)
    rows = connection.execute(query.limit(limit + 1)).all()
    following = rows[limit - 1].cursor if len(rows) > limit else None
    return Page(items=[build(row) for row in rows[:limit]], next=following)
