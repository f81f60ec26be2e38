"""A family of trusses, as its file states it. Abbreviations are written out in every expression."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import sha256
from typing import Literal, TypeAlias

from trussform.algebra.tree import Node

AXES = "xyz"

Vector: TypeAlias = tuple[Node, ...]


def digest(*parts: object) -> str:
    """A key for the content of records. A statement's text and line are no part of it."""
    return sha256(repr(parts).encode()).hexdigest()


@dataclass(frozen=True)
class Range:
    index: str
    first: Node
    last: Node


@dataclass(frozen=True)
class Loop:
    """`for i = 0..n, j = 1..i if CONDITION`. With no ranges, it runs at most once."""

    ranges: tuple[Range, ...] = ()
    condition: Node | None = None


@dataclass(frozen=True)
class JointName:
    name: str
    indices: tuple[Node, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Statement:
    loop: Loop = Loop()
    text: str = field(default="", compare=False, repr=False)
    line: int = field(default=0, compare=False, repr=False)


@dataclass(frozen=True)
class Joints(Statement):
    joint: JointName
    offset: Vector
    base: JointName | None = None


@dataclass(frozen=True)
class Bars(Statement):
    chain: tuple[JointName, ...]


@dataclass(frozen=True)
class Supports(Statement):
    joint: JointName
    directions: tuple[Vector, ...]


@dataclass(frozen=True)
class Members(Statement):
    """Joints of a rigid body."""

    joint: JointName


@dataclass(frozen=True)
class Solid(Statement):
    """Ranges of x, y and z, each of which may use the variables before it."""

    ranges: tuple[Range, ...]


@dataclass(frozen=True)
class Forces(Statement):
    force: Vector
    joint: JointName


@dataclass(frozen=True)
class Weight(Statement):
    intensity: Node
    solid: str
    body: str


@dataclass(frozen=True)
class Wind(Statement):
    """`columns` asks for the shadow as a coarse sum, in place of the integral."""

    intensity: Node
    direction: Vector
    solid: str
    body: str
    columns: int | None = None


Load: TypeAlias = Forces | Weight | Wind

# A named load case, or one force that may move with the result's index.
Loading: TypeAlias = str | Forces


@dataclass(frozen=True)
class Displacement(Statement):
    joint: JointName
    direction: Vector
    loading: Loading


@dataclass(frozen=True)
class BarForce(Statement):
    start: JointName
    end: JointName
    loading: Loading


@dataclass(frozen=True)
class Reaction(Statement):
    joint: JointName
    direction: Vector
    loading: Loading


@dataclass(frozen=True)
class Flexibility(Statement):
    """A sum over the joints of the loop, along one direction.

    own: each joint's displacement under its own unit force. together: their displacements under
    unit forces at all of them. squares: the squares of those.
    """

    joint: JointName
    direction: Vector
    kind: Literal["own", "together", "squares"] = "own"


@dataclass(frozen=True)
class Frequency(Statement):
    """A bound on the first natural frequency. The reader restates it in terms of flexibilities."""

    bound: Literal["lower", "upper"]
    mass: Node
    joint: JointName
    direction: Vector


@dataclass(frozen=True)
class Extreme(Statement):
    sign: Literal[1, -1]
    group: str
    loading: str


@dataclass(frozen=True)
class TotalLength(Statement):
    """Of the groups named, or of all. A group's area, where given, makes it a volume."""

    groups: tuple[tuple[str, Node], ...]


@dataclass(frozen=True)
class Derived(Statement):
    expression: Node
    substitutions: tuple[tuple[str, Node], ...] = ()
    limit: str | None = None


Measure: TypeAlias = Displacement | BarForce | Reaction | Flexibility | Extreme | TotalLength
Result: TypeAlias = Measure | Derived


@dataclass(frozen=True, eq=False, repr=False)
class Family:
    """A family of trusses: one for each size. `trussform.load` reads one."""

    name: str
    title: str | None
    source: str | None
    parameters: Mapping[str, int]
    symbols: Mapping[str, Node]
    abbreviations: Mapping[str, Node]  # `let` and `lengths`
    lengths: Mapping[str, Node]
    dimension: int
    joints: tuple[Joints, ...]
    bars: Mapping[str, tuple[Bars, ...]]
    stiffness: Mapping[str, Node | None]  # None is rigid
    supports: tuple[Supports, ...]
    bodies: Mapping[str, tuple[Members, ...]]
    solids: Mapping[str, Solid]
    loads: Mapping[str, tuple[Load, ...]]
    results: Mapping[str, Result]
    internal: Mapping[str, Measure]  # what the frequencies among the results are built from
    text: str
    filename: str
    lines: Mapping[str, int]  # of each group's stiffness

    def __repr__(self) -> str:
        return f"<Family {self.name} ({', '.join(self.parameters) or 'one truss'})>"

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        from trussform.report.notebook import family_bundle

        return family_bundle(self)

    def result(self, name: str) -> Result:
        return self.results[name] if name in self.results else self.internal[name]

    @cached_property
    def structure(self) -> str:
        """A digest of the trusses themselves."""
        return digest(self.joints, self.bars, self.stiffness, self.supports, self.bodies)

    @cached_property
    def meaning(self) -> str:
        """A digest of all that formulas depend on. Comments, layout and titles are left out."""
        declared = (self.name, self.parameters, self.symbols, self.lengths)
        return digest(
            declared, self.structure, self.solids, self.loads, self.results, self.internal
        )
