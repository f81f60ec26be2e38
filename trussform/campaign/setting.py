"""What a campaign's settings mean for a family: its free parameters, and what replaces the rest."""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise, product

import sympy
from sympy import Expr

from trussform import bounds
from trussform.algebra.columns import constant
from trussform.algebra.parser import parse
from trussform.algebra.suggest import suggestion
from trussform.algebra.symbolic import integer, positive, to_sympy, write
from trussform.algebra.tree import Name, Node, names, spell, substitute
from trussform.algebra.typography import plain
from trussform.errors import InputError, LimitError
from trussform.family.model import Family
from trussform.family.scope import Scope, check_extent
from trussform.formula import Size

_PROBES = (0, 1, 2, 3, 7, 12)  # steps from the least size at which a tie is checked
_RISING = 64


@dataclass(frozen=True, eq=False)
class Setting:
    family: Family
    stated: Mapping[str, Node]  # as given, with abbreviations written out
    replaced: Mapping[str, Node]  # the same, in free parameters and free symbols only
    parameters: dict[str, int]  # the free ones, with their least values

    def without(self, symbols: Collection[str]) -> "Setting":
        """The setting with some symbols left free."""
        if not any(name in self.stated for name in symbols):
            return self
        stated = {name: node for name, node in self.stated.items() if name not in symbols}
        return Setting(self.family, stated, _resolved(stated), self.parameters)

    def size(self, free: Mapping[str, int]) -> Size:
        """The family's own parameters, from the free ones."""
        nodes = {name: self.replaced.get(name, Name(name)) for name in self.family.parameters}
        return {name: _whole(name, node, free) for name, node in nodes.items()}

    def free_size(self, size: Mapping[str, int]) -> Size:
        """The free parameters, from the family's own."""
        free = {name: size[name] for name in self.parameters if name in size}
        for new, name in _recovery(self.family, self.replaced, self.parameters):
            free[new] = _reaching(
                name, self.replaced[name], size[name], new, self.parameters | free
            )
        return {name: free[name] for name in self.parameters}

    def expression(self, node: Node, others: Mapping[str, Expr] | None = None) -> Expr:
        """The node for SymPy, with the settings put in."""
        return to_sympy(node, {**self.meanings, **(others or {})})

    @cached_property
    def meanings(self) -> dict[str, Expr]:
        """What each parameter and symbol stands for."""
        free = {name: positive(name) for name in self.family.symbols}
        free |= {name: integer(name) for name in self.parameters}
        return free | {name: to_sympy(node, free) for name, node in self.replaced.items()}

    @cached_property
    def late(self) -> list[str]:
        """The symbols that vary with the size, as a = L/(2n) does. They are replaced last."""
        return [
            name
            for name in self.family.symbols
            if any(symbol.is_integer for symbol in self.meanings[name].free_symbols)
        ]

    @cached_property
    def values(self) -> dict[str, str]:
        """The other symbols that are set. They are replaced before each solve."""
        early = (n for n in self.family.symbols if n in self.replaced and n not in self.late)
        return {name: write(self.meanings[name]) for name in early}

    @cached_property
    def texts(self) -> dict[str, str]:
        """Every replacement, in SymPy's syntax."""
        order = [*self.family.parameters, *self.replaced]
        return {name: write(self.meanings[name]) for name in order if name in self.replaced}

    @cached_property
    def assumes(self) -> list[str]:
        """That each symbol is still positive, where its new value does not show it."""
        values = (self.meanings[name] for name in self.values)
        return [write(sympy.Gt(value, 0)) for value in values if not value.is_positive]


@contextmanager
def _option(name: str, text: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise type(error)(f"--set {name[:40]}={text[:80]}: {error.message}") from None


def resolve(family: Family, settings: Mapping[str, object]) -> Setting:
    """Check the settings against the family. A value is a number, or the text of an expression."""
    texts = {plain(name).strip(): str(value) for name, value in settings.items()}
    parsed = {}
    for name, text in texts.items():
        with _option(name, text):
            parsed[name] = parse(text)
    scope = _with_new_parameters(family, parsed, texts)
    stated = {}
    for name, node in parsed.items():
        with _option(name, texts[name]):
            if name in family.abbreviations:
                raise InputError(f'"{name}" is an abbreviation. Set the names that it is made of.')
            if name not in scope.declared:
                remedy = suggestion(name, [*family.parameters, *family.symbols])
                raise InputError(f'{family.name} has no parameter or symbol "{name}". {remedy}')
            stated[name] = scope.whole(node) if name in scope.integers else scope.value(node)
    stated = {name: node for name, node in stated.items() if node != Name(name)}
    replaced = _resolved(stated)
    free = {name: family.parameters.get(name, 1) for name in scope.integers if name not in replaced}
    if len(free) > bounds.PARAMETERS:
        raise LimitError(f"a campaign can have at most {bounds.PARAMETERS} parameters.")
    for name in (name for name in family.parameters if name in replaced):
        with _option(name, texts[name]):
            free = least_values(name, replaced[name], family.parameters[name], free)
    _recovery(family, replaced, free)
    free_names = {n: integer(n) for n in free} | {n: positive(n) for n in family.symbols}
    for name in (name for name in family.symbols if name in replaced):
        with _option(name, texts[name]):
            value = to_sympy(replaced[name], free_names)
            if value.is_nonpositive or value.is_real is False:
                raise InputError(f"symbols are positive, and {write(value)} is not.")
    return Setting(family, stated, replaced, free)


def _with_new_parameters(
    family: Family, parsed: Mapping[str, Node], texts: Mapping[str, str]
) -> Scope:
    scope = Scope(tuple(family.parameters), tuple(family.symbols), family.abbreviations)
    for _ in parsed:
        for name in (name for name in parsed if name in scope.integers):
            for new in (new for new in names(parsed[name]) if new not in scope.declared):
                with _option(name, texts[name]):
                    if new in family.results:
                        raise InputError(f'"{new}" is the name of a result. Choose another.')
                    scope = scope.with_integer(new)
    return scope


def _resolved(stated: Mapping[str, Node]) -> dict[str, Node]:
    try:
        order = list(TopologicalSorter({k: names(v) for k, v in stated.items()}).static_order())
    except CycleError as error:
        name = error.args[1][0]
        raise InputError(
            f"--set {name}={spell(stated[name])}: {name} is set through itself. "
            "Use another name on the right, as in n=2k."
        ) from None
    replaced: dict[str, Node] = {}
    for name in (name for name in order if name in stated):
        replaced[name] = substitute(stated[name], replaced)
        check_extent(replaced[name])
    return replaced


def _whole(name: str, node: Node, free: Mapping[str, int]) -> int:
    value = constant(node, free)
    if value.denominator != 1:
        at = "".join(f" at {other} = {free[other]}" for other in names(node))
        raise InputError(f"{name} would be {value}{at}, but it must be a whole number.")
    return int(value)


def least_values(name: str, node: Node, least: int, free: Mapping[str, int]) -> dict[str, int]:
    """`free`, raised so that the parameter `name`, which `node` gives, is at least `least`."""
    own, raised = names(node), dict(free)
    if len(own) == 1:
        raised[own[0]] = _reaching(name, node, least, own[0], raised)
    probes = _PROBES if len(own) <= 3 else _PROBES[::5]
    for steps in product(probes, repeat=len(own)):
        size = raised | {
            other: raised[other] + step for other, step in zip(own, steps, strict=True)
        }
        if _whole(name, node, size) < least:
            always = ", at every size" if own else ""
            raise InputError(f"the family needs {name} >= {least}{always}.")
    for other in own:
        values = [_whole(name, node, raised | {other: raised[other] + j}) for j in range(_RISING)]
        if any(after <= before for before, after in pairwise(values)):
            raise InputError(f"{name} must grow whenever {other} does.")
    return raised


def _reaching(name: str, node: Node, target: int, unknown: str, start: Mapping[str, int]) -> int:
    """The least value of `unknown`, from its value in `start`, at which `node` reaches `target`."""

    def value(at: int) -> int:
        return _whole(name, node, {**start, unknown: at})

    low, high = start[unknown] - 1, start[unknown]
    while high <= bounds.BARS and value(high) < target:
        low, high = high, high + 2 * (high - low)
    return low + 1 + bisect_left(range(low + 1, high), target, key=value)


def _recovery(
    family: Family, replaced: Mapping[str, Node], free: Collection[str]
) -> list[tuple[str, str]]:
    """For each new parameter in turn, one of the family's from which it can be told."""
    unknown = [name for name in free if name not in family.parameters]
    order = []
    for _ in list(unknown):
        for name in (name for name in family.parameters if name in replaced):
            own = [new for new in names(replaced[name]) if new in unknown]
            if len(own) == 1:
                order.append((own[0], name))
                unknown.remove(own[0])
    if unknown:
        raise InputError(
            f"--set gives the same truss for different values of {', '.join(unknown)}. "
            "Bring in one new parameter to a setting."
        )
    return order
