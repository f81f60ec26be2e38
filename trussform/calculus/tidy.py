"""Expressions as a paper would print them: common factors in front, one term for each length."""

from collections.abc import Mapping
from functools import lru_cache

import sympy
from sympy import Expr

from trussform.algebra.symbolic import rational
from trussform.calculus.radicals import Quotient, Radicals
from trussform.calculus.ring import ANY, NOT_POSITIVE, OutOfReachError, Polynomial

_SLACK = 1.5  # how much longer the factored form may be, and still be preferred


def tidy(expression: Expr, least: Mapping[str, int]) -> Expr:
    """An equal expression, for integers from `least` on. It is 0 if it vanishes identically.

    Each factor is treated alone, so a product is never multiplied out.
    """
    return _tidy(expression, tuple(sorted(least.items())))


@lru_cache(maxsize=1024)
def _tidy(expression: Expr, bounded: tuple[tuple[str, int], ...]) -> Expr:
    if expression.is_Atom or expression.has(sympy.Float):
        return expression
    if isinstance(expression, sympy.Piecewise):
        return sympy.Piecewise(*((_tidy(piece, bounded), when) for piece, when in expression.args))
    field = Radicals([expression], dict(bounded))
    factors: list[Expr] = []
    for factor in sympy.Mul.make_args(expression):
        base, exponent = factor.as_base_exp()
        if not exponent.is_Integer:
            base, exponent = factor, sympy.S.One
        try:
            if isinstance(base, sympy.Piecewise):
                parts = [_tidy(base, bounded)]
            else:
                parts = factors_of(field.convert(base))
        except OutOfReachError:
            parts = [base]
        if len(parts) == 1 and isinstance(parts[0], sympy.Max | sympy.Min):
            parts = [parts[0].func(*(_tidy(arg, bounded) for arg in parts[0].args))]
        if _size(*parts) > _SLACK * _size(base) + 6:
            parts = [base]
        factors += [part**exponent for part in parts]
    return sympy.Mul(*factors)


def tidy_number(number: Expr) -> Expr:
    """A number with its powers and products of roots multiplied out, where that is short."""
    if number.is_Atom:
        return number
    if number.has(sympy.Float):
        return number.evalf(15)
    high = (p.base for p in number.atoms(sympy.Pow) if p.exp.is_Rational and abs(p.exp) > 12)
    if any(len(base.atoms(sympy.Pow)) > 2 or base.has(sympy.pi, sympy.Function) for base in high):
        return number
    try:
        found = presentable(Radicals([number], {}).convert(number))
    except OutOfReachError:
        return number
    return found if _size(found) <= _size(number) + 6 else number


def _size(*expressions: Expr) -> int:
    return sum(1 for each in expressions for _ in sympy.preorder_traversal(each))


def presentable(value: Quotient) -> Expr:
    return sympy.Mul(*factors_of(value))


def factors_of(value: Quotient) -> list[Expr]:
    """Factors whose product is the value."""
    if value.is_zero():
        return [sympy.S.Zero]
    below = _factors(value.field, value.bottom)
    found = [*_factors(value.field, value.top), *(1 / factor for factor in below)]
    return [factor for factor in found if factor != 1] or [sympy.S.One]


def _factors(field: Radicals, polynomial: Polynomial) -> list[Expr]:
    scale, factors = polynomial.factor()
    found = []
    for factor, count in factors:
        if len(factor) > 1 and looks_negative(field, factor):
            factor, scale = -factor, scale * (-1) ** (count % 2)
        found.append(collected(field, factor) ** int(count))
    return [rational(scale), *found]


def looks_negative(field: Radicals, polynomial: Polynomial) -> bool:
    """Whether a factor reads better with its sign changed: as a - b, and not as -a + b."""
    mixed = any(c < 0 for c in polynomial.coeffs())
    if not mixed:
        return False
    signs = field.signs(polynomial, depth=1)
    if signs != ANY:
        return signs <= NOT_POSITIVE
    return bool(field.written(polynomial).as_ordered_terms()[0].as_coeff_Mul()[0] < 0)


def collected(field: Radicals, polynomial: Polynomial) -> Expr:
    """A sum by roots and other functions, or failing those by dimensions, with factored weights."""
    used = field.used(polynomial)
    outer = [at for at, each in used.items() if not each.expression.is_Symbol]
    outer = outer or [at for at, each in used.items() if not each.expression.is_integer]
    if not outer:
        return field.written(polynomial)
    written = {at: _generator(field, at) for at in outer}
    return sympy.Add(
        *(
            sympy.Mul(*_factors(field, weight), *(written[at] ** powers[at] for at in outer))
            for powers, weight in field.grouped(polynomial, outer).items()
        )
    )


def _generator(field: Radicals, at: int) -> Expr:
    each = field.generators[at]
    if each.degree and each.expression.is_Pow and each.expression.base.is_Add:
        return collected(field, each.radicand) ** sympy.Rational(1, each.degree)
    return each.expression
