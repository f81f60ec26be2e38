"""What acts on the joints: bars, supports and loads, along one row of a statement."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from trussform.family import model
from trussform.family.model import Family, Measure
from trussform.proof.checker.joints import Joints
from trussform.proof.checker.loops import site
from trussform.proof.checker.rejection import Rejected
from trussform.proof.checker.scope import Scope
from trussform.proof.checker.tally import Site
from trussform.proof.checker.values import Value, Vector

Acting: TypeAlias = model.Bars | model.Supports | model.Forces
# The statements of a load, by their labels.
Loading: TypeAlias = dict[str, model.Forces]


class Member(NamedTuple):
    """It puts a multiple of `vector` on its first joint; a bar puts the opposite on its second."""

    ends: tuple[Site, ...]
    vector: Vector

    def pulls(self, multiple: Value) -> Iterator[tuple[Site, Vector]]:
        pull = tuple(part * multiple for part in self.vector)
        yield self.ends[0], pull
        for end in self.ends[1:]:
            yield end, tuple(-part for part in pull)


def members(statement: Acting, scope: Scope, joints: Joints) -> list[Member]:
    """One for each link of a chain or direction of a support, or the one of a load."""
    named = statement.chain if isinstance(statement, model.Bars) else (statement.joint,)
    sites = [site(joint, scope) for joint in named]
    places = [joints.place(each, scope.domain) for each in sites]
    if isinstance(statement, model.Forces):
        return [Member((sites[0],), scope.vector(statement.force))]
    if isinstance(statement, model.Supports):
        return [Member((sites[0],), scope.vector(each)) for each in statement.directions]
    return [
        Member(ends, tuple(map(Value.__sub__, far, near)))
        for ends, (near, far) in zip(pairwise(sites), pairwise(places), strict=True)
    ]


def joint_statements(family: Family) -> dict[str, model.Joints]:
    return {f"joints[{at}]": each for at, each in enumerate(family.joints)}


def carriers(family: Family) -> Iterator[tuple[str, str | None, model.Bars | model.Supports]]:
    """The label, the group and the statement of all bars and supports."""
    if family.bodies:
        raise Rejected("the truss has a rigid body, and proofs cover bars and supports only")
    for group, statements in family.bars.items():
        yield from ((f"bars.{group}[{at}]", group, each) for at, each in enumerate(statements))
    yield from ((f"supports[{at}]", None, each) for at, each in enumerate(family.supports))


def states(family: Family, name: str, measure: Measure) -> dict[str, Loading]:
    """The loads whose forces a result needs: its own and, for a displacement, the virtual one."""
    if isinstance(measure, model.TotalLength):
        return {}
    if not isinstance(measure, model.Displacement | model.BarForce | model.Reaction):
        kind = (
            "a greatest or least force" if isinstance(measure, model.Extreme) else "flexibilities"
        )
        raise Rejected(f"the result rests on {kind}, which proofs do not cover")
    found: dict[str, Loading] = {}
    if isinstance(loading := measure.loading, str):
        found[f"loads.{loading}"] = own = {}
        for at, load in enumerate(family.loads[loading]):
            if not isinstance(load, model.Forces):
                raise Rejected("a load is spread over a solid")
            own[f"loads.{loading}[{at}]"] = load
    else:
        found[f"moving.{name}"] = {f"moving.{name}": model.Forces(loading.force, loading.joint)}
    if isinstance(measure, model.Displacement):
        found[f"unit.{name}"] = {f"unit.{name}": model.Forces(measure.direction, measure.joint)}
    return found
