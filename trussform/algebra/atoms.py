"""The irreducible pieces of a truss's dimensions, and the relations that bind them.

An atom is a symbol, pi, a root, or a sine or cosine. Everything else is a fraction of polynomials
in atoms.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from math import gcd, lcm

import sympy
from flint import fmpz, fmpz_poly
from sympy import Expr

from trussform import bounds
from trussform.algebra.forms import Cosine
from trussform.errors import LimitError

_LARGEST_MULTIPLE = 24  # of an angle, for sin(k*t) to be written in sin(t) and cos(t)
_LARGEST_DEGREE = 64  # of the cosine that all other cosines of multiples of pi are written in
# Square roots that are sums of cosines: the prime, the least turn that it needs, and the sum.
_COSINE_ROOTS = {
    2: (8, 2 * Cosine(sympy.Rational(1, 4))),
    3: (12, 2 * Cosine(sympy.Rational(1, 6))),
    5: (5, 4 * Cosine(sympy.Rational(2, 5)) + 1),
}


@dataclass(frozen=True)
class Relation:
    """`polynomial` is zero and monic in the atom, whose other roots are `conjugates`."""

    atom: Expr
    polynomial: Expr
    conjugates: tuple[Expr, ...]


def prime_powers(number: int) -> list[tuple[int, int]]:
    """The factors of a positive integer. Those too large to find quickly stay in one piece."""
    whole = fmpz(number)
    factors = whole.factor() if whole.bit_length() <= 100 else whole.factor_smooth(16)
    return [
        (int(base.isqrt()), 2 * power) if base.is_square() else (int(base), power)
        for base, power in factors
    ]


def _at(polynomial: fmpz_poly, value: Expr) -> Expr:
    return sympy.Add(*(int(c) * value**power for power, c in enumerate(polynomial.coeffs())))


class Atoms:
    """Writes expressions in atoms, each of which is a new SymPy symbol."""

    def __init__(self, expressions: Collection[Expr]) -> None:
        self.meanings: dict[Expr, Expr] = {}
        self.relations: list[Relation] = []  # each may use only the atoms of those before it
        self._atoms: dict[Expr, Expr] = {}
        turns = [c.args[0] / 2 for e in expressions for c in e.atoms(Cosine)]
        self._turn = lcm(*(turn.q for turn in turns))
        self.written = {each: self._write(each) for each in expressions}
        if sum(not meaning.is_Symbol for meaning in self._atoms) > bounds.IRRATIONALS:
            raise LimitError(
                f"the truss has over {bounds.IRRATIONALS} different roots, sines and cosines."
            )

    def _atom(self, meaning: Expr) -> Expr:
        if meaning not in self._atoms:
            self._atoms[meaning] = sympy.Dummy()
            self.meanings[self._atoms[meaning]] = meaning
        return self._atoms[meaning]

    def _write(self, part: Expr) -> Expr:
        if part.is_Rational:
            return part
        if part.is_Add or part.is_Mul:
            return part.func(*map(self._write, part.args))
        if part.is_Pow and part.exp.is_Rational:
            return self._root(part.base, part.exp.q) ** part.exp.p
        if isinstance(part, Cosine):
            return self._cosine(part.args[0])
        if isinstance(part, sympy.Abs):
            return self._bound(part, self._write(part.args[0]) ** 2)
        if isinstance(part, sympy.sin | sympy.cos | sympy.tan | sympy.cot):
            return self._circular(part)
        return self._atom(_plain(part))

    def _root(self, base: Expr, degree: int) -> Expr:
        if degree == 1:
            return self._write(base)
        if degree > 2:
            return self._atom(_plain(base) ** sympy.Rational(1, degree))
        if base.is_Integer:
            return sympy.Mul(*(self._prime_root(p) ** k for p, k in prime_powers(int(base))))
        top, bottom = sympy.fraction(sympy.together(base))
        if bottom.is_Integer or not bottom.is_positive:
            square = self._write(base)
            polynomial = square.is_polynomial()
            return self._bound(sympy.sqrt(base), square) if polynomial else self._free_root(base)
        return self._write(sympy.sqrt(sympy.expand(top * bottom)) / bottom)

    def _free_root(self, base: Expr) -> Expr:
        return self._atom(sympy.sqrt(_plain(base)))

    def _prime_root(self, prime: int) -> Expr:
        turn, cosines = _COSINE_ROOTS.get(prime, (0, None))
        if turn and self._turn % turn == 0:
            return self._write(cosines)
        return self._bound(sympy.sqrt(prime), sympy.Integer(prime))

    def _bound(self, meaning: Expr, square: Expr) -> Expr:
        """An atom whose square is known."""
        known = _plain(meaning) in self._atoms
        atom = self._atom(_plain(meaning))
        if not known and square.is_polynomial():
            self.relations.append(Relation(atom, atom**2 - square, (-atom,)))
        return atom

    def _cosine(self, half_turns: Expr) -> Expr:
        meaning = sympy.cos(2 * sympy.pi / self._turn, evaluate=False)
        known = meaning in self._atoms
        atom = self._atom(meaning)
        if not known:
            if self._turn > 8 * _LARGEST_DEGREE or sympy.totient(self._turn) > 2 * _LARGEST_DEGREE:
                raise LimitError(f"angles in steps of 2*pi/{self._turn} are too fine to be exact.")
            least = _at(fmpz_poly.cos_minpoly(self._turn), 2 * atom)
            self.relations.append(Relation(atom, least, tuple(self._other_cosines(atom))))
        return _at(fmpz_poly.chebyshev_t(int(half_turns * self._turn / 2)), atom)

    def _other_cosines(self, atom: Expr) -> Iterator[Expr]:
        for multiple in range(2, (self._turn + 1) // 2):
            if gcd(multiple, self._turn) == 1:
                yield _at(fmpz_poly.chebyshev_t(multiple), atom)

    def _circular(self, part: Expr) -> Expr:
        [angle] = part.args
        multiples = [abs(term.as_coeff_Mul()[0]) for term in sympy.Add.make_args(angle)]
        if sum(multiples) <= _LARGEST_MULTIPLE and (split := sympy.expand_trig(part)) != part:
            return self._write(split)
        cosine = self._atom(sympy.cos(_plain(angle)))
        if isinstance(part, sympy.cos):
            return cosine
        sine = self._bound(sympy.sin(angle), 1 - cosine**2)
        if isinstance(part, sympy.sin):
            return sine
        return sine / cosine if isinstance(part, sympy.tan) else cosine / sine


def _plain(part: Expr) -> Expr:
    if not part.has(Cosine):
        return part
    return part.replace(Cosine, lambda turn: sympy.cos(sympy.pi * turn))
