"""The sizes, outside a fit, at which a candidate has to be right before it counts."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, product
from math import gcd, prod

from flint import fmpq_mat, fmpq_mpoly

from trussform.formula import Size, Span
from trussform.induction import regions
from trussform.induction.regions import Box

_NEXT = 3  # sizes straight after the fit
_TRIES = 60  # for a whole-number point on a wall


def class_periods(box: Box, periods: Mapping[str, int]) -> dict[str, int]:
    """Into how many classes the file's periods divide each of the box's free parameters."""
    own = {name: periods.get(name, 1) for name in regions.free(box)}
    return {name: period // gcd(period, box[name].step) for name, period in own.items()}


def class_count(box: Box, periods: Mapping[str, int]) -> int:
    own = class_periods(box, periods).items()
    return prod(min(period, regions.length(box[name]) or period) for name, period in own)


def far_value(values: Span, depth: int, least: int, *, heavy: bool) -> int:
    """A value several times the largest fitted one. Results share it, as it is a power of two."""
    largest = max(values.first + (depth - 1) * values.step, 4)
    return max(2 * largest + 1 if heavy else 1 << (3 * largest - 1).bit_length(), least)


def witnesses(
    box: Box, depth: int, periods: Mapping[str, int], far: Mapping[str, int], largest: int
) -> list[Size]:
    """In each residue class of the file's periods: the next sizes, and sizes far larger.

    With several parameters, each is large in turn, and then all are. A box with an end is tried
    at that end too, unless that is beyond `largest`.
    """
    names, found = regions.free(box), []
    own = regions.classes(box, class_periods(box, periods))
    for turn, part in enumerate(own):
        near = {name: _from(part[name], box[name].first + depth * box[name].step) for name in box}
        large = {name: _from(part[name], far.get(name, 0)) for name in box}
        larger = {name: _from(part[name], far.get(name, 0) * 3 // 2 + 1) for name in box}
        last = {name: part[name].last for name in names}
        ends = {name: end for name, end in last.items() if end is not None and end <= largest}
        if len(names) == 1:
            [name] = names
            following = range(-(-_NEXT // len(own)))
            found += [
                near | {name: _from(part[name], near[name] + j * part[name].step)}
                for j in following
            ]
            found += [large, larger] if turn == 0 else [large]
        else:
            small = {n: _from(part[n], part[n].first + (at + 1) % 3) for at, n in enumerate(box)}
            if depth:
                found.append(near)
            found += [small | {name: large[name]} for name in names]
            found.append({n: _from(part[n], large[n] + 3 * at) for at, n in enumerate(box)})
        if ends:
            found += [near | ends, large | ends]
    return list({tuple(size.values()): size for size in found}.values())


def _from(values: Span, least: int) -> int:
    """The first value from `least` on, or the last value if there is none."""
    rest = regions.clip(values, least)
    return rest.first if rest else values.last or 0


def around_walls(
    box: Box, walls: Sequence[fmpq_mpoly], periods: Mapping[str, int], far: Mapping[str, int]
) -> Iterator[Size]:
    """Sizes on each slanted wall and on both its sides, and likewise where such walls meet."""
    names = regions.free(box)
    for count in range(1, len(names) + 1):
        for group in combinations(walls, count):
            for part in regions.classes(box, class_periods(box, periods)):
                for side, start in product((-1, 0, 1), (regions.corner(part), far)):
                    yield from _beside(part, group, side, start)


def _beside(
    box: Box, walls: Sequence[fmpq_mpoly], side: int, start: Mapping[str, int]
) -> Iterator[Size]:
    """For each choice of parameters to solve for, one size at or next to where the walls meet."""
    places = {name: at for at, name in enumerate(box)}
    for solved in combinations(regions.free(box), len(walls)):
        slopes = fmpq_mat(
            [[w.derivative(places[n]).leading_coefficient() for n in solved] for w in walls]
        )
        if not slopes.det():
            continue
        for attempt in range(_TRIES):
            size = {
                name: 0 if name in solved else _from(values, start.get(name, 0) + attempt + at)
                for at, (name, values) in enumerate(box.items())
            }
            exact = slopes.solve(fmpq_mat([[-wall(*size.values())] for wall in walls])).entries()
            for name, value in zip(solved, exact, strict=True):
                near = int(value.ceil()) - box[name].step if side < 0 else int(value.floor()) + side
                size[name] = near + (box[name].first - near) % box[name].step
            on_wall = all(size[name] == value for name, value in zip(solved, exact, strict=True))
            if regions.contains(box, size) and on_wall == (side == 0):
                yield size
                break
