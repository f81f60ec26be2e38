"""Forces, reactions and displacements of one rigid truss."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property

from sympy import Expr

from trussform.algebra import forms
from trussform.algebra.field import ONE, Element, Part
from trussform.algebra.quantity import Quantity, key_of, monomial_of
from trussform.family.places import Vector
from trussform.family.truss import JointForces, Truss
from trussform.statics.equilibrium import dot
from trussform.statics.lengths import norm
from trussform.statics.spread import Spread, spreads
from trussform.statics.structure import Densities, Structure


def product(left: Iterable[Part], right: Sequence[Part]) -> Iterator[Part]:
    for one, atoms in left:
        for other, more in right:
            yield one * other, monomial_of(key_of(atoms, more))


def force_at(joint: int, vector: Vector) -> JointForces:
    return JointForces([joint], tuple(forms.listed(part, 1) for part in vector))


def axis_vector(axis: int, dimension: int) -> Vector:
    return tuple({forms.ONE: 1} if at == axis else {} for at in range(dimension))


class Analysis(Structure):
    """`cases` are the load cases that will be asked about."""

    def __init__(self, truss: Truss, cases: Iterable[str], units: Iterable[Expr] = ()) -> None:
        self.spreads: dict[str, list[Spread]] = {case: list(spreads(truss, case)) for case in cases}
        wrenches = (each.wrench for listed in self.spreads.values() for each in listed)
        super().__init__(truss, [*units, *(u for w in wrenches for part in w for u in part)])
        self._cases: dict[str, Densities] = {}

    @cached_property
    def integrals(self) -> Mapping[str, tuple[float, float]]:
        listed = (each for own in self.spreads.values() for each in own)
        return {atom: value for each in listed for atom, value in each.integrals.items()}

    def under(self, case: str) -> Densities:
        if case not in self._cases:
            wrenches = [(each.body, each.wrench) for each in self.spreads[case]]
            self._cases[case] = self.compatible(self.balance(self.truss.loads[case], wrenches))
        return self._cases[case]

    def per_length(self, direction: Vector) -> Part:
        """What turns `direction` into a unit vector."""
        factor, atoms = norm(self.field, direction)
        return ONE / factor, dict.fromkeys(atoms, -1)

    def density(self, loaded: Densities, column: int) -> Element:
        return sum(factor * values[column] for factor, values in loaded if values[column])

    def force(self, loaded: Densities, bar: int) -> Quantity:
        """Tension is positive."""
        density = self.density(loaded, bar)
        if not density:
            return {}
        length, atoms = self.length(self.shapes[bar])
        return self.field.quantity([(density * length, atoms)])

    def reaction(self, loaded: Densities, joint: int, direction: Vector) -> Quantity:
        """The force of the joint's supports on the truss, along a direction."""
        equations, total = self.equilibrium, 0
        along = [
            self.field.of(part) * s for part, s in zip(direction, equations.scales, strict=True)
        ]
        for number in self.supports_at.get(joint, ()):
            entries = equations.support_column(self.truss.supports[number].direction)
            total += self.density(loaded, len(self.truss.starts) + number) * dot(entries, along)
        return self.field.quantity(product([(total, {})], [self.per_length(direction)]))

    @cached_property
    def supports_at(self) -> dict[int, list[int]]:
        numbers: dict[int, list[int]] = {}
        for number, support in enumerate(self.truss.supports):
            numbers.setdefault(support.joint, []).append(number)
        return numbers

    def displacement(self, loaded: Densities, joint: int, direction: Vector) -> Iterator[Part]:
        """Mohr's sum. The unit force need only be balanced, not compatible."""
        virtual = self.balance([force_at(joint, direction)])
        return product(self.work(loaded, virtual), [self.per_length(direction)])

    def own_flexibility(self, joint: int, direction: Vector) -> Iterator[Part]:
        """A joint's displacement under its own unit force."""
        virtual, scale = self.balance([force_at(joint, direction)]), self.per_length(direction)
        return product(self.work(self.compatible(virtual), virtual), [*product([scale], [scale])])

    def total_length(self, areas: Mapping[str, Element]) -> Quantity:
        """The sum of the bars' lengths, each times its group's area."""
        parts = []
        for (group, shape), count in self.lengths.sums([1] * len(self.shapes)):
            if group in areas:
                length, atoms = self.length(shape)
                parts.append((length * areas[group] * count, atoms))
        return self.field.quantity(parts)
