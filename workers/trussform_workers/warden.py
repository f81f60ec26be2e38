"""The thread that watches over a worker's running tasks.

It lives in the worker's main process. A thread beside the solve would not do: one long call into
FLINT holds the interpreter's lock, the lease would run out, and the solve would start twice. Nor
would a Celery timer, which stands still while the broker is away.
"""

import logging
import os
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from queue import SimpleQueue

import psutil
from celery.worker import state
from celery.worker.request import Request

from trussform.store import leases
from trussform.store.database import Database, UnavailableError
from trussform.store.leases import Lease
from trussform_workers.identity import alive
from trussform_workers.settings import Settings

TICK_SECONDS = 0.1

log = logging.getLogger(__name__)


@dataclass
class Watch:
    request: Request
    since: float
    renewed: float
    refusals: int = 0


class Warden(threading.Thread):
    """Renews leases, enforces the limits of time and memory, and reports dead processes."""

    def __init__(self, settings: Settings, worker: str, pulse: Path | None = None) -> None:
        super().__init__(name="warden", daemon=True)
        self.stopping = threading.Event()
        self._settings = settings
        self._worker = worker
        self._pulse = pulse
        self._arrivals: SimpleQueue[tuple[Lease, Watch]] = SimpleQueue()
        self._watches: dict[Lease, Watch] = {}
        self._deaths: dict[Lease, str] = {}
        # The pool forks from this process, and no connection to a database may cross a fork.
        self._database = Database(settings.database, pooled=False, patience=3)
        self._busy = threading.Lock()
        release = self._busy.release
        os.register_at_fork(
            before=self._busy.acquire, after_in_parent=release, after_in_child=release
        )

    def run(self) -> None:
        while not self.stopping.wait(TICK_SECONDS):
            try:
                self._inspect()
                with self._busy:
                    self._report()
            except UnavailableError as error:
                log.warning("%s", error)
                self.stopping.wait(min(1, self._settings.lease_seconds / 8))
            except Exception:
                log.exception("the warden met an error")
                self.stopping.wait(1)
        self._leave()

    def request_class(self) -> type:
        """A Celery request that tells this warden which process has taken it."""
        warden = self

        class Watched(Request):  # type: ignore[misc]
            def on_accepted(self, pid: int, time_accepted: float) -> None:
                super().on_accepted(pid, time_accepted)
                lease = Lease(self.id, str(self.kwargs.get("campaign")), warden._worker, pid)
                warden._arrivals.put((lease, Watch(self, time.monotonic(), time.monotonic())))

        return Watched

    def _inspect(self) -> None:
        while not self._arrivals.empty():
            self._watches.update([self._arrivals.get()])
        for lease, watch in list(self._watches.items()):
            running = watch.request in state.active_requests
            if not alive(lease.process):
                self._deaths.setdefault(lease, "its process was killed or crashed")
            if not running:
                del self._watches[lease]
            elif lease not in self._deaths and (reason := self._offence(lease, watch)):
                self._deaths[lease] = reason
                with suppress(psutil.NoSuchProcess):
                    psutil.Process(lease.process).kill()

    def _offence(self, lease: Lease, watch: Watch) -> str | None:
        seconds, megabytes = self._settings.task_seconds, self._settings.task_megabytes
        if watch.refusals >= 2:  # a single refusal may only mean that the task is just ending
            return "it was cancelled"
        if time.monotonic() - watch.since > seconds:
            return f"it ran for more than {seconds:g} s (TRUSSFORM_TASK_SECONDS)"
        with suppress(psutil.NoSuchProcess):
            if psutil.Process(lease.process).memory_info().rss > megabytes * 2**20:
                return f"it took more than {megabytes} MB of memory (TRUSSFORM_TASK_MEGABYTES)"
        return None

    def _report(self) -> None:
        seconds = self._settings.lease_seconds
        for lease, watch in self._watches.items():
            if time.monotonic() - watch.renewed > seconds / 8:
                kept = leases.renew(self._database, lease, seconds)
                watch.refusals = 0 if kept else watch.refusals + 1
                watch.renewed = time.monotonic()
        for lease, reason in list(self._deaths.items()):
            if leases.abandon(self._database, lease, reason, self._settings.attempts):
                log.warning("campaign=%s lost a task: %s", lease.campaign, reason)
            del self._deaths[lease]
        if self._pulse:
            self._pulse.touch()

    def _leave(self) -> None:
        """Stop at once and hand the work back. Celery would wait for solves that take hours."""
        self._busy.acquire()
        try:
            children = psutil.Process().children()
            for child in children:
                with suppress(psutil.NoSuchProcess):
                    child.kill()
            psutil.wait_procs(children, timeout=2)
            leases.hand_back(self._database, self._worker)
        finally:
            os._exit(0)
