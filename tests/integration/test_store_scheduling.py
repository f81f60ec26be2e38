"""Batches, leases and sharing, on both databases."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from queue import Empty, Queue

from tests.support.service_store import (
    LEASE,
    begin,
    drain,
    jobs,
    lease,
    order,
    outcomes,
    reduce,
    solve,
)
from trussform.store import batches, campaigns, leases, progress, reductions
from trussform.store.scheduling import FIRST_BATCH, LARGEST_BATCH, WINDOW, nudge


def solved(database, campaign):
    attempts = progress.list_attempts(database, campaign, None, 5_000).items
    return [a.solve for a in attempts if a.solve and not a.error]


def test_the_reducer_runs_once_every_term_is_in(database):
    (ticket,) = drain(database, begin(database, jobs(range(1, 41))))
    terms = reductions.claim(database, lease(ticket), LEASE).terms
    assert {key: term.bars for key, term in terms.items()} == {f"key{n}": n for n in range(1, 41)}
    assert nudge(database, "one") == []


def test_a_long_campaign_keeps_few_messages_queued_and_sizes_its_batches(database):
    first = begin(database, jobs(range(2_000)))
    assert len(first) == WINDOW
    assert first[0].label == f"n=0 to n={FIRST_BATCH - 1} ({FIRST_BATCH} solves)"
    solve(database, first[0], seconds=0.001)
    (quick,) = solve(database, first[1], seconds=5)
    assert quick.label.endswith(f"({LARGEST_BATCH} solves)")
    (slow,) = batches.claim(database, lease(quick), LEASE).following
    assert slow.label == f"n={3 * FIRST_BATCH + LARGEST_BATCH}"
    assert len(leases.unclaimed(database)) == WINDOW


def test_rank_follows_priority_and_then_the_time_already_spent(database):
    old = begin(database, jobs(range(100)), "old")
    solve(database, old[0], seconds=100)
    (aged,) = solve(database, old[1])
    new, high, low = (
        begin(database, jobs([200]), priority, priority=priority)[0]
        for priority in ("normal", "high", "low")
    )
    assert high.rank < new.rank < aged.rank < low.rank


def test_only_the_first_delivery_of_a_message_gets_its_work(database):
    (ticket,) = begin(database, jobs([1, 2]))
    batch = batches.claim(database, lease(ticket, 1), LEASE)
    assert batches.claim(database, lease(ticket, 2), LEASE) is None
    assert (
        batches.claim(database, lease(ticket, 1), LEASE) == batch
    )  # a commit whose answer was lost
    assert batches.finish(database, lease(ticket, 2), outcomes(batch.jobs)) == []
    (reduction,) = batches.finish(database, lease(ticket, 1), outcomes(batch.jobs))
    assert batches.claim(database, lease(ticket, 3), LEASE) is None
    assert solved(database, "one") == ["key1", "key2"]
    assert reductions.claim(database, lease(reduction, 1), LEASE) is not None
    assert reductions.claim(database, lease(reduction, 2), LEASE) is None


def test_a_worker_that_lost_its_lease_stores_nothing(database):
    (ticket,) = begin(database, jobs([1]))
    batch = batches.claim(database, lease(ticket), -1)
    assert leases.outstanding(database) == [(lease(ticket), True)]
    assert leases.renew(database, lease(ticket), LEASE)
    assert leases.outstanding(database) == [(lease(ticket), False)]
    leases.abandon(database, lease(ticket), "cut off", tries=3)
    assert not leases.renew(database, lease(ticket), LEASE)
    drain(database, nudge(database, "one"))
    batches.finish(database, lease(ticket), outcomes(batch.jobs))
    assert solved(database, "one") == ["key1"]


def test_a_solve_that_keeps_killing_its_process_fails_alone(database):
    queue = begin(database, jobs(range(6)))
    while (ticket := queue.pop(0)).kind == "solve":
        batch = batches.claim(database, lease(ticket), LEASE)
        queue += batch.following
        if any(job.key == "key3" for job in batch.jobs):
            leases.abandon(database, lease(ticket), "it crashed", tries=3)
            queue += nudge(database, "one")
        else:
            queue += batches.finish(database, lease(ticket), outcomes(batch.jobs))
    terms = reductions.claim(database, lease(ticket), LEASE).terms
    failures = {key: term.failure for key, term in terms.items() if term.failure}
    assert failures == {"key3": "given up at attempt 3: it crashed"}
    assert len(terms) == 6


def test_a_reduction_that_keeps_dying_fails_its_campaign(database):
    queue = campaigns.submit(database, order(), room=1)
    for _ in range(3):
        (ticket,) = queue
        reductions.claim(database, lease(ticket), LEASE)
        leases.abandon(database, lease(ticket), "it crashed", tries=3)
        queue = nudge(database, "one")
    assert queue == []
    problem = progress.campaign(database, "one").problem
    assert problem.message == "the reduction was given up at attempt 3: it crashed."


def test_work_that_is_handed_back_counts_against_no_solve(database):
    queue = begin(database, jobs([1]))
    for _ in range(5):
        batches.claim(database, lease(queue[0]), LEASE)
        leases.hand_back(database, "worker")
        queue = nudge(database, "one")
    drain(database, queue)
    assert not any(a.error for a in progress.list_attempts(database, "one", None, 50).items)
    assert solved(database, "one") == ["key1"]


def test_campaigns_share_solves_that_are_stored_or_running(database):
    (mine,) = begin(database, jobs([1, 2]), "one")
    running = batches.claim(database, lease(mine), LEASE)
    assert drain(database, begin(database, jobs([2, 3]), "two")) == []
    batches.finish(database, lease(mine), outcomes(running.jobs))
    assert batches.sharing(database, lease(mine), running.jobs) == ["two"]
    assert [ticket.kind for ticket in nudge(database, "two")] == ["reduce"]
    assert [ticket.kind for ticket in begin(database, jobs([1, 3]), "three")] == ["reduce"]
    assert (solved(database, "two"), solved(database, "three")) == (["key3"], [])


def test_a_solve_that_is_only_queued_holds_up_no_other_campaign(database):
    begin(database, jobs([1]), "stalled", priority="low")
    assert [t.kind for t in drain(database, begin(database, jobs([1]), "eager"))] == ["reduce"]


def test_overlapping_campaigns_on_many_threads_solve_each_size_once(database):
    names, queue, reduced = ["a", "b", "c", "d"], Queue(), []
    for shift, name in enumerate(names):
        (ticket,) = campaigns.submit(database, order(name), room=9)
        sizes = range(20 * shift, 20 * shift + 120)
        for batch in reduce(database, ticket, jobs(reversed(sizes) if shift % 2 else sizes)):
            queue.put(batch)

    def work():
        while len(reduced) < len(names):
            try:
                following = solve(database, queue.get(timeout=0.05), seconds=0.1)
            except Empty:
                following = [t for name in names for t in nudge(database, name)]
            for ticket in following:
                (queue.put if ticket.kind == "solve" else reduced.append)(ticket)

    with ThreadPoolExecutor(4) as pool:
        for future in [pool.submit(work) for _ in range(4)]:
            future.result()
    assert sorted(ticket.campaign for ticket in reduced) == names
    counts = Counter(key for name in names for key in solved(database, name))
    assert counts == Counter(f"key{n}" for n in range(180))
