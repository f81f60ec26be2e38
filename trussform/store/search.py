"""Finding stored formulas.

Each formula is indexed under tags: its campaign, family, result and statuses, and the words of its
texts. A search walks the entries of its sparsest tag from the newest, and looks up the other tags
for each. So a page takes about as long in a large store as in a small one.
"""

import json
import re
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, select

from trussform.formula import Formula, Status
from trussform.store.database import Database
from trussform.store.paging import page
from trussform.store.records import FormulaSummary, Page
from trussform.store.scheduling import AnyRow
from trussform.store.schema import campaigns, formulas, tags

WORDS = 300  # of one formula
QUERY_WORDS = 20
TAG_CHARACTERS = 200
SAMPLE = 500  # entries that show how sparse a tag is

SUMMARIES = select(
    formulas.c.id,
    formulas.c.campaign_id.label("campaign"),
    campaigns.c.family,
    formulas.c.result,
    campaigns.c.settings,
    formulas.c.statuses,
    formulas.c.preview,
    formulas.c.created,
).join_from(formulas, campaigns)


@dataclass(frozen=True)
class Search:
    """What a formula must match. `text` matches by whole words, in any order and any case."""

    campaign: str | None = None
    family: str | None = None
    result: str | None = None
    status: Status | None = None
    text: str | None = None

    @property
    def tags(self) -> list[str]:
        named = [_tag(k, value) for k, value in vars(self).items() if value and k != "text"]
        return named + _words(self.text or "")[:QUERY_WORDS]


def tags_of(campaign: str, family: str, title: str, result: str, formula: Formula) -> set[str]:
    texts = [family, title, result, formula.statement, *formula.symbols]
    texts += [case.expression_text or "" for case in formula.cases[:WORDS]]
    named = {_tag("campaign", campaign), _tag("family", family), _tag("result", result)}
    statuses = {_tag("status", case.status) for case in formula.cases}
    return named | statuses | set(_words(" ".join(texts))[:WORDS])


def find(database: Database, search: Search, after: int | None, limit: int) -> Page[FormulaSummary]:
    """One page of the formulas that match, newest first."""
    with database.read() as connection:
        query, key = select(formulas.c.id), formulas.c.id
        if wanted := search.tags:
            sparsest, *others = sorted(wanted, key=lambda tag: _reach(connection, tag))
            query, key = select(tags.c.formula_id).where(tags.c.tag == sparsest), tags.c.formula_id
            for tag in others:
                # A scalar subquery, unlike EXISTS, is never turned into a join over all its rows.
                other = tags.alias()
                entry = select(other.c.tag).where(other.c.tag == tag, other.c.formula_id == key)
                query = query.where(entry.scalar_subquery().is_not(None))
        ids = page(
            connection, query, key, lambda row: row[0], after=after, limit=limit, newest_first=True
        )
        chosen = SUMMARIES.where(formulas.c.id.in_(ids.items)).order_by(formulas.c.id.desc())
        items = [FormulaSummary.model_validate(fields(row)) for row in connection.execute(chosen)]
    return Page(items=items, next=ids.next)


def fields(row: AnyRow) -> dict[str, Any]:
    """A row of `SUMMARIES`, decoded."""
    return row._asdict() | {"settings": json.loads(row.settings), "statuses": row.statuses.split()}


def _reach(connection: Connection, tag: str) -> int:
    """The id that the newest entries of a tag go back to. A sparse tag goes far back."""
    entries = select(tags.c.formula_id).where(tags.c.tag == tag).order_by(tags.c.formula_id.desc())
    return connection.scalar(entries.offset(SAMPLE).limit(1)) or 0


def _tag(kind: str, value: str) -> str:
    return f"{kind}:{value}"[:TAG_CHARACTERS]


def _words(text: str) -> list[str]:
    found = re.findall(r"[^\W_]+", text.casefold())
    return list(dict.fromkeys(word[:TAG_CHARACTERS] for word in found))
