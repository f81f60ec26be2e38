"""A campaign before any solve: its family, its settings, its results and its budget."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import prod

from trussform import bounds
from trussform.algebra.typography import plain
from trussform.campaign.routes import Values, leaves, route_all
from trussform.campaign.setting import Setting, resolve
from trussform.campaign.sizes import listed_sizes
from trussform.errors import InputError, LimitError
from trussform.family.build import build
from trussform.family.model import Extreme, Family, Measure, digest
from trussform.family.parts import load_case
from trussform.family.results import require
from trussform.formula import Size
from trussform.statics.measuring import check_measures
from trussform.statics.spread import spread_loads
from trussform.term import Job

# Raise it when a solve would give another term than before, so that stored terms are not reused.
SOLVER_VERSION = 1
_LARGEST_PER_SOLVE = 10  # times the budget: the largest value that a parameter is given


def measures_of(family: Family, names: Sequence[str]) -> dict[str, Measure]:
    found = {name: family.result(name) for name in names}
    return {name: each for name, each in found.items() if isinstance(each, Measure)}


@dataclass(frozen=True, eq=False)
class Series:
    """The solves of a campaign that differ only in their size."""

    setting: Setting
    values: Values
    measures: tuple[str, ...]

    @cached_property
    def _content(self) -> str:
        family = self.setting.family
        measures = measures_of(family, self.measures)
        cases = {
            case: family.loads[case] for case in filter(None, map(load_case, measures.values()))
        }
        spread = any(spread_loads(family, case) for case in cases)
        sampled = spread or family.bodies or any(isinstance(m, Extreme) for m in measures.values())
        extras = (family.solids if spread else None, family.symbols if sampled else None)
        return digest(SOLVER_VERSION, family.structure, self.values, measures, cases, extras)

    def key(self, own: Mapping[str, int]) -> str:
        """Of the solve at a size in the family's own parameters."""
        return digest(self._content, sorted(own.items()))

    def job(self, size: Size) -> Job:
        """The solve at a size in the campaign's free parameters."""
        own = self.setting.size(size)
        values, measures = dict(self.values), list(self.measures)
        return Job(key=self.key(own), size=own, values=values, measures=measures)


class Plan:
    """Raises InputError at once for all that can be seen to be wrong without solving."""

    def __init__(
        self,
        family: Family,
        settings: Mapping[str, object] | None = None,
        results: Sequence[str] = (),
        budget: int = bounds.DEFAULT_BUDGET,
    ) -> None:
        if budget < 1:
            raise InputError("the budget is a number of solves, and must be at least 1.")
        if budget > bounds.SOLVES:
            raise LimitError(f"a campaign can have at most {bounds.SOLVES:,} solves.")
        if not family.results:
            message = 'the file has no "results", so there is nothing to derive. Add one.'
            raise InputError(message, family.filename, 1)
        chosen = [plain(name) for name in ([results] if isinstance(results, str) else results)]
        for name in chosen:
            require("result", name, family.results)
        self.family, self.budget = family, budget
        self.largest = max(_LARGEST_PER_SOLVE * budget, 1_000)
        self.settings = {name: str(value) for name, value in (settings or {}).items()}
        self.setting = resolve(family, self.settings)
        self.results = [name for name in family.results if name in chosen or not chosen]
        self.routes, self.notes = route_all(self.setting, self.results)
        measures: dict[Values, list[str]] = {}
        for leaf in leaves(self.routes.values()):
            measures.setdefault(leaf.values, []).append(leaf.name)
        self.series = {
            values: Series(self.setting, values, tuple(sorted(set(own))))
            for values, own in measures.items()
        }
        self.key = digest(
            SOLVER_VERSION, family.meaning, sorted(self.setting.texts.items()), self.results
        )
        for series in self.series.values():
            first = build(family, self.setting.size(self.setting.parameters), dict(series.values))
            check_measures(first, measures_of(family, series.measures))

    def jobs(self, sizes: str) -> list[Job]:
        """The solves at sizes that are listed as in "n=1..9, m=1..3"."""
        ranges = listed_sizes(sizes, self.setting.parameters)
        if prod(len(each) for each in ranges.values()) * len(self.series) > bounds.SOLVES:
            raise LimitError(f"a campaign can have at most {bounds.SOLVES:,} solves.")
        listed: list[Size] = [{}]
        for name, values in ranges.items():
            listed = [size | {name: value} for size in listed for value in values]
        return [series.job(size) for series in self.series.values() for size in listed]
