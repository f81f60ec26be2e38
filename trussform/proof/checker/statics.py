"""The value of a measured result on one cone, from forces that are shown to be the true ones.

If a rigid truss has as many bars and supports as equations, then equilibrium has one solution.
"""

from collections.abc import Iterator
from typing import NamedTuple

from trussform.algebra.parser import quoted
from trussform.algebra.tree import Node
from trussform.family import model
from trussform.family.model import Family, Measure, Statement
from trussform.proof.certificate import STEP, Part, Region
from trussform.proof.checker.cones import ONE, ZERO, Affine, T, Undecided
from trussform.proof.checker.joints import Joints
from trussform.proof.checker.loops import Row, inside, require_cover, rows_of, site, step_at, taken
from trussform.proof.checker.members import (
    Loading,
    Member,
    carriers,
    joint_statements,
    members,
    states,
)
from trussform.proof.checker.rejection import Rejected
from trussform.proof.checker.scope import Scope, parsed
from trussform.proof.checker.tally import Site, Tally
from trussform.proof.checker.values import Value, Vector, dot


class _Carrier(NamedTuple):
    """One link or direction of a statement, along one region. A support has no group."""

    member: Member
    group: str | None
    length: Affine
    formulas: dict[str, str]  # by state


def require_determinate(redundancy: Affine) -> None:
    if redundancy != ZERO:
        raise Rejected(
            "the truss is not statically determinate: its bars and supports do not number as "
            "many as its equations"
        )


class Statics:
    """`scope` has the family's names, and `free` those that the certificate is written in."""

    def __init__(self, family: Family, part: Part, scope: Scope, free: Scope) -> None:
        self._family, self._part, self._scope, self._free = family, part, scope, free
        self._domain, self._ring = scope.domain, scope.domain.ring
        self._forces: dict[str, list[Value]] = {}
        self._joints = Joints(
            scope,
            (
                (statement, row)
                for label, statement in joint_statements(family).items()
                for row, _ in self._regions(label, statement)
            ),
        )
        self._carriers = list(self._all_carriers())

    def _regions(self, label: str, statement: Statement) -> list[tuple[Row, dict[str, list[str]]]]:
        """A statement that the certificate does not list is taken whole."""
        if label not in self._part.regions:
            return [(row, {}) for row in rows_of(statement, self._scope)]
        found = [(self._row(each, statement), each.forces) for each in self._part.regions[label]]
        require_cover(statement, [row for row, _ in found], self._scope)
        return found

    def _row(self, region: Region, statement: Statement) -> Row:
        if not len(region.first) == len(region.step) == len(statement.loop.ranges):
            raise Rejected(f"a region of {quoted(statement.text)} has the wrong number of indices")
        firsts = (self._free.affine(parsed(text)) for text in region.first)
        indices = tuple(first + T * step for first, step in zip(firsts, region.step, strict=True))
        length = self._free.affine(parsed(region.count))
        return Row(indices, length).part(ZERO, length)

    def _all_carriers(self) -> Iterator[_Carrier]:
        for label, group, statement in carriers(self._family):
            for row, forces in self._regions(label, statement):
                if taken(statement, inner := inside(self._scope, statement, row)):
                    found = members(statement, inner, self._joints)
                    if any(len(listed) != len(found) for listed in forces.values()):
                        raise Rejected(f"{quoted(statement.text)} has the wrong number of forces")
                    for at, member in enumerate(found):
                        own = {state: listed[at] for state, listed in forces.items()}
                        yield _Carrier(member, group, row.length, own)

    def _force(self, carrier: _Carrier, state: str, step: Affine | None = None) -> Value:
        """At one step that is known to be in the region, or along all of it."""
        if state not in carrier.formulas:
            raise Rejected(f"a region has no force for {quoted(state)}")
        length = carrier.length if step is None else ONE
        at = step if step is not None else ZERO if length == ONE else T
        scope = inside(self._free, Statement(), Row((), length))
        return scope.with_names({STEP: self._ring.whole(at)}).value(parsed(carrier.formulas[state]))

    def _balance(self, state: str, loading: Loading) -> None:
        """Show that the state's forces and its load leave every joint in equilibrium."""
        unknowns = sum((each.length for each in self._carriers), ZERO)
        require_determinate(unknowns - self._joints.count * self._family.dimension)
        forces = [self._force(each, state) for each in self._carriers]
        acting = [(c.member, c.length, f) for c, f in zip(self._carriers, forces, strict=True)]
        for label, statement in loading.items():
            for row, _ in self._regions(label, statement):
                if taken(statement, inner := inside(self._scope, statement, row)):
                    [load] = members(statement, inner, self._joints)
                    acting.append((load, row.length, self._ring.number(1)))
        tally: Tally[int] = Tally(self._ring.meter)
        for member, length, multiple in acting:
            for joint, pull in member.pulls(multiple):
                tally.add(joint, length, dict(enumerate(pull)))
        for joint, rest in tally.remainders():
            raise Rejected(
                f"under {quoted(state)}, a joint {quoted(joint.name)} is not in equilibrium "
                f"along {model.AXES[min(rest)]}"
            )
        self._forces[state] = forces

    def value(self, name: str, measure: Measure) -> Value:
        needed = states(self._family, name, measure)
        for state in (state for state in needed if state not in self._forces):
            self._balance(state, needed[state])
        if isinstance(measure, model.TotalLength):
            return self._total_length(dict(measure.groups))
        if isinstance(measure, model.BarForce):
            return self._bar_force(measure, *needed)
        direction = self._scope.vector(measure.direction)  # type: ignore[union-attr]
        if isinstance(measure, model.Reaction):
            found = self._reaction(site(measure.joint, self._scope), direction, *needed)
        else:
            found = self._work(*needed)
        return found * self._domain.reciprocal(self._norm(direction, ONE))

    def _norm(self, vector: Vector, length: Affine) -> Value:
        domain = inside(self._scope, Statement(), Row((), length)).domain
        return domain.root(dot(vector, vector), real=True)

    def _work(self, loaded: str, virtual: str) -> Value:
        """Mohr's sum of q q' l^3 / EF."""
        total = self._ring.number(0)
        forces = zip(self._carriers, self._forces[loaded], self._forces[virtual], strict=True)
        for (member, group, length, _), one, other in forces:
            stiffness = None if group is None else self._family.stiffness[group]
            if stiffness is not None and one and other:
                cube = dot(member.vector, member.vector) * self._norm(member.vector, length)
                softness = self._domain.reciprocal(self._scope.value(stiffness))
                total += (one * other * cube).total(length) * softness
        return total

    def _total_length(self, areas: dict[str, Node]) -> Value:
        total = self._ring.number(0)
        for member, group, length, _ in self._carriers:
            if group is not None and group in areas:
                own = self._norm(member.vector, length).total(length)
                total += own * self._scope.value(areas[group])
        return total

    def _bar_force(self, measure: model.BarForce, state: str) -> Value:
        ends = (site(measure.start, self._scope), site(measure.end, self._scope))
        doubt = None
        for bar in (each for each in self._carriers if each.group is not None):
            for wanted in (ends, ends[::-1]):
                try:
                    step = step_at(pair(*bar.member.ends), bar.length, pair(*wanted), self._domain)
                except Undecided as error:
                    doubt = doubt or error
                    continue
                if step is not None:
                    near, far = (self._joints.place(end, self._domain) for end in ends)
                    vector = tuple(map(Value.__sub__, far, near))
                    return self._force(bar, state, step) * self._norm(vector, ONE)
        raise doubt or Rejected("the result names a bar that does not exist")

    def _reaction(self, joint: Site, direction: Vector, state: str) -> Value:
        shares = []
        for each in (each for each in self._carriers if each.group is None):
            step = step_at(each.member.ends[0], each.length, joint, self._domain)
            if step is not None:
                share = dot(each.member.vector, direction).at(step)
                shares.append(self._force(each, state, step) * share)
        if not shares:
            raise Rejected("the result names a support that does not exist")
        return sum(shares, self._ring.number(0))


def pair(start: Site, end: Site) -> Site:
    """A bar, as one point with the indices of both its ends."""
    return Site(repr((start.name, len(start.indices), end.name)), start.indices + end.indices)
