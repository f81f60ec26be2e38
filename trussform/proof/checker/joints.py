"""The joints of a family at all the sizes of a cone, and where they stand."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import combinations
from math import gcd
from typing import NamedTuple

from trussform.algebra.parser import quoted
from trussform.family import model
from trussform.proof.checker.cones import ONE, ZERO, Affine, T, Undecided
from trussform.proof.checker.domain import Domain
from trussform.proof.checker.loops import Row, inside, site, step_at, taken
from trussform.proof.checker.rejection import Rejected
from trussform.proof.checker.scope import Scope
from trussform.proof.checker.tally import Site
from trussform.proof.checker.values import Value, Vector

_MOST_BASES = 60  # joints that are placed each by way of the next


class _Defined(NamedTuple):
    statement: model.Joints
    row: Row
    site: Site


class Joints:
    """`regions` cover the statements of the joints."""

    def __init__(self, scope: Scope, regions: Iterable[tuple[model.Joints, Row]]) -> None:
        self._scope, self.count = scope, ZERO
        self._defined: dict[str, list[_Defined]] = {}
        self._places: dict[tuple[Site, Affine], Vector] = {}
        for statement, row in regions:
            if taken(statement, inner := inside(scope, statement, row)):
                own = site(statement.joint, inner)
                new, others = _Defined(statement, row, own), self._defined.setdefault(own.name, [])
                if row.length != ONE and not any(own.step):
                    raise Rejected("a row of steps names one joint again and again")
                for other in others:
                    _require_apart(new, other, scope.domain)
                others.append(new)
                self.count += row.length

    def place(self, joint: Site, domain: Domain, depth: int = 0) -> Vector:
        """The coordinates of a joint that is shown to exist all over the domain."""
        key = (joint, domain.count)
        if key not in self._places:
            if depth > _MOST_BASES:
                raise Rejected("too many joints are placed one by way of another")
            self._places[key] = self._place(*self._find(joint, domain), domain, depth + 1)
        return self._places[key]

    def _find(self, joint: Site, domain: Domain) -> tuple[_Defined, Affine]:
        doubt = None
        for each in self._defined.get(joint.name, ()):
            try:
                if (step := step_at(each.site, each.row.length, joint, domain)) is not None:
                    return each, step
            except Undecided as error:
                doubt = doubt or error
        raise doubt or Rejected(f"a joint {quoted(joint.name)} is named that does not exist")

    def _place(self, defined: _Defined, step: Affine, domain: Domain, depth: int) -> Vector:
        statement = defined.statement
        if chained := self._chain(defined, depth):
            return tuple(part.at(step) for part in chained)
        indices = tuple(index.at(step) for index in defined.row.indices)
        inner = inside(self._scope, statement, Row(indices, domain.count))
        offset = inner.vector(statement.offset)
        if statement.base is None:
            return offset
        base = self.place(site(statement.base, inner), domain, depth)
        return tuple(map(Value.__add__, base, offset))

    def _chain(self, defined: _Defined, depth: int) -> Vector | None:
        """The places along a row in which each joint is placed from the one before it."""
        statement, row, own = defined
        if statement.base is None or statement.base.name != own.name or row.length == ONE:
            return None
        inner = inside(self._scope, statement, row)
        try:
            if site(statement.base, inner) != own.at(T - 1):
                return None
            offsets = inner.vector(statement.offset)
        except Undecided:
            return None
        start = self.place(own.at(-ONE), replace(inner.domain, count=ONE), depth)
        return tuple(
            base + offset.total(T + 1) for base, offset in zip(start, offsets, strict=True)
        )


def _require_apart(one: _Defined, other: _Defined, domain: Domain) -> None:
    """That two rows share no joint: some linear form in the indices tells them apart.

    Else a joint that is listed twice would make room for bars that equilibrium does not decide.
    """
    domain.ring.meter.spend()
    count = len(one.site.indices)
    if count != len(other.site.indices):
        return
    forms = [{at: 1} for at in range(count)]
    for step in (one.site.step, other.site.step):  # those that stay the same along a row
        forms += [{i: step[j], j: -step[i]} for i, j in combinations(range(count), 2)]
    doubts = []
    for form in forms:
        first, second = (
            sum((each.site.indices[at] * by for at, by in form.items()), ZERO)
            for each in (one, other)
        )
        gap = first.at(ZERO) - second.at(ZERO)
        stride = gcd(first.slope, second.slope, *gap.rates)
        if gap.constant % stride if stride else gap.constant:
            return
        (least, most), (low, high) = _ends(first, one.row), _ends(second, other.row)
        for room in (low - most - 1, least - high - 1):
            try:
                if domain.holds(room):
                    return
            except Undecided as doubt:
                doubts.append(doubt)
    raise doubts[0] if doubts else Rejected(f"a joint {quoted(one.site.name)} may be listed twice")


def _ends(form: Affine, row: Row) -> tuple[Affine, Affine]:
    """The least and the greatest value of a form along a row."""
    first, last = form.at(ZERO), form.at(row.length - 1)
    return (first, last) if form.slope >= 0 else (last, first)
