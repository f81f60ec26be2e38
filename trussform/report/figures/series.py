"""The numbers behind one curve: its points, its extremes, its asymptote, and its spectrum."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import sympy

from trussform.algebra.symbolic import read_stored, to_sympy, write
from trussform.calculus.placing import put
from trussform.derived.limits import limit_of
from trussform.derived.reading import read_value, resolved
from trussform.errors import InputError
from trussform.family.build import count_parts
from trussform.family.model import Family
from trussform.formula import Case, Formula
from trussform.questions.evaluate import curve, evaluate
from trussform.questions.optimum import optimum
from trussform.report.figures.sheet import Array
from trussform.report.figures.subject import analyse_at
from trussform.statics.spectrum import Masses, frequencies

MOST_SPECTRUM_BARS = 600
Goal = Literal["min", "max"]


@dataclass(frozen=True)
class Series:
    """A formula along one name. `values` gives numbers to others; the rest take their samples."""

    formula: Formula
    along: str
    values: Mapping[str, str]
    places: Sequence[float]

    @property
    def discrete(self) -> bool:
        return self.along in self.formula.integers

    @cached_property
    def heights(self) -> Array:
        """NaN where there is no value. A size with no formula has its term, if it was solved."""
        found = _curve(self.formula, self.along, self.places, self.values)
        for at, case in enumerate(self._cases):
            if case and case.terms and case.expression_text is None:
                found[at] = self._term(self.places[at])
        return found

    @cached_property
    def mechanisms(self) -> list[float]:
        pairs = zip(self.places, self._cases, strict=True)
        return [place for place, case in pairs if case and case.status == "mechanism"]

    @cached_property
    def _cases(self) -> list[Case | None]:
        formula = self.formula
        fixed = {p: self._number(p) for p in formula.parameters if p != self.along}
        sizes = ({**fixed, self.along: int(place)} for place in self.places)
        return [next((case for case in formula.cases if case.covers(s)), None) for s in sizes]

    def _number(self, name: str) -> sympy.Expr:
        return read_value(self.formula, self.values[name])

    def _term(self, place: float) -> float:
        try:
            value = evaluate(self.formula, {**self.values, self.along: str(place)}).value
        except InputError:  # the term's conditions fail here
            return np.nan
        return np.nan if value is None else value

    def extremes(self) -> list[tuple[Goal, float, float]]:
        """The least and the greatest value, with their places, unless they are at an end."""
        known = np.flatnonzero(np.isfinite(self.heights))
        if len(known) < 3:
            return []
        found: list[tuple[Goal, float, float]] = []
        goals: tuple[tuple[Goal, int], ...] = (("min", 1), ("max", -1))
        for goal, sign in goals:
            heights = sign * self.heights[known]
            best = int(known[heights.argmin()])
            if heights.min() >= min(heights[0], heights[-1]) - 1e-9 * np.abs(heights).max():
                continue
            if self.discrete:
                found.append((goal, self.places[best], self.heights[best]))
                continue
            ends = (str(self.places[0]), str(self.places[-1]))
            exact = optimum(self.formula, self.along, self.values, goal=goal, between=ends)
            if exact.points and exact.value is not None:  # else it is a pole
                found.append((goal, exact.points[0], exact.value))
        return found

    def asymptotes(self) -> list[Array]:
        """One line for each residue class of the parameter that has an asymptote of its own."""
        if self.along not in self.formula.parameters:
            raise InputError(
                f"an asymptote is drawn along a parameter, and {self.along} is none. Leave it out."
            )
        limit = limit_of(self.formula, self.along, self.values)
        texts = dict.fromkeys(case.expression_text for case in limit.cases if case.expression_text)
        if not texts:
            reason = next((case.reason for case in limit.cases if case.reason), "none was found.")
            raise InputError(f"there is no asymptote to draw: {reason}")
        samples = {name: read_stored(text) for name, text in limit.samples.items()}
        lines = []
        for text in texts:
            line = put(read_stored(text, limit.parameters), samples)
            values = (sympy.N(line.subs(dict.fromkeys(line.free_symbols, x))) for x in self.places)
            lines.append(np.array([float(y) if y.is_Number else np.nan for y in values]))
        return lines

    def spectrum(self, family: Family, masses: Masses, place: float) -> list[float]:
        """All the frequencies at one place; none for a mechanism, or for too large a truss."""
        numbers = {name: to_sympy(node, {}) for name, node in family.symbols.items()}
        numbers |= {name: read_stored(text) for name, text in self.formula.samples.items()}
        numbers |= {name: self._number(name) for name in self.values}
        numbers[self.along] = read_value(self.formula, str(place))
        size = {p: int(put(resolved(self.formula, p), numbers)) for p in family.parameters}
        if count_parts(family, size).bars > MOST_SPECTRUM_BARS:
            return []
        symbols = {s: write(put(resolved(self.formula, s), numbers)) for s in family.symbols}
        analysis = analyse_at(family, size, symbols)
        return [] if analysis.freedoms else frequencies(analysis, masses)


def _curve(
    formula: Formula, along: str, places: Sequence[float], values: Mapping[str, str]
) -> Array:
    if along not in formula.symbols:  # the result does not depend on it, and is a level line
        formula = formula.model_copy(update={"symbols": [*formula.symbols, along]})
    return np.array(curve(formula, along, places, values), dtype=float)
