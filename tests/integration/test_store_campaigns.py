"""Submitting, cancelling, resuming and deleting, on both databases."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import select

from tests.support.service_store import (
    LEASE,
    begin,
    derivation,
    drain,
    formula,
    jobs,
    lease,
    order,
    reduce,
    solve,
)
from trussform.errors import InputError, ServiceError
from trussform.store import batches, campaigns, formulas, leases, progress, reductions
from trussform.store.campaigns import Change
from trussform.store.census import census
from trussform.store.database import Database
from trussform.store.records import BusyError, NotFoundError, NotReadyError, Problem, Progress
from trussform.store.scheduling import nudge
from trussform.store.schema import solves


def test_many_submissions_at_once_make_one_campaign(database):
    with ThreadPoolExecutor(8) as pool:
        issued = list(pool.map(lambda _: campaigns.submit(database, order(), room=1), range(16)))
    assert sum(map(len, issued)) == 1
    assert len(progress.list_campaigns(database, None, None, 50).items) == 1


def test_the_queue_of_campaigns_is_bounded(database):
    campaigns.submit(database, order("one"), room=1)
    with pytest.raises(BusyError, match="limit of 1 unfinished"):
        campaigns.submit(database, order("two"), room=1)
    campaigns.cancel(database, "one")
    campaigns.submit(database, order("two"), room=1)
    with pytest.raises(BusyError):
        campaigns.resume(database, "one", Change(), room=1)


def test_progress_counts_solves_and_estimates_the_rest(database):
    first, second = begin(database, jobs(range(100)))
    solve(database, first, seconds=2)
    batches.claim(database, lease(second), LEASE)
    expected = Progress(total=100, done=8, running=8, failed=0, seconds_left=184)
    assert progress.campaign(database, "one").progress == expected
    counts = {count.name: count.values for count in census(database)}
    assert counts["solves"] == {("done",): 8, ("open",): 92}
    assert counts["tasks"] == {("solve", "queued"): 2, ("solve", "running"): 1}
    assert counts["attempts"] == {("solve", "ok"): 8, ("reduce", "ok"): 1}


def test_a_cancelled_campaign_resumes_from_its_terms(database):
    first, second = begin(database, jobs(range(20)))
    solve(database, first)
    campaigns.cancel(database, "one")
    assert batches.claim(database, lease(second), LEASE) is None
    with pytest.raises(NotReadyError, match="cancelled"):
        formulas.derivation(database, "one")
    (reduction,) = drain(database, campaigns.resume(database, "one", Change(), room=1))
    assert len(reductions.claim(database, lease(reduction), LEASE).terms) == 20
    attempts = progress.list_attempts(database, "one", None, 50).items
    assert sum(attempt.solve is not None for attempt in attempts) == 20


def test_only_a_larger_budget_reopens_a_finished_campaign(database):
    (ticket,) = drain(database, begin(database, jobs([1, 2])))
    reduce(database, ticket, derivation(sag=formula()))
    assert campaigns.submit(database, order(budget=5), room=1) == []
    assert campaigns.resume(database, "one", Change(), room=1) == []
    (ticket,) = campaigns.submit(database, order(budget=50), room=1)
    reduction = reductions.claim(database, lease(ticket), LEASE)
    assert (reduction.budget, len(reduction.terms)) == (50, 2)


def test_a_reduction_with_the_old_budget_cannot_end_the_campaign(database):
    (old,) = campaigns.submit(database, order(), room=1)
    reductions.claim(database, lease(old), LEASE)
    (new,) = campaigns.resume(database, "one", Change(budget=99), room=1)
    reductions.finish(database, lease(old), derivation(sag=formula()))
    assert progress.campaign(database, "one").state == "running"
    assert reductions.claim(database, lease(new), LEASE).budget == 99


def test_a_new_priority_applies_to_what_is_queued(database):
    (before,) = begin(database, jobs([1]), priority="low")
    (after,) = campaigns.resume(database, "one", Change(priority="high"), room=1)
    assert after.rank < before.rank
    assert leases.unclaimed(database) == [after]


@pytest.mark.parametrize("resubmit", [False, True])
def test_asking_again_retries_failed_solves(database, resubmit):
    (ticket,) = begin(database, jobs([1]))
    batches.claim(database, lease(ticket), LEASE)
    leases.abandon(database, lease(ticket), "too slow", tries=1)
    reduce(database, *nudge(database, "one"), derivation(sag=formula(status="no-formula")))
    assert progress.campaign(database, "one").progress.failed == 1
    if resubmit:
        drain(database, campaigns.submit(database, order(), room=1))
    else:
        drain(database, campaigns.resume(database, "one", Change(), room=1))
    assert progress.campaign(database, "one").progress.done == 1


def test_a_failure_keeps_its_place_and_any_text(database):
    begin(database, Problem.of(InputError("no joint \0 \ud800'; --", "f.yaml", 7)))
    error = progress.campaign(database, "one").problem.error()
    assert isinstance(error, InputError)
    assert str(error) == "f.yaml:7: no joint \0 \\ud800'; --"


def test_deleting_keeps_the_solves_that_others_use(database):
    drain(database, begin(database, jobs([1, 2]), "one"))
    drain(database, begin(database, jobs([2, 3]), "two"))
    campaigns.delete(database, "one")
    with database.read() as connection:
        assert set(connection.scalars(select(solves.c.key))) == {"key2", "key3"}
    with pytest.raises(NotFoundError):
        progress.campaign(database, "one")


def test_a_damaged_file_is_reported(tmp_path):
    (tmp_path / "store.db").write_text("not a database" * 100)
    with pytest.raises(ServiceError, match=r"store\.db is unavailable: file is not a database"):
        progress.campaign(Database(f"sqlite:///{tmp_path / 'store.db'}"), "one")


@pytest.mark.parametrize("url", ["mysql://user:secret@host/name", "secret", "sqlite://"])
def test_a_wrong_url_is_refused_and_not_shown(url):
    with pytest.raises(InputError, match="must be postgresql") as caught:
        Database(url)
    assert "secret" not in str(caught.value)
