"""The commands that run the service: all of it, or one part."""

import logging
import signal
import sys
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from trussform_service.cli.output import emit
from trussform_service.stack.ports import API_PORT, FLOWER_PORT

if TYPE_CHECKING:
    from trussform_service.stack.notice import Notice
    from trussform_workers.settings import Settings

PARTS = "Parts of a cluster"

HostOption = Annotated[
    str, typer.Option(help="The address to listen on. Beyond loopback, it needs TRUSSFORM_TOKEN.")
]
PortOption = Annotated[int, typer.Option(min=0, max=65_535, help="The port to listen on.")]
ProcessesOption = Annotated[
    int | None, typer.Option(min=1, max=1_024, help="Solves at a time.", show_default="each core")
]
PulseOption = Annotated[
    Path | None, typer.Option(help="A file to keep touching while all is well, for health checks.")
]

commands = typer.Typer()


@commands.command()
def serve(
    host: HostOption = "127.0.0.1",
    port: PortOption = API_PORT,
    flower_port: Annotated[
        int | None,
        typer.Option(min=0, max=65_535, help="Flower's port.", show_default="5555 if it is free"),
    ] = None,
    processes: ProcessesOption = None,
) -> None:
    """Run the API, the pages, a worker and Flower, until Ctrl-C."""
    from trussform_service.stack import serving

    def announce(notice: "Notice") -> None:
        emit(None, f"Trussform: {notice.url}\nFlower:    {notice.flower}", as_json=False)

    settings = _prepare(find_broker=False)
    with suppress(KeyboardInterrupt):
        serving.serve(settings, host, port, flower_port, processes, announce)


@commands.command()
def worker(processes: ProcessesOption = None, pulse: PulseOption = None) -> None:
    """Add a worker to the running service, or to a cluster."""
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # until Celery runs, there is nothing to tidy
    settings = _prepare()
    from trussform_workers.worker import work

    work(settings, processes, pulse)


@commands.command(rich_help_panel=PARTS)
def migrate() -> None:
    """Bring the database to the current schema."""
    from trussform.store.database import Database
    from trussform.store.migrate import upgrade
    from trussform.store.schema import REVISION

    upgrade(Database(_prepare().database))
    emit(None, f"The database has schema {REVISION}.", as_json=False)


@commands.command(rich_help_panel=PARTS)
def api(host: HostOption = "127.0.0.1", port: PortOption = API_PORT) -> None:
    """Run the API and the pages alone."""
    from trussform_service.api.server import serve_api

    serve_api(_prepare(), host, port)


@commands.command(rich_help_panel=PARTS)
def sweep(pulse: PulseOption = None) -> None:
    """Run the sweep, which sends lost work again."""
    from trussform.store.database import Database
    from trussform.store.migrate import upgrade
    from trussform_workers.broker import Broker
    from trussform_workers.sweep import Sweep

    settings = _prepare()
    database, broker = Database(settings.database), Broker(settings)
    upgrade(database)
    Sweep(settings, database, broker).run(pulse)


@commands.command(rich_help_panel=PARTS)
def flower(host: HostOption = "127.0.0.1", port: PortOption = FLOWER_PORT) -> None:
    """Run Flower alone."""
    from trussform_service.monitor import monitor

    monitor(_prepare(), host, port)


def _prepare(*, find_broker: bool = True) -> "Settings":
    """Start the log and read the settings. A part with no broker joins the embedded one."""
    from trussform_service.stack.notice import running_service
    from trussform_workers.settings import read_settings

    layout = "%(asctime)s %(levelname)s %(name)s[%(process)d] %(message)s"
    logging.basicConfig(stream=sys.stderr, level=logging.WARNING, format=layout, force=True)
    for package in ("trussform_service", "trussform_workers"):
        logging.getLogger(package).setLevel(logging.INFO)
    settings = read_settings()
    if find_broker and not settings.broker_url and (notice := running_service(settings.home)):
        return settings.model_copy(update={"broker_url": notice.broker})
    return settings
