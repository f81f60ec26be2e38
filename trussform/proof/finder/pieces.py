"""Splitting each statement's loop until one formula describes what it does along each piece."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import reduce
from math import gcd
from typing import TypeVar

from trussform.family import model
from trussform.family.model import Family, Statement
from trussform.proof.checker.cones import MOST_RESIDUES, ONE, ZERO, Affine, Undecided
from trussform.proof.checker.domain import Domain
from trussform.proof.checker.joints import Joints
from trussform.proof.checker.loops import Row, inside, rows_of, site, taken
from trussform.proof.checker.members import (
    Acting,
    Loading,
    Member,
    carriers,
    joint_statements,
    members,
)
from trussform.proof.checker.rejection import Rejected
from trussform.proof.checker.scope import Scope
from trussform.proof.checker.values import Polynomial, Value, dot

R = TypeVar("R")

SHORT = 8  # a row of bars with no more steps than this is taken step by step
_MOST_SPLITS = 400  # of one statement


@dataclass(frozen=True)
class Piece:
    """One region of a statement. It has no members where the statement's condition fails.

    Each member's vector has been divided by its scale, so that bars that grow along the row have a
    fixed vector. Their forces, times that scale, are sought as polynomials of degree `degree`.
    """

    label: str
    statement: Acting
    row: Row
    members: tuple[Member, ...]
    scales: tuple[Value, ...]
    degree: int = 0


class Layout:
    """The truss at all the sizes of a cone. Raises Undecided if the cone has to be split first."""

    def __init__(self, family: Family, scope: Scope, loadings: Mapping[str, Loading]) -> None:
        self.scope = scope
        statements = joint_statements(family)
        self.joint_rows = {
            label: [row for row, _ in self._refined(each, rows_of(each, scope), _named(each))]
            for label, each in statements.items()
        }
        self._joints = Joints(
            scope, ((statements[k], row) for k, rows in self.joint_rows.items() for row in rows)
        )
        self.carriers = [
            piece
            for label, _, each in carriers(family)
            for piece in self.pieces(label, each, rows_of(each, scope))
        ]
        self.loads = {
            state: [
                piece
                for label, each in loading.items()
                for piece in self.pieces(label, each, rows_of(each, scope))
            ]
            for state, loading in loadings.items()
        }
        unknowns = sum((each.row.length * len(each.members) for each in self.carriers), ZERO)
        self.redundancy = unknowns - self._joints.count * family.dimension

    def pieces(self, label: str, statement: Acting, rows: Iterable[Row]) -> Iterator[Piece]:
        def probe(inner: Scope) -> tuple[tuple[Member, ...], tuple[Value, ...]]:
            found = members(statement, inner, self._joints) if taken(statement, inner) else []
            if not isinstance(statement, model.Bars):
                return tuple(found), (inner.domain.ring.number(1),) * len(found)
            scales = tuple(_scale(each, inner.domain) for each in found)
            return tuple(map(_divided, found, scales)), scales

        for row, found in self._refined(statement, rows, probe):
            if row.length.is_constant and 1 < row.length.constant <= SHORT:
                steps = (row.part(Affine(at), ONE) for at in range(row.length.constant))
                yield from self.pieces(label, statement, steps)
            else:
                yield Piece(label, statement, row, *found)

    def _refined(
        self, statement: Statement, rows: Iterable[Row], probe: Callable[[Scope], R]
    ) -> Iterator[tuple[Row, R]]:
        """Split the rows until `probe` is decided on each."""
        waiting, splits = list(rows)[::-1], 0
        while waiting:
            row = waiting.pop()
            try:
                yield row, probe(inside(self.scope, statement, row))
            except Undecided as doubt:
                if not doubt.form.slope:
                    raise
                if (splits := splits + 1) > _MOST_SPLITS:
                    raise Rejected("a statement falls into too many regions") from None
                waiting += _halves(row, doubt, self.scope.domain)[::-1]


def _named(statement: model.Joints) -> Callable[[Scope], object]:
    return lambda inner: taken(statement, inner) and site(statement.joint, inner)


def _halves(row: Row, doubt: Undecided, domain: Domain) -> list[Row]:
    """The row, split where a form changes its sign, or by the residue of its step."""
    form, length = doubt.form, row.length
    if doubt.modulus:
        period = doubt.modulus // gcd(doubt.modulus, form.slope)
        if period == 1:
            raise Undecided(form.at(ZERO), doubt.modulus)
        if period > MOST_RESIDUES:
            raise Rejected(f"a statement repeats itself only after {period} steps")
        counts = [(length + (period - 1 - r)).floor(period) for r in range(period)]
        return [
            row.part(Affine(r), count, period) for r, count in enumerate(counts) if count != ZERO
        ]
    form = form if form.slope < 0 else -form - 1
    first = form.at(ZERO).floor(-form.slope) + 1  # the steps at which the form is not negative
    if not (domain.holds(first - 1) and domain.holds(length - first - 1)):
        domain.holds(length - 1)
        raise Rejected("a statement cannot be split into regions")
    return [row.part(ZERO, first), row.part(first, length - first)]


def _scale(bar: Member, domain: Domain) -> Value:
    """The factor in t that the parts of a bar's vector share. The sign of its length is settled."""
    ring = domain.ring
    tops: list[Polynomial] = [top for part in bar.vector for top in part.tops.values()]
    if not tops:
        raise Rejected("a bar has no length")
    scale = ring.one
    for factor, power in reduce(lambda one, other: one.gcd(other), tops).factor()[1]:
        if factor.degrees()[ring.step] > 0:
            scale *= factor**power
    if not scale.is_one():
        domain.reciprocal(ring.value(scale))
    square = dot(bar.vector, bar.vector)
    if not square.roots:
        domain.root(square, real=True)
    return ring.value(scale)


def _divided(bar: Member, scale: Value) -> Member:
    inverse, _ = scale.reciprocal()
    return Member(bar.ends, tuple(part * inverse for part in bar.vector))
