"""The lengths of a truss's bars, and the bars that share a length and a stiffness."""

import operator
from collections.abc import Iterator, Sequence
from functools import cached_property

from trussform.algebra.field import Element, Field, Part, Ratio, require_few_factors
from trussform.family.places import Vector
from trussform.family.truss import Truss
from trussform.statics.equilibrium import dot

Kind = tuple[str, int]  # a group, and a shape without its sign

_STRIDE = 32  # values that are added between two looks at the denominator


def shapes_of(truss: Truss) -> list[int]:
    """Each bar's vector, as a difference of places."""
    place = truss.places.codes.__getitem__
    return list(map(operator.sub, map(place, truss.ends), map(place, truss.starts)))


def norm(field: Field, vector: Vector) -> Part:
    components = [field.of(part) for part in vector]
    return field.root(dot(components, components))


class Lengths:
    def __init__(self, truss: Truss, field: Field, shapes: Sequence[int]) -> None:
        self._truss, self._field, self._shapes = truss, field, shapes
        self._known: dict[int, Part] = {}

    def of_shape(self, shape: int) -> Part:
        shape = abs(shape)
        if shape not in self._known:
            self._known[shape] = norm(self._field, self._truss.places.vector(shape))
        return self._known[shape]

    @cached_property
    def _stretches(self) -> list[tuple[Kind, slice | list[int]]]:
        """Most statements make bars of one shape, whose values are then summed as one slice."""
        stretches: list[tuple[Kind, slice | list[int]]] = []
        for run in self._truss.runs:
            own = slice(run.bars.start, run.bars.stop)
            distinct = set(map(abs, self._shapes[own]))
            if len(distinct) == 1:
                stretches.append(((run.group, distinct.pop()), own))
                continue
            bars: dict[Kind, list[int]] = {}
            for bar in run.bars:
                bars.setdefault((run.group, abs(self._shapes[bar])), []).append(bar)
            stretches += bars.items()
        return stretches

    def sums(
        self, values: Sequence[Element], most_factors: int | None = None
    ) -> Iterator[tuple[Kind, Element]]:
        """The sum of one value for each bar, over each kind of bar where it is not zero."""
        totals: dict[Kind, Element] = {}
        for kind, bars in self._stretches:
            own = values[bars] if isinstance(bars, slice) else [values[bar] for bar in bars]
            total: Element = totals.get(kind, 0)
            for start in range(0, len(own), _STRIDE):
                total = sum(own[start : start + _STRIDE], total)
                if isinstance(total, Ratio):
                    require_few_factors(total.bottom, most_factors)
            totals[kind] = total
        return ((kind, total) for kind, total in totals.items() if total)
