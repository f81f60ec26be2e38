"""The routes of what a user takes away from a campaign or a formula: figures and exports."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from trussform.formula import Derivation
from trussform.report.formats import EXPORTS, ExportFormat
from trussform.store import formulas, progress
from trussform.store.records import FamilyFile
from trussform_service.api.context import Service
from trussform_service.api.downloads import FIGURES, JSON, TEXTS, figure_response, file_response
from trussform_service.api.families import drawn
from trussform_service.api.requests import CampaignId, Drawing, FormulaId, Graph
from trussform_service.api.routing import Route

router = APIRouter(tags=["figures and exports"], route_class=Route)


@router.get("/campaigns/{campaign}/figure", **FIGURES)
def draw_campaign(
    campaign: CampaignId, drawing: Annotated[Drawing, Query()], service: Service
) -> Response:
    """One truss of the campaign's family, under the campaign's settings."""
    settings = progress.campaign(service.database, campaign).settings | drawing.values
    own = drawing.model_copy(update={"set": [f"{k}={v}" for k, v in settings.items()]})
    return drawn(service, progress.family_file(service.database, campaign), own)


@router.get("/campaigns/{campaign}/curve", **FIGURES)
def plot_campaign(
    campaign: CampaignId, graph: Annotated[Graph, Query()], service: Service
) -> Response:
    """Some results of a campaign in one graph; by default the first."""
    return _curve(service, *_of_campaign(service, campaign), graph)


@router.get("/formulas/{formula}/curve", **FIGURES)
def plot_formula(
    formula: FormulaId, graph: Annotated[Graph, Query()], service: Service
) -> Response:
    return _curve(service, *_of_formula(service, formula), graph)


@router.get("/campaigns/{campaign}/export", **TEXTS)
def export_campaign(
    campaign: CampaignId, service: Service, format: ExportFormat = "latex"
) -> Response:
    return _export(service, *_of_campaign(service, campaign), format)


@router.get("/formulas/{formula}/export", **TEXTS)
def export_formula(
    formula: FormulaId, service: Service, format: ExportFormat = "latex"
) -> Response:
    return _export(service, *_of_formula(service, formula), format)


@router.get("/formulas/{formula}/certificate", **JSON)
def read_certificate(formula: FormulaId, service: Service) -> Response:
    """What `trussform verify` checks."""
    text = formulas.certificate(service.database, formula)
    found, _ = _of_formula(service, formula)
    return file_response(text, _stem(found), ".certificate.json", "application/json")


def _of_campaign(service: Service, campaign: str) -> tuple[Derivation, FamilyFile]:
    database = service.database
    return formulas.derivation(database, campaign), progress.family_file(database, campaign)


def _of_formula(service: Service, formula: int) -> tuple[Derivation, FamilyFile]:
    stored = formulas.stored(service.database, formula)
    return stored.derivation, FamilyFile(text=stored.family_text, filename=stored.filename)


def _stem(found: Derivation) -> str:
    return "-".join([found.family, *(found.results if len(found.results) == 1 else ())])


def _curve(service: Service, found: Derivation, file: FamilyFile, graph: Graph) -> Response:
    found = found.only(graph.result or list(found.results)[:1])
    with service.calculating():
        from trussform.family.loading import read
        from trussform.report.figures import curve_figure

        options = graph.model_dump(exclude={"set", "result"})
        family = read(file.text, file.filename)
        data = curve_figure(found.results, graph.values, family=family, **options)
    return figure_response(data, _stem(found), graph.format)


def _export(service: Service, found: Derivation, file: FamilyFile, format: str) -> Response:
    with service.calculating():
        from trussform.family.loading import read
        from trussform.report.exports import export

        text = export(found, format, read(file.text, file.filename))
    return file_response(text, _stem(found), EXPORTS[format].suffix, EXPORTS[format].media_type)
