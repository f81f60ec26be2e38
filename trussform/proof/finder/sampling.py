"""The forces of one truss of a cone, modulo a prime and for random dimensions.

They only show where the forces change their formula, and with what period and degree.
"""

from collections.abc import Iterator, Sequence
from random import Random

from flint import nmod
from flint.utils.flint_exceptions import DomainError

from trussform.proof.checker.cones import Affine
from trussform.proof.checker.members import Member
from trussform.proof.checker.rejection import Rejected
from trussform.proof.checker.values import Polynomial, Value
from trussform.proof.finder.elimination import Equation, solve
from trussform.proof.finder.pieces import Layout, Piece

Counters = tuple[int, ...]

_PRIME = 4_611_686_018_424_565_081  # 2, 3, 5, 7, 11 and 13 all have square roots modulo it
_DRAWS = 200  # of the dimensions, until every root in the geometry exists
_MOST_BARS = 20_000


class Irregular(Rejected):
    """The forces under some load have no form that a certificate can hold."""

    def __init__(self) -> None:
        super().__init__("the forces do not follow polynomials on a few regions of bars and sizes")


class Loose(Rejected):
    """The truss at these values of the counters is a mechanism."""

    def __init__(self, counters: Counters) -> None:
        super().__init__("the truss is a mechanism at a size of this case")
        self.counters = counters


def number(form: Affine, counters: Counters, step: int = 0) -> int:
    return form.constant + form.slope * step + sum(map(int.__mul__, form.rates, counters))


def sample(layout: Layout, counters: Counters) -> list[list[nmod]]:
    """For each piece, a mix of its forces under all the loads, at each of its steps."""
    lengths = [number(piece.row.length, counters) for piece in layout.carriers]
    if min(lengths, default=0) < 0 or sum(lengths) > _MOST_BARS:
        raise Irregular
    for seed in range(_DRAWS):
        try:
            return _Sample(layout, counters, Random(seed)).forces()
        except DomainError:
            continue
    raise Rejected("the geometry has too many roots")


class _Sample:
    def __init__(self, layout: Layout, counters: Counters, random: Random) -> None:
        self._layout, self._counters, self._random = layout, counters, random
        self._ring = layout.scope.domain.ring
        self._symbols = [random.randrange(1, _PRIME) for _ in self._ring.symbols]
        self._equations: dict[tuple[str, tuple[int, ...], int], Equation] = {}

    def forces(self) -> list[list[nmod]]:
        width, columns = 0, []
        for piece in self._layout.carriers:
            count = number(piece.row.length, self._counters)
            starts = [width + at * count for at in range(len(piece.members))]
            for member, start in zip(piece.members, starts, strict=True):
                self._add(member, range(start, start + count), nmod(1, _PRIME))
            columns.append((count, starts))
            width += count * len(starts)
        for pieces in self._layout.loads.values():
            share = self._draw()
            for piece, member in _members(pieces):
                self._add(member, [-1] * number(piece.row.length, self._counters), share)
        equations = [{k: v for k, v in each.items() if v} for each in self._equations.values()]
        solved = solve(equations, lambda entry: 1 / entry, lambda _: 0, self._ring.meter)
        if solved is None or len(solved) < width:
            raise Loose(self._counters)
        found = []
        for count, starts in columns:
            mixed = [nmod(0, _PRIME)] * count
            for start, share in ((start, self._draw()) for start in starts):
                mixed = [x + share * solved[start + at].get(-1, 0) for at, x in enumerate(mixed)]
            found.append(mixed)
        return found

    def _draw(self) -> nmod:
        return nmod(self._random.randrange(1, _PRIME), _PRIME)

    def _add(self, member: Member, columns: Sequence[int], share: nmod) -> None:
        """The member's entries in the equations, with a column for each of its steps."""
        self._ring.meter.spend(len(columns))
        parts = [(axis, self._along(v, len(columns))) for axis, v in enumerate(member.vector) if v]
        for end, sign in zip(member.ends, (share, -share), strict=False):
            first = [(number(index, self._counters), index.slope) for index in end.indices]
            for step, column in enumerate(columns):
                indices = tuple(start + slope * step for start, slope in first)
                for axis, entries in parts:
                    equation = self._equations.setdefault((end.name, indices, axis), {})
                    equation[column] = equation.get(column, 0) + sign * entries[step]

    def _along(self, value: Value, count: int) -> list[nmod]:
        if value.degree:
            return [self._value(value, step) for step in range(count)]
        return [self._value(value, 0)] * count

    def _value(self, value: Value, step: int) -> nmod:
        def at(polynomial: Polynomial) -> nmod:
            exact = polynomial(*self._counters, step, *self._symbols)
            return nmod(exact.p, _PRIME) / nmod(exact.q, _PRIME)

        total = nmod(0, _PRIME)
        for roots, top in value.tops.items():
            term = at(top)
            for name in roots:
                term *= at(self._ring.radicands[name]).sqrt()
            total += term
        return total / at(value.bottom)


def _members(pieces: Sequence[Piece]) -> Iterator[tuple[Piece, Member]]:
    return ((piece, member) for piece in pieces for member in piece.members)
