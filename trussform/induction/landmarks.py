"""Where the rules of a family file can change, read off its ranges, conditions and indices.

A landmark is an index, as a polynomial in the parameters, at which something starts, stops or is
singled out: the end of a range, the edge of a condition, the joint of a result. While all landmarks
keep their order, a larger truss differs from a smaller one only by longer regular stretches. So a
formula can change only at a wall, where two landmarks meet, or with one of the file's periods.

The reading errs on the side of too many walls and too long periods: those cost only solves.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations, product
from math import lcm

from flint import fmpq_mpoly

from trussform.algebra.parser import quoted
from trussform.algebra.tree import Name, Node, names, number, spell, substitute
from trussform.family import model
from trussform.family.model import JointName, Range, Statement
from trussform.family.parts import joints_in, values_in
from trussform.induction.envelopes import Reading, Unreadable, denominator, distinct
from trussform.induction.polynomials import real_roots, ring, used

Space = tuple[str, int]  # a joint's name and the place of an index, or a unit and an axis

_UNROLLED = 8  # a range of constant length up to this is read step by step
_MOST_LANDMARKS = 400
_LARGE = 10**12
_NEAR = 8  # sizes this close to the least are solved in any case


@dataclass(frozen=True)
class Habits:
    """What a confirmation has to cover. Walls are polynomials in the campaign's parameters."""

    walls: tuple[fmpq_mpoly, ...] = ()
    periods: Mapping[str, int] = field(default_factory=dict)
    stride: int = 1  # the most steps of an index that one bar spans
    contrast: int = 1  # the greatest ratio of two loads, or of two numbers in the coordinates
    heavy: bool = False  # the cost of a solve grows much faster than the parameters
    unreadable: str | None = None


def read_habits(
    statements: Iterable[Statement],
    parameters: Mapping[str, int],
    replaced: Mapping[str, Node],
    symbols: Sequence[str],
) -> Habits:
    """`replaced` gives the family's parameters and symbols in terms of the campaign's."""
    survey = _Survey(parameters, replaced, symbols)
    for statement in statements if parameters else ():
        try:
            survey.read(statement)
        except Unreadable as part:
            return Habits(
                unreadable=f"line {statement.line} has {quoted(str(part).replace('#', ''))}, and the sizes where "
                "that changes the truss cannot be listed, so no formula could be confirmed"
            )
    try:
        return survey.habits()
    except Unreadable:
        return Habits(unreadable="the file singles out too many joints to confirm a formula")


class _Survey:
    def __init__(
        self, parameters: Mapping[str, int], replaced: Mapping[str, Node], symbols: Sequence[str]
    ) -> None:
        self.parameters, self.replaced = parameters, replaced
        self.count = len(parameters)
        # Variables: the parameters, then room for indices, then the symbols and pi.
        self.first_symbol = self.count + 8
        self.ring = ring(self.first_symbol + len(symbols) + 1)
        variables = self.ring.gens()
        self.names = dict(zip([*symbols, "pi"], variables[self.first_symbol :], strict=True))
        self.names |= dict(zip(parameters, variables, strict=False))
        self.landmarks: dict[Space, list[fmpq_mpoly]] = {}
        self.pools: dict[Space, Space] = {}
        self.links: list[tuple[Space, fmpq_mpoly, Space, fmpq_mpoly, int]] = []
        self.walls: list[fmpq_mpoly] = []
        self.periods = dict.fromkeys(range(self.count), 1)
        self.space_periods: dict[Space, int] = {}
        self.magnitudes: dict[type, list[float]] = {}
        self.stride, self.heavy = 1, False

    def pool(self, space: Space) -> Space:
        while self.pools.setdefault(space, space) != space:
            space = self.pools[space]
        return space

    def read(self, statement: Statement) -> None:
        own = {each.index: f"#{each.index}" for each in statement.loop.ranges}
        renamed = {**self.replaced, **{index: Name(new) for index, new in own.items()}}
        for fixed, ranges in self._unrolled(list(statement.loop.ranges), renamed):
            if len(ranges) > self.first_symbol - self.count:
                raise Unreadable(statement.text)
            _Sweep(self, statement, ranges, fixed).read()
            growing = [each for each in ranges if names(each.first, each.last)]
            self.heavy |= len(growing) > 1

    def _unrolled(
        self, ranges: list[Range], values: dict[str, Node], most: int = 64
    ) -> Iterator[tuple[dict[str, Node], list[Range]]]:
        if not ranges:
            yield values, []
            return
        first, last = (substitute(end, values) for end in (ranges[0].first, ranges[0].last))
        steps = None
        if not names(first, last):
            reading = Reading(self.ring, {}, lambda *_: None)
            low, high = (
                int(reading.whole(end)[0].leading_coefficient().floor()) for end in (first, last)
            )
            steps = range(low, high + 1) if high - low < min(_UNROLLED, most) else None
        if steps is None:
            for inner, rest in self._unrolled(ranges[1:], values, most):
                yield inner, [Range(f"#{ranges[0].index}", first, last), *rest]
        for step in steps or ():
            fixed = values | {ranges[0].index: number(step)}
            yield from self._unrolled(ranges[1:], fixed, most // len(steps or "1"))

    def habits(self) -> Habits:
        pooled: dict[Space, list[fmpq_mpoly]] = {}
        for space, marks in self.landmarks.items():
            self.landmarks[space] = distinct(marks)
            pooled.setdefault(self.pool(space), []).extend(marks)
        for pool, marks in pooled.items():
            self.walls += _meetings(marks)
            if pool[1] >= 0:
                own = (p for space, p in self.space_periods.items() if self.pool(space) == pool)
                period = lcm(*own) * denominator(marks)
                for place in {place for mark in marks for place in used(mark)}:
                    self.periods[place] = lcm(self.periods[place], period)
        small = ring(self.count)
        walls = [*self.walls, *self._carried_walls()]
        factors = (f for wall in distinct(walls) if used(wall) for f, _ in wall.factor()[1])
        ratios = (max(listed) / min(listed) for listed in self.magnitudes.values() if listed)
        return Habits(
            walls=tuple(factor.project_to_context(small) for factor in distinct(factors)),
            periods=dict(zip(self.parameters, self.periods.values(), strict=True)),
            stride=self.stride,
            contrast=int(max(ratios, default=1)),
            heavy=self.heavy,
        )

    def _carried_walls(self) -> Iterator[fmpq_mpoly]:
        """A bar B[i] -- T[2i+40] carries each landmark of B to one of T, and back.

        Most of these meet others by chance, so only the walls that are far out are kept.
        """
        least = list(self.parameters.values())
        seen = set()
        for source, index, target, image, place in self.links:
            for mark in self.landmarks.get(source, ()):
                step = solved_for(index - mark, place)
                carried = None if step is None else put(image, {place: step})
                if carried is None or max(used(carried), default=0) >= self.count:
                    continue
                if (target, carried.str()) in seen:
                    continue
                seen.add((target, carried.str()))
                for wall in (carried - other for other in self.landmarks.get(target, ())):
                    if len(used(wall)) == 1:
                        roots = (low for low, _ in real_roots(wall))
                        if max(roots, default=-_LARGE) > least[used(wall)[0]] + 2 * _NEAR:
                            yield wall


def _meetings(marks: list[fmpq_mpoly]) -> list[fmpq_mpoly]:
    marks = distinct(marks)
    growing = [mark for mark in marks if used(mark)]
    if len(growing) * len(marks) > _MOST_LANDMARKS**2:
        raise Unreadable
    pairs = [*combinations(growing, 2), *product(growing, (m for m in marks if not used(m)))]
    return distinct(one - other for one, other in pairs)


def put(polynomial: fmpq_mpoly, values: Mapping[int, fmpq_mpoly]) -> fmpq_mpoly:
    variables = polynomial.context().gens()
    return polynomial.compose(*(values.get(at, own) for at, own in enumerate(variables)))


def solved_for(polynomial: fmpq_mpoly, place: int) -> fmpq_mpoly | None:
    """The variable's value where the polynomial is zero, if its slope in it is a constant."""
    slope = polynomial.derivative(place)
    if not slope or not slope.is_constant():
        return None
    return polynomial.context().gen(place) - polynomial / slope


class _Sweep:
    """Reads one statement, with its short ranges unrolled."""

    def __init__(
        self, survey: _Survey, statement: Statement, ranges: list[Range], values: dict[str, Node]
    ) -> None:
        self.survey, self.statement, self.ranges, self.values = survey, statement, ranges, values
        self.places = {each.index: survey.count + at for at, each in enumerate(ranges)}
        indices = {index: survey.ring.gen(place) for index, place in self.places.items()}
        self.reading = Reading(survey.ring, survey.names | indices, self._quotients)
        self.marks: dict[int, list[fmpq_mpoly]] = {}  # of each index, in terms of those before it

    def read(self) -> None:
        survey, statement = self.survey, self.statement
        for each in self.ranges:
            ends = self.reading.whole(each.first) + self.reading.whole(each.last)
            self.marks[self.places[each.index]] = ends
        if statement.loop.condition:
            self.reading.read(substitute(statement.loop.condition, self.values))
        joints = [self._indices(joint) for joint in joints_in(statement)]
        vectors = [self._value(node) for node in values_in(statement)]
        for polynomial, node in self.reading.switches:
            self._switch(polynomial, node)
        spaces = [(space, index) for joint in joints for space, listed in joint for index in listed]
        for space, index in spaces:
            survey.landmarks.setdefault(space, []).extend(self._at_marks(index))
        for place in self.marks:
            self._link(place, [(space, index) for space, index in spaces if place in used(index)])
        for period, polynomials in self.reading.periods:
            for place in {place for each in polynomials for place in used(each)}:
                self._repeat(place, period, [space for space, _ in spaces])
        self._measure(vectors)

    def _indices(self, joint: JointName) -> list[tuple[Space, list[fmpq_mpoly]]]:
        return [
            ((joint.name, at), self.reading.whole(substitute(index, self.values)))
            for at, index in enumerate(joint.indices)
        ]

    def _value(self, node: Node) -> dict[str, list[fmpq_mpoly]]:
        """The polynomial that multiplies each product of symbols."""
        found, units = self.reading.read(substitute(node, self.values)), {}
        for top in found.tops if found else ():
            for unit, polynomial in self._by_unit(top).items():
                scale = found.bottom if found and found.bottom.is_constant() else 1
                units.setdefault(unit, []).append(polynomial / scale)
        return units

    def _by_unit(self, polynomial: fmpq_mpoly) -> dict[str, fmpq_mpoly]:
        cut, tables = self.survey.first_symbol, {}
        for powers, factor in polynomial.terms():
            integral = (*powers[:cut], *[0] * (len(powers) - cut))
            tables.setdefault(str(powers[cut:]), {})[integral] = factor
        return {unit: self.survey.ring.from_dict(table) for unit, table in tables.items()}

    def _at_marks(self, polynomial: fmpq_mpoly) -> list[fmpq_mpoly]:
        """The polynomial with each index at each of its landmarks, innermost first."""
        found = [polynomial]
        for place in sorted(self.marks, reverse=True):
            found = distinct(
                put(each, {place: mark}) if place in used(each) else each
                for each in found
                for mark in (self.marks[place] if place in used(each) else [each])
            )
            if len(found) > _MOST_LANDMARKS:
                raise Unreadable(self.statement.text)
        return found

    def _switch(self, polynomial: fmpq_mpoly, node: Node) -> None:
        """Note the landmarks and walls where a polynomial is zero."""
        survey = self.survey
        for factor, _ in polynomial.factor()[1] if polynomial else ():
            if max(used(factor)) >= survey.first_symbol:
                continue  # its zeros are conditions on the dimensions, which the solves report
            inner = max(used(factor))
            if inner < survey.count:
                survey.walls.append(factor)
            elif (edge := solved_for(factor, inner)) is not None:
                for mark in list(self.marks[inner]):
                    self._switch(edge - mark, node)
                self.marks[inner].append(edge)
                self.reading.periods.append((denominator([edge]), [edge]))
            elif used(factor) == [inner]:
                ends = (end for around in real_roots(factor) for end in around)
                self.marks[inner] += map(survey.ring.constant, ends)
            elif not self._is_positive(factor):
                raise Unreadable(spell(node))

    def _is_positive(self, polynomial: fmpq_mpoly) -> bool:
        """Sums of even powers, such as i^2 + n^2, never change sign."""
        terms = list(polynomial.terms())
        return all(c > 0 and not any(k % 2 for k in powers) for powers, c in terms)

    def _link(self, place: int, users: list[tuple[Space, fmpq_mpoly]]) -> None:
        survey = self.survey
        own = [each for mark in self.marks[place] for each in self._at_marks(mark)]
        survey.walls += _meetings(own)
        for space, index in users:
            survey.pools[survey.pool(space)] = survey.pool(users[0][0])
            slope = index.derivative(place)
            if slope.is_constant():
                self._repeat(place, abs(int(slope.leading_coefficient().p)), [space])
        for (space, index), (other, image) in product(users, repeat=2):
            if (gap := index - image).is_constant() and space[1] == other[1]:
                survey.stride = max(survey.stride, int(gap.leading_coefficient().floor()))
            if gap:
                survey.links.append((space, index, other, image, place))

    def _repeat(self, place: int, period: int, spaces: list[Space]) -> None:
        survey = self.survey
        if place < survey.count:
            survey.periods[place] = lcm(survey.periods[place], period)
        elif place in self.marks:
            for space in spaces:
                survey.space_periods[space] = lcm(survey.space_periods.get(space, 1), period)
            ends = [each for mark in self.marks[place] for each in self._at_marks(mark)]
            for parameter in {at for end in ends for at in used(end)}:
                self._repeat(parameter, period * denominator(ends), [])

    def _measure(self, vectors: list[dict[str, list[fmpq_mpoly]]]) -> None:
        """Coordinates are landmarks too: a length changes its formula where two of them meet."""
        survey, kind = self.survey, type(self.statement)
        for axis, units in enumerate(vectors):
            for unit, polynomials in units.items():
                marks = [mark for each in polynomials for mark in self._at_marks(each)]
                if kind is model.Joints:
                    survey.landmarks.setdefault((unit, -1 - axis), []).extend(marks)
                elif kind is not model.Forces:
                    survey.walls += marks
                sizes = (abs(float(c)) for each in polynomials for c in each.coeffs())
                survey.magnitudes.setdefault(kind, []).extend(filter(None, sizes))

    def _quotients(self, top: fmpq_mpoly, by: fmpq_mpoly) -> tuple[int, int] | None:
        """The extent of top//by for affine polynomials, which is reached at the extreme sizes."""
        survey = self.survey
        if max(used(by), default=0) >= survey.count or by.total_degree() > 1:
            return None
        if any(
            place < survey.first_symbol and place >= survey.count + len(self.marks)
            for place in used(top)
        ):
            return None
        found = []
        padding = [0] * (survey.ring.nvars() - survey.count)
        for size in product(*((least, _LARGE) for least in survey.parameters.values())):
            divisor = by(*size, *padding)
            for mark in self._at_marks(top):
                if divisor <= 0 or mark.total_degree() > 1:
                    return None
                found.append(int((mark(*size, *padding) / divisor).floor()))
        return min(found), max(found)
