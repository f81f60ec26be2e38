"""A client whose service runs inside the command itself, for when no other is running.

Each command has its own broker and worker, and they share only the database. So any number of
commands can run on one data folder, and none depends on another staying alive.
"""

import asyncio
import time

import httpx
from starlette.types import ASGIApp

from trussform.client import Client
from trussform.store import migrate
from trussform.store.records import Campaign
from trussform_service.api.app import create_app
from trussform_service.api.context import Context
from trussform_service.stack.crew import Crew, CrewError
from trussform_workers.settings import Settings

SWEEP_SECONDS = 0.5


class AppTransport(httpx.BaseTransport):
    """Hands requests straight to an application, so that no port is opened."""

    def __init__(self, app: ASGIApp) -> None:
        self._inner = httpx.ASGITransport(app)

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        return asyncio.run(self._handle(request))

    async def _handle(self, request: httpx.Request) -> httpx.Response:
        response = await self._inner.handle_async_request(request)
        content = await response.aread()
        return httpx.Response(response.status_code, headers=response.headers, content=content)


class EmbeddedClient(Client):
    """With a crew, it tends the crew and sweeps for each campaign that it is asked about."""

    def __init__(self, settings: Settings, crew: Crew | None = None) -> None:
        self._context = Context(settings)
        migrate.upgrade(self._context.database)
        transport = AppTransport(create_app(self._context))
        super().__init__("http://localhost", settings.secret, transport=transport)
        self._crew = crew
        self._swept = 0.0
        if crew:
            from trussform_workers.sweep import Sweep

            self._sweep = Sweep(settings, self._context.database, self._context.broker)

    def campaign(self, campaign_id: str) -> Campaign:
        campaign = super().campaign(campaign_id)
        due = time.monotonic() - self._swept > SWEEP_SECONDS
        if self._crew and campaign.unfinished and due:
            self._swept = time.monotonic()
            try:
                self._crew.revive()
            except CrewError:
                self.patience = 0
                raise
            self._sweep.once([campaign_id])
        return campaign

    def close(self) -> None:
        super().close()
        self._context.database.close()
