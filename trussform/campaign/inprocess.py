"""A whole campaign in this process, with the very solves and reductions that workers run."""

import os
from collections.abc import Callable, Mapping, Sequence

from trussform import bounds
from trussform.campaign.plan import Plan
from trussform.campaign.reduce import reduce
from trussform.campaign.run import run
from trussform.errors import LimitError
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
    progress: Callable[[int, int], None] | None = None,
) -> Derivation:
    """Find the formulas of a family.

    `settings` fix or tie parameters and symbols, as in {"m": 1, "c": "h/2"}. `budget` is the most
    solves to spend. `progress` is told how many solves are done, and how many were asked for.
    """
    plan = Plan(load(family), settings, results, budget)
    terms: dict[str, Term] = {}
    while isinstance(step := reduce(plan, terms), list):
        asked = len(terms) + len(step)
        for job in step:
            try:
                terms[job.key] = run(plan.family, job)
            except LimitError as error:
                terms[job.key] = Term(failure=str(error))
            if progress:
                progress(len(terms), asked)
    return step
