"""The pages of campaigns."""

from contextlib import suppress

from fastapi import APIRouter, Request, Response

from trussform import bounds
from trussform.store import formulas, progress, search
from trussform.store.records import NotReadyError
from trussform_service.api.context import Service
from trussform_service.api.requests import After, CampaignId
from trussform_service.pages.rendering import PageRoute, render

router = APIRouter(prefix="/campaigns", route_class=PageRoute)
_ROWS = 50


@router.get("")
def campaigns(request: Request, service: Service, after: After = None) -> Response:
    page = progress.list_campaigns(service.database, None, after, _ROWS)
    return render(request, "campaigns.html", page=page)


@router.get("/{campaign}")
def one_campaign(request: Request, campaign: CampaignId, service: Service) -> Response:
    record, found, ids = progress.campaign(service.database, campaign), None, {}
    with suppress(NotReadyError):
        found = formulas.derivation(service.database, campaign)
        stored = search.find(service.database, search.Search(campaign), None, bounds.SOLVES)
        ids = {summary.result: summary.id for summary in stored.items}
    return render(request, "campaign.html", campaign=record, found=found, ids=ids, bounds=bounds)
