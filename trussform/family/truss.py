"""The truss of one size. Joints and bars are numbered from 0, in the order of the file."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from sympy import Expr

from trussform.algebra.columns import Rational
from trussform.algebra.forms import Form, Linear, as_sympy
from trussform.algebra.symbolic import positive, to_sympy
from trussform.family.joints import JointTable
from trussform.family.model import Family
from trussform.family.places import Places, Vector
from trussform.family.steps import Steps

Point: TypeAlias = tuple[float, ...]


@dataclass(frozen=True)
class Run:
    """The bars of one link of one statement: one for each step."""

    group: str
    link: int
    steps: Steps
    bars: range


@dataclass(frozen=True)
class Support:
    joint: int
    direction: Vector


@dataclass(frozen=True)
class JointForces:
    """The forces of one statement: for each axis and unit, a value for each of the joints."""

    joints: list[int]
    components: tuple[dict[Expr, list[Rational]], ...]


@dataclass(frozen=True)
class Counts:
    dimension: int
    joints: int
    bars: int
    supports: int
    bodies: tuple[int, ...]  # the joints of each


@dataclass(frozen=True, eq=False, repr=False)
class Truss:
    family: Family
    size: Mapping[str, int]
    symbols: Mapping[str, Form]  # what each symbol stands for, once the settings are applied
    joints: JointTable
    places: Places
    starts: list[int]
    ends: list[int]
    runs: Sequence[Run]
    stiffness: Mapping[str, Linear | None]  # by group; None is rigid
    supports: Sequence[Support]
    bodies: Mapping[str, list[int]]
    loads: Mapping[str, Sequence[JointForces]]  # without those that are spread over solids

    def __repr__(self) -> str:
        size = "".join(f", {name}={value}" for name, value in self.size.items())
        counts = f"{self.joints.count} joints, {len(self.starts)} bars"
        return f"<Truss {self.family.name}{size}: {counts}>"

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        from trussform.report.notebook import truss_bundle

        return truss_bundle(self)

    @property
    def dimension(self) -> int:
        return self.family.dimension

    @property
    def counts(self) -> Counts:
        bodies = tuple(map(len, self.bodies.values()))
        return Counts(
            self.dimension, self.joints.count, len(self.starts), len(self.supports), bodies
        )

    def bar_name(self, bar: int) -> str:
        return f"{self.joints.name(self.starts[bar])} -- {self.joints.name(self.ends[bar])}"

    def bar_between(self, one: int, other: int) -> int | None:
        for here, there in ((self.starts, self.ends), (self.ends, self.starts)):
            with suppress(ValueError):
                bar = here.index(one)
                while there[bar] != other:
                    bar = here.index(one, bar + 1)
                return bar
        return None

    @cached_property
    def samples(self) -> dict[str, Expr]:
        return {name: to_sympy(node, {}) for name, node in self.family.symbols.items()}

    def at_samples(self, expression: Expr) -> Expr:
        """The expression with each symbol that is left at its sample value."""
        return expression.xreplace({positive(name): value for name, value in self.samples.items()})

    def sample(self, vector: Vector) -> Point:
        """The vector in floats, at the sample values."""
        return tuple(
            sum((self._unit_value(unit) * float(value) for unit, value in part.items()), 0.0)
            for part in vector
        )

    @cached_property
    def points(self) -> list[Point]:
        """Each joint's coordinates in floats, at the sample values."""
        return [self.sample(self.places.vector(code)) for code in self.places.codes]

    def _unit_value(self, unit: Expr) -> float:
        if unit not in self._unit_values:
            value = complex(self.at_samples(as_sympy({unit: 1})))
            self._unit_values[unit] = float("nan") if value.imag else value.real
        return self._unit_values[unit]

    @cached_property
    def _unit_values(self) -> dict[Expr, float]:
        return {}
