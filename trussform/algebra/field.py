"""Exact arithmetic in a truss's dimensions: fractions of FLINT polynomials in atoms.

An element is an int, an fmpq or a Ratio, and they mix freely. Each has one form, so an element is
zero exactly when it is falsy.
"""

from collections.abc import Collection, Iterable
from functools import lru_cache, reduce
from operator import add, mul
from typing import Any, TypeAlias

import sympy
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx
from sympy import Expr

from trussform.algebra import quantity
from trussform.algebra.atoms import Atoms, prime_powers
from trussform.algebra.forms import Linear
from trussform.algebra.quantity import OVER, Monomial, Quantity, key_of
from trussform.algebra.symbolic import rational, read_stored, to_fmpq, write
from trussform.errors import InputError

Element: TypeAlias = Any
# An element times atoms that the field need not have, such as the cube of a length.
Part: TypeAlias = tuple[Element, Monomial]

ONE = fmpq(1)
UNDECIDED = (
    "the roots, sines and cosines in the coordinates depend on each other in a way that cannot "
    "be decided exactly. Write them in fewer, independent ones."
)


class Swollen(Exception):
    """A denominator has more different factors than were allowed."""


def require_few_factors(bottom: fmpq_mpoly, most: int | None) -> None:
    """Symbols on their own do not count."""
    if most is not None and bottom.total_degree() > most and len(bottom) > 1:
        factors = sum(len(factor) > 1 for factor, _ in bottom.factor()[1])
        if factors > most:
            raise Swollen


class Ratio:
    """top/bottom in lowest terms, not constant, with a monic bottom free of bound atoms."""

    __slots__ = ("bottom", "field", "top")

    def __init__(self, field: "Field", top: fmpq_mpoly, bottom: fmpq_mpoly) -> None:
        self.field, self.top, self.bottom = field, top, bottom

    def __repr__(self) -> str:
        return f"({self.top})/({self.bottom})"

    def __neg__(self) -> "Ratio":
        return Ratio(self.field, -self.top, self.bottom)

    def __add__(self, other: Element) -> Element:
        if type(other) is not Ratio:
            return Ratio(self.field, self.top + self.bottom * other, self.bottom) if other else self
        if self.bottom == other.bottom:
            return self.field.lowest(self.top + other.top, self.bottom)
        top = self.top * other.bottom + other.top * self.bottom
        return self.field.lowest(top, self.bottom * other.bottom)

    def __sub__(self, other: Element) -> Element:
        return self + -other

    def __rsub__(self, other: Element) -> Element:
        return -self + other

    def __mul__(self, other: Element) -> Element:
        if type(other) is not Ratio:
            return Ratio(self.field, self.top * other, self.bottom) if other else 0
        top = self.field.reduced(self.top * other.top)
        return self.field.lowest(top, self.bottom * other.bottom)

    def __truediv__(self, other: Element) -> Element:
        return self * (ONE / other)

    def __rtruediv__(self, other: Element) -> Element:
        return self.field.quotient(self.bottom, self.top) * other

    def __pow__(self, exponent: int) -> Element:
        return reduce(mul, [self if exponent > 0 else ONE / self] * abs(exponent), ONE)

    __radd__ = __add__
    __rmul__ = __mul__


class Field:
    """The numbers that can be made from some units, and from some atoms that obey no relation."""

    def __init__(self, units: Collection[Expr], unbound: Collection[str] = ()) -> None:
        atoms = Atoms(units)
        texts = {atom: write(meaning) for atom, meaning in atoms.meanings.items()}
        # Division by a relation removes high powers of its atom only if that atom sorts first.
        bound = [texts[relation.atom] for relation in reversed(atoms.relations)]
        self.atoms = [*bound, *sorted({*texts.values(), *unbound}.difference(bound))]
        self._ring = fmpq_mpoly_ctx.get(("x", max(len(self.atoms), 1)), "lex")
        self._one = self._ring.constant(1)
        self._variables = {atom: self._ring.gen(self.atoms.index(t)) for atom, t in texts.items()}
        self._relations = [
            (self._polynomial(each.polynomial), [*map(self._polynomial, each.conjugates)])
            for each in reversed(atoms.relations)
        ]
        self._units = {unit: self._convert(written) for unit, written in atoms.written.items()}
        self._roots: dict[str, tuple[fmpq, str | None]] = {}

    def _polynomial(self, written: Expr) -> fmpq_mpoly:
        if written.is_Rational:
            return self._ring.constant(to_fmpq(written))
        if written.is_Pow:
            return self._polynomial(written.base) ** int(written.exp)
        if written.is_Add or written.is_Mul:
            return reduce(add if written.is_Add else mul, map(self._polynomial, written.args))
        return self._variables[written]

    def _convert(self, written: Expr) -> Element:
        top, bottom = sympy.fraction(sympy.together(written))
        divisor = self.reduced(self._polynomial(bottom))
        if not divisor:
            raise InputError("a coordinate, a load or a stiffness divides by zero.")
        return self.quotient(self._polynomial(top), divisor)

    def of(self, linear: Linear) -> Element:
        """A sum of the units that the field was made from."""
        return sum(self._units[unit] * factor for unit, factor in linear.items())

    def atom(self, text: str) -> Element:
        return Ratio(self, self._ring.gen(self.atoms.index(text)), self._one)

    def reduced(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        for relation, _ in self._relations:
            polynomial %= relation
        return polynomial

    def lowest(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> Element:
        """top/bottom, where the top is reduced, and the bottom monic and free of bound atoms."""
        if not bottom.is_one():
            common = top.gcd(bottom)
            if not common.is_one():
                top, bottom = top / common, bottom / common
        if top.is_constant() and bottom.is_one():
            return top.leading_coefficient()
        return Ratio(self, top, bottom)

    def quotient(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> Element:
        """top/bottom, made free of roots below the line by the bottom's conjugates."""
        for at, (_, conjugates) in enumerate(self._relations):
            variables, original = list(self._ring.gens()), bottom
            for conjugate in conjugates if bottom.degrees()[at] > 0 else ():
                variables[at] = conjugate
                twin = self.reduced(original.compose(*variables))
                top, bottom = self.reduced(top * twin), self.reduced(bottom * twin)
        if not bottom:
            raise InputError(UNDECIDED)
        lead = bottom.leading_coefficient()
        return self.lowest(self.reduced(top) / lead, bottom / lead)

    def root(self, square: Element) -> Part:
        """The square root, as a rational times one atom that is the same for all its multiples."""
        text = repr(square)
        if text not in self._roots:
            self._roots[text] = self._root(square)
        factor, atom = self._roots[text]
        return factor, {atom: 1} if atom else {}

    def _root(self, square: Element) -> tuple[fmpq, str | None]:
        top, bottom = self.halves(square)
        above, below = quantity.content(top.coeffs()), quantity.content(bottom.coeffs())
        if not above:
            return fmpq(0), None
        scale = above / below
        factor, rest = fmpq(1, scale.q), 1
        for prime, power in prime_powers(int(scale.p * scale.q)):
            factor, rest = factor * prime ** (power // 2), rest * prime ** (power % 2)
        inside = self._sympy(top * rest / above) / self._sympy(bottom / below)
        return factor, None if inside == 1 else f"sqrt({write(inside)})"

    def halves(self, element: Element) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        if type(element) is Ratio:
            return element.top, element.bottom
        return self._ring.constant(element), self._one

    def _terms(self, polynomial: fmpq_mpoly) -> Iterable[tuple[Monomial, fmpq]]:
        for powers, factor in polynomial.terms():
            yield dict(zip(self.atoms, map(int, powers), strict=False)), factor

    def _sympy(self, polynomial: fmpq_mpoly) -> Expr:
        return sympy.Add(
            *(
                rational(factor) * sympy.Mul(*(read_stored(a) ** k for a, k in powers.items() if k))
                for powers, factor in self._terms(polynomial)
            )
        )

    def table(self, polynomial: fmpq_mpoly) -> Quantity:
        return {key_of(powers): factor for powers, factor in self._terms(polynomial)}

    def quantity(self, parts: Iterable[Part], most_factors: int | None = None) -> Quantity:
        """The sum of the parts, over one denominator. Raises Swollen past `most_factors`."""
        sums: dict[str, Element] = {}
        for element, extra in parts:
            sums[key_of(extra)] = sums.get(key_of(extra), 0) + element
        fractions = {key: self.halves(element) for key, element in sums.items() if element}
        common = self._one
        for _, bottom in fractions.values():
            if not (new := bottom / bottom.gcd(common)).is_one():
                common *= new
                require_few_factors(common, most_factors)
        monomial = common.term_content()
        [(below, _)] = self._terms(monomial)
        above = {atom: -power for atom, power in below.items()}
        top = quantity.collected(
            (key_of(powers, above, quantity.monomial_of(key)), factor)
            for key, (numerator, bottom) in fractions.items()
            for powers, factor in self._terms(numerator * (common / bottom))
        )
        if not top or len(common) == 1:
            return top
        return top | {OVER + key: factor for key, factor in self.table(common / monomial).items()}


@lru_cache(maxsize=64)
def field_of(units: frozenset[Expr], unbound: frozenset[str] = frozenset()) -> Field:
    return Field(units, unbound)
