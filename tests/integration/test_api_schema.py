"""Schemathesis against the OpenAPI schema, on both databases: no 500, and no surprise."""

import pytest
import schemathesis
from hypothesis import HealthCheck, given, settings
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

import trussform
from tests.support.service_store import begin
from trussform.family.loading import find
from trussform_service.api.app import create_app
from trussform_service.api.context import Context
from trussform_workers.settings import Settings

CHECKS = [
    not_a_server_error,
    status_code_conformance,
    content_type_conformance,
    response_schema_conformance,
]
STORED = {"campaign": "warren", "formula": 1, "name": "warren"}


@pytest.fixture(scope="module")
def warren():
    return trussform.derive(trussform.load("warren"))


def test_generated_requests_get_documented_answers(database, database_url, warren):
    begin(database, warren, "warren", family_text=find("warren").text)
    context = Context(Settings(database_url=database_url, broker_url=None, token="secret"))
    headers = {"Authorization": "Bearer secret"}
    schema = schemathesis.openapi.from_asgi(
        "/api/openapi.json", create_app(context), headers=headers
    )
    operations = [result.ok() for result in schema.get_all_operations()]
    statuses = set()
    for operation in sorted(operations, key=lambda each: each.method.upper() == "DELETE"):
        if operation.path == "/ready":  # with no broker here, its right answer is 503
            continue
        for mode in schemathesis.GenerationMode:
            if mode.is_negative and not (operation.query or operation.body):
                continue

            @given(operation.as_strategy(generation_mode=mode))
            @settings(
                max_examples=15,
                derandomize=True,
                database=None,
                deadline=None,
                suppress_health_check=list(HealthCheck),
            )
            def probe(case):
                statuses.add(case.call_and_validate(headers=headers, checks=CHECKS).status_code)
                if case.path_parameters:  # a random id finds nothing, so also aim at what is stored
                    case.path_parameters = {name: STORED[name] for name in case.path_parameters}
                    statuses.add(case.call_and_validate(headers=headers, checks=CHECKS).status_code)

            probe()
    context.database.close()
    assert statuses >= {200, 204, 404, 422}
