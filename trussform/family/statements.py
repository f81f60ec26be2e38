"""The text of one statement -> its record, with names not yet checked."""

from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from typing import Any

from lark import Lark, Token, v_args

from trussform.algebra.parser import GRAMMAR, ExpressionBuilder, parse_with
from trussform.algebra.tree import Node, Op, number
from trussform.errors import InputError
from trussform.family import model
from trussform.family.model import JointName, Loop, Range, Vector

EXAMPLES = {
    "parameter": "n >= 1",
    "joints": "B[i] at (i*a, 0) for i = 0..2n",
    "bars": "B[i] -- B[i+1] for i = 0..2n-1",
    "supports": "B[0] holds x, y",
    "members": "K[i] for i = 1..4",
    "solid": "x = 0..a, y = 0..b, z = 0..h",
    "load": "(0, -P) at B[i] for i = 1..2n-1",
    "result": "displacement of B[n] along -y under deck",
    "sum": "2n+2",
}


@dataclass(frozen=True)
class Axis:
    """A direction such as -y, which becomes a vector once the dimension is known."""

    name: str
    sign: int


def _expect(sign: Token, *allowed: str) -> None:
    if sign not in allowed:
        raise InputError(f'"{sign}" should be "{allowed[0]}".')


@v_args(inline=True)
class _Builder(ExpressionBuilder):
    """Builds the record of each rule in statement.lark."""

    def parameter(self, name: Token, sign: Token, least: Node) -> tuple[str, Node]:
        _expect(sign, ">=", ">")
        return str(name), least if sign == ">=" else Op("+", (least, number(1)))

    def joints_at(self, joint: JointName, place: Vector, loop: Loop) -> model.Joints:
        return model.Joints(joint, place, loop=loop)

    def joints_plus(self, joint: JointName, base: JointName, by: Vector, loop: Loop) -> Any:
        return model.Joints(joint, by, base, loop=loop)

    def joints_minus(self, joint: JointName, base: JointName, by: Vector, loop: Loop) -> Any:
        return model.Joints(joint, tuple(Op("neg", (part,)) for part in by), base, loop=loop)

    def bars(self, *parts: Any) -> model.Bars:
        return model.Bars(parts[:-1], loop=parts[-1])

    def supports(self, joint: JointName, *parts: Any) -> model.Supports:
        return model.Supports(joint, parts[:-1], loop=parts[-1])

    def members(self, joint: JointName, loop: Loop) -> model.Members:
        return model.Members(joint, loop=loop)

    def solid(self, *ranges: Range) -> model.Solid:
        return model.Solid(ranges)

    def force(self, vector: Vector, joint: JointName) -> model.Forces:
        return model.Forces(vector, joint)

    def forces(self, force: model.Forces, loop: Loop) -> model.Forces:
        return replace(force, loop=loop)

    def weight(self, intensity: Node, solid: Token, body: Token) -> model.Weight:
        return model.Weight(intensity, str(solid), str(body))

    def wind(
        self, intensity: Node, direction: Vector, solid: Token, body: Token, columns: Token | None
    ) -> model.Wind:
        if columns and not (columns.isdigit() and len(columns) < 4 and int(columns) > 0):
            raise InputError("the number of columns must be a whole number from 1 to 999.")
        count = int(columns) if columns else None
        return model.Wind(intensity, direction, str(solid), str(body), count)

    def displacement(self, *parts: Any) -> model.Displacement:
        return model.Displacement(*parts[:-1], loop=parts[-1])

    def bar_force(self, *parts: Any) -> model.BarForce:
        return model.BarForce(*parts[:-1], loop=parts[-1])

    def reaction(self, *parts: Any) -> model.Reaction:
        return model.Reaction(*parts[:-1], loop=parts[-1])

    def flexibility(self, joint: JointName, direction: Vector, loop: Loop) -> model.Flexibility:
        return model.Flexibility(joint, direction, loop=loop)

    def extreme(self, words: Token, group: Token, case: Token) -> model.Extreme:
        return model.Extreme(1 if words.lower().startswith("max") else -1, str(group), str(case))

    def frequency(self, words: Token, *parts: Any) -> model.Frequency:
        lower = words.lower().startswith("lower")
        return model.Frequency("lower" if lower else "upper", *parts[:-1], loop=parts[-1])

    def total_length(self, groups: tuple[str, ...] | None) -> model.TotalLength:
        return model.TotalLength(tuple((group, number(1)) for group in groups or ()))

    def total_volume(self, *sections: tuple[str, Node]) -> model.TotalLength:
        return model.TotalLength(sections)

    def derived(self, expression: Node, substitutions: Any, limit: Token | None) -> model.Derived:
        return model.Derived(expression, substitutions or (), str(limit) if limit else None)

    def joint(self, name: Token, indices: Vector | None) -> JointName:
        return JointName(str(name), indices or ())

    def axis(self, sign: Token | None, name: Token) -> Axis:
        return Axis(name.lower(), -1 if sign == "-" else 1)

    def loading(self, loading: Token | model.Forces) -> model.Loading:
        return str(loading) if isinstance(loading, Token) else loading

    def labels(self, *labels: Token) -> tuple[str, ...]:
        return tuple(map(str, labels))

    def section(self, group: Token, area: Node) -> tuple[str, Node]:
        return str(group), area

    def substitution(self, name: Token, sign: Token, value: Node) -> tuple[str, Node]:
        _expect(sign, "=")
        return str(name), value

    def loop(self, ranges: tuple[Range, ...] | None, condition: Node | None) -> Loop:
        return Loop(ranges or (), condition)

    def range(self, index: Token, sign: Token, first: Node, last: Node) -> Range:
        _expect(sign, "=")
        return Range(str(index), first, last)

    def _listed(self, *items: Any) -> tuple[Any, ...]:
        return items

    indices = vector = substitutions = ranges = _listed


@cache
def _parser() -> Lark:
    grammar = files("trussform.family").joinpath("statement.lark").read_text(encoding="utf-8")
    return Lark(GRAMMAR + grammar, parser="lalr", start=list(EXAMPLES), transformer=_Builder())


def parse_statement(text: str, kind: str) -> Any:
    """The record of one statement. `kind` is a key of EXAMPLES."""
    return parse_with(_parser(), text, kind, EXAMPLES[kind])
