"""Closed forms: the kinds of function that a coefficient can turn out to be."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

import sympy
from flint import fmpq, fmpq_mpoly
from sympy import Expr

from trussform.algebra.symbolic import integer
from trussform.induction.polynomials import factored, value_at
from trussform.induction.recurrence import solution, term_at


@dataclass(frozen=True)
class Quotient:
    """A polynomial, or a quotient of two in lowest terms."""

    names: tuple[str, ...]
    top: fmpq_mpoly
    bottom: fmpq_mpoly

    def at(self, size: Mapping[str, int]) -> fmpq | None:
        divisor = value_at(self.bottom, size)
        return value_at(self.top, size) / divisor if divisor else None

    def expression(self) -> Expr:
        return factored(self.top, self.bottom, self.names)

    def times(self, factor: fmpq | fmpq_mpoly) -> "Quotient":
        return quotient(self.names, self.top * factor, self.bottom)


def quotient(names: tuple[str, ...], top: fmpq_mpoly, bottom: fmpq_mpoly) -> Quotient:
    common = top.gcd(bottom) * bottom.leading_coefficient()
    return Quotient(names, top / common, bottom / common)


@dataclass(frozen=True)
class Exponential:
    """The solution of a recurrence that starts at `first` and moves by `step`."""

    name: str
    first: int
    step: int
    weights: tuple[fmpq, ...]
    start: tuple[fmpq, ...]

    def at(self, size: Mapping[str, int]) -> fmpq | None:
        place, rest = divmod(size[self.name] - self.first, self.step)
        return None if rest else term_at(self.weights, self.start, place)

    def expression(self) -> Expr:
        origin = self.first % self.step
        back = (origin - self.first) // self.step
        start = [term_at(self.weights, self.start, back + j) for j in range(len(self.weights))]
        return solution(self.weights, start, (integer(self.name) - origin) / self.step)

    def times(self, factor: fmpq) -> "Exponential":
        start = tuple(term * factor for term in self.start)
        return Exponential(self.name, self.first, self.step, self.weights, start)


@dataclass(frozen=True)
class Alternating:
    """steady + swing*(-1)^name"""

    name: str
    steady: "Quotient | Alternating"
    swing: "Quotient | Alternating"

    def at(self, size: Mapping[str, int]) -> fmpq | None:
        steady, swing = self.steady.at(size), self.swing.at(size)
        if steady is None or swing is None:
            return None
        return steady - swing if size[self.name] % 2 else steady + swing

    def expression(self) -> Expr:
        sign = sympy.S.NegativeOne ** integer(self.name)
        return self.steady.expression().doit() + sign * self.swing.expression()

    def times(self, factor: fmpq | fmpq_mpoly) -> "Alternating":
        return Alternating(self.name, self.steady.times(factor), self.swing.times(factor))


Closed: TypeAlias = Quotient | Exponential | Alternating
Table: TypeAlias = dict[str, fmpq]  # the coefficients of one term; those that are zero are left out
Rule: TypeAlias = dict[str, Closed]  # a closed form for each coefficient


def predict(rule: Rule, size: Mapping[str, int]) -> Table | None:
    """The coefficients at a size, or None if one has a pole there."""
    table = {}
    for key, closed in rule.items():
        value = closed.at(size)
        if value is None:
            return None
        if value:
            table[key] = value
    return table


def quotients(closed: Closed) -> list[Quotient]:
    """The quotients that a closed form is made of."""
    if isinstance(closed, Alternating):
        return quotients(closed.steady) + quotients(closed.swing)
    return [closed] if isinstance(closed, Quotient) else []


def _sum(one: Quotient | Alternating, other: Quotient | Alternating) -> Quotient | Alternating:
    if isinstance(one, Alternating):
        if isinstance(other, Alternating) and other.name == one.name:
            return Alternating(
                one.name, _sum(one.steady, other.steady), _sum(one.swing, other.swing)
            )
        return Alternating(one.name, _sum(one.steady, other), one.swing)
    if isinstance(other, Alternating):
        return _sum(other, one)
    top = one.top * other.bottom + other.top * one.bottom
    return quotient(one.names, top, one.bottom * other.bottom)


def interleave(name: str, even: Rule, odd: Rule) -> Rule | None:
    """One rule for the even and the odd values of a parameter, where that reads well."""
    forms = [*even.values(), *odd.values()]
    parts = [part for closed in forms for part in quotients(closed)]
    plain = all(not isinstance(closed, Exponential) for closed in forms)
    if not parts or not plain or any(not part.bottom.is_one() for part in parts):
        return None
    zero, half, both = parts[0].times(fmpq(0)), fmpq(1, 2), {}
    for key in {**even, **odd}:
        one, other = even.get(key, zero), odd.get(key, zero)
        assert not isinstance(one, Exponential)
        assert not isinstance(other, Exponential)
        steady = _sum(one.times(half), other.times(half))
        swing = _sum(one.times(half), other.times(-half))
        swings = any(part.top for part in quotients(swing))
        both[key] = Alternating(name, steady, swing) if swings else steady
    return dict(both)
