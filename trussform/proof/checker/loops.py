"""The steps of a statement's loop at all the sizes of a cone, as rows."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from trussform.algebra.parser import quoted
from trussform.family.model import JointName, Statement
from trussform.proof.checker.cones import ONE, ZERO, Affine, T
from trussform.proof.checker.domain import Domain, every
from trussform.proof.checker.rejection import Rejected
from trussform.proof.checker.scope import Scope
from trussform.proof.checker.tally import Site, Tally


class Row(NamedTuple):
    """The values of a loop's indices for t = 0..length - 1."""

    indices: tuple[Affine, ...]
    length: Affine

    def part(self, first: Affine, length: Affine, stride: int = 1) -> "Row":
        """The steps first, first + stride, ... A single step has no t."""
        step = first if length == ONE else T * stride + first
        return Row(tuple(index.at(step) for index in self.indices), length)


def inside(scope: Scope, statement: Statement, row: Row) -> Scope:
    """The scope of the statement's expressions along a row."""
    ring = scope.domain.ring
    own = zip(statement.loop.ranges, row.indices, strict=False)
    inner = scope.with_names({each.index: ring.whole(value) for each, value in own})
    return replace(inner, domain=replace(scope.domain, count=row.length))


def taken(statement: Statement, inner: Scope) -> bool:
    """Whether the loop's condition holds along the whole row, or nowhere on it."""
    return statement.loop.condition is None or inner.truth(statement.loop.condition)


def site(joint: JointName, scope: Scope) -> Site:
    return Site(joint.name, tuple(map(scope.affine, joint.indices)))


def rows_of(statement: Statement, scope: Scope) -> list[Row]:
    """All steps of the ranges, whatever the condition. One range at most may grow."""
    rows = [Row((), ONE)]
    for depth in range(len(statement.loop.ranges)):
        rows = [inner for row in rows for inner in _nested(statement, depth, row, scope)]
    return rows


def _nested(statement: Statement, depth: int, row: Row, scope: Scope) -> Iterator[Row]:
    ranges, outer = statement.loop.ranges, inside(scope, statement, row)
    first = outer.affine(ranges[depth].first)
    length = outer.affine(ranges[depth].last) - first + 1
    if row.length != ONE and not length.is_constant:
        raise Rejected(f"{quoted(statement.text)} has two ranges that grow with the size")
    if length == ZERO or not scope.domain.holds(length):
        return
    if row.length == ONE and length != ONE and (depth == len(ranges) - 1 or length.rates):
        yield Row((*row.indices, first + T), length)
        return
    scope.domain.ring.meter.spend(20 * length.constant)
    yield from (Row((*row.indices, first + at), row.length) for at in range(length.constant))


def require_cover(statement: Statement, regions: Sequence[Row], scope: Scope) -> None:
    """That the regions hold each step of the statement's ranges exactly once, and no other."""
    ring = scope.domain.ring
    tally: Tally[None] = Tally(ring.meter)
    for sign, rows in ((1, regions), (-1, rows_of(statement, scope))):
        for row in rows:
            if not scope.domain.surely(row.length):
                raise Rejected(f"a region of {quoted(statement.text)} has a negative count")
            tally.add(Site("", row.indices), row.length, {None: ring.number(sign)})
    if any(tally.remainders()):
        raise Rejected(f"the regions do not cover {quoted(statement.text)} exactly once")


def step_at(row: Site, length: Affine, wanted: Site, domain: Domain) -> Affine | None:
    """The step at which a row reaches `wanted`, all over the domain; None if it never does."""
    domain.ring.meter.spend()
    if row.name != wanted.name or len(row.indices) != len(wanted.indices):
        return None
    gaps = [one - other for one, other in zip(wanted.indices, row.at(ZERO).indices, strict=True)]
    if not any(row.step):
        if not every(partial(domain.vanishes, gap) for gap in gaps):
            return None
        if length != ONE:
            raise Rejected("a row of steps names one joint again and again")
        return ZERO
    slope, lead = next(pair for pair in zip(row.step, gaps, strict=True) if pair[0])
    stride, way = abs(slope), lead if slope > 0 else -lead
    in_line = (gap * stride - way * own for gap, own in zip(gaps, row.step, strict=True))
    tests: list[Callable[[], bool]] = [
        *(partial(domain.vanishes, form) for form in in_line),
        partial(domain.holds, way),
        partial(domain.holds, (length - 1) * stride - way),
        lambda: way.floor(stride) * stride == way,
    ]
    return way.floor(stride) if every(tests) else None
