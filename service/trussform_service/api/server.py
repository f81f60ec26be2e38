"""Serving the API and the pages over HTTP."""

from importlib import import_module

import uvicorn

from trussform.store import migrate
from trussform_service import access
from trussform_service.api.app import create_app
from trussform_service.api.context import Context
from trussform_service.pages import add_pages
from trussform_service.stack.ports import listen
from trussform_workers.settings import Settings


def serve_api(settings: Settings, host: str, port: int) -> None:
    access.require_token(host, settings.secret)
    context = Context(settings)
    # Load now what the first submission would wait for.
    context.broker.app.finalize()
    import_module("trussform.campaign.plan")
    migrate.upgrade(context.database)
    app = create_app(context)
    add_pages(app)
    config = uvicorn.Config(
        app,
        log_config=None,
        access_log=False,
        ws="none",
        timeout_graceful_shutdown=5,
    )
    uvicorn.Server(config).run([listen(host, port)])
