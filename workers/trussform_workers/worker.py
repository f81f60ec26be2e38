"""Running a Celery worker."""

import gc
import os
from pathlib import Path

from celery import signals

from trussform.errors import ServiceError
from trussform.store.database import Database
from trussform_workers.broker import Broker
from trussform_workers.identity import worker_name
from trussform_workers.settings import Settings
from trussform_workers.tasks import Tasks
from trussform_workers.warden import Warden


def work(settings: Settings, processes: int | None = None, pulse: Path | None = None) -> None:
    """Take solves and reductions until a signal says to stop."""
    name = worker_name(os.getpid())
    broker = Broker(settings)
    warden = Warden(settings, name, pulse)
    # Only the pool's processes use this database, so each opens its own connection.
    Tasks(settings, Database(settings.database), broker, name, warden.request_class()).register()
    warden.start()
    signals.worker_shutting_down.connect(lambda **_: warden.stopping.set(), weak=False)
    # Celery leaves logging alone when this signal has a receiver.
    signals.setup_logging.connect(lambda **_: None, weak=False)
    broker.app.set_current()
    broker.app.set_default()
    gc.freeze()  # what has been imported stays shared with the pool, and is never scanned again
    worker = broker.app.Worker(
        hostname=name,
        pool="prefork",
        concurrency=processes or available_cores(),
        without_mingle=True,
        without_gossip=True,
        redirect_stdouts=False,
        quiet=True,
    )
    try:
        worker.start()
    finally:
        if warden.stopping.is_set():
            warden.join()
    raise ServiceError(f"the worker stopped by itself, with status {worker.exitcode}.")


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
