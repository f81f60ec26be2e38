"""Flower, read-only and behind the same checks as the API."""

import logging
import os
from typing import Any

from flower.app import Flower
from flower.options import default_options
from flower.urls import settings as flower_settings
from flower.views.monitor import Metrics
from tornado.httputil import HTTPServerRequest
from tornado.web import ErrorHandler

from trussform.errors import ServiceError
from trussform_service import access
from trussform_workers.broker import celery_app
from trussform_workers.settings import Settings

USER = "trussform"


class GuardedFlower(Flower):  # type: ignore[misc]
    def find_handler(self, request: HTTPServerRequest, **kwargs: Any) -> Any:
        guarded = bool(self.options.basic_auth)
        if access.foreign(request.method or "", request.headers.get, guarded=guarded):
            return self.get_handler_delegate(request, Refusal, {"status_code": 403})
        if guarded and request.path == "/metrics":  # Flower leaves this one open
            return self.get_handler_delegate(request, GuardedMetrics)
        return super().find_handler(request, **kwargs)


class GuardedMetrics(Metrics):  # type: ignore[misc]
    def prepare(self) -> None:
        self.get_current_user()  # raises 401


class Refusal(ErrorHandler):
    def log_exception(self, *_: Any) -> None:
        """The access log has the refusal already."""


def monitor(settings: Settings, host: str, port: int) -> None:
    """Serve Flower until the process is stopped."""
    access.require_token(host, settings.secret)
    # Flower asks for the workers' details before they are up, and asks again when a page opens.
    logging.getLogger("flower.inspector").setLevel(logging.ERROR)
    options = default_options
    options.address, options.port = host, port
    options.read_only = True  # tasks are managed through their campaigns
    options.enable_events = False  # the workers send them unasked
    options.tasks_columns = "name,args,kwargs,state,result,received,runtime,worker,routing_key"
    if settings.secret:
        options.basic_auth = [f"{USER}:{settings.secret}"]
    else:
        os.environ["FLOWER_UNAUTHENTICATED_API"] = "true"
    flower = GuardedFlower(capp=celery_app(settings), options=options, **flower_settings)
    try:
        flower.start_http_server()
    except OSError as error:
        raise ServiceError(f"Flower cannot listen on {host}:{port}: {error.strerror}.") from None
    flower.start()
