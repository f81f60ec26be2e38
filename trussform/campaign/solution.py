"""One truss, solved."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import sympy
from sympy import Expr

from trussform.algebra import quantity
from trussform.algebra.forms import as_sympy
from trussform.algebra.symbolic import write
from trussform.campaign.shapes import with_integrals
from trussform.family.model import AXES
from trussform.family.truss import Truss
from trussform.formula import Resultant
from trussform.statics.analysis import Analysis, axis_vector
from trussform.statics.motion import free_motions
from trussform.statics.residuals import residuals


@dataclass(frozen=True)
class Detail:
    """What there is to say of a result beside its value."""

    error: float | None = None  # of a result that rests on quadrature, at the samples
    pinned: Mapping[str, Expr] = field(default_factory=dict)
    bars: list[str] = field(default_factory=list)  # that carry a greatest or least force
    index: str | None = None
    along: Mapping[int, Expr] = field(default_factory=dict)  # the value at each index


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """`results` holds a SymPy expression for each result, and is empty for a mechanism."""

    results: dict[str, Expr]
    notes: list[str]
    assumes: list[str]  # conditions on the dimensions, in SymPy's syntax
    _settings: dict[str, str]  # of symbols
    _details: dict[str, Detail]
    _main: Analysis
    _analysis_of: Callable[[str], Analysis]  # by load case, since solids pin symbols

    def __repr__(self) -> str:
        outcome = "a mechanism" if self.mechanism else ", ".join(self.results) or "rigid"
        return f"<Solution of {self.truss!r}: {outcome}>"

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        from trussform.report.notebook import solution_bundle

        return solution_bundle(self)

    @property
    def truss(self) -> Truss:
        return self._main.truss

    @property
    def mechanism(self) -> bool:
        return bool(self._main.freedoms)

    def analysis(self, case: str) -> Analysis:
        """The solver's own state for a load case."""
        return self._analysis_of(case)

    @cached_property
    def motions(self) -> list[dict[str, tuple[Expr, ...]]]:
        """For each free motion of a mechanism, the velocity of each joint that moves."""
        name = self.truss.joints.name
        return [{name(j): v for j, v in motion.items()} for motion in free_motions(self._main)]

    @cached_property
    def forces(self) -> dict[str, dict[str, Expr]]:
        """By load case and bar. Tension is positive."""
        found = {}
        for case, analysis in self._cases.items():
            loaded, truss = analysis.under(case), analysis.truss
            found[case] = {
                truss.bar_name(bar): _decimal(analysis, analysis.force(loaded, bar))
                for bar in range(len(truss.starts))
            }
        return found

    @cached_property
    def reactions(self) -> dict[str, dict[str, Expr]]:
        """By load case and support: the force on the truss, as in "B[0] along y"."""
        return {case: dict(_reactions(analysis, case)) for case, analysis in self._cases.items()}

    @cached_property
    def _cases(self) -> dict[str, Analysis]:
        cases = () if self.mechanism else self.truss.family.loads
        return {case: own for case in cases if not (own := self._analysis_of(case)).freedoms}

    def _resultants(self) -> list[Resultant]:
        return [each.resultant for case, own in self._cases.items() for each in own.spreads[case]]

    def _entry(self, expression: Expr) -> dict[str, Any]:
        value = self.truss.at_samples(expression)
        number = sympy.N(value, 17) if value.is_number else sympy.nan
        finite = number.is_real and abs(number) < 1e300
        return {"expression": write(expression), "value": float(number) if finite else None}

    def _result(self, name: str) -> dict[str, Any]:
        detail = self._details[name]
        along = [{"index": at, **self._entry(value)} for at, value in detail.along.items()]
        more = {
            "status": "proved" if detail.error is None else "numeric",
            "error": detail.error,
            "pinned": {symbol: write(value) for symbol, value in detail.pinned.items()},
            "bars": detail.bars,
            "index": detail.index,
            "values": along,
        }
        return self._entry(self.results[name]) | {k: v for k, v in more.items() if v or v == 0}

    def to_json(self) -> dict[str, Any]:
        """What `trussform solve --json` prints. Values are at the samples."""
        truss, cases = self.truss, self._cases.items()
        return {
            "family": truss.family.name,
            "size": dict(truss.size),
            "joints": truss.joints.count,
            "bars": len(truss.starts),
            "mechanism": self.mechanism,
            "redundants": self._main.redundants,
            "symbols": list(truss.family.symbols),
            "settings": self._settings,
            "samples": {k: write(v) for k, v in truss.samples.items() if k not in self._settings},
            "assumes": self.assumes,
            "results": {name: self._result(name) for name in self.results},
            "forces": self._table(self.forces),
            "reactions": self._table(self.reactions),
            "motions": [
                {joint: list(map(write, velocity)) for joint, velocity in motion.items()}
                for motion in self.motions
            ],
            "resultants": [each.to_json() for each in self._resultants()],
            "residuals": {k: v for case, own in cases for k, v in residuals(own, case).items()},
            "notes": self.notes,
        }

    def _table(self, values: Mapping[str, Mapping[str, Expr]]) -> dict[str, dict[str, Any]]:
        entries = {
            value: self._entry(value)
            for value in {v for own in values.values() for v in own.values()}
        }
        return {
            case: {name: entries[value] for name, value in own.items()}
            for case, own in values.items()
        }


def _decimal(analysis: Analysis, exact: quantity.Quantity) -> Expr:
    return with_integrals(quantity.expression(exact), analysis.integrals, analysis.truss.samples)[0]


def _reactions(analysis: Analysis, case: str) -> list[tuple[str, Expr]]:
    """A joint with one support has one reaction. With more, they are given along the axes."""
    truss, found = analysis.truss, []
    for joint, numbers in analysis.supports_at.items():
        vectors = [truss.supports[number].direction for number in numbers]
        axes = [axis for axis in range(truss.dimension) if any(vector[axis] for vector in vectors)]
        directions = {AXES[axis]: axis_vector(axis, truss.dimension) for axis in axes}
        if len(vectors) == 1 and len(axes) > 1:
            directions = {
                f"({', '.join(write(as_sympy(part)) for part in vectors[0])})": vectors[0]
            }
        for words, direction in directions.items():
            exact = analysis.reaction(analysis.under(case), joint, direction)
            found.append((f"{truss.joints.name(joint)} along {words}", _decimal(analysis, exact)))
    return found
