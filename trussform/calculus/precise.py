"""The value of a SymPy expression at a point, exact while it can be and else to many digits.

This walks the expression itself, so it checks the exact algebra by an independent route, and is far
quicker than `subs` and `evalf`.
"""

import math
import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any

import sympy
from mpmath.ctx_mp import MPContext
from sympy import Expr

from trussform.errors import TrussformError

_EXACT_BITS = 20_000
_HUGE = 10**6  # bits of an argument that must be reduced, or raised to
_RELATIONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_ANALYTIC = ("sin", "cos", "tan", "cot", "atan", "exp", "log")
_EXACT: dict[str, Callable[..., Any]] = {
    "Abs": abs,
    "Max": max,
    "Min": min,
    "sign": lambda value: (value > 0) - (value < 0),
    "And": lambda *truths: all(truths),
    "Or": lambda *truths: any(truths),
    "Not": operator.not_,
}


class UndefinedError(TrussformError):
    """The expression has no real value at the point. The text says why, as "it ..."."""


class TooLargeError(UndefinedError):
    """The expression may have a value at the point, but it cannot be computed."""


@lru_cache(maxsize=64)
def context(digits: int) -> Any:
    """An mpmath context of its own, so that no global precision is touched."""
    own = MPContext()
    own.dps = digits
    return own


def value_at(expression: Expr, point: Mapping[str, Any], digits: int = 50) -> Any:
    """An mpmath number, or a truth value for a condition.

    The point maps names to ints, Fractions or mpmath numbers. A sum that cancels to three quarters
    of the digits counts as zero.
    """
    walker = _Walker(point, context(digits))
    found = walker.value(expression)
    return found if isinstance(found, bool) else walker.real(found)


def settled_at(expression: Expr, point: Mapping[str, Any], digits: int = 30) -> Any:
    """`value_at`, with the precision raised until two runs agree to `digits` digits."""
    working, last, failure = digits + 20, None, None
    while working < 40_000:
        try:
            found = value_at(expression, point, working)
        except UndefinedError:
            if failure and working > 500:
                raise
            failure, found = True, None
        if isinstance(found, bool):
            return found
        agreed = None not in (found, last) and abs(found - last) * 10**digits <= abs(found)
        if agreed and (found or working > 500):
            return found
        working, last = working * 3, found
    raise TooLargeError("it cancels too far to be evaluated")


@lru_cache(maxsize=64)
def roots_of(coefficients: tuple[Expr, ...], digits: int) -> list[Any]:
    """The complex roots of a polynomial with rational coefficients and no repeated root."""
    own = context(digits).clone()  # the search raises the precision, which threads must not share
    numbers = [own.mpf(c.p) / c.q for c in coefficients]
    return list(own.polyroots(numbers, maxsteps=500, extraprec=100 + 10 * len(numbers)))


class _Walker:
    def __init__(self, point: Mapping[str, Any], own: Any, *, real: bool = True) -> None:
        self.point, self.own, self.only_real = point, own, real
        self.noise = own.ldexp(1, -own.prec * 3 // 4)
        self.known: dict[Expr, Any] = {}

    def real(self, value: Any) -> Any:
        if isinstance(value, Fraction):
            return self.own.mpf(value.numerator) / value.denominator
        return self.own.convert(value)

    def alike(self, nodes: tuple[Expr, ...]) -> list[Any]:
        values = [self.value(node) for node in nodes]
        if all(isinstance(value, int | Fraction) for value in values):
            return values
        return [self.real(value) for value in values]

    def value(self, node: Expr) -> Any:
        if node.is_Symbol:
            return self.point[node.name]
        if node.is_Rational:
            return node.p if node.q == 1 else Fraction(node.p, node.q)
        if node not in self.known:
            self.known[node] = self.compute(node)
        return self.known[node]

    def compute(self, node: Expr) -> Any:
        name = type(node).__name__
        if node.is_Add:
            return self.total(self.alike(node.args))
        if node.is_Mul:
            return math.prod(self.alike(node.args))
        if node.is_Pow:
            return self.power(self.value(node.base), self.value(node.exp))
        if node.is_Float:
            return self.own.mpf(node._mpf_)
        if node.is_Relational:
            left, right = self.alike(node.args)
            return bool(_RELATIONS[node.rel_op](self.total([left, -right]), 0))
        if name in _EXACT:
            return _EXACT[name](*self.alike(node.args))
        if name in _ANALYTIC:
            return self.function(name, self.real(self.value(node.args[0])))
        match name:
            case "Pi" | "Exp1":
                return +self.own.pi if name == "Pi" else +self.own.e
            case "BooleanTrue" | "BooleanFalse":
                return bool(node)
            case "floor":
                return self.floor(self.value(node.args[0]))
            case "ceiling":
                return -self.floor(-self.value(node.args[0]))
            case "Mod":
                top, bottom = self.alike(node.args)
                return top - bottom * self.floor(top * self.power(bottom, -1))
            case "Piecewise":
                for piece, condition in node.args:
                    if self.value(condition):
                        return self.value(piece)
            case "RootSum":
                return self.root_sum(node)
            case "ComplexInfinity" | "NaN":
                raise UndefinedError("it divides by zero")
        raise UndefinedError("it has no real value")

    def total(self, terms: list[Any]) -> Any:
        total = sum(terms)
        if isinstance(total, int | Fraction):
            return total
        return total if abs(total) > self.noise * max(abs(term) for term in terms) else 0

    def floor(self, value: Any) -> int:
        if isinstance(value, int | Fraction):
            return math.floor(value)
        if self.own.mag(value) > self.own.prec - 40:
            raise TooLargeError("it needs the whole part of a number that is too large")
        nearest = self.own.nint(value)
        return int(self.own.floor(value) if self.total([value, -nearest]) else nearest)

    def power(self, base: Any, exponent: Any) -> Any:
        if base == 0 and exponent < 0:
            raise UndefinedError("it divides by zero")
        if isinstance(exponent, int | Fraction) and exponent.denominator == 1:
            if isinstance(base, int | Fraction):
                bits = max(abs(base.numerator), base.denominator).bit_length() - 1
                if bits * abs(int(exponent)) < _EXACT_BITS:
                    return Fraction(base) ** int(exponent)
            return self.real(base) ** int(exponent)
        base, exponent = self.real(base), self.real(exponent)
        if self.own.mag(exponent) > 1_000:
            raise TooLargeError("it has an exponent that is too large")
        if self.only_real and base < 0 and not self.own.isint(exponent):
            raise UndefinedError("it takes a root of a negative number")
        return base**exponent

    def function(self, name: str, argument: Any) -> Any:
        if name != "log" and self.own.mag(argument) > (1_000 if name == "exp" else _HUGE):
            raise TooLargeError("it has an argument that is too large")
        if name == "log" and argument <= 0:
            raise UndefinedError("it takes the logarithm of a number that is not positive")
        if name in ("tan", "cot"):
            sine, cosine = self.function("sin", argument), self.function("cos", argument)
            top, bottom = (sine, cosine) if name == "tan" else (cosine, sine)
            return self.real(top) * self.real(self.power(bottom, -1))
        found = getattr(self.own, name)(argument)
        rounded = name in ("sin", "cos") and abs(found) < abs(argument) * self.noise
        return 0 if rounded else found

    def root_sum(self, node: Expr) -> Any:
        coefficients = tuple(node.poly.all_coeffs())
        if not all(isinstance(c, sympy.Rational) for c in coefficients):
            raise TooLargeError("it sums over roots that depend on a symbol")
        name = node.fun.variables[0].name
        terms = [
            _Walker({**self.point, name: root}, self.own, real=False).value(node.fun.expr)
            for root in roots_of(coefficients, self.own.dps)
        ]
        return self.own.re(self.total([self.real(term) for term in terms]))
