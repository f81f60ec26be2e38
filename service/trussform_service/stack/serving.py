"""`trussform serve`: the broker, the API, a worker, the sweep and Flower, kept running."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import httpx

from trussform.errors import ServiceError
from trussform_service import access
from trussform_service.stack import ports
from trussform_service.stack.crew import Crew
from trussform_service.stack.notice import Notice, sole_service
from trussform_service.stack.valkey import can_run_workers, provide_broker
from trussform_workers.settings import Settings

START_SECONDS = 120

log = logging.getLogger(__name__)


@contextmanager
def working(
    settings: Settings, processes: int | None, *, quiet: bool
) -> Iterator[tuple[Settings, Crew]]:
    """Run a broker and a worker. What the worker holds at the end is handed back."""
    if not can_run_workers(settings):
        raise ServiceError(
            "this platform has no embedded broker. Set TRUSSFORM_URL to a service, "
            "or, on Linux or macOS, TRUSSFORM_BROKER_URL to a Redis server."
        )
    with Crew(quiet=quiet) as crew:
        settings = provide_broker(settings, crew)
        crew.start_command("worker", *(["--processes", str(processes)] if processes else []))
        try:
            yield settings, crew
        finally:
            crew.dismiss("worker")


def serve(
    settings: Settings,
    host: str,
    port: int,
    flower_port: int | None,
    processes: int | None,
    announce: Callable[[Notice], None],
) -> None:
    """Run until interrupted. `announce` is called once everything answers."""
    access.require_token(host, settings.secret)
    with sole_service(settings.home):
        port = ports.free_port(host, port, ports.API_PORT)
        with ports.listen(host, port):
            flower_port = ports.free_port(host, flower_port, ports.FLOWER_PORT)
        with working(settings, processes, quiet=False) as (provided, crew):
            crew.environment.setdefault("TRUSSFORM_FLOWER", str(flower_port))
            crew.start_command("api", "--host", host, "--port", str(port))
            crew.start_command("flower", "--host", host, "--port", str(flower_port))
            crew.start_command("sweep")
            notice = Notice(
                url=ports.address(host, port),
                flower=ports.address(host, flower_port),
                broker=None if settings.broker_url else provided.broker_url,
            )
            _await(crew, f"{notice.url}/ready")
            _await(crew, f"{notice.flower}/healthcheck")
            notice.post(settings.home)
            announce(notice)
            while True:
                time.sleep(1)
                for name in crew.revive(forever=True):
                    log.warning("the %s stopped, and was started again", name)


def _await(crew: Crew, url: str) -> None:
    deadline = time.monotonic() + START_SECONDS
    with httpx.Client(trust_env=False, timeout=30) as http:
        while not (dead := crew.dead()):
            with suppress(httpx.TransportError):
                response = http.get(url)
                if response.is_success:
                    return
                if response.status_code == 503:
                    raise ServiceError(response.json()["message"])
            if time.monotonic() > deadline:
                raise ServiceError(f"{url} did not answer within {START_SECONDS} s.")
            time.sleep(0.1)
    raise ServiceError(f"the {dead[0]} could not start; its message is above.")
