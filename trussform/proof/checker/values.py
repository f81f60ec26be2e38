"""Exact values: fractions of polynomials in the counters, t and the symbols, with square roots.

A value whose form is empty is zero. The converse is never relied on: roots that depend on each
other can make the checker miss an identity, but cannot make it accept a false one.
"""

from collections.abc import Sequence
from functools import reduce
from math import comb
from typing import TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from trussform.proof.checker.cones import ONE, ZERO, Affine, T
from trussform.proof.checker.rejection import Meter, Rejected

Polynomial: TypeAlias = fmpq_mpoly
Roots: TypeAlias = frozenset[str]  # a product of square roots, each named by its radicand

PLAIN: Roots = frozenset()
TOO_LARGE = "an expression is too large to check"
MOST_DEGREE = 100
_MOST_STEP_DEGREE = 16
_MOST_TERMS = 50_000
_MOST_FACTORED = 5_000  # terms
_MOST_ROOTS = 256  # distinct products of roots in one value
_MOST_PAIRS = 2_000_000  # of terms, in one product
_MOST_MONOMIALS = 50_000_000  # that a factor of a polynomial could have


class Ring:
    """The variables: the counters, then t, then the symbols, which are positive."""

    def __init__(self, counters: int, symbols: Sequence[str], meter: Meter) -> None:
        self.step, self.meter = counters, meter  # `step` is the place of t
        self.context = fmpq_mpoly_ctx.get(("x", counters + 1 + len(symbols)), "lex")
        self.variables = self.context.gens()
        self.one = self.context.constant(1)
        self.radicands: dict[str, Polynomial] = {}
        self.symbols = dict(
            zip(symbols, map(self.value, self.variables[counters + 1 :]), strict=True)
        )

    def value(self, top: Polynomial) -> "Value":
        return Value(self, {PLAIN: top} if top else {}, self.one)

    def number(self, number: int | fmpq) -> "Value":
        return self.value(self.context.constant(number))

    def polynomial(self, form: Affine) -> Polynomial:
        terms = (rate * self.variables[at] for at, rate in enumerate(form.rates))
        return sum(terms, self.variables[self.step] * form.slope + form.constant)

    def whole(self, form: Affine) -> "Value":
        return self.value(self.polynomial(form))

    def radical(self, radicand: Polynomial) -> "Value":
        self.radicands[name := str(radicand)] = radicand
        return Value(self, {frozenset([name]): self.one}, self.one)

    def product(self, left: Polynomial, right: Polynomial) -> Polynomial:
        pairs = len(left) * len(right)
        if pairs > _MOST_PAIRS:
            raise Rejected(TOO_LARGE)
        self.meter.spend(1 + pairs // 100)
        found = left * right
        if (degree := found.total_degree()) > 12 or len(found) > _MOST_TERMS:
            used = sum(power > 0 for power in found.degrees())
            dense = comb(int(degree) + used, used)
            if degree > MOST_DEGREE or len(found) > _MOST_TERMS or dense > _MOST_MONOMIALS:
                raise Rejected(TOO_LARGE)
        return found

    def factors(self, polynomial: Polynomial) -> tuple[fmpq, list[tuple[Polynomial, int]]]:
        if len(polynomial) > _MOST_FACTORED:
            raise Rejected(TOO_LARGE)
        self.meter.spend(len(polynomial))
        content, factors = polynomial.factor()
        return content, factors

    def fraction(self, tops: dict[Roots, Polynomial], bottom: Polynomial) -> "Value":
        """In lowest terms, with a monic bottom."""
        tops = {roots: top for roots, top in tops.items() if top}
        if len(tops) > _MOST_ROOTS:
            raise Rejected(TOO_LARGE)
        if not bottom.is_one():
            common = reduce(fmpq_mpoly.gcd, tops.values(), bottom)
            common *= bottom.leading_coefficient() / common.leading_coefficient()
            if not common.is_one():
                tops, bottom = {roots: top / common for roots, top in tops.items()}, bottom / common
        return Value(self, tops, bottom)


class Value:
    """The sum of each top times its roots, over a bottom that has no roots."""

    __slots__ = ("bottom", "ring", "tops")

    def __init__(self, ring: Ring, tops: dict[Roots, Polynomial], bottom: Polynomial) -> None:
        self.ring, self.tops, self.bottom = ring, tops, bottom

    def __bool__(self) -> bool:
        return bool(self.tops)

    def __neg__(self) -> "Value":
        return Value(self.ring, {roots: -top for roots, top in self.tops.items()}, self.bottom)

    def __add__(self, other: "Value") -> "Value":
        if not self.tops or not other.tops:
            return self or other
        ring, bottom = self.ring, self.bottom
        tops, more = dict(self.tops), other.tops
        if bottom != other.bottom:
            common = bottom.gcd(other.bottom)
            mine, theirs = other.bottom / common, bottom / common
            tops = {roots: ring.product(top, mine) for roots, top in tops.items()}
            more = {roots: ring.product(top, theirs) for roots, top in more.items()}
            bottom = ring.product(bottom, mine)
        for roots, top in more.items():
            tops[roots] = tops[roots] + top if roots in tops else top
        return ring.fraction(tops, bottom)

    def __sub__(self, other: "Value") -> "Value":
        return self + -other

    def __mul__(self, other: "Value") -> "Value":
        ring = self.ring
        tops: dict[Roots, Polynomial] = {}
        for one, left in self.tops.items():
            for two, right in other.tops.items():
                top, roots = ring.product(left, right), one ^ two
                for name in one & two:
                    top = ring.product(top, ring.radicands[name])
                tops[roots] = tops[roots] + top if roots in tops else top
        bottom = self.bottom if other.bottom.is_one() else ring.product(self.bottom, other.bottom)
        return ring.fraction(tops, bottom)

    @property
    def roots(self) -> Roots:
        return PLAIN.union(*self.tops)

    @property
    def top(self) -> Polynomial:
        """The numerator of a value without roots."""
        if self.roots:
            raise Rejected("a root stands under another root, or in an index")
        return self.tops.get(PLAIN, self.ring.one * 0)

    def reciprocal(self) -> tuple["Value", Polynomial]:
        """One over the value, and the polynomial that must not be zero for that to hold."""
        norm, cofactor = self, self.ring.number(1)
        while norm.roots:
            name = min(norm.roots)
            tops = {roots: -top if name in roots else top for roots, top in norm.tops.items()}
            conjugate = Value(self.ring, tops, norm.bottom)
            norm, cofactor = norm * conjugate, cofactor * conjugate
        if not norm:
            raise Rejected("an expression divides by zero")
        return cofactor * self.ring.fraction({PLAIN: norm.bottom}, norm.top), norm.top

    @property
    def degree(self) -> int:
        """The degree in t. Raises Rejected unless the value is a polynomial in t."""
        ring = self.ring
        others = (self.bottom, *(ring.radicands[name] for name in self.roots))
        if any(each.degrees()[ring.step] > 0 for each in others):
            raise Rejected("a force or a length is not a polynomial along its row of bars")
        degree = max((int(top.degrees()[ring.step]) for top in self.tops.values()), default=0)
        if degree > _MOST_STEP_DEGREE:
            raise Rejected(TOO_LARGE)
        return degree

    def at(self, step: Affine) -> "Value":
        """A polynomial in t, with `step` in place of t."""
        ring = self.ring
        if not (degree := self.degree):
            return self
        pairs = sum(map(len, self.tops.values())) * comb(degree + len(step.rates) + 1, degree)
        if pairs > _MOST_PAIRS:
            raise Rejected(TOO_LARGE)
        ring.meter.spend(1 + pairs // 100)
        images = list(ring.variables)
        images[ring.step] = ring.polynomial(step)
        return ring.fraction({r: top.compose(*images) for r, top in self.tops.items()}, self.bottom)

    def total(self, count: Affine) -> "Value":
        """The sum of a polynomial over t = 0..count - 1, by Newton's differences. count >= 0."""
        if count == ONE:
            return self.at(ZERO)
        ring = self.ring
        total, binomial, difference = ring.number(0), ring.number(1), self
        for order in range(self.degree + 1):
            binomial *= ring.whole(count - order) * ring.number(fmpq(1, order + 1))
            total += difference.at(ZERO) * binomial
            difference = difference.at(T + 1) - difference
        return total


Vector: TypeAlias = tuple[Value, ...]


def dot(left: Vector, right: Vector) -> Value:
    return reduce(Value.__add__, (a * b for a, b in zip(left, right, strict=True)))
