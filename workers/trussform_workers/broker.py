"""The Celery app, and the messages that go through it.

A message only points at a ticket in the database. Losing it, or getting it twice, does no harm.
"""

import json
import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

from celery import Celery
from kombu import Queue
from kombu.exceptions import OperationalError
from redis import Redis, RedisError

from trussform.errors import ServiceError
from trussform.store.scheduling import RANKS, Ticket
from trussform_workers.settings import Settings

QUEUES = {"reduce": "reductions", "solve": "solves", "prove": "proofs"}
_SEPARATOR = ":"
_FAULTS = (OperationalError, RedisError, OSError)

log = logging.getLogger(__name__)


def task_name(kind: str) -> str:
    return f"trussform.{kind}"


def celery_app(settings: Settings) -> Celery:
    if settings.broker_url is None:
        raise ServiceError(
            "there is no broker. Start `trussform serve` first, or set TRUSSFORM_BROKER_URL."
        )
    app = Celery("trussform", fixups=[], set_as_current=False)
    app.conf.update(
        broker_url=settings.broker_url,
        # These two outrank a CELERY_BROKER_URL that is meant for some other program.
        broker_read_url=settings.broker_url,
        broker_write_url=settings.broker_url,
        broker_transport_options={
            "global_keyprefix": settings.broker_prefix,
            "priority_steps": list(RANKS),
            "sep": _SEPARATOR,
            "socket_connect_timeout": 3,
            "socket_timeout": 10,
            "socket_keepalive": not settings.broker_url.startswith("redis+socket"),
            "max_retries": 0,
        },
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        accept_content=["json"],
        task_serializer="json",
        event_serializer="json",
        task_queues=[Queue(name, routing_key=name) for name in QUEUES.values()],
        task_default_queue=QUEUES["solve"],
        task_ignore_result=True,
        task_publish_retry_policy={"max_retries": 1, "interval_start": 0},
        task_send_sent_event=True,
        worker_send_task_events=True,
        # A message waits in the broker, where rank counts, until a process is free for it.
        worker_disable_prefetch=True,
        worker_lost_wait=1,
        worker_max_memory_per_child=settings.task_megabytes * 1024 // 2,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_proc_alive_timeout=60,
    )
    return app


class Broker:
    def __init__(self, settings: Settings) -> None:
        self.app = celery_app(settings)
        self._prefix = settings.broker_prefix

    def send(self, tickets: Iterable[Ticket]) -> None:
        """Send a task for each ticket. If the broker is away, the sweep does so later."""
        for ticket in tickets:
            try:
                self.app.send_task(
                    task_name(ticket.kind),
                    args=[ticket.family, ticket.label] if ticket.label else [ticket.family],
                    kwargs={"campaign": ticket.campaign},
                    task_id=ticket.id,
                    queue=QUEUES[ticket.kind],
                    priority=ticket.rank,
                    ignore_result=True,
                )
            except _FAULTS as error:
                log.warning("campaign=%s not sent, for now: %s", ticket.campaign, error)
                return

    def queued(self) -> set[str]:
        """The ids of the tasks that wait in the broker."""
        lists = [
            self._prefix + name + (f"{_SEPARATOR}{rank}" if rank else "")
            for name in QUEUES.values()
            for rank in RANKS
        ]
        with self._redis() as redis:
            pipeline = redis.pipeline()
            for name in lists:
                pipeline.lrange(name, 0, -1)
            messages = [message for found in pipeline.execute() for message in found]
        ids = set()
        for message in messages:
            with suppress(ValueError, LookupError, TypeError):
                ids.add(json.loads(message)["headers"]["id"])
        return ids

    def check(self) -> None:
        """Raise a `ServiceError` unless the broker answers."""
        with self._redis() as redis:
            redis.ping()

    @contextmanager
    def _redis(self) -> Iterator[Redis]:
        try:
            with self.app.connection_for_read() as connection:
                yield Redis(connection_pool=connection.default_channel.pool)
        except _FAULTS as error:
            raise ServiceError(f"the broker is unavailable: {error}") from error
