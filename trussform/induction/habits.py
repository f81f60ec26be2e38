"""Where the rules of a family file can change, read off its ranges, conditions and indices.

While all landmarks keep their order, a larger truss differs from a smaller one only by longer
regular stretches. So a formula can change only at a wall, where two landmarks meet, or with one of
the file's periods. The reading errs toward too many walls and too long periods: they cost only
solves.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from math import lcm

from flint import fmpq_mpoly

from trussform.algebra.parser import quoted
from trussform.family.model import Statement
from trussform.induction.envelopes import Unreadable, denominator, distinct
from trussform.induction.landmarks import Context, Landmarks, Link, Space, landmarks_of, meetings
from trussform.induction.polynomials import put, real_roots, ring, solved_for, used

_NEAR = 16  # sizes this close to the least are solved in any case


@dataclass(frozen=True)
class Habits:
    """What a confirmation has to cover. Walls are polynomials in the campaign's parameters."""

    walls: tuple[fmpq_mpoly, ...] = ()
    periods: Mapping[str, int] = field(default_factory=dict)
    stride: int = 1  # the most steps of an index that one bar spans
    heavy: bool = False  # the cost of a solve grows much faster than the parameters
    unreadable: str | None = None


def read_habits(statements: Sequence[Statement], context: Context) -> Habits:
    found: list[Landmarks] = []
    try:
        for statement in statements if context.parameters else ():
            found.append(landmarks_of(statement, context))
        return _habits(found, context) if found else Habits()
    except Unreadable as part:
        where = (
            f"line {statements[len(found)].line}" if len(found) < len(statements) else "the file"
        )
        return Habits(
            unreadable=f"{where} has {quoted(str(part).replace('#', ''))}, and the sizes where "
            "that changes the truss cannot be listed, so no formula could be confirmed"
        )


def _habits(found: list[Landmarks], context: Context) -> Habits:
    links = [link for each in found for link in each.links]
    marks: dict[Space, list[fmpq_mpoly]] = {}
    for space, mark in (pair for each in found for pair in each.marks):
        marks.setdefault(space, []).append(mark)
    marks = {space: distinct(own) for space, own in marks.items()}
    walls = [*(wall for each in found for wall in each.walls), *_carried(links, marks, context)]
    periods = [lcm(*(each.periods.get(at, 1) for each in found)) for at in range(context.count)]
    for pool in _pools(marks, links):
        pooled = [mark for space in pool for mark in marks[space]]
        walls += meetings(pooled)
        own = lcm(*(each.periods.get(space, 1) for each in found for space in pool))
        for place in {at for mark in pooled for at in used(mark)} if pool[0][1] >= 0 else ():
            periods[place] = lcm(periods[place], own * denominator(pooled))
    factors = distinct(f for wall in distinct(walls) if used(wall) for f, _ in wall.factor()[1])
    gaps = (link.index - link.image for link in links if link.source[1] == link.target[1])
    return Habits(
        walls=tuple(factor.project_to_context(ring(context.count)) for factor in factors),
        periods=dict(zip(dict(context.parameters), periods, strict=True)),
        stride=max((int(g.leading_coefficient().floor()) for g in gaps if not used(g)), default=1),
        heavy=any(each.heavy for each in found),
    )


def _pools(spaces: Iterable[Space], links: Iterable[Link]) -> list[list[Space]]:
    """Indices that run together, as those of B and T do in B[i] -- T[i], share their landmarks."""
    pools = {space: [space] for space in spaces}
    for link in links:
        one, other = pools[link.source], pools[link.target]
        if one is not other:
            one += other
            pools |= dict.fromkeys(other, one)
    return list({id(pool): pool for pool in pools.values()}.values())


def _carried(
    links: Iterable[Link], marks: Mapping[Space, list[fmpq_mpoly]], context: Context
) -> Iterator[fmpq_mpoly]:
    """A bar B[i] -- T[2i+40] carries each landmark of B to one of T, and back.

    Most of these meet others by chance, so only the walls that are far out are kept.
    """
    carried: dict[Space, list[fmpq_mpoly]] = {}
    for link in {repr(link): link for link in links if link.index != link.image}.values():
        for mark in marks[link.source]:
            if (step := solved_for(link.index - mark, link.place)) is not None:
                carried.setdefault(link.target, []).append(put(link.image, {link.place: step}))
    differences = (
        image - mark
        for space, own in carried.items()
        for image in distinct(own)
        for mark in marks[space]
    )
    for wall in distinct(differences):
        places = used(wall)
        if len(places) == 1 and places[0] < context.count:
            least = context.parameters[places[0]][1]
            if any(low > least + _NEAR for low, _ in real_roots(wall)):
                yield wall
