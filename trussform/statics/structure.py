"""One truss, factorised once for all its load cases."""

import operator
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import TypeAlias

from sympy import Expr

from trussform.algebra.field import ONE, Element, Field, Part, field_of
from trussform.algebra.forms import ONE as PLAIN
from trussform.algebra.forms import Linear, form_of
from trussform.algebra.symbolic import read_stored
from trussform.errors import InputError
from trussform.family.build import build
from trussform.family.truss import JointForces, Truss
from trussform.statics.elimination import Factors, Row
from trussform.statics.equilibrium import Equilibrium, redundancy
from trussform.statics.lengths import Kind, Lengths, shapes_of

# A sum of vectors, each times a factor. The vectors stay rational where the matrix is.
Densities: TypeAlias = list[tuple[Element, list[Element]]]
# A body, and its load: forces along each axis, then moments about the origin.
Wrench: TypeAlias = tuple[str, Sequence[Linear]]

_FEW_ROOTS = 3  # irrational lengths that are worth clearing from a denominator


class Structure:
    """`units` are those of any further loads and directions that will be asked about."""

    most_factors: int | None = None
    """If it is set, a sum whose denominator has more different factors raises Swollen."""

    def __init__(self, truss: Truss, units: Iterable[Expr] = ()) -> None:
        self.truss = truss
        self.shapes = shapes = shapes_of(truss)
        self._units = frozenset({PLAIN, *units, *_own_units(truss)})
        self.field = field_of(self._units)
        self.lengths = Lengths(truss, self.field, shapes)
        self._roots: dict[str, Linear] = {}
        if redundancy(truss.counts) > 0:
            self.field = self._field_with_lengths(set(shapes))
        self.equilibrium = Equilibrium(truss, self.field, shapes)
        self.factors = Factors(self.equilibrium.rows(), self.equilibrium.width)
        self.freedoms = self.factors.height - self.factors.rank
        self.redundants = self.factors.width - self.factors.rank

    def _field_with_lengths(self, shapes: Iterable[int]) -> Field:
        """Redundants are fractions with lengths below the line, so the field needs those too."""
        atoms = {atom for shape in shapes for atom in self.lengths.of_shape(shape)[1]}
        roots = {atom: read_stored(atom) for atom in atoms}
        numbers = all(root.is_Pow and root.base.is_Integer for root in roots.values())
        if numbers and len(roots) <= _FEW_ROOTS:
            self._roots = {atom: form_of(root) for atom, root in roots.items()}
            return field_of(self._units | {u for root in self._roots.values() for u in root})
        return field_of(self._units, frozenset(atoms))

    def length(self, shape: int, power: int = 1) -> Part:
        factor, atoms = self.lengths.of_shape(shape)
        if not self.redundants:
            return factor**power, dict.fromkeys(atoms, power)
        for atom in atoms:
            factor *= self.field.of(self._roots[atom]) if self._roots else self.field.atom(atom)
        return factor**power, {}

    def compliance(self, kind: Kind) -> Part:
        """l^3/EF: what turns a product of two densities into work. Zero for a rigid bar."""
        group, shape = kind
        if group not in self._softness:
            return 0, {}
        cube, atoms = self.length(shape, 3)
        return cube * self._softness[group], atoms

    @cached_property
    def _softness(self) -> dict[str, Element]:
        stiffness = self.truss.stiffness.items()
        return {group: ONE / self.field.of(value) for group, value in stiffness if value}

    def balance(self, forces: Iterable[JointForces], wrenches: Iterable[Wrench] = ()) -> Densities:
        """Densities that are in equilibrium with the load, whether or not they are compatible."""
        equations, dimension = self.equilibrium, self.truss.dimension
        sides: dict[tuple[Expr, int], list[Element]] = {}
        for statement in forces:
            for axis, component in enumerate(statement.components):
                for unit, column in component.items():
                    if (unit, axis) not in sides:
                        sides[unit, axis] = [0] * equations.height
                    side = sides[unit, axis]
                    for joint, value in zip(statement.joints, column, strict=True):
                        side[dimension * joint + axis] -= value
        densities = [
            (self.field.of({unit: 1}) * (ONE / equations.scales[axis]), self.factors.solve(side))
            for (unit, axis), side in sides.items()
        ]
        for body, wrench in wrenches:
            for (row, unit), value in zip(equations.body_rows(body), wrench, strict=True):
                if value:
                    side = [0] * equations.height
                    side[row] = -1
                    factor = self.field.of(value) * (ONE / unit)
                    densities.append((factor, self.factors.solve(side)))
        return densities

    def work(self, first: Densities, second: Densities) -> Iterator[Part]:
        """Mohr's sum, with one part for each bar length and stiffness."""
        for one, left in first:
            for other, right in second:
                both = one * other
                products = list(map(operator.mul, left, right))
                for kind, total in self.lengths.sums(products, self.most_factors):
                    compliance, atoms = self.compliance(kind)
                    yield both * compliance * total, atoms

    def compatible(self, balanced: Densities) -> Densities:
        """The true densities, by the force method: add the self-stress that closes every gap."""
        if not self.redundants:
            return balanced
        states, flexibility = self._self_stress
        gaps = [-sum(part for part, _ in self.work(balanced, [(1, state)])) for state in states]
        amounts = zip(flexibility.solve(gaps), states, strict=True)
        return balanced + [(amount, state) for amount, state in amounts if amount]

    @cached_property
    def _self_stress(self) -> tuple[list[list[Element]], Factors]:
        """The states of self-stress, and their matrix of flexibility coefficients."""
        states = list(self.factors.null_vectors())
        stressed = [{bar for bar, value in enumerate(state) if value} for state in states]
        rows: list[Row] = [{} for _ in states]
        for i, state in enumerate(states):
            for j in (j for j in range(i + 1) if not stressed[i].isdisjoint(stressed[j])):
                if value := sum(part for part, _ in self.work([(1, state)], [(1, states[j])])):
                    rows[i][j] = rows[j][i] = value
        flexibility = Factors(rows, len(states))
        if flexibility.rank < len(states):
            raise InputError(
                "supports, bodies and rigid bars hold the same motion twice, so nothing decides "
                "how they share the load. Drop one of them, or give the bars a stiffness.",
                line=self.truss.family.supports[0].line if self.truss.supports else None,
            )
        return states, flexibility


def _own_units(truss: Truss) -> Iterator[Expr]:
    yield from (unit for _, unit, _ in truss.places.digits)
    yield from (unit for value in truss.stiffness.values() for unit in value or ())
    yield from (unit for each in truss.supports for part in each.direction for unit in part)
    for forces in (forces for case in truss.loads.values() for forces in case):
        yield from (unit for component in forces.components for unit in component)


def is_singular(mechanism: Structure) -> bool:
    """Whether a mechanism would be rigid with all its symbols left free."""
    truss = mechanism.truss
    return redundancy(truss.counts) >= 0 and not Structure(build(truss.family, truss.size)).freedoms
