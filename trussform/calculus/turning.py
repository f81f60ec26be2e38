"""The points between which a function of one real variable is continuous and monotone."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import gcd
from typing import Any

import sympy
from flint import fmpq_poly
from sympy import Expr

from trussform.algebra.symbolic import rational
from trussform.calculus.precise import UndefinedError, context, value_at
from trussform.calculus.radicals import Radicals
from trussform.calculus.ring import OutOfReachError, Polynomial

DIGITS = 300
_DEGREE = 600
_BRANCHES = 200


@dataclass(frozen=True)
class Place:
    """A real number to `DIGITS` digits, in closed form or as a root where that is known."""

    number: Any
    exact: Expr | None = None
    equation: Expr | None = None


def place_of(exact: Expr) -> Place:
    return Place(value_at(exact, {}, DIGITS + 40), exact)


def turning_points(function: Expr, x: Expr, borders: Iterable[Expr] = ()) -> list[Place]:
    """Every real x where the function may turn, kink or end, or where a border changes its sign.

    More may be listed, never fewer. They are the real roots of the polynomials that remain when
    all roots are eliminated, so a function that is not algebraic in x is an `OutOfReachError`.
    """
    zeros: dict[Expr, None] = {}
    for expression, turns in [(function, True), *((border, False) for border in borders)]:
        for count, branch in enumerate(_branches(expression, x, zeros)):
            if count > _BRANCHES:
                raise OutOfReachError("it has too many branches")
            powers = (p for p in branch.atoms(sympy.Pow) if not (p.exp.is_Integer and p.exp > 0))
            zeros |= dict.fromkeys([branch.diff(x) if turns else branch, *(p.base for p in powers)])
    return [place for expression in zeros if expression.has(x) for place in _zeros(expression, x)]


def _branches(expression: Expr, x: Expr, switches: dict[Expr, None]) -> Iterator[Expr]:
    """The smooth expressions that it is made of. Where it may switch between them is noted."""
    kinks = (sympy.Abs, sympy.Max, sympy.Min, sympy.Piecewise)
    nodes = (n for n in sympy.postorder_traversal(expression) if isinstance(n, kinks) and n.has(x))
    node = next(nodes, None)
    if node is None:
        yield expression
        return
    if isinstance(node, sympy.Piecewise):
        options = [piece.expr for piece in node.args]
        switches |= dict.fromkeys(
            r.lhs - r.rhs for r in node.atoms(sympy.core.relational.Relational)
        )
    else:
        options = [node.args[0], -node.args[0]] if isinstance(node, sympy.Abs) else node.args
        switches |= dict.fromkeys(a - b for at, a in enumerate(options) for b in options[:at])
    for option in options:
        yield from _branches(expression.xreplace({node: option}), x, switches)


def _zeros(expression: Expr, x: Expr) -> Iterator[Place]:
    """The real zeros of an algebraic expression and of its conjugates."""
    rounded = _rounded(expression, x)
    field = Radicals([rounded], {})
    try:
        top = field.convert(rounded).top
    except UndefinedError:
        return
    for factor, _ in top.factor()[1]:
        if not field.written(factor).has(x):
            continue
        for line in _eliminated(field, factor, x):
            for root in _real_roots(line):
                yield _named(root, line, x) if rounded == expression else Place(root)


def _rounded(expression: Expr, x: Expr) -> Expr:
    """The expression with fractions for the constants that elimination cannot take."""
    constants = [
        node
        for node in expression.atoms(sympy.Float, sympy.NumberSymbol, sympy.Function, sympy.RootSum)
        if not node.has(x) and node.is_number
    ]
    roots = [p for p in expression.atoms(sympy.Pow) if p.is_number and not p.exp.is_Integer]
    if len(roots) > 3 or not all(p.base.is_Rational and p.exp.is_Rational for p in roots):
        constants += roots
    factor, rest = expression.as_independent(x, as_Add=False)
    if factor != 1 and factor.has(*constants) and not rest.has(*constants):
        return expression

    def fraction(node: Expr) -> Expr:
        value = value_at(node, {}, DIGITS + 30)
        mantissa, exponent = value.man_exp
        return rational(int(mantissa) * Fraction(2) ** exponent) * (-1 if value < 0 else 1)

    return expression.xreplace({node: fraction(node) for node in constants})


def _eliminated(field: Radicals, polynomial: Polynomial, x: Expr) -> Iterator[fmpq_poly]:
    """Irreducible polynomials in x, one of which vanishes wherever the polynomial does."""
    used = field.used(polynomial)
    roots = [at for at, each in used.items() if each.degree]
    if any(not each.degree and each.expression != x for each in used.values()):
        if any(each.expression.has(x) for each in used.values()):
            raise OutOfReachError(f"it is not algebraic in {x}")
    elif roots:
        at, each = roots[-1], used[roots[-1]]
        if polynomial.total_degree() * each.degree > _DEGREE:
            raise OutOfReachError("it holds too many roots to be eliminated")
        norm = field.reduced(
            polynomial.resultant(field.ring.gen(at) ** each.degree - each.radicand, at)
        )
        if norm.is_zero():
            # It vanishes on a whole branch of the root, which ends where the radicand is zero.
            norm = each.radicand
        for factor, _ in norm.factor()[1]:
            yield from _eliminated(field, factor, x)
    elif used:
        (at,) = used
        terms = {int(powers[at]): c for powers, c in polynomial.terms()}
        yield fmpq_poly([terms.get(power, 0) for power in range(max(terms) + 1)])


def _real_roots(line: fmpq_poly) -> Iterator[Any]:
    """FLINT isolates the roots with certainty, and Newton's method refines them."""
    own = context(2 * DIGITS)
    coefficients = [own.mpf(int(c)) for c in line.numer().coeffs()[::-1]]
    for ball, _ in line.numer().complex_roots():
        if ball.imag.is_zero():
            mantissa, exponent = ball.real.mid().man_exp()
            root = own.ldexp(int(mantissa), int(exponent))
            for _ in range(60):
                value, slope = own.polyval(coefficients, root, derivative=True)
                root -= value / slope
                if abs(value / slope) * 10 ** (DIGITS + 40) <= abs(root):
                    break
            yield root


def _named(root: Any, line: fmpq_poly, x: Expr) -> Place:
    """In closed form if the polynomial is linear or quadratic in a power of x."""
    coefficients = [rational(c) for c in line.numer().coeffs()]
    step = gcd(*(power for power, c in enumerate(coefficients) if c))
    short = max(abs(c) for c in coefficients) < 10**200
    if line.degree() <= 2 * step and short:
        low, middle, high = [*coefficients[::step], 0][:3]
        gap = sympy.sqrt(middle**2 - 4 * low * high)
        powers = [(-middle + s * gap) / (2 * high) for s in (-1, 1)] if high else [-low / middle]
        for power in powers:
            exact = (1 if root > 0 else -1) * abs(power) ** sympy.Rational(1, step)
            if abs(value_at(exact, {}, DIGITS) - root) * 10**100 <= abs(root):
                return Place(root, exact)
    return Place(root, None, sum(c * x**k for k, c in enumerate(coefficients)) if short else None)
