"""The equations of equilibrium, in forces per unit length.

Rows: each joint along each axis, then each body's forces and moments about the origin. Columns:
the bars, the supports, then the force along each axis between a body and each of its joints.

Where all coordinates along an axis are multiples of one unit, that axis's rows are divided by the
unit, and hold plain rationals.
"""

import operator
from collections.abc import Iterator, Sequence

from trussform.algebra.field import ONE, Element, Field
from trussform.algebra.quantity import is_positive
from trussform.family.places import Vector
from trussform.family.truss import Counts, Truss
from trussform.statics.elimination import Row


def moment_axes(dimension: int) -> list[tuple[int, int]]:
    """For each moment, the axes (u, v) with M = r_u*F_v - r_v*F_u."""
    return [(0, 1)] if dimension == 2 else [(1, 2), (2, 0), (0, 1)]


def redundancy(counts: Counts) -> int:
    """Unknowns less equations. A rigid truss has this many redundants."""
    unknowns = counts.bars + counts.supports + counts.dimension * sum(counts.bodies)
    per_body = counts.dimension + len(moment_axes(counts.dimension))
    return unknowns - counts.dimension * counts.joints - per_body * len(counts.bodies)


class Equilibrium:
    def __init__(self, truss: Truss, field: Field, shapes: Sequence[int]) -> None:
        self.truss, self.field, self._shapes = truss, field, shapes
        units = [truss.places.units(axis) for axis in range(truss.dimension)]
        self._single = [len(own) == 1 and bool(field.of({own[0]: 1})) for own in units]
        self.scales: list[Element] = [
            field.of({own[0]: 1}) if single else 1
            for own, single in zip(units, self._single, strict=True)
        ]
        self._per_body = truss.dimension + len(moment_axes(truss.dimension))
        self.height = truss.dimension * truss.joints.count + self._per_body * len(truss.bodies)
        self.width = self.height + redundancy(truss.counts)

    def body_rows(self, body: str) -> list[tuple[int, Element]]:
        """The number and the unit of each of the body's rows: forces first, then moments."""
        truss, scales = self.truss, self.scales
        first = truss.dimension * truss.joints.count
        first += self._per_body * list(truss.bodies).index(body)
        units = [*scales, *(scales[u] * scales[v] for u, v in moment_axes(truss.dimension))]
        return list(enumerate(units, first))

    def _in_units(self, code: int) -> list[Element]:
        """A place or a bar's vector, in the units of the rows."""
        vector = self.truss.places.vector(code)
        return [
            sum(part.values()) if single else self.field.of(part)
            for part, single in zip(vector, self._single, strict=True)
        ]

    def support_column(self, direction: Vector) -> list[Element]:
        """A support's entries in its joint's rows, over the first if that is never zero."""
        axes = [axis for axis, part in enumerate(direction) if part]
        if len(axes) == 1:
            return [int(axis in axes) for axis in range(len(direction))]
        entries = [
            self.field.of(part) * (ONE / scale)
            for part, scale in zip(direction, self.scales, strict=True)
        ]
        first = next((entry for entry in entries if entry), 1)
        table = self.field.table(self.field.halves(first)[0])
        inverse = ONE / first if len(table) == 1 and is_positive(*table) else 1
        return [entry * inverse for entry in entries]

    def rows(self) -> list[Row]:
        truss, dimension = self.truss, self.truss.dimension
        rows: list[Row] = [{} for _ in range(self.height)]
        entries = {
            shape: [(axis, part, -part) for axis, part in enumerate(self._in_units(shape)) if part]
            for shape in set(self._shapes)
        }
        by_axis = [rows[axis::dimension] for axis in range(dimension)]
        for bar, (start, end, shape) in enumerate(
            zip(truss.starts, truss.ends, self._shapes, strict=True)
        ):
            for axis, pull, opposite in entries[shape]:
                own = by_axis[axis]
                own[start][bar] = pull
                own[end][bar] = opposite
        for column, entry in enumerate(self._other_columns(), len(truss.starts)):
            for row, value in entry:
                if value:
                    rows[row][column] = value
        return rows

    def _other_columns(self) -> Iterator[list[tuple[int, Element]]]:
        truss, dimension = self.truss, self.truss.dimension
        for support in truss.supports:
            entries = self.support_column(support.direction)
            yield list(enumerate(entries, dimension * support.joint))
        for body, joints in truss.bodies.items():
            own = [row for row, _ in self.body_rows(body)]
            for joint in joints:
                arm = self._in_units(truss.places.codes[joint])
                for axis in range(dimension):
                    force = [int(other == axis) for other in range(dimension)]
                    moments = [
                        arm[u] * force[v] - arm[v] * force[u] for u, v in moment_axes(dimension)
                    ]
                    on_body = zip(own, force + moments, strict=True)
                    yield [(dimension * joint + axis, -1), *on_body]


def dot(left: Sequence[Element], right: Sequence[Element]) -> Element:
    return sum(map(operator.mul, left, right))
