"""Where the joints of one truss stand.

Each place is one integer, whose digits in a large base are its coordinates in each unit. The
difference of two such integers stands for the vector between the two joints, so the bars of a
regular truss fall into a few shapes by integer subtraction alone.
"""

import operator
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import repeat
from math import lcm
from typing import TypeAlias

from flint import fmpq
from sympy import Expr

from trussform.algebra import columns, forms
from trussform.algebra.columns import Rational, apply
from trussform.algebra.forms import Form, Linear
from trussform.algebra.tree import Node
from trussform.family.joints import JointTable
from trussform.family.model import Joints
from trussform.family.steps import Steps, steps_of

Vector: TypeAlias = tuple[Linear, ...]


@dataclass(frozen=True)
class Places:
    dimension: int
    digits: tuple[tuple[int, Expr, int], ...]  # each digit's axis, unit and denominator
    width: int  # of a digit, in bits
    codes: list[int]

    def units(self, axis: int) -> list[Expr]:
        return [unit for own, unit, _ in self.digits if own == axis]

    def vector(self, code: int) -> Vector:
        """The vector that a place, or a difference of two places, stands for."""
        vector: Vector = tuple({} for _ in range(self.dimension))
        half = 1 << (self.width - 1)
        for axis, unit, denominator in self.digits:
            digit = (code + half) % (2 * half) - half
            code = (code - digit) >> self.width
            if digit:
                whole, rest = divmod(digit, denominator)
                vector[axis][unit] = fmpq(digit, denominator) if rest else whole
        return vector


def place_joints(
    statements: Sequence[Joints], size: Mapping[str, int], symbols: Mapping[str, Form]
) -> tuple[JointTable, Places]:
    table = JointTable()
    loops = []
    for statement in statements:
        loops.append(steps_of(statement, size))
        table.define(statement.joint, loops[-1])
    offsets: dict[tuple[int, Expr], list[Rational]] = {}
    bases: dict[int, int] = {}
    first = 0
    for statement, steps in zip(statements, loops, strict=True):
        own = range(first, first + steps.count)
        for axis, form in enumerate(vector_forms(statement.offset, steps, symbols)):
            for unit, column in form.items():
                if (axis, unit) not in offsets:
                    offsets[axis, unit] = [0] * table.count
                offsets[axis, unit][own.start : own.stop] = column
        if statement.base:
            bases.update(zip(own, table.find(statement.base, steps), strict=True))
        first = own.stop
    places = _packed(offsets, len(statements[0].offset), table.count)
    _add_bases(places.codes, bases, table)
    _refuse_coincident(places.codes, table)
    return table, places


def vector_forms(
    vector: Sequence[Node], steps: Steps, symbols: Mapping[str, Form]
) -> tuple[dict[Expr, list[Rational]], ...]:
    """Each component of a statement's vector, at each of its steps."""
    if not steps.count:
        return tuple({} for _ in vector)
    with steps.blamed():
        found = (forms.evaluate(part, steps.values, symbols) for part in vector)
        return tuple(forms.listed(form, steps.count) for form in found)


def _packed(offsets: dict[tuple[int, Expr], list[Rational]], dimension: int, count: int) -> Places:
    digits, lists = [], []
    for (axis, unit), column in offsets.items():
        denominator = 1
        if set(map(type, column)) != {int}:
            denominator = lcm(*{int(value.denominator) for value in column})
            column = [int(value * denominator) for value in column]
        digits.append((axis, unit, denominator))
        lists.append(column)
    # Leave room for a chain of offsets through all joints, for a difference, and for a sign.
    width = max(map(columns.bits, lists), default=0) + count.bit_length() + 2
    codes = lists.pop() if lists else [0] * count
    for column in reversed(lists):
        codes = apply(operator.add, list(map(operator.lshift, codes, repeat(width))), column)
    return Places(dimension, tuple(digits), width, codes)


def _add_bases(codes: list[int], bases: dict[int, int], table: JointTable) -> None:
    """Turn the offsets of joints placed beside others into places."""
    for joint in list(bases):
        path = {}
        while joint in bases:
            path[joint] = bases.pop(joint)
            joint = path[joint]
        if joint in path:
            steps, step = table.origin(joint)
            problem = f"places joint {table.name(joint)} by way of itself"
            raise steps.mistake(step, problem, ". Give one joint of the chain its coordinates.")
        for placed, base in reversed(path.items()):
            codes[placed] += codes[base]


def _refuse_coincident(codes: list[int], table: JointTable) -> None:
    if len(set(codes)) == len(codes):
        return
    seen: dict[int, int] = {}
    for joint, code in enumerate(codes):
        other = seen.setdefault(code, joint)
        if other != joint:
            steps, step = table.origin(joint)
            problem = f"puts joint {table.name(joint)} in the same place as {table.name(other)}"
            raise steps.mistake(step, problem, ". Move one, or use one joint for both.")
