"""Job -> Term: one exact solve, in the form in which it is stored."""

from typing import Any

from trussform.algebra import quantity
from trussform.campaign.critical import bar_pattern
from trussform.campaign.plan import measures_of
from trussform.errors import LimitError
from trussform.family.build import build
from trussform.family.model import Family
from trussform.induction import lines, rivals
from trussform.statics.analysis import Analysis
from trussform.statics.collector import uncollected
from trussform.statics.conditions import conditions, numeric_factor
from trussform.statics.extremes import Extremes
from trussform.statics.measuring import Line, Value, analyse
from trussform.statics.residuals import residuals
from trussform.statics.structure import is_singular
from trussform.term import Job, Term

_MOST_CANDIDATES = 8
# Where each panel adds a factor below the line, no formula exists, and terms would grow as n^3.
_MOST_FACTORS = 10
_MOST_BARS_FOR_DETERMINANT = 4_000


def attempt(family: Family, job: Job) -> Term:
    """A solve that is past a limit fails, and the campaign goes on without it."""
    try:
        return run(family, job)
    except LimitError as error:
        return Term(failure=str(error))


@uncollected()
def run(family: Family, job: Job) -> Term:
    """Raises InputError for a mistake in the family that shows at this size."""
    truss = build(family, job.size, job.values)
    most = _MOST_FACTORS if family.parameters else None
    analysis, values = analyse(truss, measures_of(family, job.measures), most_factors=most)
    bars = len(truss.starts)
    if analysis.freedoms:
        singular = bool(job.values) and is_singular(analysis)
        return Term(size=job.size, bars=bars, freedoms=analysis.freedoms, singular=singular)
    determined = not analysis.redundants and bars <= _MOST_BARS_FOR_DETERMINANT
    spreads = [each for listed in analysis.spreads.values() for each in listed]
    factors = conditions(analysis)
    listed = most is None or len(factors) <= most
    return Term(
        size=job.size,
        bars=bars,
        redundants=analysis.redundants,
        determinant=str(numeric_factor(analysis)) if determined else None,
        conditions=list(map(quantity.to_json, factors)) if listed else [],
        unlisted=not listed,
        values={name: _stored(analysis, value) for name, value in values.items()},
        integrals=dict(analysis.integrals),
        warnings=list(dict.fromkeys(text for each in spreads for text in each.warnings)),
        resultants=[each.resultant for each in spreads],
        residuals={k: v for case in analysis.spreads for k, v in residuals(analysis, case).items()},
    )


def _stored(analysis: Analysis, value: Value) -> dict[str, Any]:
    """Every kind of value has a "table" of coefficients, from which its formula is induced."""
    if isinstance(value, Line):
        table = lines.compress(value.first, value.values)
        return {"table": quantity.to_json(table), "first": value.first, "count": len(value.values)}
    if not isinstance(value, Extremes):
        return {"table": quantity.to_json(value)}
    if len(value.candidates) > _MOST_CANDIDATES:
        return {}
    ordered = sorted(value.candidates, key=lambda each: (sorted(each.force), each.bars))
    tables = {
        "table": quantity.flattened(each.force for each in ordered),
        "bars": bar_pattern(analysis.truss, [each.bars for each in ordered]),
        "group": rivals.table_of(value.forces),
    }
    return {part: quantity.to_json(table) for part, table in tables.items() if table is not None}
