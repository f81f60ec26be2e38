"""The places that one statement of a family file singles out.

A landmark is an index, as a polynomial in the parameters, at which something starts, stops or is
singled out: the end of a range, the edge of a condition, the joint of a result.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import combinations, product
from math import lcm

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from trussform.algebra.columns import constant
from trussform.algebra.tree import Name, Node, names, number, spell, substitute
from trussform.family import model
from trussform.family.model import JointName, Range, Statement
from trussform.family.parts import joints_in, values_in
from trussform.induction.envelopes import Reading, Unreadable, denominator, distinct
from trussform.induction.polynomials import put, real_roots, ring, solved_for, used

Space = tuple[str, int]  # a joint's name and the place of an index, or a unit and -1 - axis

_INDICES = 8  # nested ranges
_UNROLLED = 8  # a range of constant length up to this is read step by step
_MOST_LANDMARKS = 400
_LARGE = 10**12


@dataclass(frozen=True)
class Context:
    """A campaign's names. The variables are its parameters, room for indices, its symbols, pi."""

    parameters: tuple[tuple[str, int], ...]
    replaced: tuple[tuple[str, Node], ...]  # the family's names, in terms of the campaign's
    symbols: tuple[str, ...]

    @property
    def count(self) -> int:
        return len(self.parameters)

    @property
    def first_symbol(self) -> int:
        return self.count + _INDICES

    @cached_property
    def ring(self) -> fmpq_mpoly_ctx:
        return ring(self.first_symbol + len(self.symbols) + 1)

    @cached_property
    def variables(self) -> dict[str, fmpq_mpoly]:
        listed = self.ring.gens()
        symbols = zip([*self.symbols, "pi"], listed[self.first_symbol :], strict=True)
        return dict(symbols) | dict(zip(dict(self.parameters), listed, strict=False))


@dataclass(frozen=True)
class Link:
    """Two indices that one loop variable, the one at `place`, runs through together."""

    source: Space
    index: fmpq_mpoly
    target: Space
    image: fmpq_mpoly
    place: int


@dataclass
class Landmarks:
    marks: list[tuple[Space, fmpq_mpoly]] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    walls: list[fmpq_mpoly] = field(default_factory=list)
    periods: dict[int | Space, int] = field(default_factory=dict)  # by parameter's place, or space
    heavy: bool = False  # two of its ranges grow


def meetings(marks: list[fmpq_mpoly]) -> list[fmpq_mpoly]:
    """The polynomials that are zero where two of the landmarks meet."""
    marks = distinct(marks)
    growing = [mark for mark in marks if used(mark)]
    if len(growing) * len(marks) > _MOST_LANDMARKS**2:
        raise Unreadable("so many special joints")
    pairs = [*combinations(growing, 2), *product(growing, (m for m in marks if not used(m)))]
    return distinct(one - other for one, other in pairs)


@lru_cache(maxsize=4096)
def landmarks_of(statement: Statement, context: Context) -> Landmarks:
    """Raises Unreadable where the landmarks cannot be listed."""
    found = Landmarks()
    # An index is renamed, since the campaign may use its name for a parameter.
    indices = {each.index: Name(f"#{each.index}") for each in statement.loop.ranges}
    for values, ranges in _unrolled(list(statement.loop.ranges), dict(context.replaced) | indices):
        if len(ranges) > _INDICES:
            raise Unreadable("so many ranges")
        _Sweep(context, found, values).read(statement, ranges)
        found.heavy |= sum(bool(names(each.first, each.last)) for each in ranges) > 1
    return found


def _unrolled(
    ranges: list[Range], values: dict[str, Node], most: int = 64
) -> Iterator[tuple[dict[str, Node], list[Range]]]:
    """Each step of the short constant ranges, with the other ranges as they are at that step."""
    if not ranges:
        yield values, []
        return
    own, *inner = ranges
    first, last = substitute(own.first, values), substitute(own.last, values)
    if not names(first, last):
        low, high = int(constant(first, {})), int(constant(last, {}))
        if high - low < min(_UNROLLED, most):
            for step in range(low, high + 1):
                fixed = values | {own.index: number(step)}
                yield from _unrolled(inner, fixed, most // (high - low + 1))
            return
    for fixed, rest in _unrolled(inner, values, most):
        yield fixed, [Range(f"#{own.index}", first, last), *rest]


class _Sweep:
    """Reads a statement at one step of its short ranges."""

    def __init__(self, context: Context, found: Landmarks, values: Mapping[str, Node]) -> None:
        self._context, self._found, self._values = context, found, values
        self._names = dict(context.variables)
        self._reading = Reading(context.ring, self._names, self._quotients)
        self._marks: dict[int, list[fmpq_mpoly]] = {}  # of each index, in those outside it

    def read(self, statement: Statement, ranges: list[Range]) -> None:
        reading = self._reading
        for place, each in enumerate(ranges, self._context.count):
            self._marks[place] = reading.whole(each.first) + reading.whole(each.last)
            self._names[each.index] = self._context.ring.gen(place)
        if statement.loop.condition:
            reading.read(substitute(statement.loop.condition, self._values))
        indices = [pair for joint in joints_in(statement) for pair in self._indices(joint)]
        vectors = [self._value(node) for node in values_in(statement)]
        for polynomial, node in reading.switches:
            self._switch(polynomial, node)
        for space, index in indices:
            self._found.marks += ((space, mark) for mark in self._at_marks(index))
        for place in self._marks:
            self._link(place, [(space, index) for space, index in indices if place in used(index)])
        for period, polynomials in reading.periods:
            for place in {place for each in polynomials for place in used(each)}:
                self._repeat(place, period, [space for space, _ in indices])
        self._measure(statement, vectors)

    def _indices(self, joint: JointName) -> Iterator[tuple[Space, fmpq_mpoly]]:
        for at, index in enumerate(joint.indices):
            for polynomial in self._reading.whole(substitute(index, self._values)):
                yield (joint.name, at), polynomial

    def _value(self, node: Node) -> list[tuple[str, fmpq_mpoly]]:
        """The polynomial that multiplies each product of symbols."""
        found, cut = self._reading.read(substitute(node, self._values)), self._context.first_symbol
        if found is None:
            return []
        units = []
        for top in found.tops:
            tables: dict[str, dict[tuple[int, ...], object]] = {}
            for powers, factor in (
                top / found.bottom if found.bottom.is_constant() else top
            ).terms():
                integral = (*powers[:cut], *[0] * (len(powers) - cut))
                tables.setdefault(str(powers[cut:]), {})[integral] = factor
            units += [(unit, self._context.ring.from_dict(own)) for unit, own in tables.items()]
        return units

    def _at_marks(self, polynomial: fmpq_mpoly) -> list[fmpq_mpoly]:
        """The polynomial with each index at each of its landmarks, innermost first."""
        found = [polynomial]
        for place, marks in reversed(self._marks.items()):
            moving = [each for each in found if place in used(each)]
            fixed = [each for each in found if place not in used(each)]
            found = fixed + distinct(put(each, {place: mark}) for each in moving for mark in marks)
            if len(found) > _MOST_LANDMARKS:
                raise Unreadable("so many special joints")
        return found

    def _ends(self, place: int) -> list[fmpq_mpoly]:
        return [each for mark in self._marks[place] for each in self._at_marks(mark)]

    def _switch(self, polynomial: fmpq_mpoly, node: Node) -> None:
        """Note the landmarks and walls where a polynomial is zero."""
        for factor, _ in polynomial.factor()[1] if polynomial else ():
            inner = max(used(factor))
            if inner >= self._context.first_symbol:
                continue  # its zeros are conditions on the dimensions, which the solves report
            if inner < self._context.count:
                self._found.walls.append(factor)
            elif (edge := solved_for(factor, inner)) is not None:
                for mark in list(self._marks[inner]):
                    self._switch(edge - mark, node)
                self._marks[inner].append(edge)
                self._reading.periods.append((denominator([edge]), [edge]))
            elif used(factor) == [inner]:
                ends = (end for around in real_roots(factor) for end in around)
                self._marks[inner] += map(self._context.ring.constant, ends)
            elif any(c < 0 or any(k % 2 for k in powers) for powers, c in factor.terms()):
                raise Unreadable(spell(node))

    def _link(self, place: int, users: list[tuple[Space, fmpq_mpoly]]) -> None:
        self._found.walls += meetings(self._ends(place))
        for space, index in users:
            if (slope := index.derivative(place)).is_constant():
                self._repeat(place, abs(int(slope.leading_coefficient().p)), [space])
        self._found.links += (Link(*one, *other, place) for one, other in product(users, repeat=2))

    def _repeat(self, place: int, period: int, spaces: list[Space]) -> None:
        periods = self._found.periods
        if place < self._context.count:
            periods[place] = lcm(periods.get(place, 1), period)
        elif place in self._marks and period > 1:
            periods |= {space: lcm(periods.get(space, 1), period) for space in spaces}
            ends = self._ends(place)
            for parameter in {at for end in ends for at in used(end)}:
                self._repeat(parameter, period * denominator(ends), [])

    def _measure(self, statement: Statement, vectors: list[list[tuple[str, fmpq_mpoly]]]) -> None:
        """Coordinates are landmarks too: a length changes its formula where two of them meet."""
        for axis, units in enumerate(vectors):
            for unit, polynomial in units:
                if isinstance(statement, model.Joints):
                    self._found.marks += (
                        ((unit, -1 - axis), m) for m in self._at_marks(polynomial)
                    )
                elif not isinstance(statement, model.Forces):
                    self._found.walls += self._at_marks(polynomial)

    def _quotients(self, top: fmpq_mpoly, by: fmpq_mpoly) -> tuple[int, int] | None:
        """The extent of top//by for affine polynomials, which is reached at the extreme sizes."""
        context, found = self._context, []
        if max(used(by), default=0) >= context.count or by.total_degree() > 1:
            return None
        padding = [0] * (context.ring.nvars() - context.count)
        for size in product(*((least, _LARGE) for _, least in context.parameters)):
            divisor = by(*size, *padding)
            for mark in self._at_marks(top):
                if divisor <= 0 or mark.total_degree() > 1:
                    return None
                found.append(int((mark(*size, *padding) / divisor).floor()))
        return min(found), max(found)
