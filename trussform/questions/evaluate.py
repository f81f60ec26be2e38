"""The value of a stored formula at given sizes and dimensions."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from math import isfinite, prod
from typing import Any

import sympy
from sympy import Expr

from trussform import bounds
from trussform.algebra.parser import quoted
from trussform.algebra.suggest import suggestion
from trussform.algebra.symbolic import BITS_PER_DIGIT, read_stored, to_sympy, write
from trussform.calculus.placing import names_in, put
from trussform.calculus.precise import UndefinedError, value_at
from trussform.calculus.tidy import tidy_number
from trussform.campaign.single import solve
from trussform.derived.pieces import assumptions, float_at, number_of
from trussform.derived.reading import read_value, resolved
from trussform.errors import InputError, LimitError
from trussform.family.model import Family
from trussform.formula import Case, Formula
from trussform.questions.answers import Evaluation, size_text

__all__ = ["Evaluation", "curve", "evaluate"]

_SOLVED = 2_000  # the greatest product of the parameters at which rigidity is checked by a solve
_UNCHECKED = "Some dimensions make this truss singular, and rigidity was not checked"


def evaluate(
    formula: Formula, values: Mapping[str, str], family: Family | None = None
) -> Evaluation:
    """The exact and the decimal value. Symbols that get no value take their samples.

    A value may use other names, as in h = 2a. Every parameter and the index need an integer in
    range, and the dimensions must meet what the case assumes; else it is an `InputError`. A size
    with no formula gives its exact term, if it was solved.
    """
    numbers = _bind(formula, values, family)
    size = _size(formula, numbers)
    case = next((case for case in formula.cases if case.covers(size)), None)
    if case is None:
        raise InputError(
            f"this is a table of terms, and {size_text(size)} is not among its sizes. Derive the "
            "formula without --sizes."
        )
    expression, reason = _expression(case, size), case.reason
    if expression is None:
        where = f" at {size_text(size)}" * bool(size)
        where = f" for large {formula.limit}" if formula.limit else where
        reason = reason or f"The truss is a mechanism{where}."
        return Evaluation(status=case.status, when=case.when, reason=reason)
    remarks = ["There is no formula, but this size was solved."] * (case.expression is None)
    for condition in assumptions(case):
        _require(numbers, condition.expression)
        if not condition.put(numbers).holds_at({}):
            given = ", ".join(
                f"{name} = {write(numbers[name])}"
                for name in sorted(names_in(condition.expression))
            )
            cause = "The truss may be singular there. " * condition.singular
            raise InputError(
                f"the formula assumes {condition.text()}, which fails at {given}. "
                f"{cause}Choose other values."
            )
    if case.assumes_rigid and not formula.limit:
        loose = _is_loose(formula, numbers, family)
        if loose is True:
            reason = "These dimensions make the truss singular."
            return Evaluation(status="mechanism", when=case.when, reason=reason)
        remarks += [f"{_UNCHECKED}: {loose}."] if loose else []
    _require(numbers, expression)
    try:
        exact = tidy_number(put(expression, numbers))
    except UndefinedError as error:
        raise InputError(f"the formula has no value here: {error}. Choose other values.") from None
    value = float_at(exact, {})
    remarks += ["The value is out of the range of a decimal."] * (value is None)
    if case.status == "numeric":
        estimate = f" Its error at the samples is about {case.error:.1e}." if case.error else ""
        remarks.append(f"It rests on quadrature.{estimate}")
    remarks += [f"This is the asymptote for large {formula.limit}."] * bool(formula.limit)
    return Evaluation(
        status=case.status,
        when=case.when,
        expression=write(exact),
        value=value,
        reason=" ".join(remarks) or None,
    )


def curve(
    formula: Formula, along: str, points: Iterable[float], values: Mapping[str, str]
) -> list[float | None]:
    """The formula at each value of one name, with the others as in `evaluate`.

    The other values may depend on that name, as in a = L/(2n). A point gives None if it is out of
    range, a mechanism, without a formula, or against what its case assumes.
    """
    if along in formula.pinned:
        raise InputError(f'"{along}" is held at {formula.pinned[along]} in this result.')
    if along not in (*formula.symbols, *names_in(*(_value(formula, *v) for v in values.items()))):
        raise InputError(f'the formula has no "{along}". {suggestion(along, formula.symbols)}')
    bound = _bind(formula, {n: text for n, text in values.items() if n != along}, None, along)
    _require(bound, *(sympy.Symbol(name) for name in formula.symbols if name != along))
    steady = {name: number_of(value) for name, value in bound.items() if value.is_number}
    moving = {name: value for name, value in bound.items() if not value.is_number}
    cases = [(case, case.expression, assumptions(case)) for case in formula.cases]

    def at(place: float) -> float | None:
        point: dict[str, Any] = steady | {along: Fraction(str(place))}
        try:
            point |= {
                n: number_of(put(e, {along: sympy.Rational(point[along])}))
                for n, e in moving.items()
            }
        except UndefinedError:
            return None
        if not _in_range(formula, point):
            return None
        size = {name: int(point[name]) for name in formula.parameters}
        for case, expression, conditions in cases:
            if case.covers(size) and expression is not None:
                met = all(condition.holds_at(point) for condition in conditions)
                return float_at(expression, point) if met else None
        return None

    return [at(place) if isfinite(place) else None for place in points]


def _in_range(formula: Formula, point: Mapping[str, Any]) -> bool:
    integers = formula.integers
    if any(point[name] % 1 if name in integers else point[name] <= 0 for name in point):
        return False
    if not formula.index:
        return True
    first, last = (read_stored(end, integers) for end in (formula.index.first, formula.index.last))
    return bool(value_at(first, point) <= int(point[formula.index.name]) <= value_at(last, point))


def _bind(
    formula: Formula, values: Mapping[str, str], family: Family | None, free: str | None = None
) -> dict[str, Expr]:
    """A number for each name that has a value or a sample, or an expression in the `free` name."""
    integers = formula.integers
    given = {name: _value(formula, name, str(text)) for name, text in values.items()}
    own = {name: to_sympy(node, {}) for name, node in (family.symbols if family else {}).items()}
    own |= {name: read_stored(text) for name, text in (formula.samples | formula.pinned).items()}
    known = list(dict.fromkeys([*formula.symbols, *own]))
    for name in given:
        if name in formula.substitutions and name not in formula.symbols:
            raise InputError(
                f'"{name}" is replaced by {formula.substitutions[name]} in this formula. '
                "Set the names that are left."
            )
        if name not in known and name not in names_in(*given.values()):
            remedy = suggestion(name, known) if known else "It has no names to set."
            raise InputError(f"the formula has no {quoted(name)}. {remedy}")
    bound = {name: value for name, value in own.items() if name not in (*given, free, *integers)}
    try:
        order = list(TopologicalSorter({n: names_in(v) for n, v in given.items()}).static_order())
    except CycleError as error:
        raise InputError(
            f'"{error.args[1][0]}" is given through itself. Give it a number.'
        ) from None
    for name in (name for name in order if name in given):
        _require({**bound, free or "": given[name]}, given[name])
        try:
            bound[name] = _checked(formula, name, put(given[name], bound))
        except UndefinedError as error:
            raise InputError(f"{name} = {values[name]} has no value: {error}.") from None
    return bound


def _value(formula: Formula, name: str, text: str) -> Expr:
    try:
        return read_value(formula, text)
    except InputError as error:
        raise type(error)(f"the value of {quoted(name)}: {error.message}") from None


def _checked(formula: Formula, name: str, value: Expr) -> Expr:
    sizes = (max(abs(number.p), number.q).bit_length() for number in value.atoms(sympy.Rational))
    if max(sizes, default=0) > bounds.DIGITS * BITS_PER_DIGIT:
        raise LimitError(f"the value of {name} has more than {bounds.DIGITS:,} digits.")
    if not value.is_number:
        return value
    value = tidy_number(value)
    if name in formula.pinned and tidy_number(value - read_stored(formula.pinned[name])) != 0:
        raise InputError(
            f"this result holds {name} at {formula.pinned[name]}. For another value, derive it "
            f"again with --set {name}={write(value)}."
        )
    if name not in formula.integers and value_at(value, {}) <= 0:
        raise InputError(f"{name} = {write(value)} is not positive, as every symbol must be.")
    return value


def _require(numbers: Mapping[str, Expr], *expressions: Expr) -> None:
    if missing := sorted(names_in(*expressions) - numbers.keys()):
        raise InputError(
            f"there is no value for {', '.join(missing)}. Give one, as in {missing[0]}=4."
        )


def _size(formula: Formula, numbers: Mapping[str, Expr]) -> dict[str, int]:
    integers = formula.integers
    _require(numbers, *map(sympy.Symbol, integers))
    for name in integers:
        if not numbers[name].is_Integer:
            raise InputError(f"{name} must be an integer, and {write(numbers[name])} is not.")
    for name, least in formula.parameters.items():
        if numbers[name] < least:
            raise InputError(f"{name} must be at least {least}, and {write(numbers[name])} is not.")
    if index := formula.index:
        first, last = (
            put(read_stored(end, integers), numbers) for end in (index.first, index.last)
        )
        if not first <= numbers[index.name] <= last:
            raise InputError(
                f"{index.name} runs from {write(first)} to {write(last)} at this size, and "
                f"{write(numbers[index.name])} is outside."
            )
    return {name: int(numbers[name]) for name in formula.parameters}


def _expression(case: Case, size: Mapping[str, int]) -> Expr | None:
    solved = (read_stored(term.value, case.integers) for term in case.terms if term.size == size)
    return next(solved, None) if case.expression is None else case.expression


def _is_loose(formula: Formula, numbers: Mapping[str, Expr], family: Family | None) -> bool | str:
    """Whether the truss is a mechanism at these values, or why that is not known."""
    if family is None:
        return "that needs the family"
    try:
        settings = {
            name: put(resolved(formula, name), numbers)
            for name in (*family.parameters, *family.symbols)
        }
        _require({}, *settings.values())
        if prod(max(abs(settings[name]), 1) for name in family.parameters) > _SOLVED:
            return "this size is too large to solve at once"
        return solve(family, {name: write(value) for name, value in settings.items()}).mechanism
    except (InputError, UndefinedError) as error:
        return str(error).removesuffix(".")
