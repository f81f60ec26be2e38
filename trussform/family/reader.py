"""The text of a family file -> Family."""

import re
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from trussform.algebra.parser import quoted
from trussform.algebra.suggest import suggestion
from trussform.algebra.tree import Name, Node, names, number
from trussform.algebra.typography import plain
from trussform.errors import InputError, located
from trussform.family import model
from trussform.family.declarations import (
    Names,
    at,
    expression,
    read_abbreviations,
    read_parameters,
    read_symbols,
)
from trussform.family.document import Listing, Part, Table, Text, entries, read_document, scalar
from trussform.family.document import texts as texts_of
from trussform.family.encoding import check_length
from trussform.family.model import AXES, Family, Range
from trussform.family.results import read_results, require
from trussform.family.scope import Scope
from trussform.family.statements import parse_statement

_SYNONYMS = {"nodes": "joints", "members": "bars", "rods": "bars", "elements": "bars"}
KEYS = (
    *("name", "title", "source", "parameters", "symbols", "let", "lengths", "joints", "bars"),
    *("stiffness", "supports", "bodies", "solids", "loads", "results"),
)
REQUIRED = ("name", "joints", "bars", "supports")
_DEFAULT_STIFFNESS = "EF"


def read_family(text: str, filename: str) -> Family:
    """Read and check all that can be checked without choosing a size."""
    check_length(len(text), filename)
    with located(filename):
        return _family(_sections(read_document(text)), text, filename)


def _sections(document: Part) -> dict[str, Part]:
    sections: dict[str, Part] = {}
    for key, value in entries(document, "a family file", "name: ..., joints: ..., bars: ..."):
        name = key.text.lower()
        if name == "$schema":
            continue
        if name not in KEYS:
            meant = _SYNONYMS.get(name)
            remedy = f'Did you mean "{meant}"?' if meant else suggestion(name, KEYS)
            raise InputError(f"the key {quoted(key.text)} is not known. {remedy}", line=key.line)
        if name in sections:
            raise InputError(f'the key "{name}" is repeated. Join the two.', line=key.line)
        sections[name] = value
    for name in REQUIRED:
        if name not in sections:
            raise InputError(f'the file has no "{name}". Add that key.', line=document.line)
    return sections


def _family(sections: Mapping[str, Part], text: str, filename: str) -> Family:
    declared = Names()
    parameters = read_parameters(sections.get("parameters"), declared)
    symbols = read_symbols(sections.get("symbols"), declared)
    scope = Scope(tuple(parameters), tuple(symbols), {})
    short = read_abbreviations({k: sections.get(k) for k in ("let", "lengths")}, declared, scope)
    abbreviations = short["let"] | short["lengths"]
    groups = _named(sections["bars"], "bars", "{chords: [A -- B]}")
    stated = _stiffness(sections.get("stiffness"), groups)
    used = names(*(node for node, _ in stated.values() if node))
    if _DEFAULT_STIFFNESS in used and _DEFAULT_STIFFNESS not in declared.lines:
        symbols[declared.declare(Text(1, _DEFAULT_STIFFNESS))] = number(1)

    joints = _parsed(sections["joints"], "joints", "joints")
    scope = Scope(tuple(parameters), tuple(symbols), abbreviations, _dimension(joints, sections))
    bodies = _statements_by_name(sections.get("bodies"), "bodies", "members", scope)
    solids = {
        name: _solid(part, scope)
        for name, part in _named(sections.get("solids"), "solids", "{slab: x = 0..a, ...}").items()
    }
    loads = _statements_by_name(sections.get("loads"), "loads", "load", scope)
    for load in (load for case in loads.values() for load in case):
        _check_spread(load, solids, bodies)
    stiffness = {}
    for group, (node, line) in stated.items():
        with at(Text(line, group)):
            stiffness[group] = node and scope.value(node)
    results, internal = read_results(sections.get("results"), declared, scope, groups, loads)
    return Family(
        name=_slug(sections["name"]),
        title=_optional(sections.get("title"), "the title"),
        source=_optional(sections.get("source"), "the source"),
        parameters=parameters,
        symbols=symbols,
        abbreviations=abbreviations,
        lengths=short["lengths"],
        dimension=scope.dimension,
        joints=_resolved(joints, scope),
        bars=_statements_by_name(sections["bars"], "bars", "bars", scope),
        stiffness=stiffness,
        supports=_resolved(_parsed(sections["supports"], "supports", "supports"), scope),
        bodies=bodies,
        solids=solids,
        loads=loads,
        results=results,
        internal=internal,
        text=text,
        filename=filename,
        lines={group: line for group, (_, line) in stated.items()},
    )


def _slug(part: Part) -> str:
    name = scalar(part, "the name").text
    if not re.fullmatch(r"\w[\w.-]{0,99}", name):
        raise InputError(
            f"the name {quoted(name)} must be a slug of up to 100 letters, digits and hyphens, "
            "such as warren-girder. Put a description in `title`.",
            line=part.line,
        )
    return name


def _optional(part: Part | None, what: str) -> str | None:
    return None if part is None else " ".join(scalar(part, what).text.split()) or None


def _named(part: Part | None, what: str, example: str) -> dict[str, Part]:
    """A section of named lists. A bare list of bars is one group, called "bars"."""
    if what == "bars" and isinstance(part, Listing):
        return {"bars": part}
    named = {}
    for key, value in entries(part, what, example):
        if not re.fullmatch(r"\w[\w-]{0,63}", plain(key.text)):
            message = f"{quoted(key.text)} cannot be a name. Use letters, digits, _ and -."
            raise InputError(message, line=key.line)
        named[plain(key.text)] = value
    return named


def _parsed(part: Part, what: str, kind: str) -> list[Any]:
    statements = []
    for item in texts_of(part, what):
        with at(item):
            statement = parse_statement(item.text, kind)
            statements.append(replace(statement, text=item.text, line=item.line))
    return statements


def _resolved(statements: list[Any], scope: Scope) -> tuple[Any, ...]:
    resolved = []
    for statement in statements:
        with at(Text(statement.line, statement.text)):
            resolved.append(scope.statement(statement))
    return tuple(resolved)


def _statements_by_name(
    part: Part | None, what: str, kind: str, scope: Scope
) -> dict[str, tuple[Any, ...]]:
    named = _named(part, what, "a name, then a list of statements under it")
    return {name: _resolved(_parsed(own, name, kind), scope) for name, own in named.items()}


def _dimension(joints: list[model.Joints], sections: Mapping[str, Part]) -> int:
    """As many coordinates as most statements give, so that the odd one gets the blame."""
    if not joints:
        raise InputError("the family has no joints.", line=sections["joints"].line)
    counts = Counter(len(statement.offset) for statement in joints)
    return 3 if counts[3] > counts[2] else 2


def _stiffness(part: Part | None, groups: Collection[str]) -> dict[str, tuple[Node | None, int]]:
    """Each group's stiffness and its line. None is rigid."""

    def read(value: Part | None) -> tuple[Node | None, int]:
        if value is None:
            return Name(_DEFAULT_STIFFNESS), 1
        if scalar(value, "a stiffness").text.lower() == "rigid":
            return None, value.line
        return expression(value, "the stiffness"), value.line

    if not isinstance(part, Table):
        return dict.fromkeys(groups, read(part))
    given = {}
    for key, value in part.entries:
        with at(key):
            require("group of bars", plain(key.text), groups)
        given[plain(key.text)] = value
    return {group: read(given.get(group)) for group in groups}


def _solid(part: Part, scope: Scope) -> model.Solid:
    text = scalar(part, "a solid")
    with at(text):
        solid: model.Solid = parse_statement(text.text, "solid")
        axes = list(AXES[: scope.dimension])
        if [each.index.lower() for each in solid.ranges] != axes:
            raise InputError(f"a solid gives the ranges of {', '.join(axes)}, in that order.")
        ranges = []
        for axis, each in zip(axes, solid.ranges, strict=True):
            ranges.append(Range(axis, scope.value(each.first), scope.value(each.last)))
            scope = scope.with_reals([axis])
    return model.Solid(tuple(ranges), text=text.text, line=text.line)


def _check_spread(load: model.Load, solids: Collection[str], bodies: Collection[str]) -> None:
    if isinstance(load, model.Forces):
        return
    with at(Text(load.line, load.text)):
        require("solid", load.solid, solids)
        require("body", load.body, bodies)
        if isinstance(load, model.Wind):
            *level, up = load.direction
            along = [part for part in level if part != number(0)]
            if up != number(0) or along not in ([number(1)], [number(-1)]):
                raise InputError("wind blows along a horizontal axis, such as x or -x.")
