"""The checks that every request passes before any route sees it."""

from urllib.parse import urlencode

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from trussform import bounds
from trussform.store.records import Problem
from trussform_service import access
from trussform_service.api.problems import respond

BODY_BYTES = 4 * bounds.FILE_BYTES  # room for the largest family file, escaped as JSON
OPEN_PATHS = frozenset({"/health", "/ready", "/login", "/static/style.css", "/static/icon.svg"})
"""The only paths that need no token. A route added later is closed unless it is named here."""
COOKIE = "trussform"


def _has_token(request: Request, token: str) -> bool:
    scheme, _, given = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        return access.matches(given.strip(), token)
    return access.matches(request.cookies.get(COOKIE), access.cookie_for(token))


class Guard:
    def __init__(self, app: ASGIApp, token: str | None) -> None:
        self._app = app
        self._token = token

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self._app(scope, receive, send)
        elif scope["type"] == "http":
            answer = self._refusal(Request(scope)) or self._app
            await answer(scope, _bounded(receive), send)

    def _refusal(self, request: Request) -> Response | None:
        token = self._token
        if reason := access.foreign(request.method, request.headers.get, guarded=bool(token)):
            return respond(403, Problem(kind="service", message=reason))
        if token and request.scope["path"] not in OPEN_PATHS and not _has_token(request, token):
            if request.method == "GET" and "text/html" in request.headers.get("accept", ""):
                wanted = f"{request.url.path}?{request.url.query}".removesuffix("?")
                return RedirectResponse(f"/login?{urlencode({'next': wanted})}", 303)
            lack = "refuses this token" if "authorization" in request.headers else "needs a token"
            message = f"the service {lack}. Set TRUSSFORM_TOKEN to the one that it runs with."
            problem = Problem(kind="service", message=message)
            return respond(401, problem, {"WWW-Authenticate": "Bearer"})
        return None


def _bounded(receive: Receive) -> Receive:
    """Count the body as it arrives, whatever length it declares."""
    received = 0

    async def counted() -> Message:
        nonlocal received
        message = await receive()
        received += len(message.get("body", b""))
        if received > BODY_BYTES:
            raise HTTPException(413, f"the request is past the limit of {BODY_BYTES:,} bytes.")
        return message

    return counted
