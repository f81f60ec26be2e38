"""The API on a real database, with no workers: its guards, its errors and its documentation."""

import re
from pathlib import Path

import httpx
import pytest

from trussform import bounds
from trussform.store.migrate import upgrade
from trussform_service.api.app import create_app
from trussform_service.api.context import Context
from trussform_service.api.guard import BODY_BYTES, OPEN_PATHS
from trussform_service.stack.embedded import AppTransport
from trussform_workers.broker import celery_app
from trussform_workers.settings import PREFIX, Settings

DOCS = Path(__file__).parents[2] / "docs"


@pytest.fixture
def connect(tmp_path):
    def connect(**settings):
        unset = {"token": None, "database_url": None, "broker_url": None}
        context = Context(Settings(home=tmp_path, **unset | settings))
        upgrade(context.database)
        transport = AppTransport(create_app(context))
        return httpx.Client(transport=transport, base_url="http://127.0.0.1:8750")

    return connect


def routes(api):
    paths = api.get("/api/openapi.json").json()["paths"]
    return {(method.upper(), path) for path in paths for method in paths[path]}


def test_every_route_is_documented(connect):
    text = (DOCS / "api.md").read_text(encoding="utf-8")
    documented = set(re.findall(r"^\| `(GET|POST|DELETE) (\S+)`", text, re.M))
    assert documented == routes(connect()) | {("GET", "/api/openapi.json")}


def test_every_setting_is_documented():
    text = (DOCS / "settings.md").read_text(encoding="utf-8")
    documented = set(re.findall(r"^\| `(\w+)`", text, re.M))
    assert documented >= {f"{PREFIX}{name.upper()}" for name in Settings.model_fields}


def test_a_token_closes_every_route_but_the_probes(connect):
    guarded = connect(token="secret")
    for method, path in routes(connect()):
        address = re.sub(r"\{\w+\}", "1", path)
        for header in ({}, {"Authorization": "Bearer secre"}, {"Authorization": "Basic secret"}):
            refused = guarded.request(method, address, headers=header).status_code == 401
            assert refused == (path not in OPEN_PATHS)
        right = {"Authorization": "Bearer secret", "Host": "cluster.example"}
        assert guarded.request(method, address, headers=right).status_code not in (401, 403)


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Origin": "http://127.0.0.1:8750", "Sec-Fetch-Site": "same-origin"}, 200),
        ({"Host": "localhost:9000"}, 200),
        ({"Host": "[::1]:8750"}, 200),
        ({"Host": "127.0.0.1.other.example"}, 403),
        ({"Host": "other.example", "Origin": "http://other.example"}, 403),
        ({"Host": "[broken"}, 403),
        ({"Origin": "http://127.0.0.1:3000"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}, 403),
    ],
)
def test_on_loopback_only_its_own_pages_may_submit(connect, headers, status):
    response = connect().post("/api/campaigns", json={"family": "warren"}, headers=headers)
    assert response.status_code == status


def test_a_path_is_never_read(connect, tmp_path):
    (tmp_path / "private.yaml").write_text("name: private")
    for family in (str(tmp_path / "private.yaml"), "../catalog/warren"):
        response = connect().post("/api/campaigns", json={"family": family})
        assert response.status_code == 422
        assert response.json()["message"].startswith("the catalog has no")


@pytest.mark.parametrize(
    "body",
    [
        {},
        {"family": "warren", "text": "name: both"},
        {"family": "warren", "settings": {"a": "9^9^9"}},
        {"family": "warren", "settings": {"a": "__import__('os')"}},
        {"family": "warren", "sizes": "n=1..1000000000000"},
        {"family": "warren", "budget": bounds.SOLVES + 1},
        {"family": "warren", "results": ["absent"]},
        {"text": "#" * (bounds.FILE_BYTES + 1)},
    ],
    ids=lambda body: str(body)[:60],
)
def test_bad_input_is_refused_and_nothing_is_stored(connect, body):
    api = connect()
    response = api.post("/api/campaigns", json=body)
    assert response.status_code == 422
    assert response.json()["kind"] in ("input", "limit")
    assert api.get("/api/campaigns").json() == {"items": []}


def test_a_mistake_in_a_family_has_its_file_and_line(connect):
    body = {"text": "name: one\njoints: [A at (0, q)]\nbarz: 1\n", "filename": "mine.yaml"}
    problem = connect().post("/api/campaigns", json=body).json()
    assert (problem["file"], problem["line"]) == ("mine.yaml", 3)


def test_a_body_past_the_limit_is_refused(connect):
    assert connect().post("/api/campaigns", content=b" " * (BODY_BYTES + 1)).status_code == 413


def test_a_full_queue_refuses_only_new_campaigns(connect):
    api = connect(queued_campaigns=1)
    families = ["warren", "warren", "pyramid"]
    statuses = [api.post("/api/campaigns", json={"family": f}).status_code for f in families]
    assert statuses == [200, 200, 429]
    assert 'trussform_campaigns{state="running"} 1.0' in api.get("/metrics").text


def test_without_a_broker_it_is_alive_but_not_ready(connect, tmp_path):
    api = connect(broker_url=f"redis+socket://{tmp_path}/absent.sock")
    assert api.get("/health").status_code == 200
    assert api.get("/ready").json()["message"] == "the broker is unavailable."
    assert api.post("/api/campaigns", json={"family": "warren"}).json()["state"] == "running"


def test_workers_accept_only_json(tmp_path):
    from kombu.exceptions import ContentDisallowed
    from kombu.serialization import dumps, loads, prepare_accept_content

    app = celery_app(Settings(broker_url=f"redis+socket://{tmp_path}/absent.sock"))
    content_type, encoding, body = dumps([1], serializer="pickle")
    with pytest.raises(ContentDisallowed):
        loads(body, content_type, encoding, accept=prepare_accept_content(app.conf.accept_content))
