"""Solving one truss, in this process."""

import os
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

import sympy
from sympy import Expr

from trussform.algebra import quantity
from trussform.algebra.symbolic import guarded_replace, positive, rational
from trussform.campaign import shapes
from trussform.campaign.assumptions import nonzero
from trussform.campaign.findings import SINGULAR
from trussform.campaign.pinning import redundant_symbols, solid_symbols
from trussform.campaign.plan import measures_of
from trussform.campaign.routes import (
    Built,
    LeftOut,
    Measured,
    Route,
    Values,
    leaves,
    pinned_values,
    route_all,
)
from trussform.campaign.setting import Setting, resolve
from trussform.campaign.solution import Detail, Solution
from trussform.errors import InputError
from trussform.family.build import build
from trussform.family.loading import load
from trussform.family.model import Extreme, Family
from trussform.induction import lines
from trussform.statics.analysis import Analysis
from trussform.statics.collector import uncollected
from trussform.statics.conditions import conditions
from trussform.statics.extremes import Extremes
from trussform.statics.measuring import Line, Value, analyse
from trussform.statics.structure import is_singular

_MOST_CANDIDATES = 8


def solve(
    family: Family | str | os.PathLike[str],
    settings: Mapping[str, object] | None = None,
    /,
    **more: object,
) -> Solution:
    """Solve one size of a family exactly: `solve(girder, n=4)`, or `solve(girder, n=4, h="2a")`.

    Every parameter needs a value. Symbols that get none stay symbolic.
    """
    given = {**(settings or {}), **more}
    return _Solver(
        *_prepared(load(family), tuple((k, str(v)) for k, v in given.items()))
    ).solution()


@lru_cache(maxsize=16)
def _prepared(
    family: Family, settings: tuple[tuple[str, str], ...]
) -> tuple[Setting, dict[str, Route], list[str]]:
    setting = resolve(family, dict(settings))
    if setting.parameters:
        options = " ".join(
            f"--set {name}={least + 3}" for name, least in setting.parameters.items()
        )
        raise InputError(f"one truss needs a value for each parameter, such as {options}.")
    return setting, *route_all(setting, family.results)


class _Solver:
    def __init__(self, setting: Setting, routes: Mapping[str, Route], notes: list[str]) -> None:
        self._setting, self._routes, self._notes = setting, routes, list(notes)
        self._family, self._size = setting.family, setting.size({})
        self._solved: dict[Values, tuple[Analysis, dict[str, Value]]] = {}
        self._factors: dict[Values, list[Expr]] = {}
        self._cases = {case: self._values(case) for case in self._family.loads}

    def _values(self, case: str | None) -> Values:
        held = [*solid_symbols(self._setting, case), *redundant_symbols(self._setting)]
        return pinned_values(self._setting, held)[0]

    def _analyse(self, values: Values) -> tuple[Analysis, dict[str, Value]]:
        if values not in self._solved:
            own = [leaf.name for leaf in leaves(self._routes.values()) if leaf.values == values]
            cases = tuple(case for case, each in self._cases.items() if each == values)
            truss = build(self._family, self._size, dict(values))
            self._solved[values] = analyse(truss, measures_of(self._family, own), cases)
        return self._solved[values]

    def _conditions(self, values: Values) -> list[Expr]:
        if values not in self._factors:
            found = conditions(self._analyse(values)[0])
            self._factors[values] = list(map(quantity.expression, found))
        return self._factors[values]

    @uncollected()
    def solution(self) -> Solution:
        values = self._values(None)
        main, _ = self._analyse(values)
        results, details = {}, {}
        for name, route in () if main.freedoms else self._routes.items():
            try:
                exact, detail, _ = self._follow(route)
            except (LeftOut, InputError) as why:
                if isinstance(why, InputError) and why.file:
                    raise
                self._notes.append(f"{name} is left out: {str(why).removesuffix('.')}.")
                continue
            integrals = {
                k: v for each, _ in self._solved.values() for k, v in each.integrals.items()
            }
            results[name], error = shapes.with_integrals(exact, integrals, main.truss.samples)
            details[name] = replace(detail, error=error, pinned=route.pinned)
        spreads = (
            s for each, _ in self._solved.values() for own in each.spreads.values() for s in own
        )
        notes = [*dict.fromkeys(text for each in spreads for text in each.warnings), *self._notes]
        if main.freedoms:
            notes = (
                [f"This truss is a mechanism: {SINGULAR}."] if values and is_singular(main) else []
            )
        assumes = (
            [] if main.freedoms else [*self._setting.assumes, *nonzero(self._conditions(values))]
        )
        given = {k: v for k, v in self._setting.texts.items() if k in self._family.symbols}
        return Solution(
            results,
            notes,
            assumes,
            given,
            details,
            main,
            lambda c: self._analyse(self._cases[c])[0],
        )

    def _follow(self, route: Route) -> tuple[Expr, Detail, list[Expr]]:
        """The value, and the factors that must not be zero for it."""
        if isinstance(route, Measured):
            analysis, values = self._analyse(route.values)
            if analysis.freedoms:
                raise LeftOut("the truss is singular at the samples of the symbols that it pins")
            return *self._measured(route, analysis, values[route.name]), self._conditions(
                route.values
            )
        return self._built(route)

    def _built(self, route: Built) -> tuple[Expr, Detail, list[Expr]]:
        inputs = {name: self._follow(each) for name, each in route.inputs.items()}
        value = guarded_replace(
            route.expression, {sympy.Symbol(k): v[0] for k, v in inputs.items()}
        )
        factors = [factor for _, _, own in inputs.values() for factor in own]
        for each in route.replacements:
            if each.name in self._family.symbols and each.value.is_nonpositive:
                raise LeftOut(f"its own {each.name} is not positive at this size")
            change = {positive(each.name): each.value}
            factors = [factor.xreplace(change) for factor in factors]
            if any(sympy.cancel(factor).is_zero for factor in factors):
                raise LeftOut(f"its own {each.name} makes the truss singular")
            value = guarded_replace(value, change)
        if value.has(sympy.zoo, sympy.nan, sympy.I):
            raise LeftOut("it divides by zero, or takes a root of a negative number, at this size")
        indices = [detail.index for _, detail, _ in inputs.values() if detail.index]
        return value, Detail(index=indices[0] if indices else None), factors

    def _measured(self, route: Measured, analysis: Analysis, value: Value) -> tuple[Expr, Detail]:
        measure, truss = self._family.result(route.name), analysis.truss
        if isinstance(value, Line):
            index = measure.loop.ranges[0].index
            table = {k: rational(v) for k, v in lines.compress(value.first, value.values).items()}
            exact = map(quantity.expression, value.values)
            decimals = (
                shapes.with_integrals(e, analysis.integrals, truss.samples)[0] for e in exact
            )
            along = dict(enumerate(decimals, value.first))
            return shapes.line_expression(table, index), Detail(index=index, along=along)
        if not isinstance(value, Extremes):
            return quantity.expression(value), Detail()
        assert isinstance(measure, Extreme)
        forces = [quantity.expression(each.force) for each in value.candidates]
        decimals = (shapes.with_integrals(f, analysis.integrals, truss.samples)[0] for f in forces)
        sampled = [measure.sign * sympy.N(truss.at_samples(force), 40) for force in decimals]
        best = [at for at, each in enumerate(sampled) if max(sampled) - each <= abs(each) / 10**30]
        bars = sorted(bar for at in best for bar in value.candidates[at].bars)
        if len(forces) > 1:
            self._notes.append(
                f"{route.name}: the bars are those that are critical at the samples."
            )
        if len(forces) > _MOST_CANDIDATES:
            self._notes.append(
                f"{route.name} holds only near the samples: other bars may take over."
            )
            forces = [forces[best[0]]]
        return shapes.extreme_expression(forces, measure.sign), Detail(
            bars=list(map(truss.bar_name, bars))
        )
