"""The commands, the client and Flower, against one running `trussform serve`."""

import json
import re
import stat
from pathlib import Path

import httpx
import psutil
import pytest
import sympy

import trussform
from tests.support.service_campaigns import (
    assert_each_solved_once,
    busy_processes,
    girder,
    same_answer,
)
from tests.support.service_processes import all_gone, eventually, free_port
from trussform.family.loading import read
from trussform.store.database import Database

LATE_MISTAKE = girder("mistaken").replace("bars:", "  - X at (3a, 0) if n >= 3\nbars:")


def test_the_client_gives_the_answer_of_the_library(service):
    family, reports = read(girder(load=10), "f.yaml"), []
    found = service.client.submit(family).wait(lambda *counts: reports.append(counts))
    assert same_answer(found, trussform.derive(family))
    assert isinstance(found.results["deflection"].cases[0].expression, sympy.Expr)
    assert reports[-1] == (found.solves, found.solves)
    assert_each_solved_once(service.client, found.campaign)


def test_a_comment_changes_no_key_and_a_change_of_meaning_does(service, sandbox):
    def keys(text):
        submitted = service.client.submit(sandbox.folder / sandbox.write("f.yaml", text))
        submitted.wait()
        return submitted.id, {solve.key for solve in service.client.solves(submitted.id)}

    plain = keys(girder(load=2))
    assert keys("# a remark\n" + girder(load=2)) == plain
    changed = keys(girder(load=3))
    assert changed[0] != plain[0]
    assert not changed[1] & plain[1]


def test_campaigns_that_overlap_share_solves(service, sandbox):
    path = sandbox.folder / sandbox.write("f.yaml", girder(load=4))
    service.client.submit(path, sizes="n=1..7").wait()
    tied = service.client.submit(path, {"n": "3k-2"}, sizes="k=1..4")
    tied.wait()
    assert [a.label for a in service.client.attempts(tied.id) if a.solve] == ["n=10"]


def test_a_raised_budget_goes_on_from_the_stored_terms(service, service_sandbox):
    name = service_sandbox.write("short.yaml", girder("short", load=5))
    short = service_sandbox.run("derive", name, "--budget", "4", "--json")
    assert short.returncode == 1, short.stderr
    campaign = json.loads(short.stdout)["campaign"]
    assert service.client.formulas(campaign=campaign, status="no-formula").items
    assert service_sandbox.run("resume", campaign, "--budget", "200").returncode == 0
    assert service.client.resume(campaign).wait().answered
    assert not service.client.formulas(campaign=campaign, status="no-formula").items
    assert_each_solved_once(service.client, campaign)


def test_a_stored_formula_is_found_shown_evaluated_and_taken_to_a_limit(service, service_sandbox):
    run = service_sandbox.run
    name = service_sandbox.write("kept.yaml", girder("kept", load=6))
    campaign = run("submit", name).stdout.strip()
    service.client.resume(campaign).wait()
    (summary,) = json.loads(run("formulas", "chord", "--family", "kept", "--json").stdout)["items"]
    shown = json.loads(run("show", str(summary["id"]), "--json").stdout)
    assert shown["family_text"] == girder("kept", load=6)
    assert shown["formula"]["cases"][0]["confirmed"]
    assert "deflection" in run("show", campaign).stdout
    assert re.search(rf"{campaign} +kept +done", run("status").stdout)
    # By moments about B[0], the top chord carries 6*P*n*a/h.
    evaluated = run("evaluate", str(summary["id"]), "--set", "n=11", "--set", "h=4", "--json")
    assert json.loads(evaluated.stdout)["value"] == pytest.approx(6 * 11 * 2 / 4)

    attempts = list(service.client.attempts(campaign))
    limit = service.client.limit(summary["id"], "n", {"a": "L/n"})
    assert limit.parent == summary["id"]
    assert str(limit.formula.cases[0].leading) == "6*L*P/h"
    assert service.client.formula(limit.id) == limit
    assert list(service.client.attempts(campaign)) == attempts
    with pytest.raises(trussform.InputError):
        service.client.evaluate(summary["id"], {"n": "9^9^9"})


def test_a_certificate_is_fetched_and_checked_with_no_service(service_sandbox, service, sandbox):
    name = service_sandbox.write("sure.yaml", girder("sure", load=8))
    early = service_sandbox.run("derive", name, "--proof-budget", "0", "--no-proof", "--json")
    assert json.loads(early.stdout)["results"]["chord"]["cases"][0]["status"] == "verified"
    fetched = service_sandbox.run("certificate", name, "chord")
    assert fetched.returncode == 0, fetched.stderr
    accepted = sandbox.run("verify", sandbox.write("c.json", fetched.stdout))
    assert accepted.returncode == 0, accepted.stderr
    assert "equals 8*P*a*n/h" in accepted.stdout
    rejected = sandbox.run("verify", sandbox.write("c.json", fetched.stdout.replace("-8P", "-9P")))
    assert (rejected.returncode, rejected.stdout[:8]) == (1, "Rejected")
    assert sandbox.run("verify", sandbox.write("c.json", "{}")).returncode == 2
    assert not sandbox.home.exists()


def test_a_small_campaign_passes_a_long_one_which_can_be_cancelled(service, service_sandbox):
    name = service_sandbox.write("long.yaml", girder("long", load=7))
    long = service.client.submit(service_sandbox.folder / name, sizes="n=2000..7000")
    try:
        eventually(lambda: long.status().progress.seconds_left, "an estimate")
        service.client.submit("warren", sizes="n=41..43").wait()
        assert long.status().progress.done < 1_000
    finally:
        assert service_sandbox.run("cancel", long.id).returncode == 0
    with pytest.raises(trussform.TrussformError, match="cancelled"):
        long.wait()
    assert service_sandbox.run("delete", long.id).returncode == 0
    assert service_sandbox.run("status", long.id).returncode == 2


def test_cancelling_ends_a_solve_that_is_under_way(sandbox, embedded_broker):
    serving = sandbox.serve(processes=1, lease_seconds=4)
    database = Database(sandbox.parsed_settings().database, pooled=False)
    submitted = serving.client.submit("warren", sizes="n=20000")
    solver = psutil.Process(eventually(lambda: busy_processes(database), "the solve")[0])
    solver.suspend()  # so it cannot end by itself
    serving.client.cancel(submitted.id)
    eventually(lambda: all_gone([solver]), "the solve to be stopped")
    assert serving.client.submit("warren", sizes="n=1").wait().solves == 1


def test_a_mistake_that_shows_at_one_size_is_bad_input(service, service_sandbox):
    name = service_sandbox.write("mistaken.yaml", LATE_MISTAKE)
    done = service_sandbox.run("derive", name)
    assert done.returncode == 2
    assert re.match(r"error: mistaken\.yaml:\d+: ", done.stderr)
    (failed,) = (c for c in service.client.campaigns("failed").items if c.family == "mistaken")
    assert failed.problem.file == "mistaken.yaml"


def test_flower_shows_the_tasks_and_the_log_names_the_campaign(service, service_sandbox):
    submitted = service.client.submit("warren", sizes="n=77")
    submitted.wait()

    def tasks():
        listed = httpx.get(f"{service.notice.flower}/api/tasks", trust_env=False).json().values()
        mine = [
            t for t in listed if submitted.id in (t["kwargs"] or "") and t["state"] == "SUCCESS"
        ]
        return mine if len(mine) == 3 else None

    seen = {
        (t["name"], t["routing_key"], *re.findall("'(.*?)'", t["args"]))
        for t in eventually(tasks, "Flower")
    }
    assert seen == {
        ("trussform.solve", "solves", "warren", "n=77"),
        ("trussform.reduce", "reductions", "warren"),
    }
    assert f"campaign={submitted.id} solve warren n=77" in service_sandbox.log


@pytest.mark.parametrize("headers", [{"Host": "other.example"}, {"Origin": "http://other.example"}])
def test_a_foreign_page_reaches_neither_the_api_nor_flower(service, headers):
    for url in (f"{service.notice.url}/api/campaigns", f"{service.notice.flower}/api/tasks"):
        assert httpx.get(url, trust_env=False).status_code == 200
        assert httpx.get(url, headers=headers, trust_env=False).status_code == 403


def test_the_embedded_broker_is_closed_to_other_users(service):
    socket = Path(service.notice.broker.removeprefix("redis+socket://"))
    assert stat.S_IMODE(socket.parent.stat().st_mode) == 0o700
    assert stat.S_IMODE(socket.stat().st_mode) == 0o600
    family = psutil.Process(service.process.pid).children(recursive=True)
    listening = {
        f"http://{connection.laddr.ip}:{connection.laddr.port}"
        for process in family
        for connection in process.net_connections("inet")
        if connection.status == psutil.CONN_LISTEN
    }
    assert listening == {service.notice.url, service.notice.flower}


def test_a_second_service_on_one_data_folder_is_refused(service, service_sandbox):
    done = service_sandbox.run("serve", "--port", "0")
    assert done.returncode == 3
    assert service.notice.url in done.stderr


@pytest.mark.parametrize("command", ["serve", "api", "flower"])
def test_listening_beyond_loopback_needs_a_token(sandbox, command):
    done = sandbox.run(command, "--host", "0.0.0.0", "--port", "0")
    assert done.returncode == 2
    assert "TRUSSFORM_TOKEN" in done.stderr


def test_an_unreachable_service_and_a_wrong_setting_are_named(sandbox):
    unreachable = sandbox.run("status", url=f"http://127.0.0.1:{free_port()}")
    assert (unreachable.returncode, "cannot be reached" in unreachable.stderr) == (3, True)
    absent = sandbox.run("submit", "warren")
    assert (absent.returncode, "trussform serve" in absent.stderr) == (3, True)
    wrong = sandbox.run("status", attempts="many")
    assert (wrong.returncode, "TRUSSFORM_ATTEMPTS" in wrong.stderr) == (2, True)


def test_commands_that_talk_to_a_service_load_no_mathematics(service, service_sandbox):
    campaign = service.client.submit("warren").wait().campaign
    for arguments in (
        ["--help"],
        ["status"],
        ["formulas"],
        ["show", campaign],
        ["derive", "warren"],
    ):
        command = ["python", "-X", "importtime", "-m", "trussform_service", *arguments]
        process = service_sandbox.spawn(command, piped=True)
        _, report = process.communicate()
        imported = {line.rpartition("|")[2].strip() for line in report.splitlines()}
        assert process.returncode == 0
        assert "typer" in imported
        assert not imported & {"sympy", "matplotlib", "scipy", "sqlalchemy", "celery"}, arguments
