"""How each result comes about under a campaign's settings: what is measured, and what is built."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

import sympy
from sympy import Expr

from trussform.algebra.symbolic import integer, positive, to_sympy, write
from trussform.algebra.tree import Node, names, spell
from trussform.campaign.pinning import redundant_symbols, solid_symbols
from trussform.campaign.setting import Setting, least_values
from trussform.errors import located
from trussform.family.model import Derived, TotalLength
from trussform.family.parts import load_case

Values: TypeAlias = tuple[tuple[str, str], ...]


class LeftOut(Exception):
    """The result has no meaning under these settings. The text says why."""


@dataclass(frozen=True)
class Replacement:
    name: str
    value: Expr
    least: Mapping[str, int] = field(default_factory=dict)  # of the parameters that it brings in


@dataclass(frozen=True)
class Measured:
    """A result that is read off the solves in which `values` replace some symbols."""

    name: str
    setting: Setting
    values: Values
    pinned: Mapping[str, Expr]


@dataclass(frozen=True)
class Built:
    """An expression over other results, then replacements from left to right, then a limit."""

    expression: Expr
    inputs: Mapping[str, "Route"]
    setting: Setting
    pinned: Mapping[str, Expr]
    replacements: tuple[Replacement, ...] = ()
    limit: str | None = None


Route: TypeAlias = Measured | Built


def leaves(routes: Iterable[Route]) -> Iterator[Measured]:
    """The measured results that the routes rest on."""
    seen: set[int] = set()
    waiting = list(routes)[::-1]
    while waiting:
        route = waiting.pop()
        if isinstance(route, Measured):
            yield route
        elif id(route) not in seen:
            seen.add(id(route))
            waiting += list(route.inputs.values())[::-1]


def pinned_values(setting: Setting, held: Iterable[str]) -> tuple[Values, dict[str, Expr]]:
    """The values for a solve, with the symbols behind the names `held` at their samples."""
    family, pinned = setting.family, {}
    for name in (name for name in held if name in family.symbols):
        if name in setting.late:
            raise LeftOut(f"{name} must be a number for it, and cannot vary with the size")
        for symbol in sorted(setting.meanings[name].free_symbols, key=str):
            pinned[symbol.name] = to_sympy(family.symbols[symbol.name], {})
    numbers = {positive(name): value for name, value in pinned.items()}
    changed = (name for name in family.symbols if name in setting.values or name in pinned)
    return tuple(
        (name, write(setting.meanings[name].xreplace(numbers))) for name in changed
    ), pinned


class Router:
    def __init__(self, setting: Setting) -> None:
        self._setting = setting
        self._routes: dict[tuple[str, frozenset[str]], Route] = {}
        self._settings: dict[frozenset[str], Setting] = {}

    def route(self, name: str, freed: frozenset[str] = frozenset()) -> Route:
        """`freed` are the symbols that a `with` further out replaces, whatever their settings."""
        freed &= frozenset(self._setting.stated)
        if (name, freed) not in self._routes:
            result = self._setting.family.result(name)
            with located(self._setting.family.filename, result.line):
                self._routes[name, freed] = (
                    self._built(result, freed)
                    if isinstance(result, Derived)
                    else self._measured(name, self._without(freed))
                )
        return self._routes[name, freed]

    def _without(self, freed: frozenset[str]) -> Setting:
        if freed not in self._settings:
            self._settings[freed] = self._setting.without(freed)
        return self._settings[freed]

    def _measured(self, name: str, setting: Setting) -> Route:
        measure = setting.family.result(name)
        assert not isinstance(measure, Derived)
        held = solid_symbols(setting, load_case(measure))
        if not isinstance(measure, TotalLength):
            held += redundant_symbols(setting)
        values, pinned = pinned_values(setting, held)
        route = Measured(name, setting, values, pinned)
        late = tuple(Replacement(each, setting.meanings[each]) for each in setting.late)
        return Built(sympy.Symbol(name), {name: route}, setting, pinned, late) if late else route

    def _built(self, derived: Derived, freed: frozenset[str]) -> Built:
        family, outer = self._setting.family, self._without(freed)
        own = frozenset(name for name, _ in derived.substitutions if name in family.symbols)
        setting = self._without((freed | own) & frozenset(self._setting.stated))
        used = [n for n in names(derived.expression) if n in family.results or n in family.internal]
        inputs = {name: self.route(name, freed | own) for name in used}
        pinned = {name: value for route in inputs.values() for name, value in route.pinned.items()}
        for name in sorted(own & pinned.keys()):
            raise LeftOut(f"it replaces {name}, which is held at its sample value")
        resized = _common_resizing(inputs)
        inputs = {name: _resized(name, route, resized) for name, route in inputs.items()}
        names_now = _Meanings(setting, pinned, resized)
        placeholders = {name: sympy.Symbol(name) for name in inputs}
        expression = to_sympy(derived.expression, names_now.values | placeholders)
        held = [Replacement(name, value) for name, value in pinned.items()]
        made = [each for pair in derived.substitutions for each in names_now.replace(*pair)]
        # A symbol that the `with` brings back in takes its setting after all.
        back = [
            Replacement(name, outer.meanings[name])
            for name in sorted(own & outer.replaced.keys())
            if _comes_back(name, made)
        ]
        limit = derived.limit and names_now.growing(derived.limit)
        return Built(expression, inputs, setting, pinned, (*held, *made, *back), limit)


def _comes_back(name: str, made: list[Replacement]) -> bool:
    last = max(at for at, each in enumerate(made) if each.name == name)
    return any(positive(name) in each.value.free_symbols for each in made[last:])


def _resizing(route: Route) -> tuple[Replacement, ...]:
    """The replacements of parameters that lie behind a result."""
    if isinstance(route, Measured):
        return ()
    inner = max(map(_resizing, route.inputs.values()), key=len, default=())
    symbols = route.setting.family.symbols
    return (*inner, *(each for each in route.replacements if each.name not in symbols))


def _common_resizing(inputs: Mapping[str, Route]) -> tuple[Replacement, ...]:
    found = [resizing for route in inputs.values() if (resizing := _resizing(route))]
    if any(each != found[0] for each in found):
        raise LeftOut("it is built from results that select different sizes")
    return found[0] if found else ()


def _resized(name: str, route: Route, resized: tuple[Replacement, ...]) -> Route:
    if _resizing(route) == resized:
        return route
    return Built(sympy.Symbol(name), {name: route}, route.setting, route.pinned, resized)


class _Meanings:
    """What each name stands for, as the replacements of one `with` are made in turn."""

    def __init__(
        self, setting: Setting, pinned: Mapping[str, Expr], resized: Iterable[Replacement]
    ) -> None:
        self._setting = setting
        numbers = {positive(name): value for name, value in pinned.items()}
        own = [*setting.family.parameters, *setting.family.symbols]
        self.values = {name: setting.meanings[name].xreplace(numbers) for name in own}
        self._free = dict(setting.parameters)
        self._least = dict(setting.family.parameters)
        for each in resized:
            self._apply(each)

    def _apply(self, made: Replacement) -> None:
        change = {integer(made.name): made.value}
        self.values = {name: value.xreplace(change) for name, value in self.values.items()}
        del self._free[made.name]
        self._free |= made.least

    def replace(self, name: str, node: Node) -> list[Replacement]:
        if name not in self._least:
            return [Replacement(name, to_sympy(node, self.values))]
        new = [each for each in names(node) if each not in self.values]
        least = least_values(name, node, self._least[name], self._least | dict.fromkeys(new, 1))
        least = {each: least[each] for each in new}
        wanted = to_sympy(node, self.values | {each: integer(each) for each in new})
        made = self._matching(name, self.values[name], wanted, least)
        if made is None:
            raise LeftOut(f"its own {name} = {spell(node)} and the settings select different sizes")
        for each in made:
            self._apply(each)
        self.values |= {each: integer(each) for each in new}
        self._least |= least
        return made

    def _matching(
        self, name: str, now: Expr, wanted: Expr, least: dict[str, int]
    ) -> list[Replacement] | None:
        """The replacements that turn the sizes of the campaign into those that are wanted."""
        if now.is_Symbol and name not in self._setting.replaced:
            clash = any(each in self._free for each in least) or now in wanted.free_symbols
            return None if clash else [Replacement(now.name, wanted, least)]
        if sympy.expand(now - wanted) == 0 and all(
            self._free.get(k) == v for k, v in least.items()
        ):
            return []
        if len(now.free_symbols) != 1 or len(least) != 1 or least.keys() & self._free.keys():
            return None
        [old], [(new, first)] = now.free_symbols, least.items()
        renamed = integer(new) - first + self._free[old.name]
        same = sympy.expand(now.xreplace({old: renamed}) - wanted) == 0
        return [Replacement(old.name, renamed, least)] if same else None

    def growing(self, name: str) -> str:
        """The free parameter that carries `name` to infinity."""
        behind = sorted(symbol.name for symbol in self.values[name].free_symbols)
        if not behind:
            raise LeftOut(f"it is a limit in {name}, which is fixed")
        if len(behind) > 1:
            raise LeftOut(f"it is a limit in {name}, which depends on {' and '.join(behind)}")
        return str(behind[0])


def route_all(setting: Setting, results: Iterable[str]) -> tuple[dict[str, Route], list[str]]:
    """The route of each result that has one, and a note for each of the others."""
    router, routes, notes = Router(setting), {}, []
    for name in results:
        try:
            routes[name] = router.route(name)
        except LeftOut as why:
            notes.append(f"{name} is left out: {why}.")
    return routes, notes
