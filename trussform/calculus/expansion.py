"""The series of an expression for large n: first in the powers r^n, then in powers of n."""

from collections.abc import Callable
from fractions import Fraction
from math import factorial
from typing import TypeVar

import sympy
from sympy import Expr

from trussform.algebra.symbolic import write
from trussform.calculus.precise import UndefinedError, context, value_at
from trussform.calculus.radicals import Quotient, Radicals
from trussform.calculus.ring import POSITIVE, Generator, OutOfReachError, Polynomial, Signs
from trussform.calculus.series import UNIT, Arithmetic, Order, Series, ShallowError, split

_DEPTHS = (2, 5, 10, 20, 40, 80, 160, 320)
_ANALYTIC = (sympy.sin, sympy.cos, sympy.tan, sympy.cot, sympy.exp, sympy.log, sympy.atan)

T = TypeVar("T")
Require = Callable[[Quotient, Signs], None]


def rate_of(node: Expr, n: Expr) -> tuple[Expr, Expr] | None:
    """(r, c) if the node is c*r^n for a positive number r."""
    base, exponent = node.as_base_exp()
    if not (base.is_number and base.is_positive and exponent.has(n)):
        return None
    slope = sympy.expand(exponent).coeff(n)
    rest = sympy.expand(exponent - slope * n)
    return (base**slope, base**rest) if slope.is_number and not rest.has(n) else None


def has_rate(expression: Expr, n: Expr) -> bool:
    return any(rate_of(node, n) for node in expression.atoms(sympy.Pow, sympy.exp))


def expand(
    value: Quotient, n: Expr, require: Require, read: Callable[[Series], T], *, rates: bool
) -> T:
    """What `read` finds in the series of a nonzero value, taken as deep as `read` needs.

    With `rates`, the series is in the powers r^n, and its coefficients may hold n. `require` is
    told each coefficient that is divided by or put under a root, with the signs that it may have.
    """
    for depth in _DEPTHS:
        try:
            return read(_Expansion(value.field, n, require, rates, depth).of(value))
        except ShallowError:
            continue
    raise OutOfReachError(f"it needs more than {_DEPTHS[-1]} terms of its series")


class _Expansion(Arithmetic):
    def __init__(self, field: Radicals, n: Expr, require: Require, rates: bool, depth: int) -> None:
        super().__init__(field.number(1), depth)
        self.field, self.n, self.require, self.rates = field, n, require, rates
        self.known: dict[int, Series] = {}

    def of(self, value: Quotient) -> Series:
        if value.is_zero():
            return Series(())
        return self.over(self.polynomial(value.top), self.polynomial(value.bottom))

    def over(self, top: Series, bottom: Series) -> Series:
        if bottom.bound is None:
            raise UndefinedError("it divides by zero")
        self.require(bottom.lead[1], frozenset({-1, 1}))
        return self.divide(top, bottom)

    def varies(self, expression: Expr) -> bool:
        return has_rate(expression, self.n) if self.rates else bool(expression.has(self.n))

    def polynomial(self, polynomial: Polynomial) -> Series:
        used = self.field.used(polynomial)
        varying = [at for at, each in used.items() if self.varies(each.expression)]
        for at in varying:
            if at not in self.known:
                self.known[at] = self.generator(used[at])
        parts = []
        for powers, weight in self.field.grouped(polynomial, varying).items():
            part = self.constant(self.field.whole(weight))
            for at in varying:
                if powers[at]:
                    part = self.multiply(part, self.raised(self.known[at], powers[at]))
            parts.append(part)
        return self.add(*parts)

    def generator(self, generator: Generator) -> Series:
        node = generator.expression
        if generator.degree:
            inner = self.polynomial(generator.radicand)
            self.require(inner.lead[1], POSITIVE)
            return self.root(inner, generator.degree)
        if node == self.n:
            return Series(((Order.of(Fraction(1), sympy.S.One), self.one),))
        if self.rates and (found := rate_of(node, self.n)):
            size = Fraction(int(context(110).log(value_at(found[0], {}, 110)) * 10**100), 10**100)
            return Series(((Order.of(size, found[0]), self.field.convert(found[1])),))
        if isinstance(node, _ANALYTIC):
            return self.function(node.func, self.of(self.field.convert(node.args[0])), node)
        if node.is_Pow:
            base, exponent = (self.of(self.field.convert(arg)) for arg in node.args)
            logarithm = self.function(sympy.log, base, node)
            return self.function(sympy.exp, self.multiply(exponent, logarithm), node)
        raise self.unknown(node)

    def unknown(self, node: Expr) -> OutOfReachError:
        return OutOfReachError(
            f"its part {write(node)} has no series in powers of {self.n} and in powers r^{self.n}"
        )

    def function(self, function: Callable[[Expr], Expr], argument: Series, node: Expr) -> Series:
        """The Taylor series about the argument's limit, which must be finite."""
        lasting, small = split(argument)
        if any(order > UNIT for order, _ in lasting):
            raise self.unknown(node)
        centre = lasting[0][1] if lasting else self.field.number(0)
        if function in (sympy.tan, sympy.cot):
            sine, cosine = (self.function(f, argument, node) for f in (sympy.sin, sympy.cos))
            return self.over(sine, cosine) if function == sympy.tan else self.over(cosine, sine)
        if function == sympy.log:
            if not lasting:
                raise self.unknown(node)
            self.require(centre, POSITIVE)
        x = sympy.Dummy("x", real=True)
        derivatives, place = [function(x)], centre.expression()

        def weight(k: int) -> Quotient:
            while len(derivatives) <= k:
                derivatives.append(sympy.cancel(derivatives[-1].diff(x)))
            return self.field.convert(derivatives[k].xreplace({x: place}) / factorial(k))

        return self.taylor(small, weight)
