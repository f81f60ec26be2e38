"""What was stored under each schema still opens. Each dump holds one campaign of `warren`."""

import sqlite3
from contextlib import closing

import pytest

from tests.support.formulas import DATA, expression, same
from trussform.proof.certificate import read_certificate
from trussform.proof.checker import check
from trussform.store.schema import REVISION
from trussform_service.stack.embedded import EmbeddedClient
from trussform_workers.settings import Settings

DEFLECTION = "P*(n^2*(10n^2-1)/3*a^3 + n^2*sqrt(a^2+h^2)^3)/(h^2*EF)"


def test_the_current_schema_has_a_dump():
    assert (DATA / f"store-{REVISION}.sql").exists()


@pytest.mark.parametrize("dump", sorted(DATA.glob("store-*.sql")), ids=lambda path: path.stem)
def test_an_old_store_opens_whole(dump, tmp_path):
    with closing(sqlite3.connect(tmp_path / "trussform.db")) as connection:
        connection.executescript(dump.read_text(encoding="utf-8"))
    settings = Settings(home=tmp_path, token=None, database_url=None, broker_url=None)
    with EmbeddedClient(settings) as client:
        [summary] = client.formulas("warren deflection", status="proved").items
        [case] = client.derivation(summary.campaign).results["deflection"].cases
        assert same(case.expression, expression(DEFLECTION))
        assert client.evaluate(summary.id, {"n": 1, "a": 4, "h": 3}).value == pytest.approx(317 / 9)
        assert check(read_certificate(client.certificate(summary.id))).accepted
        solves = list(client.solves(summary.campaign))
        assert len(solves) == client.campaign(summary.campaign).progress.done > 20
        assert all(solve.term.values["deflection"] for solve in solves)
