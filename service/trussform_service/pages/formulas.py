"""The pages of stored formulas."""

from typing import Literal, get_args

from fastapi import APIRouter, Request, Response

from trussform.formula import Status
from trussform.store import formulas, search
from trussform_service.api.context import Service
from trussform_service.api.requests import After, Filter, FormulaId
from trussform_service.pages.rendering import PageRoute, render

router = APIRouter(prefix="/formulas", route_class=PageRoute)
_ROWS = 50


@router.get("")
def find_formulas(
    request: Request,
    service: Service,
    text: Filter = None,
    family: Filter = None,
    result: Filter = None,
    status: Literal[Status, ""] = "",
    after: After = None,
) -> Response:
    wanted = search.Search(None, family, result, status or None, text)
    page = search.find(service.database, wanted, after, _ROWS)
    given = {name: value for name, value in vars(wanted).items() if value}
    return render(request, "search.html", page=page, given=given, statuses=get_args(Status))


@router.get("/{formula}")
def one_formula(request: Request, formula: FormulaId, service: Service) -> Response:
    stored = formulas.stored(service.database, formula)
    limits = formulas.limits_of(service.database, formula)
    beside = search.find(service.database, search.Search(stored.campaign), None, _ROWS).items
    others = [each for each in reversed(beside) if each.id != formula]
    return render(request, "formula.html", stored=stored, limits=limits, others=others)
