"""The shortest linear recurrence of a sequence, and its solution."""

from collections.abc import Sequence
from math import lcm

import sympy
from flint import fmpq, fmpq_mat, fmpq_poly, fmpz_mat, nmod_mat
from sympy import Expr

from trussform.algebra.symbolic import rational

_PRIME = 2**61 - 1


def shortest_recurrence(terms: Sequence[fmpq], spare: int = 2) -> list[fmpq] | None:
    """The weights w of the shortest y[j] = w[0]*y[j-1] + w[1]*y[j-2] + ... that all terms obey.

    Any 2r terms obey some recurrence of order r, so one is returned only if `spare` more terms
    bear it out. Zeros obey the empty recurrence. Trailing zero weights mean that the first terms
    stand outside the rule.

    >>> shortest_recurrence([fmpq(j * j) for j in range(8)])
    [3, -3, 1]
    """
    most = (len(terms) - spare) // 2
    if most < 0:
        return None
    scale = lcm(*(int(term.q) for term in terms))
    whole = [(term * scale).p for term in terms]
    hankel = fmpz_mat([whole[row : row + most + 1] for row in range(len(terms) - most)])
    if nmod_mat(hankel, _PRIME).rank() > most:
        return None
    order = hankel.rank()
    if order > most:
        return None
    rows = [terms[row : row + order + 1] for row in range(len(terms) - order)]
    reduced, rank = fmpq_mat(rows).rref()
    if rank != order or (order and reduced[order - 1, order - 1] != 1):
        return None
    return [reduced[row, order] for row in reversed(range(order))]


def characteristic(weights: Sequence[fmpq]) -> fmpq_poly:
    return fmpq_poly([*(-weight for weight in reversed(weights)), 1])


def term_at(weights: Sequence[fmpq], start: Sequence[fmpq], place: int) -> fmpq:
    """y[place], from the first terms. The last weight is not zero, so `place` may be negative."""
    modulus, step = characteristic(weights), fmpq_poly([0, 1])
    if place < 0:
        step = step.xgcd(modulus)[1]
    power = fmpq_poly([1])
    for bit in f"{abs(place):b}":
        power = power * power * (step if bit == "1" else 1) % modulus
    return sum(
        (factor * term for factor, term in zip(power.coeffs(), start, strict=False)), fmpq(0)
    )


def solution(weights: Sequence[fmpq], start: Sequence[fmpq], place: Expr) -> Expr:
    """y[place] in closed form, with no complex number in it.

    The sums of the powers of each irreducible factor's roots are rational, so the coefficients
    come from one rational system, whether or not the roots have radicals.
    """
    factors = [
        (f / f.leading_coefficient(), times) for f, times in characteristic(weights).factor()[1]
    ]
    unknowns = [
        (at, power, shift)
        for at, (factor, times) in enumerate(factors)
        for power in range(times)
        for shift in range(factor.degree())
    ]
    sums = [_power_sums(factor, 2 * len(weights)) for factor, _ in factors]
    system = fmpq_mat(
        [
            [j**power * sums[at][j + shift] for at, power, shift in unknowns]
            for j in range(len(weights))
        ]
    )
    amounts = system.solve(fmpq_mat([[term] for term in start[: len(weights)]])).entries()
    root = sympy.Symbol(_unused("x", place))
    multipliers = [sympy.S.Zero] * len(factors)
    for (at, power, shift), amount in zip(unknowns, amounts, strict=True):
        multipliers[at] += rational(amount) * place**power * root**shift
    return sympy.Add(
        *(
            _over_roots(factor, multiplier, root, place)
            for (factor, _), multiplier in zip(factors, multipliers, strict=True)
        )
    )


def _unused(name: str, expression: Expr) -> str:
    return _unused(name + "0", expression) if name in map(str, expression.free_symbols) else name


def _power_sums(factor: fmpq_poly, count: int) -> list[fmpq]:
    """Newton's identities, for a monic polynomial."""
    degree = factor.degree()
    sums = [fmpq(degree)]
    for k in range(1, count):
        total = sum(factor[degree - i] * sums[k - i] for i in range(1, min(k - 1, degree) + 1))
        sums.append(-total - (k * factor[degree - k] if k <= degree else 0))
    return sums


def _over_roots(factor: fmpq_poly, multiplier: Expr, root: Expr, place: Expr) -> Expr:
    """The sum of multiplier * root^place over the roots of a monic irreducible polynomial."""
    constant, linear = rational(factor[0]), rational(factor[1])
    if factor.degree() == 1:
        return sympy.factor(multiplier) * (-constant) ** place
    if factor.degree() > 2:
        polynomial = sum(rational(c) * root**k for k, c in enumerate(factor.coeffs()))
        function = sympy.Lambda(root, multiplier * root**place)
        return sympy.RootSum(polynomial, function, root, auto=False)
    middle, square = -linear / 2, linear**2 / 4 - constant
    if square > 0:
        roots = (middle + sympy.sqrt(square), middle - sympy.sqrt(square))
        return sum(sympy.expand(multiplier.subs(root, each)) * each**place for each in roots)
    height = sympy.sqrt(-square)
    angle = sympy.pi / 2 - sympy.atan(middle / height)
    along = sympy.expand(multiplier.subs(root, middle))
    across = sympy.expand(multiplier.diff(root) * height)
    wave = along * sympy.cos(angle * place) - across * sympy.sin(angle * place)
    return 2 * sympy.sqrt(constant) ** place * wave
