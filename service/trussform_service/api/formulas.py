"""The routes of stored formulas. The mathematics is imported only by those that need it."""

from fastapi import APIRouter

from trussform.formula import Status
from trussform.store import formulas, search
from trussform.store.records import Evaluated, FormulaSummary, Page, StoredFormula
from trussform_service.api.context import Service
from trussform_service.api.requests import After, Filter, FormulaId, Limit, LimitRequest, Values
from trussform_service.api.routing import Route

router = APIRouter(prefix="/formulas", tags=["formulas"], route_class=Route)


@router.get("")
def list_formulas(
    service: Service,
    text: Filter = None,
    family: Filter = None,
    result: Filter = None,
    campaign: Filter = None,
    status: Status | None = None,
    after: After = None,
    limit: Limit = 50,
) -> Page[FormulaSummary]:
    """Stored formulas, newest first. `text` matches by whole words."""
    wanted = search.Search(campaign, family, result, status, text)
    return search.find(service.database, wanted, after, limit)


@router.get("/{formula}")
def read_formula(formula: FormulaId, service: Service) -> StoredFormula:
    """A formula with its coefficient sequences, and the family text that it came from."""
    return formulas.stored(service.database, formula)


@router.post("/{formula}/evaluate")
def evaluate_formula(formula: FormulaId, given: Values, service: Service) -> Evaluated:
    stored = formulas.stored(service.database, formula)
    with service.calculating():
        from trussform.campaign.evaluate import evaluate
        from trussform.family.loading import read

        found = evaluate(stored.formula, given.values, read(stored.family_text, stored.filename))
    return Evaluated.model_validate(found.to_json())


@router.post("/{formula}/limits")
def take_limit(formula: FormulaId, request: LimitRequest, service: Service) -> StoredFormula:
    """Find and store a limit of a formula. Nothing is solved."""
    stored = formulas.stored(service.database, formula)
    with service.calculating():
        from trussform.campaign.derived import limit_of

        found = limit_of(stored.formula, request.parameter, request.substitutions)
    ties = ", ".join(f"{name} = {value}" for name, value in request.substitutions.items())
    name = f"{stored.result}{' with ' if ties else ''}{ties} as {request.parameter} -> oo"
    return formulas.save_limit(service.database, stored, name, found)
