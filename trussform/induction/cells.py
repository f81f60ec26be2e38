"""Cutting a set of sizes at its walls, so that one rule can be expected in each part."""

from collections.abc import Iterator, Sequence

from flint import fmpq_mpoly

from trussform.induction import regions
from trussform.induction.polynomials import from_corner, keeps_sign, real_roots, restricted, used
from trussform.induction.regions import Box

_THIN = 4  # a parameter with this few values in a cell is taken one value at a time
_PEELED = 8  # likewise, up to a wall such as n + m = 5 that cuts off a corner


def crossing(walls: Sequence[fmpq_mpoly], box: Box) -> list[fmpq_mpoly]:
    """The walls that may pass through the box, with its fixed parameters put in."""
    own = (restricted(wall, box) for wall in walls)
    return [wall for wall in own if used(wall) and not keeps_sign(wall, box)]


def cells(box: Box, walls: Sequence[fmpq_mpoly]) -> Iterator[Box]:
    """Boxes that no wall cuts, except for walls at a slant, which no box can avoid."""
    walls = crossing(walls, box)
    for place, name in enumerate(box):
        cuts = sorted({cut for wall in walls for cut in _cuts(wall, place, box)})
        ends = zip([None, *cuts], [*(cut - 1 for cut in cuts), None], strict=True)
        spans = [part for low, high in ends if (part := regions.clip(box[name], low, high))]
        if len(spans) == 1 and 1 < (regions.length(spans[0]) or 0) <= _THIN:
            spans = regions.residues(spans[0], _THIN)
        if len(spans) > 1:
            for values in spans:
                yield from cells(box | {name: values}, walls)
            return
    yield box


def _cuts(wall: fmpq_mpoly, place: int, box: Box) -> list[int]:
    """The values of one parameter at which a new cell starts."""
    if used(wall) == [place]:
        return [cut for low, high in real_roots(wall) for cut in (high, low + 1)]
    growth = [factor for powers, factor in from_corner(wall, box).terms() if any(powers)]
    if place not in used(wall) or min(growth) < 0 < max(growth):
        return []
    # The wall cuts off a corner. Beyond the value where it meets this edge, it is out of the way.
    edge = {at: values.first for at, values in enumerate(box.values()) if at != place}
    line, first = wall.subs(edge), list(box.values())[place].first
    last = max((low for low, _ in real_roots(line)), default=first - 1) if used(line) else first - 1
    return list(range(first + 1, last + 2)) if last - first < _PEELED else [last + 1]
