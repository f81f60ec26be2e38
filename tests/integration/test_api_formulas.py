"""What the API makes of a stored formula: figures, exports, optima and checks."""

from functools import cache

import httpx
import pytest

import trussform
from tests.support.service_store import begin
from trussform.family.loading import find
from trussform.report.formats import EXPORTS
from trussform.store.migrate import upgrade
from trussform_service.api.app import create_app
from trussform_service.api.context import Context
from trussform_service.stack.embedded import AppTransport
from trussform_workers.settings import Settings

STARTS = {"svg": b"<?xml", "png": b"\x89PNG", "pdf": b"%PDF"}
derive = cache(trussform.derive)


@pytest.fixture
def api(tmp_path):
    context = Context(Settings(home=tmp_path, token=None, database_url=None, broker_url=None))
    upgrade(context.database)
    begin(context.database, derive("warren"), "warren", family_text=find("warren").text)
    transport = AppTransport(create_app(context))
    return httpx.Client(transport=transport, base_url="http://127.0.0.1/api")


@pytest.mark.parametrize("format", STARTS)
@pytest.mark.parametrize(
    "path",
    [
        "/families/warren/figure?kind=forces&set=n=2",
        "/campaigns/warren/figure?kind=deflection",
        "/campaigns/warren/curve?result=deflection&result=deflection_middle",
        "/formulas/1/curve?along=h&set=n=3",
    ],
)
def test_each_figure_comes_in_each_format(api, path, format):
    response = api.get(f"{path}&format={format}")
    assert response.content.startswith(STARTS[format])
    assert response.headers["content-disposition"].endswith(f'.{format}"')


@pytest.mark.parametrize("format", EXPORTS)
def test_an_export_has_the_results_asked_for_and_can_run_nothing(api, format):
    both, one = (api.get(f"{p}/export?format={format}") for p in ("campaigns/warren", "formulas/2"))
    assert (both.status_code, one.status_code) == (200, 200)
    assert len(both.text) > len(one.text)
    assert "sandbox" in one.headers["content-security-policy"]


def test_the_best_height_is_the_least_of_its_neighbours(api):
    def deflection(h):
        return api.post("/formulas/1/evaluate", json={"values": {"n": "3", "h": str(h)}}).json()

    found = api.post("/formulas/1/optimum", json={"over": "h", "values": {"n": "3"}}).json()
    [h] = found["points"]
    assert deflection(h)["value"] == pytest.approx(found["value"])
    assert min(deflection(h * k)["value"] for k in (0.99, 1.01)) > found["value"]


def test_a_wrong_claim_is_refuted_at_its_first_size(api):
    verdict = api.post("/formulas/1/check", json={"claim": "P*n/EF"}).json()
    assert (verdict["outcome"], verdict["size"]) == ("refuted", {"n": 1})


@pytest.mark.parametrize(
    ("path", "status", "words"),
    [
        ("/families/nothing", 404, "the catalog has no"),
        ("/families/warren/figure?set=n=10^9", 422, "over 2,000,000 steps"),
        ("/families/warren/figure?kind=mechanism", 422, "is rigid"),
        ("/formulas/1/curve?along=q", 422, 'has no "q"'),
        ("/campaigns/warren/curve?result=sag", 422, 'no result "sag"'),
        ("/formulas/1/certificate", 409, "no certificate"),
    ],
)
def test_what_cannot_be_given_is_refused_with_its_cause(api, path, status, words):
    response = api.get(path)
    assert response.status_code == status
    assert words in response.json()["message"]
