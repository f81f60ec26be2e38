"""Polynomials in a campaign's parameters."""

from collections.abc import Mapping, Sequence

import sympy
from flint import ctx, fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly
from sympy import Expr

from trussform.algebra.symbolic import integer, rational
from trussform.induction.regions import Box, free


def ring(count: int) -> fmpq_mpoly_ctx:
    """Variables are known by their place, since FLINT takes only ASCII names."""
    return fmpq_mpoly_ctx.get(("p", max(count, 1)), "lex")


def value_at(polynomial: fmpq_mpoly, size: Mapping[str, int]) -> fmpq:
    return polynomial(*size.values()) if size else polynomial(0)


def used(polynomial: fmpq_mpoly) -> list[int]:
    """The places of the variables that the polynomial holds."""
    return [place for place, degree in enumerate(polynomial.degrees()) if degree > 0]


def restricted(polynomial: fmpq_mpoly, box: Box) -> fmpq_mpoly:
    """The polynomial with the box's fixed parameters put in."""
    varying = free(box)
    fixed = {
        at: values.first for at, (name, values) in enumerate(box.items()) if name not in varying
    }
    return polynomial.subs(fixed) if fixed else polynomial


def from_corner(polynomial: fmpq_mpoly, box: Box) -> fmpq_mpoly:
    """The polynomial in each parameter's distance from the box's least size."""
    variables = polynomial.context().gens()
    moved = [
        variable + values.first for variable, values in zip(variables, box.values(), strict=False)
    ]
    return restricted(polynomial, box).compose(*moved) if box else polynomial


def keeps_sign(polynomial: fmpq_mpoly, box: Box) -> bool:
    """True if its coefficients show that the polynomial is never zero in the box."""
    moved = from_corner(polynomial, box)
    at_corner = moved(*[0] * moved.context().nvars())
    return bool(at_corner) and all(factor * at_corner > 0 for factor in moved.coeffs())


def real_roots(polynomial: fmpq_mpoly) -> list[tuple[int, int]]:
    """The integers on each side of each real root of a polynomial in one variable.

    The two are equal where the root is an integer.
    """
    factors = [fmpq(0)] * (polynomial.total_degree() + 1)
    for powers, factor in polynomial.terms():
        factors[int(sum(powers))] = factor
    return integers_around_roots(fmpq_poly(factors))


def integers_around_roots(polynomial: fmpq_poly) -> list[tuple[int, int]]:
    around = []
    for part, _ in polynomial.factor()[1]:
        if part.degree() == 1:
            root = -part[0] / part[1]
            around.append((int(root.floor()), int(root.ceil())))
            continue
        with ctx.workprec(64 + part.numer().height_bits()):  # enough to tell integers apart
            for root, _ in part.complex_roots():
                if root.imag == 0:
                    low, high = root.real.lower().floor(), root.real.upper().ceil()
                    around.append((low.unique_fmpz(), high.unique_fmpz()))
    return [(int(low), int(high)) for low, high in around]


def to_expression(polynomial: fmpq_mpoly, names: Sequence[str]) -> Expr:
    symbols = [integer(name) for name in names]
    return sympy.Add(
        *(
            sympy.Mul(
                rational(factor), *(s ** int(k) for s, k in zip(symbols, powers, strict=False))
            )
            for powers, factor in polynomial.terms()
        )
    )


def factored(top: fmpq_mpoly, bottom: fmpq_mpoly, names: Sequence[str]) -> Expr:
    """top/bottom as a product of irreducible polynomials with whole coefficients."""
    (above, upper), (below, lower) = top.factor(), bottom.factor()
    powers = [*upper, *((part, -power) for part, power in lower)]
    parts = [to_expression(part, names) ** int(power) for part, power in powers]
    number = rational(above / below)
    if len(parts) == 1 and parts[0].is_Add and abs(number) != 1:
        return sympy.Mul(number, *parts, evaluate=False)
    return sympy.Mul(number, *parts)


def put(polynomial: fmpq_mpoly, values: Mapping[int, fmpq_mpoly]) -> fmpq_mpoly:
    """The polynomial with some variables, given by their places, replaced."""
    variables = polynomial.context().gens()
    return polynomial.compose(*(values.get(at, own) for at, own in enumerate(variables)))


def solved_for(polynomial: fmpq_mpoly, place: int) -> fmpq_mpoly | None:
    """The variable's value where the polynomial is zero, if its slope in it is a constant."""
    slope = polynomial.derivative(place)
    if not slope or not slope.is_constant():
        return None
    return polynomial.context().gen(place) - polynomial / slope
