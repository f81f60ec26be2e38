"""Which names an expression may use, and what its abbreviations stand for."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any, TypeVar

from trussform import bounds
from trussform.algebra.parser import check_depth, quoted
from trussform.algebra.suggest import suggestion
from trussform.algebra.tree import (
    FUNCTIONS,
    LOGIC,
    PI,
    Call,
    Name,
    Node,
    Number,
    Op,
    is_condition,
    names,
    number,
    spell,
    walk,
)
from trussform.errors import InputError, LimitError
from trussform.family.model import AXES, JointName, Loop, Range, Statement
from trussform.family.statements import Axis

S = TypeVar("S", bound=Statement)

_PI_NAMES = ("pi", "Pi", "PI", "π")
_VECTORS = ("offset", "force", "direction")


def check_name(name: str) -> None:
    """Refuse what cannot stand for a value in an expression."""
    if re.match(r"\w+:\S", name):
        raise InputError(f"{quoted(name)} needs a space after its colon.")
    if not re.fullmatch(r"[^\W\d_]\w{0,63}", name):
        raise InputError(
            f"{quoted(name)} cannot be a name. Start with a letter, then use letters, digits or _."
        )
    if name in ("pi", "True", "False"):
        raise InputError(f'"{name}" is a constant. Choose another name.')


def check_extent(node: Node) -> None:
    """Refuse an expression that has grown too large by substitution."""
    for count, _ in enumerate(walk(node)):
        if count > bounds.EXPRESSION_NODES:
            raise LimitError(
                f"written out, the expression has over {bounds.EXPRESSION_NODES:,} parts."
            )
    check_depth(node)


@dataclass(frozen=True)
class Scope:
    integers: tuple[str, ...]
    reals: tuple[str, ...]
    abbreviations: Mapping[str, Node]
    dimension: int = 0

    @property
    def declared(self) -> list[str]:
        return [*self.integers, *self.reals, *self.abbreviations]

    def with_reals(self, reals: Collection[str]) -> "Scope":
        """The scope with more names, which hide any that it had."""
        return Scope(
            tuple(name for name in self.integers if name not in reals),
            (*self.reals, *reals),
            {name: node for name, node in self.abbreviations.items() if name not in reals},
            self.dimension,
        )

    def with_integer(self, name: str) -> "Scope":
        check_name(name)
        if name in self.declared:
            raise InputError(f'the index "{name}" already has a meaning. Choose another letter.')
        return replace(self, integers=(*self.integers, name))

    def value(self, node: Node) -> Node:
        """The expression, checked, with its abbreviations written out."""
        return self._written_out(node, condition=False)

    def whole(self, node: Node, *, condition: bool = False) -> Node:
        """The same, for an index, a bound or a condition, which cannot hold symbols."""
        node = self._written_out(node, condition=condition)
        self._refuse_reals(node, "indices, ranges and conditions")
        return node

    def statement(self, statement: S) -> S:
        """The statement with all its expressions checked and written out."""
        scope, ranges = self, []
        for each in statement.loop.ranges:
            ranges.append(Range(each.index, scope.whole(each.first), scope.whole(each.last)))
            scope = scope.with_integer(each.index)
        condition = statement.loop.condition
        loop = Loop(tuple(ranges), condition and scope.whole(condition, condition=True))
        resolved: S = scope._resolved(replace(statement, loop=Loop()))
        return replace(resolved, loop=loop)

    def _resolved(self, part: Any) -> Any:
        match part:
            case Number() | Name() | Op() | Call():
                return self.value(part)
            case JointName(name, indices):
                return JointName(name, tuple(map(self.whole, indices)))
            case Axis():
                return self._axis(part)
            case tuple():
                return tuple(map(self._resolved, part))
        if not is_dataclass(part) or isinstance(part, type):
            return part
        found = {each.name: self._resolved(getattr(part, each.name)) for each in fields(part)}
        for vector in (*(found[v] for v in _VECTORS if v in found), *found.get("directions", ())):
            self._check_vector(vector, found.get("text", ""))
        return replace(part, **found)

    def _axis(self, axis: Axis) -> tuple[Node, ...]:
        axes = list(AXES[: self.dimension])
        if axis.name not in axes:
            raise InputError(f'there is no axis "{axis.name}". {suggestion(axis.name, axes)}')
        return tuple(number(axis.sign if name == axis.name else 0) for name in axes)

    def _check_vector(self, vector: tuple[Node, ...], text: str) -> None:
        if len(vector) != self.dimension:
            comma = re.search(r"\d,\d", text) and len(vector) > self.dimension
            raise InputError(
                f"({', '.join(map(spell, vector))}) has {len(vector)} components, but the truss "
                f"has {self.dimension} coordinates."
                + (" If that is a decimal comma, write a point." if comma else "")
            )

    def _written_out(self, node: Node, *, condition: bool) -> Node:
        check_depth(node)
        node = self._convert(node, condition=condition)
        check_extent(node)
        return node

    def _convert(self, node: Node, *, condition: bool) -> Node:
        if is_condition(node) != condition:
            wanted = "a condition, such as i mod 2 = 0," if condition else "a value"
            raise InputError(f"{quoted(spell(node))} stands where {wanted} is needed.")
        match node:
            case Name(name):
                return self._name(name)
            case Call(function, args):
                if function not in FUNCTIONS:
                    remedy = suggestion(function, FUNCTIONS)
                    if function in self.declared:
                        remedy = f"For a product, write {function}*(...)."
                    raise InputError(f'"{function}" is not a function. {remedy}')
                if len(args) != 1:
                    raise InputError(f"{function} takes one argument. Is there a decimal comma?")
                if function != "sqrt" and isinstance(args[0], Number) and args[0].value > 7:
                    angle = spell(args[0])
                    raise InputError(f"angles are in radians. For degrees, write {angle}*pi/180.")
                return Call(function, (self._convert(args[0], condition=False),))
            case Op("pair", _):
                raise InputError(f"{spell(node)} stands where one value is needed.")
            case Op(op, args):
                node = Op(op, tuple(self._convert(arg, condition=op in LOGIC) for arg in args))
                if op in ("//", "mod"):
                    self._refuse_reals(node, f'the two sides of "{op}"')
        return node

    def _name(self, name: str) -> Node:
        if name in self.abbreviations:
            return self.abbreviations[name]
        if name in self.integers or name in self.reals:
            return Name(name)
        if name in _PI_NAMES:
            return PI
        remedy = suggestion(name, self.declared, products=True)
        if not self.declared:
            remedy = 'A sample is a plain number with no unit, and names go under "symbols".'
        raise InputError(f'the name "{name}" is not declared. {remedy}')

    def _refuse_reals(self, node: Node, where: str) -> None:
        calls = [part.function for part in walk(node) if isinstance(part, Call)]
        for name in [*(name for name in names(node) if name not in self.integers), *calls][:1]:
            raise InputError(
                f'{quoted(spell(node))} uses "{name}", but {where} can use only numbers, '
                "parameters and indices."
            )
