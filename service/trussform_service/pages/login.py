"""Showing the token once, in exchange for a cookie."""

import re
from urllib.parse import parse_qs

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from trussform_service import access
from trussform_service.api.context import Service
from trussform_service.api.guard import COOKIE
from trussform_service.pages.rendering import PageRoute, render

router = APIRouter(prefix="/login", route_class=PageRoute)


@router.get("")
def ask(request: Request, service: Service, next: str = "/") -> Response:
    if service.settings.secret is None:
        return RedirectResponse(_here(next), 303)
    return render(request, "login.html", refused=False)


@router.post("")
async def admit(request: Request, service: Service, next: str = "/") -> Response:
    token = service.settings.secret
    given = parse_qs((await request.body()).decode(errors="replace")).get("token", [""])[0]
    if token and not access.matches(given.strip(), token):
        return render(request, "login.html", 401, refused=True)
    response = RedirectResponse(_here(next), 303)
    if token:
        secure = request.url.scheme == "https"
        response.set_cookie(COOKIE, access.cookie_for(token), httponly=True, secure=secure)
    return response


def _here(address: str) -> str:
    """A link to the login page must not lead on to another site."""
    return address if re.fullmatch(r"/(\w[!-~]*)?", address) else "/"
