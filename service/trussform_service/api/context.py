"""What the routes work with."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, Annotated

from fastapi import Depends, Request

from trussform.store.database import Database
from trussform.store.records import BusyError
from trussform.store.scheduling import Ticket
from trussform_workers.settings import Settings

if TYPE_CHECKING:
    from trussform_workers.broker import Broker

CALCULATION_WAIT_SECONDS = 60


class Context:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.database = Database(settings.database)
        self._calculating = threading.Lock()

    @cached_property
    def broker(self) -> "Broker":
        """Made on first use: a command that only reads does not wait for Celery to load."""
        from trussform_workers.broker import Broker

        return Broker(self.settings)

    @contextmanager
    def calculating(self) -> Iterator[None]:
        """One calculation at a time: mpmath keeps its precision in a global."""
        if not self._calculating.acquire(timeout=CALCULATION_WAIT_SECONDS):
            raise BusyError("the service is busy with another calculation. Try again later.")
        try:
            yield
        finally:
            self._calculating.release()

    def send(self, tickets: Sequence[Ticket]) -> None:
        if tickets and self.settings.broker_url:
            self.broker.send(tickets)


async def _context(request: Request) -> Context:
    context: Context = request.app.state.context
    return context


Service = Annotated[Context, Depends(_context)]
