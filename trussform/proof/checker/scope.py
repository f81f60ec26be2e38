"""The value of an expression on a domain, as one formula for all of it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache, partial

from flint import fmpq

from trussform.algebra.parser import check_depth, parse_stored, quoted
from trussform.algebra.tree import Call, Name, Node, Number, Op, spell
from trussform.errors import LimitError
from trussform.proof.checker.cones import Affine
from trussform.proof.checker.domain import Domain, every
from trussform.proof.checker.rejection import Rejected
from trussform.proof.checker.values import MOST_DEGREE, TOO_LARGE, Value, Vector

_MOST_BITS = 4_000
_LONG_NUMBER = re.compile(r"(?<!\d)\d{1200}|[\d.][eE][+-]?\d{3}")
_QUOTIENTS = (0, 1, -1, 2, -2, 3)  # that are tried for a divisor that grows
# 4*cos(k*pi/12) for k = 0..6, as multiples of the roots of 1, 2, 3 and 6.
_COSINES = ({1: 4}, {6: 1, 2: 1}, {3: 2}, {2: 2}, {1: 2}, {6: 1, 2: -1}, {1: 0})


@lru_cache(maxsize=4096)
def parsed(text: str) -> Node:
    """The tree of one of a certificate's expressions."""
    if _LONG_NUMBER.search(text):
        raise LimitError("a number in the certificate has too many digits.")
    check_depth(node := parse_stored(text))
    return node


@dataclass(frozen=True)
class Scope:
    """`real` lets a root stand whose radicand may be negative, for a claim where it is not."""

    domain: Domain
    names: Mapping[str, Value]
    real: bool = False

    def with_names(self, names: Mapping[str, Value]) -> "Scope":
        return replace(self, names={**self.names, **names})

    def vector(self, nodes: tuple[Node, ...]) -> Vector:
        return tuple(map(self.value, nodes))

    def value(self, node: Node) -> Value:
        ring = self.domain.ring
        match node:
            case Number(number):
                return _bounded(ring.number(fmpq(number.numerator, number.denominator)))
            case Name(name):
                if name not in self.names:
                    raise Rejected(f"the name {quoted(name)} has no value here")
                return self.names[name]
            case Op("+" | "*" as op, (first, *rest)):
                found = self.value(first)
                for arg in map(self.value, rest):
                    found = _bounded(found + arg if op == "+" else found * arg)
                return found
            case Op("neg", (arg,)):
                return -self.value(arg)
            case Op("/", (top, bottom)):
                return _bounded(self.value(top) * self.domain.reciprocal(self.value(bottom)))
            case Op("^", (base, exponent)):
                return self._power(node, self.value(base), self.value(exponent))
            case Op("//", (top, by)):
                return ring.whole(self._quotient(node, self.value(top), self.value(by)))
            case Op("mod", (top, by)) | Call("Mod", (top, by)):
                above, below = self.value(top), self.value(by)
                return above - below * ring.whole(self._quotient(node, above, below))
            case Call("floor", (arg,)):
                return ring.whole(self._quotient(node, self.value(arg), ring.number(1)))
            case Call("pi", ()):
                return ring.symbols["pi"]
            case Call("sqrt", (arg,)):
                return self.domain.root(self.value(arg), real=self.real)
            case Call("Abs", (arg,)):
                inside = self.value(arg)
                return self.domain.root(inside * inside, real=True)
            case Call("cos" | "sin" | "tan", (angle,)):
                return self._circular(node, self.value(angle))
            case Call("Piecewise", pieces):
                for piece in pieces:
                    if not (isinstance(piece, Op) and piece.op == "pair" and len(piece.args) == 2):
                        break
                    if self.truth(piece.args[1]):
                        return self.value(piece.args[0])
        raise _beyond(node)

    def affine(self, node: Node) -> Affine:
        """The value of an index or a bound, which must be whole."""
        return self._whole(node, self.value(node))

    def truth(self, node: Node) -> bool:
        """Whether a condition holds everywhere, or nowhere. Else it raises Undecided."""
        match node:
            case Name("True"):
                return True
            case Op("not", (arg,)):
                return not self.truth(arg)
            case Op("and", args):
                return every(partial(self.truth, arg) for arg in args)
            case Op("or", args):
                return not every(partial(self.truth, Op("not", (arg,))) for arg in args)
            case Op("=" | "!=" as op, (left, right)) | Call("Eq" | "Ne" as op, (left, right)):
                gap, _ = self._scaled(node, self.value(left) - self.value(right))
                return self.domain.vanishes(gap) == (op in ("=", "Eq"))
            case Op("<" | "<=" | ">" | ">=" as op, (left, right)):
                gap, _ = self._scaled(node, self.value(left) - self.value(right))
                gap = gap if op[0] == ">" else -gap
                return self.domain.holds(gap if op[-1] == "=" else gap - 1)
        raise _beyond(node)

    def _scaled(self, node: Node, value: Value) -> tuple[Affine, int]:
        if value.roots or not value.bottom.is_one() or not (found := self.domain.scaled(value.top)):
            raise Rejected(f"{quoted(spell(node))} is not linear in the parameters and indices")
        return found

    def _whole(self, node: Node, value: Value) -> Affine:
        form, scale = self._scaled(node, value)
        if (found := form.floor(scale)) * scale != form:
            raise Rejected(f"{quoted(spell(node))} is not a whole number")
        return found

    def _quotient(self, node: Node, top: Value, by: Value) -> Affine:
        """top/by, rounded down."""
        (above, over), (below, under) = self._scaled(node, top), self._scaled(node, by)
        above, below = above * under, below * over
        if self.domain.vanishes(below):
            raise Rejected(f"{quoted(spell(node))} divides by zero")
        if not self.domain.holds(below):
            above, below = -above, -below
        if below.is_constant:
            return above.floor(below.constant)
        for quotient in _QUOTIENTS:
            rest = above - below * quotient
            if every(partial(self.domain.holds, form) for form in (rest, below - rest - 1)):
                return Affine(quotient)
        raise _beyond(node)

    def _power(self, node: Node, base: Value, exponent: Value) -> Value:
        ring = self.domain.ring
        form, scale = self._scaled(node, exponent)
        if not form.is_constant and not base + ring.number(1):
            form = self._whole(node, exponent)
            form, scale = form - form.floor(2) * 2, 1
        if not form.is_constant or scale > 2:
            raise _beyond(node)
        if abs(form.constant) > MOST_DEGREE:
            raise Rejected(TOO_LARGE)
        base = self.domain.root(base, real=self.real) if scale == 2 else base
        base = self.domain.reciprocal(base) if form.constant < 0 else base
        found = ring.number(1)
        for _ in range(abs(form.constant)):
            found = _bounded(found * base)
        return found

    def _circular(self, node: Call, angle: Value) -> Value:
        """Of a multiple of 15 degrees."""
        ring = self.domain.ring
        twelfths = angle * ring.number(12) * self.domain.reciprocal(ring.symbols["pi"])
        try:
            form = self._whole(node, twelfths)
        except Rejected:
            raise _beyond(node) from None
        turn = (form - form.floor(24) * 24).constant
        if node.function == "tan":
            return self._cosine(turn - 6) * self.domain.reciprocal(self._cosine(turn))
        return self._cosine(turn - 6 if node.function == "sin" else turn)

    def _cosine(self, twelfths: int) -> Value:
        ring, folded = self.domain.ring, abs((twelfths + 12) % 24 - 12)
        found = ring.number(0)
        for square, times in _COSINES[min(folded, 12 - folded)].items():
            found += ring.number(fmpq(times, 4)) * self.domain.root(ring.number(square), real=True)
        return -found if folded > 6 else found


def _beyond(node: Node) -> Rejected:
    return Rejected(f"{quoted(spell(node))} is beyond the algebra of the checker")


def _bounded(value: Value) -> Value:
    value.ring.meter.spend(1 + sum(map(len, value.tops.values())) // 10)
    for polynomial in (*value.tops.values(), value.bottom):
        if max(map(fmpq.height_bits, polynomial.coeffs())) > _MOST_BITS:
            raise Rejected(TOO_LARGE)
    return value
