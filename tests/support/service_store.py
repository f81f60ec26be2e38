"""Playing the part of a worker against the store, one transaction at a time."""

from collections.abc import Iterable

from trussform.formula import Case, Derivation, Formula, Span, Status
from trussform.store import batches, campaigns, reductions
from trussform.store.batches import Outcome
from trussform.store.campaigns import Order
from trussform.store.database import Database
from trussform.store.leases import Lease
from trussform.store.scheduling import Ticket
from trussform.term import Job, Term

LEASE = 60


def order(name: str = "one", **changes: object) -> Order:
    fields = {"id": name, "family": name, "title": "", "filename": "f.yaml", "family_text": "text"}
    fields |= {"settings": {}, "results": [], "sizes": None, "budget": 10, "proof_budget": 0}
    return Order(**fields | changes)


def jobs(sizes: Iterable[int]) -> list[Job]:
    return [Job(key=f"key{n}", size={"n": n}, measures=["sag"]) for n in sizes]


def formula(expression: str = "P*n", status: Status = "verified") -> Formula:
    case = Case(when="True", regions=[{"n": Span(first=1)}], status=status, expression=expression)
    return Formula(statement="displacement of A", parameters={"n": 1}, symbols=["n"], cases=[case])


def derivation(**results: Formula) -> Derivation:
    return Derivation(family="one", symbols=["n"], results=results, solves=0)


def lease(ticket: Ticket, process: int = 1) -> Lease:
    return Lease(ticket.id, ticket.campaign, "worker", process)


def reduce(database: Database, ticket: Ticket, outcome: object) -> list[Ticket]:
    assert reductions.claim(database, lease(ticket), LEASE) is not None
    return reductions.finish(database, lease(ticket), outcome)


def begin(database: Database, outcome: object, name: str = "one", **changes) -> list[Ticket]:
    """Submit a campaign, and let its first reduction end with `outcome`."""
    (ticket,) = campaigns.submit(database, order(name, **changes), room=100)
    return reduce(database, ticket, outcome)


def outcomes(batch: Iterable[Job], seconds: float = 0.01) -> list[Outcome]:
    return [Outcome(job, Term(bars=job.size["n"]), seconds) for job in batch]


def solve(database: Database, ticket: Ticket, seconds: float = 0.01) -> list[Ticket]:
    batch = batches.claim(database, lease(ticket), LEASE)
    return batch.following + batches.finish(database, lease(ticket), outcomes(batch.jobs, seconds))


def drain(database: Database, queue: list[Ticket]) -> list[Ticket]:
    """Solve until only reductions are left, and return those."""
    queue, left = list(queue), []
    while queue:
        ticket = queue.pop(0)
        if ticket.kind == "solve":
            queue += solve(database, ticket)
        else:
            left.append(ticket)
    return left
