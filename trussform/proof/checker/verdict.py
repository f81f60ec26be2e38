"""Checking a whole certificate, and saying what it proves."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from trussform.algebra.tree import spell
from trussform.errors import InputError
from trussform.family.loading import read
from trussform.family.model import Measure
from trussform.proof.certificate import OFFSET, Certificate, Claim, Part, Proof, Span
from trussform.proof.checker.cones import Cone
from trussform.proof.checker.domain import Domain
from trussform.proof.checker.question import Question
from trussform.proof.checker.rejection import Meter, Rejected
from trussform.proof.checker.scope import parsed
from trussform.proof.checker.statics import Statics
from trussform.proof.checker.values import Value

WORK = 20_000_000
SECONDS = 300.0
ASSUMES = (
    "This holds at each of these sizes where the family file is valid and gives a rigid truss. It "
    "holds for all positive values of the symbols, replaced ones included, at which the truss is "
    "rigid and the formula is defined. Rigidity itself is not proved: at the sizes that were not "
    "solved, it is assumed."
)


class Differs(Rejected):
    """All forces are right, and the result that they give is not shown to be the formula."""

    def __init__(self, cone: Cone, difference: Value) -> None:
        super().__init__("the forces give a result that does not match the formula")
        self.cone, self.difference = cone, difference


@dataclass(frozen=True)
class Verdict:
    """`proved` says in words what an accepted certificate shows; `reason`, why one is rejected."""

    accepted: bool
    proved: tuple[str, ...] = ()
    reason: str | None = None

    def to_json(self) -> dict[str, Any]:
        if self.accepted:
            return {"accepted": True, "proved": list(self.proved), "assumes": ASSUMES}
        return {"accepted": False, "reason": self.reason}


def check(certificate: Certificate, *, seconds: float = SECONDS) -> Verdict:
    """Accept the certificate if all its claims are shown to hold.

    Raises InputError if the family or an expression in it cannot be read.
    """
    try:
        question = establish(certificate, Meter(WORK, seconds))
    except Rejected as why:
        return Verdict(accepted=False, reason=str(why))
    return Verdict(True, tuple(_statement(question, claim) for claim in certificate.claims))


def establish(certificate: Certificate, meter: Meter) -> Question:
    """The same, but it raises Rejected."""
    try:
        family = read(certificate.family, "the certificate's family")
        question = Question(family, certificate.result, certificate.settings)
        for claim in certificate.claims:
            parsed(claim.formula)
            _follow(question, claim, claim.proof, question.start(claim.sizes, meter))
    except RecursionError:
        raise InputError("the certificate nests too deeply.") from None
    return question


def _follow(question: Question, claim: Claim, proof: Proof, domain: Domain) -> None:
    domain.ring.meter.spend(10)
    if isinstance(proof, Part):
        _conclude(question, claim, proof, domain)
        return
    cones = domain.cone.branches(proof)
    if len(cones) != len(proof.branches):
        raise Rejected("a split has the wrong number of branches, so some sizes have no proof")
    for cone, branch in zip(cones, proof.branches, strict=True):
        _follow(question, claim, branch, replace(domain, cone=cone))


def _conclude(question: Question, claim: Claim, part: Part, domain: Domain) -> None:
    if (scopes := question.scopes(domain)) is None:
        return
    statics = cache(lambda: Statics(question.family, part, *scopes))

    def measured(name: str, measure: Measure) -> Value:
        return statics().value(name, measure)

    found = question.value(scopes, measured)
    names = {name: value for name, value in scopes.free.names.items() if name != OFFSET}
    stated = replace(scopes.free, names=names, real=True).value(parsed(claim.formula))
    if difference := found - stated:
        raise Differs(domain.cone, difference)


def _statement(question: Question, claim: Claim) -> str:
    """The claim in words, from what was checked and from nothing else."""
    family, index = question.family, question.index
    sizes = [f"{name} = {_listed(span)}" for name, span in claim.sizes.items()]
    sizes += [f"{index.index} = {spell(index.first)}..{spell(index.last)}"] if index else []
    settings = [f"{name} = {spell(parsed(text))}" for name, text in question.settings.items()]
    return (
        f"In {family.name}, {question.result} ({family.results[question.result].text})"
        + (f", with {', '.join(settings)}," if settings else "")
        + f" equals {spell(parsed(claim.formula))}"
        + (f" for {'; '.join(sizes)}" if sizes else "")
    )


def _listed(span: Span) -> str:
    first, step, last = span.first, span.step, span.last
    start = [first + at * step for at in range(3) if last is None or first + at * step <= last]
    if last is None:
        return f"{', '.join(map(str, start))}, ..."
    last -= (last - first) % step
    return ", ".join(map(str, start)) + (f", ..., {last}" if last > start[-1] else "")
