"""What an integer expression of a family file can do as the parameters and indices grow.

An expression with `//` and `mod` is replaced by the polynomials that it runs between, and the
periods with which it moves among them. What cannot be bounded this way is Unreadable.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import product
from math import lcm

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from trussform.algebra.symbolic import to_fmpq
from trussform.algebra.tree import COMPARISONS, Call, Name, Node, Number, Op, spell

_MOST_BRANCHES = 64
_MOST_RESIDUES = 8  # to follow one by one
_MOST_DEGREE = 24
_MOST_WRAPS = 4  # of a divisor that grows, as in (i+1) mod n


class Unreadable(Exception):
    """The places where an expression changes its behaviour cannot be listed."""


@dataclass(frozen=True)
class Envelope:
    """The value is top/bottom for one of the tops, or lies between them.

    A `rough` one gives only the ends of many residues. That bounds a sum, but not a product with
    something that grows, whose every residue has its own slope: such a product is `wild`.
    """

    tops: tuple[fmpq_mpoly, ...]
    bottom: fmpq_mpoly
    period: int = 1
    rough: bool = False
    wild: bool = False

    def polynomials(self, node: Node) -> list[fmpq_mpoly]:
        if not self.bottom.is_constant():
            raise Unreadable(spell(node))
        return [top / self.bottom for top in self.tops]

    @property
    def constant(self) -> fmpq | None:
        if len(self.tops) == 1 and self.tops[0].is_constant() and self.bottom.is_constant():
            return self.tops[0].leading_coefficient() / self.bottom.leading_coefficient()
        return None


def distinct(polynomials: Iterable[fmpq_mpoly]) -> list[fmpq_mpoly]:
    return list({polynomial.str(): polynomial for polynomial in polynomials}.values())


def denominator(polynomials: Iterable[fmpq_mpoly]) -> int:
    """The least common denominator of the coefficients, constant terms aside."""
    return lcm(*(int(c.q) for each in polynomials for powers, c in each.terms() if any(powers)))


@dataclass
class Reading:
    """Reads expressions, and notes where they switch and how they repeat."""

    ring: fmpq_mpoly_ctx
    names: Mapping[str, fmpq_mpoly]
    # The least and the greatest value of a polynomial over a positive one, or None if unbounded.
    quotients: Callable[[fmpq_mpoly, fmpq_mpoly], tuple[int, int] | None]
    switches: list[tuple[fmpq_mpoly, Node]] = field(default_factory=list)  # where these are zero
    periods: list[tuple[int, list[fmpq_mpoly]]] = field(default_factory=list)  # in their variables

    def whole(self, node: Node) -> list[fmpq_mpoly]:
        """The polynomials that bound an index or the end of a range."""
        return self._strict(node).polynomials(node)

    def _strict(self, node: Node) -> Envelope:
        found = self.read(node)
        if found is None or found.wild:
            raise Unreadable(spell(node))
        return found

    def _exactly(self, polynomial: fmpq_mpoly) -> Envelope:
        return Envelope((polynomial,), self.ring.constant(1))

    def read(self, node: Node) -> Envelope | None:
        """None for a condition, and for a value that is smooth but no quotient of polynomials."""
        match node:
            case Number(value):
                return self._exactly(self.ring.constant(to_fmpq(value)))
            case Name(name):
                return self._exactly(self.names[name])
            case Call("sqrt", (inside,)):
                self._switch_at_zero(self.read(inside), node)
                return None
            case Call(_, (angle,)):
                self._wave(angle)
                return None
            case Call():
                return self._exactly(self.names["pi"])
            case Op(op, (left, right)) if op in COMPARISONS:
                self._switch_at_zero(self._strict(Op("+", (left, Op("neg", (right,))))), node)
                return None
            case Op("//" | "mod", (left, right)):
                return self._divided(node, self._strict(left), self._strict(right))
            case Op("^", (base, exponent)):
                return self._power(node, self.read(base), self.read(exponent))
        return self._arithmetic(node)

    def _arithmetic(self, node: Op) -> Envelope | None:
        found = [self.read(arg) for arg in node.args]
        if node.op == "/":
            self._switch_at_zero(found[1], node)
        args = [each for each in found if each]
        if len(args) < len(found):
            return None
        if node.op == "neg":
            return _product(node, args[0], self._exactly(self.ring.constant(-1)))
        if node.op == "/":
            inverse = _inverse(args[1])
            return inverse and _product(node, args[0], inverse)
        return reduce(lambda a, b: (_sum if node.op == "+" else _product)(node, a, b), args)

    def _switch_at_zero(self, value: Envelope | None, node: Node) -> None:
        for polynomial in (*value.tops, value.bottom) if value else ():
            self.switches.append((polynomial, node))

    def _wave(self, angle: Node) -> None:
        """A sine repeats if its angle is pi times a polynomial. If not, no formula fits it."""
        found, pi = self.read(angle), self.names["pi"]
        if found and found.bottom.is_constant():
            turns = [top // pi / found.bottom / 2 for top in found.tops]
            self.periods.append((found.period * denominator(turns), turns))

    def _power(self, node: Op, base: Envelope | None, exponent: Envelope | None) -> Envelope | None:
        times = exponent.constant if exponent else None
        if times is None:
            number = base.constant if base else None
            if not number:
                self._switch_at_zero(base, node)
                self._switch_at_zero(exponent, node)
            if not number or number > 0:
                return None
            halves = [each / 2 for each in self.whole(node.args[1])]
            period = self._strict(node.args[1]).period * denominator(halves)
            self.periods.append((period, halves))
            one = self.ring.constant(1)
            return Envelope((one, -one), one, period) if number == -1 else None
        if times.q != 1 or times < 0:
            self._switch_at_zero(base, node)
        base = _inverse(base) if base and times < 0 else base
        if base is None or times.q != 1 or abs(times) > _MOST_DEGREE:
            return None
        one = self._exactly(self.ring.constant(1))
        return reduce(lambda a, b: _product(node, a, b), [base] * abs(int(times)), one)

    def _divided(self, node: Op, value: Envelope, divisor: Envelope) -> Envelope:
        tops, by, one = value.polynomials(node), divisor.constant, self.ring.constant(1)
        if by is None:
            return self._wrapped(node, value, divisor)
        if not by:
            raise Unreadable(spell(node))
        if value.constant is not None:
            times = (value.constant / by).floor()
            return self._exactly(one * (times if node.op == "//" else value.constant - by * times))
        period = value.period * denominator(top * value.period / by for top in tops)
        self.periods.append((period, tops))
        whole = by.q == 1 and all(c.q == 1 for top in tops for c in top.coeffs())
        few = whole and 0 < by <= _MOST_RESIDUES
        rests = list(range(int(by))) if few else [0, by - 1 if whole and by > 0 else by]
        if node.op == "mod":
            return Envelope(tuple(one * rest for rest in rests), one, period, not few)
        floors = distinct((top - rest) / by for top in tops for rest in (rests[0], rests[-1]))
        return Envelope(tuple(floors), one, period, value.rough)

    def _wrapped(self, node: Op, value: Envelope, divisor: Envelope) -> Envelope:
        """A divisor that grows is readable if the quotient takes only a few values."""
        one = self.ring.constant(1)
        branches = []
        for top, by in product(value.polynomials(node), divisor.polynomials(node)):
            extent = self.quotients(top, by)
            if extent is None or extent[1] - extent[0] > _MOST_WRAPS:
                raise Unreadable(spell(node))
            for times in range(extent[0], extent[1] + 1):
                self.switches.append((top - by * times, node))
                branches.append(one * times if node.op == "//" else top - by * times)
        rough = value.rough or divisor.rough
        return Envelope(tuple(distinct(branches)), one, lcm(value.period, divisor.period), rough)


def _combined(node: Node, left: Envelope, right: Envelope, tops: Iterable[fmpq_mpoly]) -> Envelope:
    branches = distinct(tops)
    large = any(top.total_degree() > _MOST_DEGREE or len(top) > 2_000 for top in branches)
    if len(branches) > _MOST_BRANCHES or large:
        raise Unreadable(spell(node))
    period, rough = lcm(left.period, right.period), left.rough or right.rough
    wild = left.wild or right.wild
    return Envelope(tuple(branches), left.bottom * right.bottom, period, rough, wild)


def _sum(node: Node, left: Envelope, right: Envelope) -> Envelope:
    pairs = product(left.tops, right.tops)
    return _combined(node, left, right, (a * right.bottom + b * left.bottom for a, b in pairs))


def _product(node: Node, left: Envelope, right: Envelope) -> Envelope:
    found = _combined(node, left, right, (a * b for a, b in product(left.tops, right.tops)))
    scaled = left.constant is not None or right.constant is not None
    return found if scaled or not found.rough else replace(found, wild=True)


def _inverse(value: Envelope) -> Envelope | None:
    if len(value.tops) > 1 or not value.tops[0]:
        return None
    return Envelope((value.bottom,), value.tops[0], value.period)
