"""The sweep: it finds work that was lost, and sends it again. Several may run at once."""

import logging
import time
from collections.abc import Collection
from pathlib import Path

from trussform.errors import ServiceError
from trussform.store import leases
from trussform.store.database import Database, UnavailableError
from trussform.store.scheduling import nudge
from trussform_workers.broker import Broker
from trussform_workers.identity import died_here
from trussform_workers.settings import Settings

INTERVAL_SECONDS = 1.0

log = logging.getLogger(__name__)


class Sweep:
    def __init__(self, settings: Settings, database: Database, broker: Broker) -> None:
        self._settings = settings
        self._database = database
        self._broker = broker
        self._reachable_since: float | None = None
        self._unseen: set[str] = set()

    def run(self, pulse: Path | None = None) -> None:
        while True:
            try:
                self.once()
                if pulse:
                    pulse.touch()
            except ServiceError as error:
                log.warning("%s", error)
            time.sleep(INTERVAL_SECONDS)

    def once(self, only: Collection[str] | None = None) -> None:
        """Free what dead workers held, and send what is due: of `only`, or of every campaign."""
        try:
            self._expire()
            for campaign in leases.idle(self._database, only):
                self._broker.send(nudge(self._database, campaign))
            self._resend(only)
        except UnavailableError:
            self._reachable_since = None
            raise

    def _expire(self) -> None:
        outstanding = leases.outstanding(self._database)
        if self._reachable_since is None:
            self._reachable_since = time.monotonic()
        # While the database was away, no lease could be renewed. Give the workers time to do so.
        settled = time.monotonic() - self._reachable_since >= self._settings.lease_seconds / 2
        for lease, overdue in outstanding:
            # With SQLite all workers are on this machine, and a death needs no lease to show.
            if (overdue and settled) or (self._database.file and died_here(lease.worker)):
                reason = "its worker was killed or cut off"
                if leases.abandon(self._database, lease, reason, self._settings.attempts):
                    log.warning("campaign=%s lost a task of %s", lease.campaign, lease.worker)

    def _resend(self, only: Collection[str] | None) -> None:
        """A message that two sweeps in a row do not find is lost; it is not just on its way."""
        waiting = leases.unclaimed(self._database, only)
        queued = self._broker.queued() if waiting else set()
        absent = [ticket for ticket in waiting if ticket.id not in queued]
        lost = [ticket for ticket in absent if ticket.id in self._unseen]
        self._unseen = {ticket.id for ticket in absent} - {ticket.id for ticket in lost}
        for ticket in lost:
            log.info("campaign=%s sends a lost %s task again", ticket.campaign, ticket.kind)
        self._broker.send(lost)
