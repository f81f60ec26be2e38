"""The routes of stored formulas. The mathematics is imported only by those that need it."""

from fastapi import APIRouter

from trussform.formula import Status
from trussform.questions.answers import Evaluation, Optimum, Verdict
from trussform.store import formulas, search
from trussform.store.records import FormulaSummary, Page, StoredFormula
from trussform_service.api.context import Service
from trussform_service.api.requests import (
    After,
    Claim,
    Filter,
    FormulaId,
    Limit,
    LimitRequest,
    OptimumRequest,
    Values,
)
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
def evaluate_formula(formula: FormulaId, given: Values, service: Service) -> Evaluation:
    stored = formulas.stored(service.database, formula)
    with service.calculating():
        from trussform.family.loading import read
        from trussform.questions.evaluate import evaluate

        return evaluate(stored.formula, given.values, read(stored.family_text, stored.filename))


@router.post("/{formula}/optimum")
def find_optimum(formula: FormulaId, request: OptimumRequest, service: Service) -> Optimum:
    """The best value of one dimension or size, among the rigid sizes."""
    stored = formulas.stored(service.database, formula)
    with service.calculating():
        from trussform.questions.optimum import optimum

        between = (request.between[0], request.between[1]) if request.between else None
        return optimum(stored.formula, between=between, **request.model_dump(exclude={"between"}))


@router.post("/{formula}/check")
def check_claim(formula: FormulaId, request: Claim, service: Service) -> Verdict:
    """Confirm a published formula, or give the difference and the first size where it fails."""
    stored = formulas.stored(service.database, formula)
    with service.calculating():
        from trussform.family.loading import read
        from trussform.questions.check import check

        return check(stored.formula, request.claim, read(stored.family_text, stored.filename))


@router.post("/{formula}/limits")
def take_limit(formula: FormulaId, request: LimitRequest, service: Service) -> StoredFormula:
    """Find and store a limit of a formula. Nothing is solved."""
    stored = formulas.stored(service.database, formula)
    with service.calculating():
        from trussform.derived.limits import limit_of

        found = limit_of(stored.formula, request.parameter, request.substitutions)
    ties = ", ".join(f"{name} = {value}" for name, value in request.substitutions.items())
    name = f"{stored.result}{' with ' if ties else ''}{ties} as {request.parameter} -> oo"
    return formulas.save_limit(service.database, stored, name, found)
