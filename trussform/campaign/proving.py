"""Proving what a campaign found: its verified formulas become proved, or say why they do not."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice, product

from trussform import bounds
from trussform.algebra.columns import constant
from trussform.campaign.plan import Plan
from trussform.campaign.routes import leaves
from trussform.errors import InputError
from trussform.formula import Case, Derivation, Formula, Size
from trussform.proof import certificate
from trussform.proof.certificate import Certificate, Claim, Span
from trussform.proof.checker.question import Question
from trussform.proof.checker.rejection import Exhausted, Meter, Rejected
from trussform.proof.checker.scope import parsed
from trussform.proof.checker.verdict import Differs, establish
from trussform.proof.finder.sampling import Irregular
from trussform.proof.finder.search import Goal, Mechanism, find_proofs, size_at
from trussform.term import Job

_WORK = 300_000  # small operations in one unit of the budget
_SECONDS = 10  # for one unit, on however slow a machine
_SUSPECTS = 24  # sizes at which a formula seems wrong


@dataclass(frozen=True)
class Proofs:
    """`certificates` are by result. `refuted` are the solves with which to induce again."""

    derivation: Derivation
    certificates: dict[str, str]
    refuted: list[Job]


@dataclass
class _Task:
    """One box of one case."""

    name: str
    case: int
    goal: Goal
    box: dict[str, Span]
    claim: Claim | None = None
    reason: str = "no proof was found"
    suspects: list[Size] = field(default_factory=list)


def prove(plan: Plan, derivation: Derivation, budget: int = bounds.DEFAULT_PROOF_BUDGET) -> Proofs:
    """Try to prove each verified case of the derivation that `plan` gave.

    A case becomes proved only if the checker accepts a certificate for all its sizes. If the
    attempt finds a size where a formula fails, it is withdrawn, with all that rests on it. Any
    other case stays as it was, with a reason. The budget counts work, so it is the same on every
    machine.
    """
    meter = Meter(budget * _WORK, budget * _SECONDS)
    reasons: dict[tuple[str, int], str] = {}
    tasks: list[_Task] = []
    for name, formula in derivation.results.items():
        verified = [at for at, case in enumerate(formula.cases) if case.status == "verified"]
        try:
            tasks += list(_tasks(plan, name, formula)) if verified else []
        except Exception as error:
            reasons |= {(name, at): _reason(error) for at in verified}
    for group in _grouped(tasks):
        _attempt(group, meter)
    reasons |= {(task.name, task.case): task.reason for task in tasks if task.claim is None}
    proved: dict[str, list[_Task]] = {}
    for task in (task for task in tasks if (task.name, task.case) not in reasons):
        proved.setdefault(task.name, []).append(task)
    results = {
        name: _marked(name, formula, {task.case for task in proved.get(name, ())}, reasons)
        for name, formula in derivation.results.items()
    }
    refuted: dict[str, Job] = {}
    for task in tasks:
        if jobs := _jobs(plan, task, derivation.results[task.name]):
            refuted |= {job.key: job for job in jobs}
            results |= _withdrawn(plan, results, task.name, jobs[0].label)
    certificates = {
        name: _certificate(own[0].goal, [t.claim for t in own if t.claim]).model_dump_json(
            exclude_none=True
        )
        for name, own in proved.items()
        if any(case.certified for case in results[name].cases)
    }
    found = derivation.model_copy(update={"results": results})
    return Proofs(found, certificates, list(refuted.values()))


def further_solves(plan: Plan, proofs: Proofs, asked: Collection[str]) -> list[Job]:
    """What to solve before inducing again, given the keys of the solves so far.

    If there is nothing, the campaign is over, and what was withdrawn stays so.
    """
    new = [job for job in proofs.refuted if job.key not in asked]
    return new if len(asked) + len(new) <= plan.budget else []


def _withdrawn(
    plan: Plan, results: Mapping[str, Formula], refuted: str, where: str
) -> dict[str, Formula]:
    """The results that rest on the same measurements, without their unproved formulas."""
    reason = f"withdrawn, because the proof of {refuted} fails at {where}"

    def measured(name: str) -> set[str]:
        return {leaf.name for leaf in leaves([plan.routes[name]])}

    def withdrawn(case: Case) -> Case:
        if case.status != "verified":
            return case
        kept = case.model_dump(include={"when", "regions", "first", "integers"})
        return Case(status="no-formula", reason=reason, **kept)

    return {
        name: formula.model_copy(update={"cases": list(map(withdrawn, formula.cases))})
        for name, formula in results.items()
        if measured(name) & measured(refuted)
    }


def _tasks(plan: Plan, name: str, formula: Formula) -> Iterator[_Task]:
    family = plan.family
    stated = formula.substitutions | formula.pinned
    settings = {own: stated[own] for own in (*family.parameters, *family.symbols) if own in stated}
    question = Question(family, name, settings)
    for at, case in enumerate(formula.cases):
        if case.status in ("verified", "proved") and case.expression_text:
            for box in case.regions:
                spans = {each: Span(**box[each].model_dump()) for each in formula.parameters}
                yield _Task(name, at, Goal(question, case.expression_text), spans)


def _grouped(tasks: Sequence[_Task]) -> list[list[_Task]]:
    """The tasks that can share their regions and their solves. Those with an index come last."""
    groups: dict[str, list[_Task]] = {}
    for task in sorted(tasks, key=lambda task: task.goal.question.index is not None):
        question = task.goal.question
        key = (question.settings, task.box, question.index and task.name, bool(task.goal.loadings))
        groups.setdefault(repr(key), []).append(task)
    return list(groups.values())


def _attempt(group: Sequence[_Task], meter: Meter) -> None:
    """Prove the tasks together or, if one of them spoils that, in smaller groups."""
    try:
        proofs = find_proofs([task.goal for task in group], group[0].box, meter)
    except Exception as error:
        smaller: dict[object, list[_Task]] = {}
        for task in group:
            key = tuple(task.goal.loadings) if isinstance(error, Irregular) else id(task)
            smaller.setdefault(key, []).append(task)
        if len(smaller) == 1 or isinstance(error, Exhausted | Mechanism):
            for task in group:
                _fail(task, error)
        else:
            for tasks in smaller.values():
                _attempt(tasks, meter)
        return
    for task, proof in zip(group, proofs, strict=True):
        try:
            claim = Claim(sizes=task.box, formula=task.goal.formula, proof=proof)
            establish(_certificate(task.goal, [claim]), meter)
            task.claim = claim
        except Exception as error:
            _fail(task, error)


def _reason(error: Exception) -> str:
    if isinstance(error, Rejected | InputError):
        return str(error).removesuffix(".")
    return f"the search for a proof ran into a fault in Trussform ({type(error).__name__})"


def _fail(task: _Task, error: Exception) -> None:
    task.reason = _reason(error)
    if isinstance(error, Mechanism):
        task.suspects = [error.size]
    if isinstance(error, Differs):
        task.suspects = list(islice(_differing(error), _SUSPECTS))


def _differing(error: Differs) -> Iterator[Size]:
    """The least sizes of the cone at which the difference does not plainly vanish.

    A polynomial that is not zero cannot vanish on a whole grid that is larger than its degrees.
    """
    tops = error.difference.tops.values()
    places = range(len(error.cone.bounds))
    least = _SUSPECTS if len(places) == 1 else 4
    grid = [range(max(least, *(int(top.degrees()[at]) + 1 for top in tops))) for at in places]
    for counters in sorted(product(*grid), key=sum):
        size, values = size_at(error.cone, counters), dict(enumerate(counters))
        if size is not None and any(top.subs(values) for top in tops):
            yield size


def _certificate(goal: Goal, claims: list[Claim]) -> Certificate:
    return Certificate(
        format=certificate.FORMAT,
        version=certificate.VERSION,
        family=goal.question.family.text,
        result=goal.question.result,
        settings=dict(goal.question.settings),
        claims=claims,
    )


def _marked(
    name: str, formula: Formula, proved: set[int], reasons: Mapping[tuple[str, int], str]
) -> Formula:
    def marked(at: int, case: Case) -> Case:
        if case.status != "verified":
            return case
        if at in proved:
            return case.model_copy(update={"status": "proved", "certified": True, "reason": None})
        reason = reasons.get((name, at), "the case has no formula to prove")
        return case.model_copy(update={"reason": reason})

    return formula.model_copy(
        update={"cases": [marked(*each) for each in enumerate(formula.cases)]}
    )


def _jobs(plan: Plan, task: _Task, formula: Formula) -> list[Job]:
    """The solves at the suspect sizes. One alone would only rule out its own residue class.

    There are none if a solve has confirmed the formula at a suspect size: the checker's algebra has
    then missed an identity, and more solves would tell nothing.
    """
    case, settings = formula.cases[task.case], task.goal.question.settings
    sizes = [{name: each[name] for name in formula.parameters} for each in task.suspects]
    if not sizes or any(size in case.fitted or size in case.confirmed for size in sizes):
        return []
    jobs = []
    for size in sizes:
        own = {p: int(constant(parsed(settings.get(p, p)), size)) for p in plan.family.parameters}
        free = plan.setting.free_size(own)
        jobs += [plan.series[leaf.values].job(free) for leaf in leaves([plan.routes[task.name]])]
    return jobs
