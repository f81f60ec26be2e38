"""The checks that every request passes before any route sees it."""

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from trussform import bounds
from trussform.store.records import Problem
from trussform_service import access
from trussform_service.api.problems import respond

BODY_BYTES = 4 * bounds.FILE_BYTES  # room for the largest family file, escaped as JSON
OPEN_PATHS = frozenset({"/health", "/ready"})
"""The only paths that need no token. A route added later is closed unless it is named here."""


def presented_token(request: Request) -> str | None:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else None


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
        needed = token and request.scope["path"] not in OPEN_PATHS
        if token and needed and not access.matches(presented_token(request), token):
            message = "the service needs its token. Set TRUSSFORM_TOKEN to it."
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
