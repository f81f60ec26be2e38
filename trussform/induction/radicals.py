"""Exact arithmetic on expressions with roots, as quotients of FLINT polynomials.

Each symbol, root and function value is a generator. Roots are split over the irreducible factors of
what is under them and reduced by their defining equations, so equal expressions get equal forms.
"""

import math
import random
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any, TypeAlias

import sympy
from flint import fmpq, fmpq_mpoly_ctx, fmpz
from sympy import Expr

from trussform import bounds
from trussform.algebra.symbolic import rational, to_fmpq
from trussform.errors import TrussformError
from trussform.induction.precise import UndefinedError, context, value_at

Polynomial: TypeAlias = Any
Signs: TypeAlias = frozenset[int]

POSITIVE, NEGATIVE, ZERO = frozenset({1}), frozenset({-1}), frozenset({0})
NOT_NEGATIVE, NOT_POSITIVE, ANY = POSITIVE | ZERO, NEGATIVE | ZERO, frozenset({-1, 0, 1})

_DIGITS = 120
_KINKED = (sympy.Abs, sympy.Max, sympy.Min, sympy.Piecewise, sympy.sign, sympy.Mod)
_KINKED_OR_STEPPED = (*_KINKED, sympy.floor, sympy.ceiling)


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


class Radicals:
    """The field that some expressions live in. `least` bounds integer symbols from below."""

    def __init__(self, expressions: Iterable[Expr], least: Mapping[str, int]) -> None:
        atoms = set().union(
            *(e.atoms(sympy.Symbol, sympy.Function, sympy.Float) for e in expressions)
        )
        powers = set().union(*(e.atoms(sympy.Pow) for e in expressions))
        self.size = 16 + 2 * len(atoms) + 4 * sum(not p.exp.is_Integer for p in powers)
        self.ring = fmpq_mpoly_ctx.get(("g", self.size), "lex")
        self.least = least
        self.generators: dict[int, Generator] = {}  # later ones lead in the ring's order
        self._known: dict[Expr, Quotient] = {}
        self._made: dict[object, Polynomial] = {}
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

    def reduced(self, polynomial: Polynomial) -> Polynomial:
        for at, each in reversed(self.generators.items()):
            if each.degree and polynomial.degrees()[at] >= each.degree:
                polynomial %= self.ring.gen(at) ** each.degree - each.radicand
        return polynomial

    def used(self, polynomial: Polynomial) -> dict[int, Generator]:
        degrees = polynomial.degrees()
        return {at: each for at, each in self.generators.items() if degrees[at] > 0}

    def convert(self, node: Expr) -> Quotient:
        if node not in self._known:
            self._known[node] = self._convert(node)
        return self._known[node]

    def _convert(self, node: Expr) -> Quotient:
        if node.is_Rational:
            return self.number(node)
        if node.is_Add or node.is_Mul:
            operation = Quotient.__add__ if node.is_Add else Quotient.__mul__
            return reduce(operation, map(self.convert, node.args))
        if node.is_Pow and node.exp.is_Rational:
            return self.root(self.convert(node.base), node.exp.q) ** node.exp.p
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
        analytic = not node.has(*_KINKED_OR_STEPPED, sympy.RootSum) and all(
            p.exp.is_Integer or p.base.is_positive for p in node.atoms(sympy.Pow)
        )
        free = node.is_Symbol or node == sympy.pi
        return self._generator(node, Generator(node, signs, independent=free, analytic=analytic))

    def _generator(self, key: object, generator: Generator) -> Polynomial:
        if key not in self._made:
            at = self.size - 1 - len(self.generators)
            if at < 0:
                raise OutOfReachError("it holds too many different roots")
            self.generators[at] = generator
            self._made[key] = self.ring.gen(at)
        return self._made[key]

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
                signs = self._squared(factor, depth - 1)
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
