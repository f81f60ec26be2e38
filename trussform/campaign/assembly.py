"""Following each result's route, from measured formulas to the finished one."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress

import sympy

from trussform.algebra.symbolic import positive, to_sympy, write
from trussform.campaign.plan import Plan
from trussform.campaign.routes import Built, LeftOut, Measured, Route
from trussform.derived.combination import combine
from trussform.derived.limits import limit_of
from trussform.derived.substitution import substitute
from trussform.errors import InputError
from trussform.formula import Case, Formula

_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*")


class Assembly:
    def __init__(
        self, plan: Plan, measured: Callable[[Measured], Formula], *, limits: bool
    ) -> None:
        self._plan, self._measured, self._limits = plan, measured, limits
        self._formulas: dict[int, Formula] = {}
        self._numbers = {name: to_sympy(node, {}) for name, node in plan.family.symbols.items()}
        self._samples = {name: write(value) for name, value in self._numbers.items()}
        self.notes: list[str] = []

    def results(self) -> dict[str, Formula]:
        found = {}
        for name, route in self._plan.routes.items():
            try:
                found[name] = self._finished(name, self._formula(route))
            except (LeftOut, InputError) as why:
                self.notes.append(f"{name} is left out: {str(why).removesuffix('.')}.")
        return found

    def _formula(self, route: Route) -> Formula:
        if id(route) not in self._formulas:
            formula = self._measured(route) if isinstance(route, Measured) else self._built(route)
            self._formulas[id(route)] = formula.model_copy(update={"samples": self._samples})
        return self._formulas[id(route)]

    def _built(self, route: Built) -> Formula:
        if route.limit and not self._limits:
            raise LeftOut("a limit needs a formula, and only some sizes were listed")
        inputs = {name: self._formula(each) for name, each in route.inputs.items()}
        parameters = {} if inputs else route.setting.parameters
        if route.expression.is_Symbol and route.expression.name in inputs:
            formula = inputs[route.expression.name]
        else:
            formula = combine(route.expression, inputs, parameters, self._samples)
        if inputs and inputs.keys() <= self._plan.family.internal.keys():
            formula = _assuming_only(formula, inputs.values())
        settings = {k: v for k, v in route.setting.texts.items() if k not in formula.substitutions}
        if not inputs:
            formula = formula.model_copy(update={"substitutions": settings})
        for each in route.replacements:
            if each.name in formula.parameters or each.name in self._samples:
                formula = substitute(formula, each.name, each.value, self._samples, each.least)
        return limit_of(formula, route.limit) if route.limit else formula

    def _finished(self, name: str, formula: Formula) -> Formula:
        """Add what a reader needs: the statement, the names that occur, and plain values."""
        texts = [
            text
            for case in formula.cases
            for text in (
                case.expression_text,
                *case.assumes,
                *(entry.value for entry in case.terms[:3]),
            )
            if text
        ]
        used = set(_NAME.findall(" ".join(texts)))
        integers = formula.integers
        reals = [name for name in self._samples if name in used]
        return formula.model_copy(
            update={
                "statement": self._plan.family.results[name].text,
                "symbols": [*integers, *reals],
                "samples": {
                    symbol: sample
                    for symbol, sample in self._samples.items()
                    if symbol in used or symbol not in formula.substitutions | formula.pinned
                },
                "cases": [case if integers else self._valued(case) for case in formula.cases],
            }
        )

    def _valued(self, case: Case) -> Case:
        if case.expression is not None:
            value = case.expression.xreplace({positive(k): v for k, v in self._numbers.items()})
            with suppress(TypeError):
                if (number := sympy.N(value, 17)).is_finite:
                    return case.model_copy(update={"value": float(number)})
        return case


def _assuming_only(formula: Formula, inputs: Iterable[Formula]) -> Formula:
    """Flexibilities are positive, so dividing by them and taking their roots assumes nothing."""
    given = {text for each in inputs for case in each.cases for text in case.assumes}
    cases = [
        case.model_copy(update={"assumes": [text for text in case.assumes if text in given]})
        for case in formula.cases
    ]
    return formula.model_copy(update={"cases": cases})
