"""Expressions as plain trees, which can be compared, hashed and rewritten but never run."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TypeAlias

COMPARISONS = ("=", "!=", "<", "<=", ">", ">=")
LOGIC = ("and", "or", "not")
FUNCTIONS = ("sqrt", "sin", "cos", "tan")


@dataclass(frozen=True)
class Number:
    value: Fraction
    decimal: bool = field(default=False, compare=False, repr=False)


@dataclass(frozen=True)
class Name:
    name: str


@dataclass(frozen=True)
class Op:
    """An operator: `+` and `*` with any number of arguments, `neg`, or one as it is written.

    `bare` marks a product such as 2n that has neither a sign nor brackets of its own.
    """

    op: str
    args: tuple["Node", ...]
    bare: bool = field(default=False, compare=False, repr=False)


@dataclass(frozen=True)
class Call:
    function: str
    args: tuple["Node", ...]


Node: TypeAlias = Number | Name | Op | Call

PI = Call("pi", ())


def number(value: int | Fraction) -> Number:
    return Number(Fraction(value))


def walk(node: Node) -> Iterator[Node]:
    """The node and everything below it."""
    stack = [node]
    while stack:
        node = stack.pop()
        yield node
        if isinstance(node, Op | Call):
            stack.extend(reversed(node.args))


def names(*nodes: Node) -> list[str]:
    """The names in the nodes, in order of first appearance."""
    found = (part.name for node in nodes for part in walk(node) if isinstance(part, Name))
    return list(dict.fromkeys(found))


def depth(node: Node) -> int:
    level, count = [node], 0
    while level:
        level = [arg for part in level if isinstance(part, Op | Call) for arg in part.args]
        count += 1
    return count


def substitute(node: Node, values: Mapping[str, Node]) -> Node:
    """Replace names, all at once."""
    match node:
        case Name(name):
            return values.get(name, node)
        case Op(op, args):
            return Op(op, tuple(substitute(arg, values) for arg in args))
        case Call(function, args):
            return Call(function, tuple(substitute(arg, values) for arg in args))
    return node


def is_condition(node: Node) -> bool:
    return isinstance(node, Op) and node.op in COMPARISONS + LOGIC


_BINDING = {"or": 1, "and": 2, "not": 3, "+": 5, "*": 6, "/": 6, "//": 6, "mod": 6, "neg": 7}
_BINDING |= {"^": 8, "pair": 0} | dict.fromkeys(COMPARISONS, 4)


def spell(node: Node, binding: int = 0) -> str:
    """The node as text that reads back to an equal value."""
    match node:
        case Number(value):
            return str(value) if value.denominator == 1 and value >= 0 else f"({value})"
        case Name(name):
            return name
        case Call(function, args):
            return f"{function}({', '.join(map(spell, args))})" if args else function
    own = _BINDING[node.op]
    first, *rest = node.args
    if node.op in ("neg", "not"):
        text = ("-" if node.op == "neg" else "not ") + spell(first, own + 1)
    elif node.op == "+":
        text = spell(first, own) + "".join(map(_spell_summand, rest))
    elif node.op == "pair":
        return f"({', '.join(map(spell, node.args))})"
    else:
        sign = node.op if node.op in ("*", "/", "//", "^") else f" {node.op} "
        left = spell(first, own + (node.op == "^"))
        text = sign.join([left, *(spell(arg, own + 1) for arg in rest)])
    return f"({text})" if own < binding else text


def _spell_summand(node: Node) -> str:
    if isinstance(node, Op) and node.op == "neg":
        return " - " + spell(node.args[0], _BINDING["*"])
    return " + " + spell(node, _BINDING["*"])
