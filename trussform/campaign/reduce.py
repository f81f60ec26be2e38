"""The reducer: from the terms known so far to formulas, or to the solves that come next."""

from collections.abc import Mapping, Sequence

from trussform.campaign.assembly import Assembly
from trussform.campaign.findings import Findings
from trussform.campaign.inquiry import Inquiry
from trussform.campaign.plan import Plan
from trussform.campaign.routes import Measured, Values
from trussform.formula import Derivation, Formula
from trussform.induction.channel import key_of
from trussform.term import Job, Term


def reduce(plan: Plan, terms: Mapping[str, Term]) -> Derivation | list[Job]:
    """`terms` are those of all the jobs that this campaign has asked for, by key.

    Short requests are granted first, so a result that has no formula cannot use up the budget
    that the others need. The campaign ends when no request fits in what is left.
    """
    inquiries = {values: Inquiry(plan, series, terms) for values, series in plan.series.items()}
    requests = [
        [inquiry.series.job(dict(zip(inquiry.names, key, strict=True))) for key in keys]
        for inquiry in inquiries.values()
        for keys in inquiry.needs()
    ]
    granted: dict[str, Job] = {}
    for request in sorted(requests, key=len):
        new = {job.key: job for job in request if job.key not in terms and job.key not in granted}
        if len(terms) + len(granted) + len(new) <= plan.budget:
            granted |= new
    return list(granted.values()) or _derivation(plan, inquiries, len(terms), limits=True)


def tabulate(plan: Plan, terms: Mapping[str, Term], jobs: Sequence[Job]) -> Derivation:
    """The exact terms at the sizes that a user listed. Each distinct value is a case."""
    keys = sorted({key_of(plan.setting.free_size(job.size)) for job in jobs})
    inquiries = {
        values: Inquiry(plan, series, terms, keys) for values, series in plan.series.items()
    }
    return _derivation(plan, inquiries, len(terms), limits=False)


def _derivation(
    plan: Plan, inquiries: Mapping[Values, Inquiry], solves: int, *, limits: bool
) -> Derivation:
    def measured(route: Measured) -> Formula:
        return Findings(inquiries[route.values], route).formula()

    assembly = Assembly(plan, measured, limits=limits)
    results = assembly.results()
    firsts = [
        term for inquiry in inquiries.values() for term in list(inquiry.rigid_terms.values())[:1]
    ]
    resultants = {(r.load_case, r.statement): r for term in firsts for r in term.resultants}
    warnings = [warning for term in firsts for warning in term.warnings]
    return Derivation(
        family=plan.family.name,
        settings=plan.settings,
        symbols=list(dict.fromkeys(name for each in results.values() for name in each.symbols)),
        results=results,
        notes=list(dict.fromkeys([*warnings, *plan.notes, *assembly.notes])),
        resultants=list(resultants.values()),
        residuals={name: sums for term in firsts for name, sums in term.residuals.items()},
        solves=solves,
    )
