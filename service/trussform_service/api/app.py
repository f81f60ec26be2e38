"""The FastAPI application."""

from fastapi import Depends, FastAPI
from fastapi.security import HTTPBearer

from trussform import __version__
from trussform_service.api import campaigns, families, formulas, health, takeaway
from trussform_service.api.context import Context
from trussform_service.api.guard import Guard
from trussform_service.api.problems import RESPONSES, handle_problems


def create_app(context: Context) -> FastAPI:
    token = context.settings.secret
    app = FastAPI(
        title="Trussform",
        version=__version__,
        openapi_url="/api/openapi.json",
        docs_url=None,  # both of FastAPI's viewers load scripts from other hosts
        redoc_url=None,
        responses=RESPONSES,
        separate_input_output_schemas=False,
    )
    app.state.context = context
    # The guard enforces the token. This only tells the schema of it.
    declared = [Depends(HTTPBearer(auto_error=False))] if token else []
    for routes in (campaigns, formulas, families, takeaway):
        app.include_router(routes.router, prefix="/api", dependencies=declared)
    app.include_router(health.router)
    app.add_middleware(Guard, token=token)
    handle_problems(app)
    return app
