"""Faults in a cluster of real processes. Each must leave the answer of an undisturbed run."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

import psutil
import pytest
from sqlalchemy import text

import trussform
from tests.support.service_campaigns import (
    assert_each_solved_once,
    busy_processes,
    errors,
    freeze_a_solver,
    girder,
    same_answer,
)
from tests.support.service_cluster import Cluster, Relay, scratch_database
from tests.support.service_processes import Sandbox, descendants, eventually
from trussform.family.loading import read
from trussform.store import leases
from trussform.store.database import Database
from trussform_workers.broker import Broker

LEASE_SECONDS = 4
SLOW = girder(panels=150)


@pytest.fixture(scope="module")
def family():
    return read(SLOW, "slow.yaml")


@pytest.fixture(scope="module")
def undisturbed(family):
    return trussform.derive(family)


@pytest.fixture(scope="module")
def relay(postgres_server):
    with scratch_database(postgres_server) as url, closing(Relay(url)) as relay:
        relay.direct = Database(url, pooled=False)
        yield relay


@pytest.fixture(scope="module")
def shared_cluster(relay, embedded_broker, tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")
    with Sandbox(folder, database_url=relay.url, lease_seconds=LEASE_SECONDS) as sandbox:
        yield Cluster(sandbox)


@pytest.fixture
def cluster(shared_cluster):
    yield shared_cluster
    print(shared_cluster.sandbox.log[-6_000:])  # shown if the test failed
    for campaign in shared_cluster.client.campaigns().items:
        shared_cluster.client.delete(campaign.id)  # with its solves


@pytest.fixture
def finish(cluster, undisturbed):
    """Wait for a campaign, check it, and return the errors of its attempts."""

    def finish(submitted):
        assert same_answer(submitted.wait(timeout=200), undisturbed)
        assert_each_solved_once(cluster.client, submitted.id)
        return errors(cluster.client, submitted.id)

    return finish


@contextmanager
def formulas_locked(relay):
    """Hold up any reducer at the moment when it stores formulas. Yields a wait for that."""
    blocked = "SELECT count(*) FROM pg_locks WHERE relation = 'formulas'::regclass AND NOT granted"
    with relay.direct.write() as connection:
        connection.exec_driver_sql("LOCK TABLE formulas IN EXCLUSIVE MODE")
        yield lambda: eventually(lambda: connection.scalar(text(blocked)), "the last reduction")


def test_a_pool_process_is_killed(cluster, family, finish):
    submitted = cluster.client.submit(family)
    freeze_a_solver(cluster.database).kill()
    assert finish(submitted) == {"its process was killed or crashed"}


def test_the_pool_is_killed_with_a_task_that_it_has_not_begun(cluster, family, finish):
    cluster.client.submit("warren", sizes="n=1").wait(timeout=200)  # so the pool is up
    broker, pool = Broker(cluster.sandbox.parsed_settings()), descendants(cluster.parts["worker0"])
    for process in pool:
        process.suspend()
    submitted = cluster.client.submit(family)
    eventually(lambda: not broker.queued(), "the worker to take the message")
    for process in pool:
        process.kill()
    assert finish(submitted) == set()


def test_the_pool_is_killed_while_the_broker_is_away(cluster, family, finish):
    submitted = cluster.client.submit(family)
    freeze_a_solver(cluster.database)
    seen = len(cluster.sandbox.log)
    cluster.kill("broker")
    eventually(lambda: "Cannot connect" in cluster.sandbox.log[seen:], "the worker to notice")
    for process in descendants(cluster.parts["worker0"]):
        process.kill()
    cluster.start("broker")
    assert finish(submitted) == {"its process was killed or crashed"}


def test_a_whole_worker_is_killed(cluster, family, finish):
    submitted = cluster.client.submit(family)
    freeze_a_solver(cluster.database)
    cluster.restart("worker0")
    assert finish(submitted) == {"its worker was killed or cut off"}


def test_the_reducer_is_killed_while_it_stores_formulas(cluster, relay, family, finish):
    with formulas_locked(relay) as reached:
        submitted = cluster.client.submit(family)
        reached()
        (reducer,) = busy_processes(relay.direct, "reduce")
        psutil.Process(reducer).kill()
    finish(submitted)
    failed = [a.label for a in cluster.client.attempts(submitted.id) if a.error]
    assert failed == ["reduction"]


def test_the_prover_is_killed(cluster, relay):
    submitted = cluster.client.submit("arch", results=["shift"])
    [prover] = eventually(lambda: busy_processes(relay.direct, "prove"), "the proof")
    psutil.Process(prover).kill()
    assert submitted.wait(proof=False).answered
    assert {c.status for c in submitted.wait(timeout=200).results["shift"].cases} == {"proved"}
    assert [a.label for a in cluster.client.attempts(submitted.id) if a.error] == ["proof"]


def test_the_api_is_killed_under_a_waiting_client(cluster, family, finish):
    submitted = cluster.client.submit(family)
    with ThreadPoolExecutor() as pool:
        cluster.kill("api")
        waiting = pool.submit(finish, submitted)
        cluster.start("api")
        assert waiting.result() == set()


def test_the_broker_restarts_empty(cluster, family, finish):
    cluster.kill("worker0")
    submitted = cluster.client.submit(family)
    cluster.restart("broker")  # with the campaign's only message in it
    cluster.start("worker0")
    solver = freeze_a_solver(cluster.database)
    cluster.kill("broker")  # and again, under a worker that must reconnect
    solver.resume()
    eventually(lambda: not busy_processes(cluster.database), "the running solves to be stored")
    assert not cluster.ready()
    cluster.start("broker")
    assert finish(submitted) == set()


def test_the_database_is_unreachable_for_longer_than_a_lease(cluster, relay, family, finish):
    submitted = cluster.client.submit(family)
    solver = freeze_a_solver(relay.direct)
    relay.cut.set()
    try:
        eventually(lambda: not cluster.ready(), "the outage to show")
        with pytest.raises(trussform.ServiceError, match="unavailable"):
            submitted.status()
        solver.resume()
        time.sleep(1.5 * LEASE_SECONDS)
    finally:
        relay.cut.clear()
        cluster.database.close()
    finish(submitted)


def test_every_message_is_delivered_many_times(cluster, family, finish):
    """This includes reductions, so two reducers start at once."""
    broker, repeated = Broker(cluster.sandbox.parsed_settings()), set()
    worker = psutil.Process(cluster.parts["worker0"].pid)
    worker.suspend()
    submitted = cluster.client.submit(family)
    while submitted.status().unfinished:
        waiting = [t for t in leases.unclaimed(cluster.database) if t not in repeated]
        broker.send(3 * waiting)
        repeated.update(waiting)
        worker.resume()
    assert finish(submitted) == set()
    assert {ticket.kind for ticket in repeated} == {"solve", "reduce", "prove"}
    assert f"campaign={submitted.id} reduce girder: nothing to do" in cluster.sandbox.log


def test_many_clients_submit_the_same_campaign_at_once(cluster, family, finish):
    with ThreadPoolExecutor(12) as pool:
        submitted = list(pool.map(lambda _: cluster.client.submit(family), range(12)))
    assert len({each.id for each in submitted}) == 1
    assert finish(submitted[0]) == set()


def test_a_solve_that_outlasts_its_lease_is_not_started_twice(cluster):
    submitted = cluster.client.submit("warren", sizes="n=5000")
    solver = freeze_a_solver(cluster.database)  # like one long call that holds the interpreter
    time.sleep(2 * LEASE_SECONDS)
    solver.resume()
    submitted.wait(timeout=200)
    assert [a.error for a in cluster.client.attempts(submitted.id) if a.solve] == [None]


@contextmanager
def worker_with(cluster, **settings):
    cluster.restart("worker0", attempts=2, **settings)
    try:
        yield
    finally:
        cluster.restart("worker0")


def test_a_solve_past_its_memory_fails_and_the_rest_goes_on(cluster):
    with worker_with(cluster, task_megabytes=200):
        submitted = cluster.client.submit(read(girder(), "f.yaml"), sizes="n=3")
        huge = cluster.client.submit(read(girder(), "f.yaml"), sizes="n=300000")
        assert not huge.wait(timeout=200).answered
        assert submitted.wait(timeout=200).answered
    (solve,) = cluster.client.solves(huge.id)
    assert solve.term.failure == (
        "given up at attempt 2: it took more than 200 MB of memory (TRUSSFORM_TASK_MEGABYTES)"
    )


def test_a_solve_past_its_time_fails(cluster):
    with worker_with(cluster, task_seconds=2):
        huge = cluster.client.submit(read(girder(), "f.yaml"), sizes="n=300000")
        eventually(lambda: huge.status().progress.failed, "the solve to be given up")
    (solve,) = cluster.client.solves(huge.id)
    assert solve.term.failure == (
        "given up at attempt 2: it ran for more than 2 s (TRUSSFORM_TASK_SECONDS)"
    )
