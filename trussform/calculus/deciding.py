"""At which sizes a condition holds, fails, or still depends on the dimensions."""

import random
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import sympy
from flint import fmpq_poly
from sympy import Expr
from sympy.core.relational import Relational

from trussform.algebra.symbolic import write
from trussform.calculus.placing import names_in, put
from trussform.calculus.precise import UndefinedError, value_at
from trussform.calculus.radicals import Radicals
from trussform.calculus.ring import (
    NEGATIVE,
    NOT_NEGATIVE,
    NOT_POSITIVE,
    POSITIVE,
    ZERO,
    OutOfReachError,
    Polynomial,
    Signs,
    times,
)
from trussform.calculus.tidy import collected, looks_negative
from trussform.calculus.unrolling import unroll
from trussform.induction import regions
from trussform.induction.regions import Box

NOT_ZERO = POSITIVE | NEGATIVE
_SCANNED = 64  # sizes searched for zeros of what is not a polynomial in one parameter

_TRUTHS = {True: sympy.true, False: sympy.false}
_RELATIONS = {
    "!=": NOT_ZERO,
    "==": ZERO,
    ">": POSITIVE,
    ">=": NOT_NEGATIVE,
    "<": NEGATIVE,
    "<=": NOT_POSITIVE,
}


@dataclass(frozen=True)
class Condition:
    """An expression must have one of some signs.

    `Ne(x, 0)` is `singular`: the truss is a mechanism where it fails. Any other condition only
    bounds where a formula applies, and there "x is not zero" is written `Abs(x) > 0`.
    """

    expression: Expr
    signs: Signs
    singular: bool = False

    @property
    def relation(self) -> Expr | None:
        """The alternatives that this stands for, if it is not about the sign of one expression."""
        pieces = list(self.expression.args) if isinstance(self.expression, sympy.Piecewise) else []
        return pieces[0].cond if [piece.expr for piece in pieces] == [1, 0] else None

    def put(self, values: Mapping[str, Expr | int]) -> "Condition":
        try:
            return replace(self, expression=put(self.expression, values))
        except UndefinedError:
            return replace(self, expression=sympy.nan)

    def holds_at(self, point: Mapping[str, Any], digits: int = 80) -> bool:
        try:
            value = value_at(self.expression, point, digits)
        except UndefinedError:
            return False
        return (value > 0) - (value < 0) in self.signs

    def follows_from(self, others: Iterable["Condition"]) -> bool:
        return any(o.expression == self.expression and o.signs <= self.signs for o in others)

    def text(self) -> str:
        if self.relation is not None:
            return write(self.relation)
        if self.signs == NOT_ZERO:
            inner = write(self.expression)
            return f"Ne({inner}, 0)" if self.singular else f"Abs({inner}) > 0"
        if self.signs == ZERO:
            return f"Eq({write(self.expression)}, 0)"
        sign = next(sign for sign, signs in _RELATIONS.items() if signs == self.signs)
        return f"{write(self.expression)} {sign} 0"


def conditions_of(relation: Expr) -> list[Condition]:
    """A SymPy condition as a list of conditions on signs, all of which must hold."""
    if relation == sympy.true:
        return []
    if isinstance(relation, sympy.And):
        return [each for part in relation.args for each in conditions_of(part)]
    if not relation.is_Relational:
        singular = relation.has(sympy.Ne) or relation == sympy.false
        return [Condition(_indicator(relation), NOT_ZERO, singular)]
    if relation.rel_op == ">" and relation.rhs == 0 and relation.lhs.has(sympy.Abs):
        factors = sympy.Mul.make_args(relation.lhs)
        if all(isinstance(f, sympy.Abs) or f.is_positive for f in factors):
            inner = (f.args[0] for f in factors if isinstance(f, sympy.Abs))
            return [Condition(sympy.Mul(*inner), NOT_ZERO)]
    signs = _RELATIONS[relation.rel_op]
    return [Condition(relation.lhs - relation.rhs, signs, signs == NOT_ZERO)]


def generic_point(names: Iterable[str], seed: int, spread: float = 0.5) -> dict[str, Any]:
    """Positive rationals with no relation among them, within `spread` decades of 1."""
    draws = {name: random.Random(f"{name} {seed}").uniform(-spread, spread) for name in names}
    return {name: Fraction(round(10 ** (21 + draw)), 10**21 + 117) for name, draw in draws.items()}


def decide(condition: Condition, box: Box) -> list[tuple[Box, bool | Condition]]:
    """The box in parts, each with the truth of the condition or the part of it that is still open.

    True and False hold for all dimensions. A condition fails where its expression has no value.
    """
    if isinstance(condition.relation, sympy.And | sympy.Or):
        return _decide_logic(condition, box)
    if condition.relation is not None and condition.relation.is_Relational:
        (plain,) = conditions_of(condition.relation)
        return decide(replace(plain, singular=plain.singular and condition.singular), box)
    try:
        classes = unroll(condition.expression, box)
        return [
            found
            for part, expression in classes
            for found in _decide(replace(condition, expression=expression), part)
        ]
    except OutOfReachError:
        return [(box, condition)]


def _decide_logic(condition: Condition, box: Box) -> list[tuple[Box, bool | Condition]]:
    """Decide each comparison within the condition in turn."""
    rows: list[tuple[Box, Expr]] = [(box, condition.relation)]
    for comparison in sorted(rows[0][1].atoms(Relational), key=str):
        (plain,) = conditions_of(comparison)
        rows = [
            (
                part,
                rest
                if isinstance(truth, Condition)
                else rest.xreplace({comparison: _TRUTHS[truth]}),
            )
            for whole, rest in rows
            for part, truth in (decide(plain, whole) if rest.has(comparison) else [(whole, plain)])
        ]
    found: list[tuple[Box, bool | Condition]] = []
    for part, rest in rows:
        if rest in (sympy.true, sympy.false):
            found.append((part, bool(rest)))
        elif rest.is_Relational:
            found += decide(conditions_of(rest)[0], part)
        else:
            found.append((part, replace(condition, expression=_indicator(rest))))
    return found


def _indicator(relation: Expr) -> Expr:
    return sympy.Piecewise((1, relation), (0, True))


def _decide(condition: Condition, box: Box) -> list[tuple[Box, bool | Condition]]:
    field = Radicals([condition.expression], regions.corner(box))
    try:
        value = field.convert(condition.expression)
    except UndefinedError:
        return [(box, False)]
    if value.is_zero():
        return [(box, 0 in condition.signs)]
    (above, top), (below, bottom) = value.top.factor(), value.bottom.factor()
    settled, open_signs = (POSITIVE if above / below > 0 else NEGATIVE), POSITIVE
    rest = []
    for factor, count in [*top, *((factor, -count) for factor, count in bottom)]:
        if looks_negative(field, factor):
            factor, settled = -factor, times(settled, NEGATIVE if count % 2 else POSITIVE)
        signs = field.signs(factor)
        if len(signs) > 1:
            parts, known = _cut(field, factor, box)
            if len(parts) > 1:
                return [found for part in parts for found in decide(condition, part)]
            signs = known or signs
        signs = frozenset(s ** abs(int(count)) for s in signs if s or count > 0)
        if len(signs) == 1:
            settled = times(settled, signs)
        elif condition.signs not in (NOT_ZERO, ZERO) or 0 in signs:
            open_signs = times(open_signs, signs)
            exponent = 1 if condition.signs in (NOT_ZERO, ZERO) else int(count)
            written = collected(field, factor)
            if condition.signs == NOT_ZERO and (written.is_Pow or isinstance(written, sympy.Abs)):
                written = written.args[0]
            rest.append(written**exponent)
    possible = times(settled, open_signs)
    if possible <= condition.signs or not possible & condition.signs:
        return [(box, possible <= condition.signs)]
    sign = 1 if condition.signs in (NOT_ZERO, ZERO) else min(settled)
    return [(box, replace(condition, expression=sympy.Mul(sign, *dict.fromkeys(rest))))]


def _cut(field: Radicals, factor: Polynomial, box: Box) -> tuple[list[Box], Signs | None]:
    """The box cut at the zeros of a factor in one parameter, and its sign if it keeps one."""
    used = field.used(factor)
    expression = field.written(factor)
    varying = names_in(expression) & box.keys()
    if len(varying) != 1:
        return [box], None
    (name,) = varying
    values = box[name]
    (at, first), *others = used.items()
    polynomial = not others and first.expression.is_Symbol
    if polynomial:
        terms = {int(powers[at]): c for powers, c in factor.terms()}
        line = fmpq_poly([terms.get(power, 0) for power in range(max(terms) + 1)])
        ends = _floors(line)
    elif all(each.expression.is_Symbol for each in used.values()):
        return [box], None  # an irreducible polynomial vanishes for all dimensions at no size
    else:
        ends = _zeros(expression, name, values.first, values.step)
    spans = [values]
    for end in sorted(ends):
        spans[-1:] = filter(
            None, (regions.clip(spans[-1], most=end), regions.clip(spans[-1], least=end + 1))
        )
    if len(spans) > 1 or not polynomial:
        return [box | {name: span} for span in spans], None
    return [box], POSITIVE if line(values.first) > 0 else NEGATIVE


def _floors(line: fmpq_poly) -> set[int]:
    """Integers after which an irreducible polynomial changes its sign on the integers."""
    if line.degree() == 1:
        root = -line[0] / line[1]
        return {int(root.floor()), int(root.ceil()) - 1}
    bound = 2 + int(max(abs(c / line.leading_coefficient()) for c in line.coeffs()).ceil())
    x = sympy.Symbol("x")
    exact = sympy.Poly([sympy.Rational(int(c.p), int(c.q)) for c in line.coeffs()[::-1]], x)
    found = set()
    for (low, high), _ in exact.intervals(
        eps=sympy.Rational(1, 2), inf=-bound, sup=bound, fast=True
    ):
        around = range(int(low) - 2, int(high) + 2)
        found |= {k for k in around if (line(k) > 0) != (line(k + 1) > 0)}
    return found


def _zeros(expression: Expr, name: str, first: int, step: int) -> set[int]:
    """Cuts around where it vanishes for generic dimensions, if those soon come to an end."""
    point = generic_point(names_in(expression), 0)
    found = set()
    for size in range(first, first + _SCANNED * step, step):
        if not Condition(expression, NOT_ZERO).holds_at(point | {name: size}):
            found |= {size - 1, size}
    return found if max(found, default=0) < first + _SCANNED // 2 * step else set()
