"""The routes for monitoring."""

from collections.abc import Iterator

from fastapi import APIRouter
from fastapi.responses import PlainTextResponse
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.exposition import generate_latest
from prometheus_client.registry import Collector

from trussform import __version__
from trussform.errors import ServiceError
from trussform.formula import Record
from trussform.store import migrate
from trussform.store.census import census
from trussform.store.database import Database
from trussform.store.schema import REVISION
from trussform_service.api.context import Service

router = APIRouter(tags=["monitoring"])


class Health(Record):
    version: str


class StoreCollector(Collector):
    """Counts come from the database, so they cover every worker and outlast restarts."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def collect(self) -> Iterator[GaugeMetricFamily]:
        for count in census(self._database):
            metric = GaugeMetricFamily(
                f"trussform_{count.name}", count.meaning, labels=count.labels
            )
            for labels, value in count.values.items():
                metric.add_metric(labels, value)
            yield metric


@router.get("/health")
async def health() -> Health:
    """The process is alive."""
    return Health(version=__version__)


@router.get("/ready")
def ready(service: Service) -> Health:
    """The database has the current schema, and the broker answers."""
    part = "database"
    try:
        with service.database.read() as connection:
            current = migrate.revision(connection) == REVISION
        part = "broker"
        service.broker.check()
    except ServiceError:
        # This route needs no token, so it gives no address away.
        raise ServiceError(f"the {part} is unavailable.") from None
    if not current:
        raise ServiceError("the database has another schema. Run `trussform migrate`.")
    return Health(version=__version__)


@router.get("/metrics", response_class=PlainTextResponse)
def metrics(service: Service) -> str:
    """Counts in Prometheus's text format."""
    return generate_latest(StoreCollector(service.database)).decode()
