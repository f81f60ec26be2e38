"""The proof as a step of a campaign, played against both databases."""

import pytest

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
)
from trussform.store import campaigns, formulas, leases, progress, proofs
from trussform.store.records import NotReadyError

GUESSED = derivation(sag=formula())
PROVED = derivation(sag=formula(status="proved"))


def state(database):
    return progress.campaign(database, "one").state


@pytest.fixture
def ticket(database):
    (ticket,) = begin(database, GUESSED, proof_budget=5)
    assert proofs.claim(database, lease(ticket), LEASE).proof_budget == 5
    return ticket


def test_formulas_can_be_read_while_they_are_proved_and_keep_their_ids_and_limits(database, ticket):
    assert (ticket.kind, state(database)) == ("prove", "proving")
    assert formulas.derivation(database, "one").results == GUESSED.results
    limit = formulas.save_limit(database, formulas.stored(database, 1), "far", formula("n"))
    with pytest.raises(NotReadyError, match="no certificate"):
        formulas.certificate(database, 1)
    assert proofs.finish(database, lease(ticket), PROVED, {"sag": "{}"}, []) == []
    assert state(database) == "done"
    assert formulas.stored(database, 1).statuses == ["proved"]
    assert formulas.certificate(database, 1) == "{}"
    assert formulas.limits_of(database, 1) == [limit]


def test_a_refuted_formula_is_withdrawn_at_once_and_induced_again(database, ticket):
    formulas.save_limit(database, formulas.stored(database, 1), "far", formula("n"))
    withdrawn = derivation(sag=formula(None, "no-formula"))
    queue = proofs.finish(database, lease(ticket), withdrawn, {}, jobs([300]))
    assert state(database) == "running"
    assert formulas.stored(database, 1).statuses == ["no-formula"]
    assert formulas.limits_of(database, 1) == []
    (reduction,) = drain(database, queue)
    (again,) = reduce(database, reduction, derivation(sag=formula("P*n + 1")))
    assert proofs.claim(database, lease(again), LEASE).asked == {"key300"}


def test_a_proof_that_keeps_dying_leaves_the_formula_verified_with_the_reason(database, ticket):
    leases.abandon(database, lease(ticket), "it crashed", tries=1)
    assert state(database) == "done"
    [case] = formulas.derivation(database, "one").results["sag"].cases
    assert (case.status, case.expression_text) == ("verified", "P*n")
    assert case.reason == "the proof was given up at attempt 1: it crashed"


def test_a_proof_that_a_larger_budget_overtook_stores_nothing(database, ticket):
    (reduction,) = campaigns.submit(database, order(budget=99), room=1)
    assert proofs.finish(database, lease(ticket), PROVED, {"sag": "{}"}, []) == []
    assert (reduction.kind, state(database)) == ("reduce", "running")
    assert not formulas.stored(database, 1).has_certificate


def test_a_campaign_without_proofs_gets_them_when_they_are_asked_for(database):
    assert begin(database, GUESSED, proof_budget=0) == []
    (reduction,) = campaigns.submit(database, order(proof_budget=5), room=1)
    assert [ticket.kind for ticket in reduce(database, reduction, GUESSED)] == ["prove"]
