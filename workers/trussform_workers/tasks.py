"""The tasks: solve a batch, reduce a campaign's terms, and prove its formulas."""

import logging
import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ParamSpec, TypeVar

from trussform.campaign.plan import Plan
from trussform.campaign.proving import further_solves, prove
from trussform.campaign.reduce import reduce, tabulate
from trussform.campaign.run import attempt
from trussform.errors import InputError
from trussform.family.loading import read
from trussform.formula import Derivation
from trussform.store import batches, leases, proofs, reductions
from trussform.store.batches import Batch, Outcome
from trussform.store.database import Database, UnavailableError
from trussform.store.leases import Lease
from trussform.store.records import Problem
from trussform.store.reductions import Reduction
from trussform.store.scheduling import BATCH_SECONDS, nudge
from trussform.term import Job
from trussform_workers.broker import Broker, task_name
from trussform_workers.settings import Settings

log = logging.getLogger(__name__)
P = ParamSpec("P")
T = TypeVar("T")


@dataclass(frozen=True)
class Tasks:
    settings: Settings
    database: Database
    broker: Broker
    worker: str
    request_class: type

    def register(self) -> None:
        self._register("solve", self.solve)
        self._register("reduce", self.reduce)
        self._register("prove", self.prove)

    def solve(self, lease: Lease) -> str:
        batch = patiently(batches.claim, self.database, lease, self.settings.lease_seconds)
        if batch is None:
            return "nothing to do"
        self.broker.send(batch.following)
        outcomes, problem = _solve(batch)
        self.broker.send(patiently(batches.finish, self.database, lease, outcomes, problem))
        for other in patiently(batches.sharing, self.database, lease, batch.jobs):
            self.broker.send(patiently(nudge, self.database, other))
        return f"failed: {problem.error()}" if problem else f"{len(outcomes)} solved"

    def reduce(self, lease: Lease) -> str:
        reduction = patiently(reductions.claim, self.database, lease, self.settings.lease_seconds)
        if reduction is None:
            return "nothing to do"
        outcome = _reduce(reduction)
        self.broker.send(patiently(reductions.finish, self.database, lease, outcome))
        if isinstance(outcome, Problem):
            return f"failed: {outcome.error()}"
        if isinstance(outcome, Derivation):
            return f"stored {', '.join(outcome.results)}"
        return f"asked for {len(outcome)} solves"

    def prove(self, lease: Lease) -> str:
        given = patiently(proofs.claim, self.database, lease, self.settings.lease_seconds)
        if given is None:
            return "nothing to do"
        family = read(given.family_text, given.filename)
        plan = Plan(family, given.settings, given.results, given.budget)
        found = prove(plan, given.derivation, given.proof_budget)
        further = further_solves(plan, found, given.asked)
        outcome = (found.derivation, found.certificates, further)
        self.broker.send(patiently(proofs.finish, self.database, lease, *outcome))
        if further:
            return f"withdrew a formula, and asked for {len(further)} solves"
        return f"proved {', '.join(found.certificates) or 'nothing'}"

    def _register(self, kind: str, work: Callable[[Lease], str]) -> None:
        def task(task: Any, *labels: str, campaign: str) -> str:
            """The labels, a family and its sizes, are there for people who read Flower."""
            lease = Lease(task.request.id, campaign, self.worker, os.getpid())
            what = " ".join((kind, *labels))
            try:
                summary = work(lease)
            except Exception as error:
                log.exception("campaign=%s %s: an error", campaign, what)
                reason = _reason(error)
                patiently(leases.abandon, self.database, lease, reason, self.settings.attempts)
                self.broker.send(patiently(nudge, self.database, campaign))
                # Not the error itself: a MemoryError would stop the whole Celery worker.
                raise RuntimeError(reason) from None
            log.info("campaign=%s %s: %s", campaign, what, summary)
            return summary

        options = {"bind": True, "shared": False, "lazy": False, "Request": self.request_class}
        self.broker.app.task(task, name=task_name(kind), **options)


def patiently(transaction: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
    """Wait out a database that is away, so that finished work is not lost."""
    pause = 0.1
    while True:
        try:
            return transaction(*args, **kwargs)
        except UnavailableError as error:
            log.warning("%s; trying again", error)
            time.sleep(pause)
            pause = min(2 * pause, 3)


def _solve(batch: Batch) -> tuple[list[Outcome], Problem | None]:
    """Solve in order. A batch that runs long stops early, and other workers share the rest."""
    outcomes: list[Outcome] = []
    try:
        family = read(batch.family_text, batch.filename)
        deadline = time.perf_counter() + 2 * BATCH_SECONDS
        for job in batch.jobs:
            start = time.perf_counter()
            if outcomes and start > deadline:
                break
            term = attempt(family, job)
            outcomes.append(Outcome(job, term, time.perf_counter() - start))
    except InputError as error:
        return outcomes, Problem.of(error)
    return outcomes, None


def _reduce(reduction: Reduction) -> Derivation | list[Job] | Problem:
    try:
        family = read(reduction.family_text, reduction.filename)
        plan = Plan(family, reduction.settings, reduction.results, reduction.budget)
        if reduction.sizes is None:
            return reduce(plan, reduction.terms)
        jobs = plan.jobs(reduction.sizes)
        wanted = [job for job in jobs if job.key not in reduction.terms]
        return wanted or tabulate(plan, reduction.terms, jobs)
    except InputError as error:
        return Problem.of(error)


def _reason(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "it ran out of memory"
    return f"it met an internal error ({type(error).__name__}: {str(error)[:300]})"
