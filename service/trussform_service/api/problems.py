"""Errors as HTTP responses. Each has a `Problem` as its body."""

from collections.abc import Mapping
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from trussform.errors import InputError, TrussformError
from trussform.store.records import Problem

STATUSES = {
    "not-found": 404,
    "not-ready": 409,
    "input": 422,
    "limit": 422,
    "failure": 422,
    "busy": 429,
    "service": 503,
}
_MEANINGS = {
    400: "The body cannot be read",
    401: "The token is missing or wrong",
    403: "The request comes from a foreign host name or web page",
    404: "There is no such campaign, formula or family",
    409: "The campaign has no answer, or the formula no certificate",
    413: "The body is too large",
    422: "The input is wrong, or past a limit",
    429: "The service can take no more work for now",
    503: "The database or the broker is unavailable",
}
RESPONSES: dict[int | str, dict[str, Any]] = {
    status: {
        "description": meaning,
        "content": {"application/json": {"schema": {"$ref": "#/components/schemas/Problem"}}},
    }
    for status, meaning in _MEANINGS.items()
}


def respond(status: int, problem: Problem, headers: Mapping[str, str] | None = None) -> Response:
    return Response(problem.model_dump_json(exclude_none=True), status, headers, "application/json")


def input_error(error: RequestValidationError) -> InputError:
    first = error.errors()[0]
    place = ".".join(str(part)[:50] for part in first["loc"][1:]) or first["loc"][0]
    return InputError(f"{'body' if first['type'] == 'json_invalid' else place}: {first['msg']}.")


def handle_problems(app: FastAPI) -> None:
    @app.exception_handler(TrussformError)
    async def deliberate(_: Request, error: TrussformError) -> Response:
        problem = Problem.of(error)
        return respond(STATUSES[problem.kind], problem)

    @app.exception_handler(RequestValidationError)
    async def invalid(_: Request, error: RequestValidationError) -> Response:
        return respond(422, Problem.of(input_error(error)))

    @app.exception_handler(HTTPException)
    async def refused(_: Request, error: HTTPException) -> Response:
        kind = {404: "not-found", 413: "limit"}.get(error.status_code, "input")
        return respond(error.status_code, Problem(kind=kind, message=error.detail), error.headers)
