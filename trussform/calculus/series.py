"""Truncated series with exact coefficients, in powers of n or in powers r^n.

Both kinds multiply alike, so one class serves. A series always knows the order of what it leaves
out, so cancellation can exhaust its terms but cannot produce a wrong one.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TypeAlias

from sympy import Expr, S

from trussform.algebra.symbolic import rational
from trussform.calculus.radicals import Quotient
from trussform.calculus.ring import OutOfReachError

_WORK = 150_000  # operations on coefficients, for one expansion
_RESOLUTION = 10**60  # logarithms of rates are held to 100 digits, and compared to 60


class ShallowError(Exception):
    """Every known term has cancelled. The caller starts again with more terms."""


@dataclass(frozen=True, order=True)
class Order:
    """n^p, whose `size` is p and `rate` 1; or r^n, whose `size` is log r and `rate` r."""

    key: int
    size: Fraction = field(compare=False)
    rate: Expr = field(compare=False)

    @staticmethod
    def of(size: Fraction, rate: Expr) -> "Order":
        return Order(round(size * _RESOLUTION), size, rate)

    def __mul__(self, other: "Order") -> "Order":
        return Order.of(self.size + other.size, self.rate * other.rate)

    def __pow__(self, exponent: Fraction | int) -> "Order":
        return Order.of(self.size * exponent, self.rate ** rational(exponent))


UNIT = Order.of(Fraction(0), S.One)

Term: TypeAlias = tuple[Order, Quotient]


@dataclass(frozen=True)
class Series:
    """Nonzero terms, the greatest first. What is left out is at most of the order `error`."""

    terms: tuple[Term, ...]
    error: Order | None = None

    @property
    def lead(self) -> Term:
        if not self.terms:
            raise ShallowError
        return self.terms[0]

    @property
    def bound(self) -> Order | None:
        """An order that the series does not exceed; None if it is exactly zero."""
        return self.terms[0][0] if self.terms else self.error


class Arithmetic:
    """Operations that keep at most `depth` terms."""

    def __init__(self, one: Quotient, depth: int) -> None:
        self.one, self.depth = one, depth
        self.work = 0

    def constant(self, value: Quotient) -> Series:
        return self.gather([(UNIT, value)])

    def gather(self, terms: Iterable[Term], *errors: Order | None) -> Series:
        error = max(filter(None, errors), default=None)
        sums: dict[Order, Quotient] = {}
        for order, value in terms:
            self.work += 1 + len(value.top) // 8
            if self.work > _WORK:
                raise OutOfReachError("its series needs too many terms")
            if error is None or order > error:
                sums[order] = sums[order] + value if order in sums else value
        kept = [(order, sums[order]) for order in sorted(sums, reverse=True)]
        kept = [term for term in kept if not term[1].is_zero()]
        if len(kept) > self.depth:
            return Series(tuple(kept[: self.depth]), kept[self.depth][0])
        return Series(tuple(kept), error)

    def add(self, *parts: Series) -> Series:
        return self.gather((t for part in parts for t in part.terms), *(p.error for p in parts))

    def multiply(self, one: Series, other: Series) -> Series:
        pairs = ((one.error, other.bound), (other.error, one.bound))
        error = max((a * b for a, b in pairs if a and b), default=None)
        products = (
            (first * second, x * y)
            for first, x in one.terms
            for second, y in other.terms
            if error is None or first * second > error
        )
        return self.gather(products, error)

    def scale(self, series: Series, order: Order, value: Quotient) -> Series:
        return self.multiply(series, Series(((order, value),)))

    def divide(self, top: Series, bottom: Series) -> Series:
        """Long division."""
        order, value = bottom.lead
        order, value = order**-1, value**-1
        terms: list[Term] = []
        while top.terms and len(terms) < self.depth:
            terms.append((top.lead[0] * order, top.lead[1] * value))
            top = self.add(top, self.scale(bottom, terms[-1][0], -terms[-1][1]))
        return Series(tuple(terms), top.bound and top.bound * order)

    def raised(self, series: Series, exponent: int) -> Series:
        if exponent < 2:
            return series if exponent else self.constant(self.one)
        if len(series.terms) == 1 and series.error is None:
            return Series(((series.lead[0] ** exponent, series.lead[1] ** exponent),))
        half = self.raised(series, exponent // 2)
        square = self.multiply(half, half)
        return self.multiply(square, series) if exponent % 2 else square

    def root(self, series: Series, degree: int) -> Series:
        """The binomial series. The leading coefficient must be positive."""
        order, value = series.lead
        small = self.scale(Series(series.terms[1:], series.error), order**-1, value**-1)
        weights = [Fraction(1)]
        for k in range(self.depth):
            weights.append(weights[-1] * (Fraction(1, degree) - k) / (k + 1))
        near_one = self.taylor(small, lambda k: value.field.number(weights[k]))
        return self.scale(near_one, order ** Fraction(1, degree), value.field.root(value, degree))

    def taylor(self, small: Series, weight: Callable[[int], Quotient]) -> Series:
        """The sum of weight(k)*small^k, for a series that tends to zero."""
        total = self.constant(weight(0))
        if small.bound is None:
            return total
        if small.bound >= UNIT:
            raise ShallowError
        total = Series(total.terms, small.bound**self.depth)
        power = self.constant(self.one)
        for k in range(1, self.depth):
            power = self.multiply(power, small)
            power = self.gather(power.terms, power.error, total.error)
            total = self.add(total, self.scale(power, UNIT, weight(k)))
        return total


def split(series: Series) -> tuple[Sequence[Term], Series]:
    """The terms that do not vanish, and the rest."""
    if series.error and series.error >= UNIT:
        raise ShallowError
    lasting = [term for term in series.terms if term[0] >= UNIT]
    return lasting, Series(series.terms[len(lasting) :], series.error)
