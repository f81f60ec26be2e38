"""Polynomials in symbols, roots and function values: whether one is zero, and what sign it has."""

import math
import random
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

import sympy
from flint import fmpq, fmpq_mpoly_ctx
from sympy import Expr

from trussform.algebra.symbolic import rational
from trussform.calculus.precise import UndefinedError, context, value_at
from trussform.errors import TrussformError

Polynomial: TypeAlias = Any
Signs: TypeAlias = frozenset[int]

POSITIVE, NEGATIVE, ZERO = frozenset({1}), frozenset({-1}), frozenset({0})
NOT_NEGATIVE, NOT_POSITIVE, ANY = POSITIVE | ZERO, NEGATIVE | ZERO, frozenset({-1, 0, 1})

_DIGITS = 120


class OutOfReachError(TrussformError):
    """The exact methods do not cover this expression. The text says why, as "it ..."."""


def times(one: Signs, other: Signs) -> Signs:
    return frozenset(a * b for a in one for b in other)


@dataclass(frozen=True)
class Generator:
    expression: Expr
    signs: Signs
    degree: int = 0  # of a root
    radicand: Polynomial = None
    independent: bool = False  # known to obey no equation but its own
    analytic: bool = True


class Ring:
    """Room for `size` generators, made as they are met. `least` bounds integers from below."""

    def __init__(self, size: int, least: Mapping[str, int]) -> None:
        self.size, self.least = size, least
        self.ring = fmpq_mpoly_ctx.get(("g", size), "lex")
        self.generators: dict[int, Generator] = {}  # later ones lead in the ring's order
        self._made: dict[object, Polynomial] = {}

    def _generator(self, key: object, generator: Generator) -> Polynomial:
        if key not in self._made:
            at = self.size - 1 - len(self.generators)
            if at < 0:
                raise OutOfReachError("it holds too many different roots")
            self.generators[at] = generator
            self._made[key] = self.ring.gen(at)
        return self._made[key]

    def reduced(self, polynomial: Polynomial) -> Polynomial:
        for at, each in reversed(self.generators.items()):
            if each.degree and polynomial.degrees()[at] >= each.degree:
                polynomial %= self.ring.gen(at) ** each.degree - each.radicand
        return polynomial

    def used(self, polynomial: Polynomial) -> dict[int, Generator]:
        degrees = polynomial.degrees()
        return {at: each for at, each in self.generators.items() if degrees[at] > 0}

    def written(self, polynomial: Polynomial) -> Expr:
        used = self.used(polynomial).items()
        return sympy.Add(
            *(
                sympy.Mul(rational(c), *(each.expression ** int(powers[at]) for at, each in used))
                for powers, c in polynomial.terms()
            )
        )

    def grouped(
        self, polynomial: Polynomial, by: Iterable[int]
    ) -> dict[tuple[int, ...], Polynomial]:
        """The coefficient of each monomial in the generators `by`, keyed by its exponents."""
        chosen = set(by)
        groups: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = {}
        for powers, coefficient in polynomial.terms():
            key = tuple(int(p) if at in chosen else 0 for at, p in enumerate(powers))
            groups.setdefault(key, {})[tuple(map(int.__sub__, map(int, powers), key))] = coefficient
        return {key: self.ring.from_dict(terms) for key, terms in groups.items()}

    def vanishes(self, polynomial: Polynomial) -> bool:
        """Whether it is identically zero.

        That is exact for symbols and their square roots. Identities among other analytic
        generators, such as sin^2 + cos^2 = 1, are recognised by 100 digits at generic points.
        """
        used = self.used(polynomial)
        if all(each.independent or not each.analytic for each in used.values()):
            return bool(polynomial.is_zero())
        try:
            sizes = [abs(self._relative(polynomial, seed)) for seed in range(2)]
        except UndefinedError:
            return False
        if max(sizes) < 1e-6 and any(each.expression.has(sympy.Float) for each in used.values()):
            raise OutOfReachError("it cancels to within the error of its numeric coefficients")
        digits = max(c.height_bits() for c in polynomial.coeffs()) // 3
        return bool(max(sizes) * 10 ** (100 + digits) < 1)

    def _relative(self, polynomial: Polynomial, seed: int) -> Any:
        """Its value at a generic point, over the size of its largest term."""
        digits = _DIGITS + max(c.height_bits() for c in polynomial.coeffs()) // 60 * 20 + 20
        own, values = context(digits), {}

        def generic(name: str) -> Fraction:
            share = Fraction(random.Random(f"{name} {seed}").randrange(10**9, 3 * 10**9), 10**9 + 7)
            return share + min(self.least.get(name, 0), 10)

        for at, each in self.used(polynomial).items():
            point = {symbol.name: generic(symbol.name) for symbol in each.expression.free_symbols}
            node = each.expression if each.analytic else rational(generic(f"#{at}"))
            values[at] = value_at(node, point, digits)
        terms = [
            math.prod((v ** int(powers[at]) for at, v in values.items()), start=own.mpf(int(c.p)))
            / int(c.q)
            for powers, c in polynomial.terms()
        ]
        return own.fsum(terms) / (max(map(abs, terms)) or 1)

    def signs(self, polynomial: Polynomial, depth: int = 3) -> Signs:
        """The signs that a polynomial may take. More may be listed than occur, never fewer."""
        if self.vanishes(polynomial):
            return ZERO
        found = self._termwise(polynomial)
        if len(found) == 1:
            return found
        scale, factors = polynomial.factor()
        product = POSITIVE if scale > 0 else NEGATIVE
        for factor, count in factors:
            signs = self._termwise(factor)
            if signs == ANY and depth:
                signs = self._squared(factor, depth - 1) & self._definite(factor, depth - 1)
            product = times(product, signs if count % 2 else frozenset(s * s for s in signs))
        return found & product

    def _termwise(self, polynomial: Polynomial) -> Signs:
        """From the signs of the terms, with each integer counted from its least value."""
        used = self.used(polynomial)
        signs = {at: each.signs for at, each in used.items()}
        shifted = list(self.ring.gens())
        for at, each in used.items():
            if each.expression.is_Symbol and each.expression.name in self.least:
                shifted[at] += self.least[each.expression.name]
                signs[at] = NOT_NEGATIVE
        varying = [at for at, each in used.items() if not each.expression.is_number]
        terms = set()
        for powers, number in self.grouped(polynomial.compose(*shifted), varying).items():
            size = number.leading_coefficient() if number.is_constant() else None
            if size is None and not all(each.analytic for each in self.used(number).values()):
                return ANY
            if size is None and self.vanishes(number):
                continue
            term = POSITIVE if (size or self._relative(number, 0)) > 0 else NEGATIVE
            for at in varying:
                term = times(term, frozenset(s ** powers[at] for s in signs[at]))
            terms.add(term)
        for strict in (POSITIVE, NEGATIVE):
            if all(term <= strict | ZERO for term in terms):
                return strict if strict in terms else strict | ZERO
        return ANY

    def _definite(self, polynomial: Polynomial, depth: int) -> Signs:
        """A quadratic with a negative discriminant has the sign of its constant term."""
        quadratic = [at for at in self.used(polynomial) if polynomial.degrees()[at] == 2]
        for at in quadratic[:2] if len(polynomial) <= 30 else ():
            constant = polynomial.subs({at: 0})
            slope = polynomial.derivative(at)
            discriminant = slope.subs({at: 0}) ** 2 - 2 * slope.derivative(at) * constant
            if self.signs(self.reduced(discriminant), 0) == NEGATIVE:
                return self.signs(constant, depth) - ZERO
        return ANY

    def _squared(self, polynomial: Polynomial, depth: int) -> Signs:
        """A + B*sqrt(R) has the sign of whichever term has the greater square."""
        roots = [at for at, each in self.used(polynomial).items() if each.degree == 2]
        if not roots or len(polynomial) > 200:
            return ANY
        plain = polynomial.subs({roots[-1]: 0})
        rooted = polynomial - plain
        excess = self.signs(self.reduced(plain**2 - rooted**2), depth)
        if excess in (POSITIVE, NEGATIVE):
            return self.signs(plain if excess == POSITIVE else rooted, depth) - ZERO
        return ANY
