"""Exact arithmetic on expressions with roots, as quotients of FLINT polynomials.

Each symbol, root and function value is a generator. Roots are split over the irreducible factors of
what is under them and reduced by their defining equations, so equal expressions get equal forms.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any

import sympy
from flint import fmpz
from sympy import Expr

from trussform import bounds
from trussform.algebra.symbolic import to_fmpq
from trussform.calculus.precise import UndefinedError
from trussform.calculus.ring import (
    ANY,
    NOT_NEGATIVE,
    NOT_POSITIVE,
    POSITIVE,
    ZERO,
    Generator,
    OutOfReachError,
    Polynomial,
    Ring,
    Signs,
    times,
)

_KINKED = (sympy.Abs, sympy.Max, sympy.Min, sympy.Piecewise, sympy.sign)
_STEPPED = (sympy.Mod, sympy.floor, sympy.ceiling)


@dataclass(frozen=True, eq=False)
class Quotient:
    """An element of a `Radicals`, in lowest terms."""

    field: "Radicals"
    top: Polynomial
    bottom: Polynomial

    def __add__(self, other: "Quotient") -> "Quotient":
        if self.bottom == other.bottom:
            return self.field.quotient(self.top + other.top, self.bottom)
        common = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / common, other.bottom / common
        top = _product(self.top, theirs) + _product(other.top, mine)
        return self.field.quotient(top, _product(self.bottom, theirs))

    def __neg__(self) -> "Quotient":
        return Quotient(self.field, -self.top, self.bottom)

    def __sub__(self, other: "Quotient") -> "Quotient":
        return self + -other

    def __mul__(self, other: "Quotient") -> "Quotient":
        top, bottom = _product(self.top, other.top), _product(self.bottom, other.bottom)
        return self.field.quotient(top, bottom)

    def __pow__(self, exponent: int) -> "Quotient":
        if exponent < 0:
            if self.is_zero():
                raise UndefinedError("it divides by zero")
            return self.field.quotient(self.bottom, self.top) ** -exponent
        if exponent < 2:
            return self if exponent else self.field.number(1)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def is_zero(self) -> bool:
        return self.field.vanishes(self.top)

    def signs(self) -> Signs:
        """The signs that it may take, wherever it is defined. More may be listed than occur."""
        return times(self.field.signs(self.top), self.field.signs(self.bottom) - ZERO)

    def expression(self) -> Expr:
        return self.field.written(self.top) / self.field.written(self.bottom)


def _product(one: Polynomial, other: Polynomial) -> Polynomial:
    if len(one) * len(other) <= 500 * bounds.EXPANDED_TERMS:
        product = one * other
        if len(product) <= bounds.EXPANDED_TERMS and product.total_degree() <= 4 * bounds.EXPONENT:
            return product
    raise OutOfReachError("it is too large when multiplied out")


class Radicals(Ring):
    """The field that some expressions live in. `least` bounds integer symbols from below."""

    def __init__(self, expressions: Iterable[Expr], least: Mapping[str, int]) -> None:
        atoms = set().union(
            *(e.atoms(sympy.Symbol, sympy.Function, sympy.Float) for e in expressions)
        )
        powers = set().union(*(e.atoms(sympy.Pow) for e in expressions))
        size = 16 + 2 * len(atoms) + 4 * sum(not p.exp.is_Integer for p in powers)
        super().__init__(size, least)
        self._known: dict[Expr, Quotient] = {}
        self._one = self.ring.constant(1)

    def number(self, value: Any) -> Quotient:
        return Quotient(self, self.ring.constant(to_fmpq(value)), self._one)

    def whole(self, polynomial: Polynomial) -> Quotient:
        return self.quotient(polynomial, self._one)

    def quotient(self, top: Polynomial, bottom: Polynomial) -> Quotient:
        top, bottom = self.reduced(top), self.reduced(bottom)
        if bottom.is_zero():
            raise UndefinedError("it divides by zero")
        if not bottom.is_constant():
            common = top.gcd(bottom)
            top, bottom = top / common, bottom / common
        scale = bottom.leading_coefficient()
        return Quotient(self, top / scale, bottom / scale)

    def convert(self, node: Expr) -> Quotient:
        if node not in self._known:
            self._known[node] = self._convert(node)
        return self._known[node]

    def _convert(self, node: Expr) -> Quotient:
        if node.is_Rational:
            return self.number(node)
        if node.is_Add or node.is_Mul:
            operation: Callable[[Quotient, Quotient], Quotient] = (
                Quotient.__add__ if node.is_Add else Quotient.__mul__
            )
            parts: list[Quotient] = [self.convert(arg) for arg in node.args]
            return reduce(operation, parts)
        if node.is_Pow and node.exp.is_Rational:
            return self.root(self.convert(node.base), node.exp.q) ** int(node.exp.p)
        if node.is_Pow and node.base.is_positive and (split := self._exponential(node)):
            return split
        if node in (sympy.zoo, sympy.nan, sympy.oo, -sympy.oo):
            raise UndefinedError("it divides by zero")
        if node == sympy.I:
            raise UndefinedError("it takes a root of a negative number")
        if isinstance(node, sympy.Abs):
            return self.root(self.convert(node.args[0]) ** 2, 2)
        if isinstance(node, sympy.Max | sympy.Min):
            sign = NOT_POSITIVE if isinstance(node, sympy.Max) else NOT_NEGATIVE
            kept = list(node.args)
            for one in node.args:
                gaps = (self.convert(one) - self.convert(other) for other in kept if other != one)
                if any(gap.signs() <= sign for gap in gaps):
                    kept.remove(one)
            if len(kept) == 1:
                return self.convert(kept[0])
            node = node.func(*kept, evaluate=False)
        return self.whole(self._atom(node))

    def _exponential(self, node: Expr) -> Quotient | None:
        """r^(2n + 1) as r*(r^n)^2."""
        constant, rest = sympy.expand(node.exp).as_coeff_Add()
        factor, rest = rest.as_coeff_Mul()
        if not (factor.is_Integer and constant.is_Rational) or abs(factor) + abs(constant) > 100:
            return None
        atom = self.whole(self._atom(sympy.Pow(node.base, rest)))
        return atom ** int(factor) * self.convert(node.base**constant)

    def _atom(self, node: Expr) -> Polynomial:
        signs = POSITIVE if node.is_positive else NOT_NEGATIVE if node.is_nonnegative else ANY
        if node.is_Symbol and self.least.get(node.name, -1) >= 0:
            signs = POSITIVE if self.least[node.name] else NOT_NEGATIVE
        if node.is_Pow and node.base.is_nonzero:
            signs -= ZERO
        analytic = not node.has(*_KINKED, *_STEPPED, sympy.RootSum) and all(
            p.exp.is_Integer or p.base.is_positive for p in node.atoms(sympy.Pow)
        )
        free = node.is_Symbol or node == sympy.pi
        return self._generator(node, Generator(node, signs, independent=free, analytic=analytic))

    def root(self, value: Quotient, degree: int) -> Quotient:
        """The root that is not negative. The value is taken not to be negative either."""
        if degree == 1 or value.top.is_zero():
            return value
        (above, top), (below, bottom) = value.top.factor(), value.bottom.factor()
        scale, result, rest = above / below, self.number(1), self._one
        for factor, count in [*top, *((factor, -count) for factor, count in bottom)]:
            signs = self.signs(factor)
            if signs <= NOT_POSITIVE:
                factor, scale = -factor, scale * (-1) ** (count % 2)
            outside, inside = divmod(int(count), degree)
            if signs <= NOT_POSITIVE or signs <= NOT_NEGATIVE:
                result *= self.whole(factor) ** outside * self._radical(factor, degree) ** inside
            else:
                result *= self._radical(factor**2, 2, sympy.Abs(self.written(factor))) ** outside
                # |f|^count is left with |f|^inside, and f^count has the sign of f^(count mod 2)
                if (count - inside) % 2:
                    raise OutOfReachError("it takes an odd root of a value of unknown sign")
                rest *= factor**inside
        if scale < 0 and rest.is_one():
            raise UndefinedError("it takes a root of a negative number")
        if not rest.is_one():
            result *= self._radical(rest if scale > 0 else -rest, degree)
        for whole, sign in ((abs(scale.p), 1), (scale.q, -1)):
            for prime, count in fmpz(whole).factor_smooth(20):
                outside, inside = divmod(sign * int(count), degree)
                base = self.ring.constant(prime)
                result *= self.whole(base) ** outside
                result *= self._radical(base, degree) ** inside if inside else self.number(1)
        return result

    def _radical(self, radicand: Polynomial, degree: int, written: Expr = None) -> Quotient:
        key = (str(radicand), degree)
        if key not in self._made:
            signs, inner = self.signs(radicand), self.used(radicand).values()
            if radicand.is_constant():
                plain = fmpz(radicand.leading_coefficient().p).bit_length() < 20
            else:
                plain = all(each.independent and not each.degree for each in inner)
            if written is None:
                written = self.written(radicand) ** sympy.Rational(1, degree)
            smooth = signs <= NOT_NEGATIVE and not written.has(sympy.Abs)
            generator = Generator(
                written,
                NOT_NEGATIVE if 0 in signs else POSITIVE,
                degree,
                self.reduced(radicand),
                independent=smooth and plain and degree == 2,
                analytic=smooth and all(each.analytic for each in inner),
            )
            self._generator(key, generator)
        return self.whole(self._made[key])
