"""The routes of campaigns."""

import logging

from fastapi import APIRouter

from trussform.formula import Derivation
from trussform.store import campaigns, formulas, progress
from trussform.store.records import Attempt, Campaign, FamilyFile, Page, Solve, State
from trussform_service.api.context import Service
from trussform_service.api.orders import order_of
from trussform_service.api.requests import After, CampaignId, Limit, Resumption, Submission
from trussform_service.api.routing import Route

router = APIRouter(prefix="/campaigns", tags=["campaigns"], route_class=Route)
log = logging.getLogger(__name__)


@router.post("")
def submit(submission: Submission, service: Service) -> Campaign:
    """Start a campaign, or join the one that does the same work."""
    with service.calculating():
        order = order_of(submission)
    service.send(campaigns.submit(service.database, order, service.settings.queued_campaigns))
    log.info("campaign=%s submitted for %s", order.id, order.family)
    return progress.campaign(service.database, order.id)


@router.get("")
def list_campaigns(
    service: Service, state: State | None = None, after: After = None, limit: Limit = 50
) -> Page[Campaign]:
    """Campaigns, newest first."""
    return progress.list_campaigns(service.database, state, after, limit)


@router.get("/{campaign}")
def read_campaign(campaign: CampaignId, service: Service) -> Campaign:
    return progress.campaign(service.database, campaign)


@router.get("/{campaign}/derivation")
def read_derivation(campaign: CampaignId, service: Service) -> Derivation:
    """The formulas of a campaign that is done, or has only its proofs left."""
    return formulas.derivation(service.database, campaign)


@router.get("/{campaign}/family")
def read_family_file(campaign: CampaignId, service: Service) -> FamilyFile:
    return progress.family_file(service.database, campaign)


@router.get("/{campaign}/solves")
def list_solves(
    campaign: CampaignId, service: Service, after: After = None, limit: Limit = 50
) -> Page[Solve]:
    return progress.list_solves(service.database, campaign, after, limit)


@router.get("/{campaign}/attempts")
def list_attempts(
    campaign: CampaignId, service: Service, after: After = None, limit: Limit = 50
) -> Page[Attempt]:
    return progress.list_attempts(service.database, campaign, after, limit)


@router.post("/{campaign}/cancel")
def cancel(campaign: CampaignId, service: Service) -> Campaign:
    """Stop a running campaign. Its terms are kept."""
    campaigns.cancel(service.database, campaign)
    log.info("campaign=%s cancelled", campaign)
    return progress.campaign(service.database, campaign)


@router.post("/{campaign}/resume")
def resume(campaign: CampaignId, service: Service, change: Resumption | None = None) -> Campaign:
    """Go on from the stored terms, perhaps with a larger budget or another priority."""
    given = campaigns.Change(**(change or Resumption()).model_dump(exclude_none=True))
    room = service.settings.queued_campaigns
    service.send(campaigns.resume(service.database, campaign, given, room))
    log.info("campaign=%s resumed", campaign)
    return progress.campaign(service.database, campaign)


@router.delete("/{campaign}", status_code=204)
def delete(campaign: CampaignId, service: Service) -> None:
    """Remove a campaign, its formulas, and the solves that no other campaign uses."""
    campaigns.delete(service.database, campaign)
    log.info("campaign=%s deleted", campaign)
