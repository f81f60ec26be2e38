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

import psutil
from celery.worker import state

from trussform.store import leases
from trussform.store.database import Database, UnavailableError
from trussform.store.leases import Lease
from trussform_workers.identity import alive
from trussform_workers.settings import Settings

TICK_SECONDS = 0.1

log = logging.getLogger(__name__)


@dataclass
class Watch:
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
        self._watches: dict[Lease, Watch] = {}
        self._deaths: dict[Lease, str] = {}
        # The pool forks from this process, and no connection to a database may cross a fork.
        self._database = Database(settings.database, pooled=False)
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

    def _inspect(self) -> None:
        running = self._running()
        for lease in running - self._watches.keys():
            self._watches[lease] = Watch(time.monotonic(), time.monotonic())
        for lease, watch in list(self._watches.items()):
            if not alive(lease.process):
                self._deaths.setdefault(lease, "its process was killed or crashed")
            if lease not in running:
                del self._watches[lease]
            elif lease not in self._deaths and (reason := self._offence(lease, watch)):
                self._deaths[lease] = reason
                with suppress(psutil.NoSuchProcess):
                    psutil.Process(lease.process).kill()

    def _running(self) -> set[Lease]:
        while True:
            with suppress(RuntimeError):  # the main thread changed the set
                return {
                    Lease(r.id, r.kwargs.get("campaign", ""), self._worker, r.worker_pid)
                    for r in list(state.active_requests)
                    if r.worker_pid
                }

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
        for lease, reason in list(self._deaths.items()):
            if leases.abandon(self._database, lease, reason, self._settings.attempts):
                log.warning("campaign=%s lost a task: %s", lease.campaign, reason)
            del self._deaths[lease]
        for lease, watch in self._watches.items():
            if time.monotonic() - watch.renewed > seconds / 8:
                kept = leases.renew(self._database, lease, seconds)
                watch.refusals = 0 if kept else watch.refusals + 1
                watch.renewed = time.monotonic()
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
