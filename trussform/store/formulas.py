"""Storing and reading formulas."""

import json
from collections.abc import Mapping
from hashlib import sha256

from sqlalchemy import Connection, delete, or_, select, update

from trussform.formula import Derivation, Formula
from trussform.store import search
from trussform.store.campaigns import missing
from trussform.store.database import Database, now
from trussform.store.records import NotFoundError, NotReadyError, Problem, StoredFormula
from trussform.store.scheduling import AnyRow, amend, lock
from trussform.store.schema import campaigns, formulas, tags

PREVIEW_CHARACTERS = 200


def save_derivation(
    connection: Connection,
    campaign_id: str,
    found: Derivation,
    certificates: Mapping[str, str] | None = None,
) -> None:
    """Store a campaign's formulas. A result that was stored before keeps its id."""
    campaign = lock(connection, campaign_id)
    assert campaign is not None
    kept = []
    for position, (result, formula) in enumerate(found.results.items()):
        kept.append(save(connection, campaign, result, formula, position=position))
        own = update(formulas).where(formulas.c.id == kept[-1])
        connection.execute(own.values(certificate=(certificates or {}).get(result)))
    current = or_(formulas.c.id.in_(kept), formulas.c.parent_id.is_not(None))
    connection.execute(delete(formulas).where(formulas.c.campaign_id == campaign_id, ~current))
    rest = found.model_copy(update={"campaign": campaign_id, "results": {}})
    amend(connection, campaign_id, derivation=rest.model_dump_json())


def save(
    connection: Connection,
    campaign: AnyRow,
    result: str,
    formula: Formula,
    *,
    position: int = 0,
    parent: int | None = None,
) -> int:
    """Store or replace one formula of a locked campaign. If it changes, its limits go."""
    statuses = list(dict.fromkeys(case.status for case in formula.cases))
    key = sha256(result.encode()).hexdigest()
    values = {
        "position": position,
        "statuses": " ".join(statuses),
        "preview": _preview(formula)[:PREVIEW_CHARACTERS],
        "formula": formula.model_dump_json(exclude_defaults=True),
        "created": now(connection),
    }
    same = select(formulas).where(formulas.c.campaign_id == campaign.id, formulas.c.key == key)
    old = connection.execute(same).one_or_none()
    formula_id: int
    if old is None:
        new = formulas.insert().values(
            campaign_id=campaign.id, key=key, result=result, parent_id=parent, **values
        )
        formula_id = connection.execute(new.returning(formulas.c.id)).scalar_one()
    else:
        formula_id = old.id
        if old.formula == values["formula"]:
            return formula_id
        connection.execute(update(formulas).where(formulas.c.id == formula_id).values(values))
        if _claims(Formula.model_validate_json(old.formula)) != _claims(formula):
            connection.execute(delete(formulas).where(formulas.c.parent_id == formula_id))
        connection.execute(delete(tags).where(tags.c.formula_id == formula_id))
    found_by = search.tags_of(campaign.id, campaign.family, campaign.title, result, formula)
    connection.execute(tags.insert(), [{"tag": t, "formula_id": formula_id} for t in found_by])
    return formula_id


def _preview(formula: Formula) -> str:
    """The first expression. If that holds at only some few sizes, the first of them leads it."""
    for case in (case for case in formula.cases if case.expression_text):
        size = ", ".join(f"{name} = {value}" for name, value in case.first.items())
        return f"at {size}: " * bool(size and not case.endless) + str(case.expression_text)
    return ""


def _claims(formula: Formula) -> list[object]:
    return [(case.when, case.expression_text, case.assumes) for case in formula.cases]


def save_limit(
    database: Database, parent: StoredFormula, result: str, formula: Formula
) -> StoredFormula:
    with database.write() as connection:
        campaign = lock(connection, parent.campaign)
        _stored(connection, parent.id)
        assert campaign is not None
        return _stored(connection, save(connection, campaign, result, formula, parent=parent.id))


def stored(database: Database, formula_id: int) -> StoredFormula:
    with database.read() as connection:
        return _stored(connection, formula_id)


def limits_of(database: Database, formula_id: int) -> list[StoredFormula]:
    query = select(formulas.c.id).where(formulas.c.parent_id == formula_id).order_by(formulas.c.id)
    with database.read() as connection:
        return [_stored(connection, each) for each in connection.scalars(query).all()]


def certificate(database: Database, formula_id: int) -> str:
    with database.read() as connection:
        _stored(connection, formula_id)
        text = connection.scalar(select(formulas.c.certificate).where(formulas.c.id == formula_id))
    if text is None:
        raise NotReadyError(
            f"formula {formula_id} has no certificate. `trussform show {formula_id}` says why."
        )
    return str(text)


def derivation(database: Database, campaign_id: str) -> Derivation:
    """What a campaign found, once it is done or has only its proofs left."""
    with database.read() as connection:
        return derivation_in(connection, campaign_id)


def derivation_in(connection: Connection, campaign_id: str) -> Derivation:
    head = select(campaigns.c.state, campaigns.c.problem, campaigns.c.derivation)
    own = select(formulas.c.result, formulas.c.formula).where(
        formulas.c.campaign_id == campaign_id, formulas.c.parent_id.is_(None)
    )
    campaign = connection.execute(head.where(campaigns.c.id == campaign_id)).one_or_none()
    rows = connection.execute(own.order_by(formulas.c.position)).all()
    if campaign is None:
        raise missing(campaign_id)
    if campaign.state == "failed":
        cause = Problem.model_validate_json(campaign.problem).error()
        raise NotReadyError(f"campaign {campaign_id} failed: {cause}")
    if campaign.state == "cancelled":
        raise NotReadyError(
            f"campaign {campaign_id} was cancelled. Its terms are kept: resume it to go on, or "
            "list the sizes that are solved with --sizes."
        )
    if campaign.state == "running":
        raise NotReadyError(f"campaign {campaign_id} is {campaign.state}, and has no answer yet.")
    results = {result: Formula.model_validate_json(text) for result, text in rows}
    return Derivation.model_validate_json(campaign.derivation).model_copy(
        update={"results": results}
    )


def _stored(connection: Connection, formula_id: int) -> StoredFormula:
    query = search.SUMMARIES.add_columns(
        formulas.c.formula,
        formulas.c.parent_id.label("parent"),
        formulas.c.certificate.is_not(None).label("has_certificate"),
        campaigns.c.family_text,
        campaigns.c.filename,
        campaigns.c.version,
    )
    row = connection.execute(query.where(formulas.c.id == formula_id)).one_or_none()
    if row is None:
        raise NotFoundError(f"there is no formula {formula_id}. `trussform formulas` lists them.")
    return StoredFormula.model_validate(search.fields(row) | {"formula": json.loads(row.formula)})


def leave_unproved(connection: Connection, campaign_id: str, reason: str) -> None:
    """Give each verified case of a campaign the reason why it has no proof."""
    found = derivation_in(connection, campaign_id)

    def explained(formula: Formula) -> Formula:
        cases = [
            case.model_copy(update={"reason": reason}) if case.status == "verified" else case
            for case in formula.cases
        ]
        return formula.model_copy(update={"cases": cases})

    results = {name: explained(formula) for name, formula in found.results.items()}
    save_derivation(connection, campaign_id, found.model_copy(update={"results": results}))
