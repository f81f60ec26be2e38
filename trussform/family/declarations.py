"""The names that a family file declares: parameters, symbols and abbreviations."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter

from trussform import bounds
from trussform.algebra.columns import constant
from trussform.algebra.suggest import suggestion
from trussform.algebra.tree import Node, Number, names, spell
from trussform.algebra.typography import appearance, plain
from trussform.errors import InputError, LimitError
from trussform.family.document import Part, Text, entries, scalar, texts
from trussform.family.scope import Scope, check_name
from trussform.family.statements import parse_statement

_NO_NAMES = Scope((), (), {})


@contextmanager
def at(part: Part) -> Iterator[None]:
    """Give the line of `part` to each error raised inside that has none."""
    try:
        yield
    except InputError as error:
        error.line = error.line or part.line
        raise


@dataclass
class Names:
    """Parameters, symbols, abbreviations and results share one set of names."""

    lines: dict[str, int] = field(default_factory=dict)
    _looks: dict[str, str] = field(default_factory=dict)

    def declare(self, key: Text) -> str:
        name = plain(key.text)
        with at(key):
            check_name(name)
            if name in self.lines:
                raise InputError(f'"{name}" is declared twice; see line {self.lines[name]}.')
            twin = self._looks.setdefault(appearance(name), name)
            if twin != name:
                raise InputError(f'"{name}" is declared. {suggestion(name, [twin])}')
        self.lines[name] = key.line
        return name


def expression(part: Part, what: str) -> Node:
    text = scalar(part, what)
    with at(part):
        if not text.text:
            raise InputError(f"{what} has no value.")
        node: Node = parse_statement(text.text, "sum")
    return node


def read_parameters(part: Part | None, declared: Names) -> dict[str, int]:
    parameters = {}
    for item in texts(part, "parameters"):
        with at(item):
            name, node = parse_statement(item.text, "parameter")
            least = constant(_NO_NAMES.whole(node), {})
            if least.denominator != 1 or abs(least) > bounds.BARS:
                raise InputError(f"the least value of {name} must be a whole number, such as 1.")
            parameters[declared.declare(Text(item.line, name))] = int(least)
            if len(parameters) > bounds.PARAMETERS:
                raise LimitError(f"a family can have at most {bounds.PARAMETERS} parameters.")
    return parameters


def read_symbols(part: Part | None, declared: Names) -> dict[str, Node]:
    symbols = {}
    for key, value in entries(part, "symbols", "{a: 3, h: 2}"):
        name = declared.declare(key)
        with at(value):
            symbols[name] = _NO_NAMES.value(expression(value, f"the sample of {name}"))
            if not _is_positive(symbols[name]):
                raise InputError(
                    f"the sample of {name}, {spell(symbols[name])}, is not positive. "
                    "Symbols are positive: put the sign where the symbol is used."
                )
            if len(symbols) > bounds.SYMBOLS:
                raise LimitError(f"a family can have at most {bounds.SYMBOLS} symbols.")
    return symbols


def _is_positive(node: Node) -> bool:
    if isinstance(node, Number):
        return node.value > 0
    from trussform.algebra.symbolic import to_sympy  # most files can be read without SymPy

    return bool(to_sympy(node, {}).is_positive)


def read_abbreviations(
    parts: Mapping[str, Part | None], declared: Names, scope: Scope
) -> dict[str, dict[str, Node]]:
    """The abbreviations of each section, written out. They may use each other, in any order."""
    sections: dict[str, list[str]] = {section: [] for section in parts}
    stated: dict[str, Node] = {}
    for section, part in parts.items():
        for key, value in entries(part, section, "{c: sqrt(a^2 + h^2)}"):
            name = declared.declare(key)
            sections[section].append(name)
            stated[name] = expression(value, f'"{name}"')
    written: dict[str, Node] = {}
    for name in in_order({name: names(node) for name, node in stated.items()}, declared):
        with at(Text(declared.lines[name], name)):
            written[name] = Scope(scope.integers, scope.reals, written).value(stated[name])
    return {section: {name: written[name] for name in own} for section, own in sections.items()}


def in_order(uses: Mapping[str, list[str]], declared: Names) -> list[str]:
    """The keys, each after those that it uses."""
    try:
        return [name for name in TopologicalSorter(uses).static_order() if name in uses]
    except CycleError as error:
        circle = error.args[1]
        raise InputError(
            f'"{circle[0]}" is defined through itself: {" -> ".join(reversed(circle))}.',
            line=declared.lines[circle[0]],
        ) from None
