"""The Compose file: valid by its schema, and its commands run here as plain processes."""

import re
import secrets
import subprocess
import sys
from pathlib import Path

import httpx
import pytest
import redis
from ruamel.yaml import YAML

import trussform
from tests.support.service_campaigns import assert_each_solved_once, same_answer
from tests.support.service_cluster import scratch_database
from tests.support.service_processes import Sandbox, eventually, free_port

ROOT = Path(__file__).parents[2]
COMPOSE = ROOT / "docker-compose.yml"


def services(**variables):
    """The services, with ${NAME:-default} and ${NAME:?error} filled in as Compose does it."""

    def fill(match):
        name, operator, default = match.groups()
        return str(variables.get(name, default) if operator == "-" else variables[name])

    text = re.sub(r"\$\{(\w+):([-?])([^}]*)\}", fill, COMPOSE.read_text())
    return YAML(typ="safe").load(text)["services"]


def test_the_file_fits_the_compose_schema():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    done = subprocess.run([*check, COMPOSE], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_no_secret_is_built_in_and_every_lasting_service_is_checked():
    given = {"POSTGRES_PASSWORD": "given", "REDIS_PASSWORD": "given", "TRUSSFORM_TOKEN": "given"}
    for secret in given:
        assert set(re.findall(rf"\$\{{{secret}(..)", COMPOSE.read_text())) == {":?"}
    unchecked = [name for name, part in services(**given).items() if "healthcheck" not in part]
    assert unchecked == ["migrate"]
    assert re.findall(r"^USER (\S+)", (ROOT / "Dockerfile").read_text(), re.M) == ["10001"]


@pytest.fixture
def connections(postgres_server, redis_server):
    """Settings that put the local servers in the place of the two containers."""
    prefix = f"trussform-test-{secrets.token_hex(8)}:"
    with scratch_database(postgres_server) as url:
        yield {"database_url": url, "broker_url": redis_server, "broker_prefix": prefix}
    with redis.Redis.from_url(redis_server) as server:
        for key in server.scan_iter(f"{prefix}*"):
            server.delete(key)


def test_its_commands_make_a_working_cluster(connections, tmp_path):
    token, api_port, flower_port = secrets.token_hex(16), free_port(), free_port()
    parts = services(
        POSTGRES_PASSWORD="unused",
        REDIS_PASSWORD="unused",
        TRUSSFORM_TOKEN=token,
        API_PORT=api_port,
        FLOWER_PORT=flower_port,
    )
    with Sandbox(tmp_path) as sandbox:

        def start(name, command):
            folder = tmp_path / name
            folder.mkdir(exist_ok=True)
            stated = parts[name]["environment"]
            settings = {key.removeprefix("TRUSSFORM_").lower(): stated[key] for key in stated}
            assert {"database_url", "broker_url"} <= settings.keys()
            return sandbox.spawn(command, cwd=folder, **settings | connections)

        def healthy(name):
            return start(name, parts[name]["healthcheck"]["test"][1:]).wait() == 0

        assert start("migrate", parts["migrate"]["command"]).wait() == 0, sandbox.log
        lasting = [name for name, part in parts.items() if "build" in part and name != "migrate"]
        assert not any(healthy(name) for name in lasting)
        for name in [*lasting, "worker"]:  # as with --scale worker=2
            start(name, parts[name]["command"])
        for name in lasting:
            eventually(lambda name=name: healthy(name), f"{name} to be healthy", pause=0.5)

        url = f"http://127.0.0.1:{api_port}"
        client = trussform.Client(url, token)
        found = client.submit("warren").wait(timeout=200)
        assert same_answer(found, trussform.derive(trussform.load("warren")))
        assert_each_solved_once(client, found.campaign)
        assert sandbox.run("formulas", url=url, token=token).returncode == 0
        assert sandbox.run("formulas", url=url, token="wrong").returncode == 3

        with httpx.Client(base_url=f"http://127.0.0.1:{flower_port}", trust_env=False) as flower:
            for path in ("/", "/api/tasks", "/metrics"):
                assert flower.get(path).status_code == 401
                assert flower.get(path, auth=("trussform", token)).status_code == 200
