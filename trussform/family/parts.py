"""The pieces of a family and of its statements, whatever their kind."""

from collections.abc import Iterator
from dataclasses import dataclass

from trussform.algebra.tree import Node
from trussform.family import model
from trussform.family.model import Family, JointName, Measure, Statement


@dataclass(frozen=True)
class Stiffness(Statement):
    value: Node


def load_case(measure: Measure) -> str | None:
    loading = getattr(measure, "loading", None)
    return loading if isinstance(loading, str) else None


def is_indexed(measure: Measure) -> bool:
    """Whether the measure has a value for each step of its range, and not one sum."""
    return bool(measure.loop.ranges) and not isinstance(measure, model.Flexibility)


def framework(family: Family) -> Iterator[Statement]:
    """The statements that decide whether a truss is rigid."""
    yield from family.joints
    yield from (statement for group in family.bars.values() for statement in group)
    yield from family.supports
    yield from (statement for body in family.bodies.values() for statement in body)


def stiffnesses(family: Family) -> Iterator[Stiffness]:
    for group, value in family.stiffness.items():
        if value is not None:
            yield Stiffness(value, line=family.lines[group])


def behind(family: Family, measure: Measure) -> list[Statement]:
    """All the statements that a measure's value depends on, solids aside."""
    loads = family.loads.get(load_case(measure) or "", ())
    return [*framework(family), *stiffnesses(family), *loads, measure]


def joints_in(statement: Statement) -> list[JointName]:
    found = [getattr(statement, name, None) for name in ("joint", "base", "start", "end")]
    if isinstance(loading := getattr(statement, "loading", None), model.Forces):
        found.append(loading.joint)
    return [*getattr(statement, "chain", ()), *filter(None, found)]


def values_in(statement: Statement) -> list[Node]:
    """The expressions that may hold symbols."""
    match statement:
        case model.Joints():
            return list(statement.offset)
        case model.Forces():
            return list(statement.force)
        case model.Supports():
            return [part for direction in statement.directions for part in direction]
        case model.Weight() | model.Wind():
            return [statement.intensity]
        case model.TotalLength():
            return [area for _, area in statement.groups]
        case Stiffness():
            return [statement.value]
    loading = getattr(statement, "loading", None)
    moving = loading.force if isinstance(loading, model.Forces) else ()
    return [*getattr(statement, "direction", ()), *moving]
