"""The bars that could take a greatest force over, at sizes far beyond any that is solved.

A bar that starts with little force may pass the critical one at any size, and no witness need show
it. So the forces of the whole group are induced too, as lines, and compared by their formulas.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise, product
from typing import TypeAlias

from flint import fmpq, fmpq_poly

from trussform.algebra.quantity import OVER, Quantity, flattened, halves, numbered
from trussform.formula import Size, Span
from trussform.induction import lines, regions
from trussform.induction.closed import Rule, Table, predict
from trussform.induction.polynomials import integers_around_roots
from trussform.induction.regions import Box

Dimensions: TypeAlias = Callable[[str], fmpq]  # the value of each monomial, by its key
Place: TypeAlias = tuple[int, int, str]  # a run, a stretch of it, and where in that

_COUNT = "count"
_MOST_STRETCHES = 100  # in one run
_FURTHEST = 10**12  # steps
_CYCLE = 12  # steps after which a tie that comes and goes is back
_MOST_HANDOVERS = 4
_TIE = fmpq(1, 10**30)  # monomials are rounded


def table_of(runs: Sequence[Sequence[Quantity]]) -> Table | None:
    """The forces of a group, run by run. None if they follow no few polynomials."""
    tables = []
    for forces in runs:
        if (table := lines.compress_within(0, forces, _MOST_STRETCHES)) is None:
            return None
        tables.append(table | ({_COUNT: fmpq(len(forces))} if forces else {}))
    return flattened(tables)


def _runs(table: Table) -> Iterator[tuple[Table, int]]:
    for own in numbered(table):
        count = int(own.pop(_COUNT, fmpq(0)).floor())
        yield own, count


def written_out(table: Table) -> list[list[Quantity]]:
    return [list(lines.written_out(own, 0, count)) for own, count in _runs(table)]


def _peaks(table: Table, dimensions: Dimensions) -> Iterator[tuple[Place, fmpq]]:
    """The forces among which the greatest and the least must be."""
    for run, (own, count) in enumerate(_runs(table)):
        first, listed = 0, lines.stretches(own)
        for number, stretch in enumerate(listed):
            end = count if stretch is listed[-1] else int(fmpq(stretch.last or 0).floor())
            for residue in range(stretch.period):
                span = regions.clip(Span(first=residue, step=stretch.period), first, end)
                if span := span and regions.clip(span, most=count - 1):
                    for where, force in _turns(stretch.terms.get(residue, {}), span, dimensions):
                        yield (run, number, where), force
            first = max(first, end + 1)


def _turns(
    terms: Mapping[str, Mapping[int, fmpq]], span: Span, dimensions: Dimensions
) -> Iterator[tuple[str, fmpq]]:
    top, bottom = fmpq_poly(), fmpq_poly()
    for key, powers in terms.items():
        own = fmpq_poly([powers.get(k, 0) for k in range(max(powers) + 1)]) * dimensions(key)
        top, bottom = (top, bottom + own) if key.startswith(OVER) else (top + own, bottom)
    bottom = bottom or fmpq_poly([1])
    places = {span.first: "first", span.last or 0: "last"}
    slope = top.derivative() * bottom - top * bottom.derivative()
    for low, high in integers_around_roots(slope) if slope.degree() > 0 else ():
        near = (at for at in range(low - span.step, high + span.step + 1) if at in span)
        places = dict.fromkeys(near, "inside") | places
    return ((where, top(at) / bottom(at)) for at, where in places.items() if bottom(at))


def _leaders(group: Rule, size: Size, sign: int, dimensions: Dimensions) -> tuple[fmpq, set[Place]]:
    """The greatest of sign * force, and where it is."""
    peaks = [(at, sign * force) for at, force in _peaks(predict(group, size) or {}, dimensions)]
    most = max((force for _, force in peaks), default=fmpq(0))
    return most, {at for at, force in peaks if most - force <= _TIE * abs(most)}


def _steps(values: Span, growth: float, unit: int = 1) -> list[int]:
    """Ever sparser values of a span, each a multiple of `unit` steps from its first."""
    last = min(_FURTHEST, (regions.length(values) or _FURTHEST + 1) - 1) // unit
    counts = [0]
    while counts[-1] < last:
        faster = growth if counts[-1] < 1_000 else growth**3
        counts.append(min(max(int(counts[-1] * faster), counts[-1] + 1), last))
    return [values.first + count * unit * values.step for count in counts]


def handovers(group: Rule, box: Box, sign: int, dimensions: Dimensions) -> list[int]:
    """Sizes just before and after each place where other bars take over, in one parameter."""
    [(name, values)] = box.items()

    def leaders(n: int) -> set[Place]:
        return _leaders(group, {name: n}, sign, dimensions)[1]

    found, cycle = [], _CYCLE * values.step
    scanned = [(n, leaders(n)) for n in _steps(values, 2, _CYCLE)]
    for (low, before), (high, after) in pairwise(scanned):
        if before.isdisjoint(after):
            while high - low > cycle:
                middle = low + (high - low) // cycle // 2 * cycle
                low, high = (low, middle) if before.isdisjoint(leaders(middle)) else (middle, high)
            found += [low - cycle, high + cycle]
    return found if len(found) <= 2 * _MOST_HANDOVERS else []


def overtaken(
    claim: Rule, group: Rule, box: Box, sign: int, trials: Sequence[Dimensions]
) -> Size | None:
    """A size at which the greatest of the claimed forces is not the greatest of the group's."""
    growth = {0: 2, 1: 1.3, 2: 6}.get(len(regions.free(box)), 100)
    for values in sorted(product(*(_steps(own, growth) for own in box.values())), key=sum):
        size = dict(zip(box, values, strict=True))
        claimed = numbered(predict(claim, size) or {})
        for dimensions in trials:
            most, _ = _leaders(group, size, sign, dimensions)
            forces = [sign * _value(force, dimensions) for force in claimed]
            if not forces or abs(most - max(forces)) > _TIE * abs(most):
                return size
    return None


def _value(force: Quantity, dimensions: Dimensions) -> fmpq:
    top, bottom = (
        sum((factor * dimensions(key) for key, factor in half.items()), fmpq(0))
        for half in halves(force)
    )
    return top / bottom if bottom else top
