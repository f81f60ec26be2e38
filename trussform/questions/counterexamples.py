"""The search for sizes and dimensions at which two expressions differ."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import islice
from typing import Any

import sympy
from sympy import Expr

from trussform.algebra.symbolic import read_stored
from trussform.calculus.deciding import Condition, generic_point
from trussform.calculus.placing import names_in
from trussform.calculus.precise import TooLargeError, UndefinedError, settled_at, value_at
from trussform.formula import Index, Size
from trussform.induction import regions
from trussform.induction.regions import Box

_INDICES = 24  # tried at one size
_STRIDES = (10**2, 10**3, 10**4, 10**6, 10**12)


@dataclass(frozen=True)
class Search:
    """Sizes of a box, and dimensions that meet `assumes`."""

    box: Box
    index: Index | None
    assumes: Sequence[Condition]

    def sizes(self) -> Iterator[Size]:
        """Every size of the box, by the sum of its parameters."""
        start = tuple(regions.corner(self.box).values())
        waiting, seen = [(sum(start), start)], {start}
        while waiting:
            _, size = heappop(waiting)
            yield dict(zip(self.box, size, strict=True))
            for at, values in enumerate(self.box.values()):
                after = (*size[:at], size[at] + values.step, *size[at + 1 :])
                if after[at] in values and after not in seen:
                    seen.add(after)
                    heappush(waiting, (sum(after), after))

    def far_sizes(self) -> Iterator[Size]:
        """Large sizes: in one parameter at a time, and in all."""
        corner = regions.corner(self.box)
        for stride in _STRIDES:
            far = {
                name: values.first + (stride + at) * values.step
                for at, (name, values) in enumerate(self.box.items())
                if values.last is None
            }
            yield from (corner | {name: value} for name, value in far.items())
            yield from [corner | far] * (len(far) > 1)

    def points(self, size: Size, *expressions: Expr) -> Iterator[dict[str, Any]]:
        """The size with generic dimensions and each index. A kink calls for more dimensions."""
        parts = [*expressions, *(condition.expression for condition in self.assumes)]
        kinked = any(each.has(sympy.Abs, sympy.Max, sympy.Min) for each in expressions)
        for sized in self._indexed(size):
            tried = (
                generic_point(names_in(*parts), seed, 0.5 + seed / 4) | sized for seed in range(30)
            )
            met = (point for point in tried if all(c.holds_at(point) for c in self.assumes))
            yield from islice(met, 16 if kinked else 1)

    def _indexed(self, size: Size) -> list[Size]:
        if self.index is None:
            return [size]
        ends = (self.index.first, self.index.last)
        first, last = (int(value_at(read_stored(end, size), size)) for end in ends)
        chosen = {*range(first, first + _INDICES // 2), *range(last - _INDICES // 2 + 1, last + 1)}
        chosen |= {(first + last) // 2 + shift for shift in (-1, 0, 1)}
        return [size | {self.index.name: i} for i in sorted(chosen) if first <= i <= last]

    def failure(self, claim: Expr, truth: Expr, sizes: Iterator[Size]) -> Size | None:
        """The first of the sizes, with its index, where the claim differs or has no value."""
        for size in sizes:
            for point in self.points(size, claim, truth):
                if _differs(claim, truth, point):
                    index = [self.index.name] if self.index else []
                    return {name: point[name] for name in [*size, *index]}
        return None


def _differs(claim: Expr, truth: Expr, point: dict[str, Any]) -> bool:
    difference = sympy.Add(claim, -truth, evaluate=False)
    try:
        return bool(value_at(difference, point, 100) and settled_at(difference, point, 10))
    except UndefinedError:
        return _is_undefined(claim, point) and not _is_undefined(truth, point)


def _is_undefined(expression: Expr, point: dict[str, Any]) -> bool:
    try:
        value_at(expression, point, 1_000)
    except UndefinedError as error:
        # A far size can cancel past any precision, which says nothing of the expression.
        return not isinstance(error, TooLargeError) and max(point.values(), default=0) < 10**3
    return False
