"""A whole campaign in this process, by the very solves, reductions and proofs that workers run."""

import os
from collections.abc import Callable, Mapping, Sequence

from trussform import bounds
from trussform.campaign.plan import Plan
from trussform.campaign.proving import further_solves, prove
from trussform.campaign.reduce import reduce
from trussform.campaign.run import attempt
from trussform.family.loading import load
from trussform.family.model import Family
from trussform.formula import Derivation
from trussform.term import Term


def derive(
    family: Family | str | os.PathLike[str],
    settings: Mapping[str, object] | None = None,
    *,
    results: Sequence[str] = (),
    budget: int = bounds.DEFAULT_BUDGET,
    proof_budget: int = bounds.DEFAULT_PROOF_BUDGET,
    progress: Callable[[int, int], None] | None = None,
) -> Derivation:
    """Find the formulas of a family.

    `settings` fix or tie parameters and symbols, as in {"m": 1, "c": "h/2"}. `budget` is the most
    solves to spend. `proof_budget` is the most work on proofs, in units of about a second; with 0,
    none is tried. `progress` is told how many solves are done, and how many were asked for.
    """
    plan = Plan(load(family), settings, results, budget)
    terms: dict[str, Term] = {}
    while True:
        step = reduce(plan, terms)
        if isinstance(step, Derivation):
            if proof_budget <= 0:
                return step
            proofs = prove(plan, step, proof_budget)
            if not (step := further_solves(plan, proofs, terms)):
                return proofs.derivation
        asked = len(terms) + len(step)
        for job in step:
            terms[job.key] = attempt(plan.family, job)
            if progress:
                progress(len(terms), asked)
