"""The catalog and the editor."""

from fastapi import APIRouter, Request, Response

from trussform import bounds
from trussform.store import progress
from trussform_service.api.context import Service
from trussform_service.api.families import list_families, read_family
from trussform_service.api.requests import Filter
from trussform_service.pages.rendering import PageRoute, render

router = APIRouter(route_class=PageRoute)


@router.get("/")
def catalog(request: Request, service: Service) -> Response:
    return render(request, "catalog.html", families=list_families(service))


@router.get("/editor")
def editor(
    request: Request, service: Service, family: Filter = None, campaign: Filter = None
) -> Response:
    """It starts from a campaign's file, from the family named, or from the catalog's shortest."""
    from trussform.family.loading import catalog_names

    names, settings = catalog_names(), {}
    if campaign:
        file = progress.family_file(service.database, campaign)
        settings = progress.campaign(service.database, campaign).settings
    else:
        family = family or min(names, key=lambda name: len(read_family(name).text))
        file = read_family(family)
    values = {"file": file, "settings": settings, "names": names, "chosen": family}
    return render(request, "editor.html", bounds=bounds, **values)
