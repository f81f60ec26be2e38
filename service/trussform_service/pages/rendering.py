"""From a template to a response. Every value is escaped unless a filter here has made it markup."""

from collections.abc import Awaitable, Callable, Coroutine
from functools import cache
from typing import Any

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import HTMLResponse
from fastapi.routing import APIRoute
from jinja2 import Environment, PackageLoader, StrictUndefined

from trussform import __version__
from trussform.errors import TrussformError
from trussform.report.formats import EXPORTS, MEDIA_TYPES
from trussform.store.records import Problem
from trussform_service.api.problems import STATUSES, input_error
from trussform_service.pages.filters import FILTERS

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; img-src 'self' blob:; base-uri 'none'; form-action 'self'; "
        "frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= FILTERS
    templates.globals |= {"version": __version__, "exports": EXPORTS, "figures": MEDIA_TYPES}
    return templates


def render(request: Request, template: str, status: int = 200, /, **values: object) -> Response:
    text = _templates().get_template(template).render(values, flower=_flower(request))
    return HTMLResponse(text, status, _HEADERS)


def _flower(request: Request) -> str:
    """A bare port is on the host that the browser already talks to."""
    where: str = request.app.state.context.settings.flower
    if not where.isdecimal():
        return where
    host = request.url.hostname or "localhost"
    return f"http://{f'[{host}]' if ':' in host else host}:{where}/"


class PageRoute(APIRoute):
    """A route whose errors are pages too."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle: Callable[[Request], Awaitable[Response]] = super().get_route_handler()

        async def explained(request: Request) -> Response:
            try:
                return await handle(request)
            except RequestValidationError as error:
                problem = Problem.of(input_error(error))
            except TrussformError as error:
                problem = Problem.of(error)
            return render(request, "problem.html", STATUSES[problem.kind], problem=problem)

        return explained
