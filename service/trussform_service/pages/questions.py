"""The answers to the forms of a formula's page, as pieces of it. Each has a twin in the API."""

from fastapi import APIRouter, Request, Response

from trussform.questions.answers import optimum_text, verdict_text
from trussform_service.api import formulas
from trussform_service.api.context import Service
from trussform_service.api.requests import Claim, FormulaId, OptimumRequest, Values
from trussform_service.pages.rendering import render

router = APIRouter(prefix="/formulas/{formula}")


@router.post("/evaluate")
def evaluate(request: Request, formula: FormulaId, given: Values, service: Service) -> Response:
    return render(request, "value.html", found=formulas.evaluate_formula(formula, given, service))


@router.post("/optimum")
def optimum(
    request: Request, formula: FormulaId, given: OptimumRequest, service: Service
) -> Response:
    found = formulas.find_optimum(formula, given, service)
    return render(request, "answer.html", text=optimum_text(found))


@router.post("/check")
def check(request: Request, formula: FormulaId, given: Claim, service: Service) -> Response:
    found = formulas.check_claim(formula, given, service)
    return render(request, "answer.html", text=verdict_text(found))
