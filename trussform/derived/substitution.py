"""Replacing one symbol, parameter or index throughout a formula."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import sympy
from sympy import Expr

from trussform.algebra.parser import parse
from trussform.algebra.suggest import suggestion
from trussform.algebra.symbolic import integer, read_stored, write
from trussform.algebra.tree import names
from trussform.calculus.deciding import Condition, decide
from trussform.calculus.placing import names_in, put
from trussform.calculus.precise import UndefinedError
from trussform.calculus.ring import NOT_NEGATIVE, POSITIVE, ZERO
from trussform.calculus.tidy import tidy
from trussform.derived.combination import undefined
from trussform.derived.pieces import (
    Piece,
    assemble,
    float_at,
    guards,
    pieces_of,
    restrict,
    sample_point,
)
from trussform.derived.reading import read_value
from trussform.derived.resizing import resizing
from trussform.errors import InputError
from trussform.formula import Case, Entry, Formula, Index, Size
from trussform.induction import regions


def substitute_text(formula: Formula, substitutions: Mapping[str, str]) -> Formula:
    """Apply a user's substitutions from left to right.

    A new name is a positive symbol on the right of a symbol, and a parameter on the right of a
    parameter.
    """
    mentioned = names(*map(parse, substitutions.values()))
    for name, text in substitutions.items():
        known = list(dict.fromkeys([*formula.symbols, *formula.samples, *formula.pinned]))
        if name in formula.substitutions and name not in formula.symbols:
            raise InputError(
                f'"{name}" is already replaced by {formula.substitutions[name]} in this formula. '
                "Set the names that are left."
            )
        if name not in known and name not in mentioned:
            remedy = suggestion(name, known) if known else "It has no names."
            raise InputError(f'the formula has no "{name}". {remedy}')
        formula = substitute(
            formula, name, read_value(formula, text, whole=name in formula.integers)
        )
    return formula


def substitute(
    formula: Formula,
    name: str,
    value: Expr,
    samples: Mapping[str, str] = {},
    least: Mapping[str, int] = {},
) -> Formula:
    """The formula with `value` in place of a symbol, a parameter or the index.

    A parameter takes an integer, or slope*k + offset in a new or existing parameter k; other maps
    need a formula with one case. `least` gives least values for new parameters, and `samples` the
    samples of new symbols. Sizes at which the value breaks a condition `Ne(x, 0)` become
    mechanisms; those at which it breaks any other, or leaves no value, have no formula.
    """
    said = f"{name} = {write(value)}"
    if name in formula.pinned:
        if tidy(value - read_stored(formula.pinned[name]), {}) != 0:
            raise InputError(
                f"{said} changes a symbol that this result holds at {formula.pinned[name]}. "
                f"Derive it again with --set {name}=..."
            )
        return formula
    value = put(value, {n: read_stored(text) for n, text in formula.pinned.items()})
    if name in formula.integers:
        value = _whole(formula, value, said, least)
    value = put(value, {each: integer(each) for each in formula.integers})
    _check_limit(formula, name, value, said)
    if name in formula.parameters:
        parameters, new_box, new_size = resizing(formula, name, value, least, said)
    else:
        new = sorted(s.name for s in value.free_symbols if s.is_integer)
        added = {n: least.get(n, 1) for n in new if n not in formula.integers}
        parameters = formula.parameters | added
        new_box, new_size = (lambda box: box | regions.whole(added)), (lambda size: size)
    result = _header(formula, name, value, parameters, samples)
    needs = _needs(formula, name, value, parameters, said)
    sources = {id(c): _source(c, name, value, new_size, formula, result) for c in formula.cases}
    pieces = []
    for piece in pieces_of(formula):
        if (box := new_box(piece.box)) is not None:
            leading = piece.leading if result.limit else None
            moved = replace(piece, box=box, source=sources[id(piece.source)], leading=leading)
            pieces += _substituted(moved, name, value, needs, said)
    return assemble(result, pieces)


def _check_limit(formula: Formula, name: str, value: Expr, said: str) -> None:
    """A limit was taken with all else fixed, so nothing else may grow with its parameter."""
    others = names_in(value) & formula.parameters.keys() - {name}
    if formula.limit in others or (
        name == formula.limit and (others or len(value.free_symbols) > 1)
    ):
        raise InputError(
            f"{said} cannot follow a limit in {formula.limit}, which holds all else fixed. "
            "Substitute in the formula that the limit was taken of."
        )


def _whole(formula: Formula, value: Expr, said: str, least: Mapping[str, int]) -> Expr:
    real = names_in(value) & {*formula.symbols, *formula.samples} - {*formula.parameters, *least}
    if real:
        raise InputError(
            f'{said} makes an integer depend on "{min(real)}", which is not a parameter. Use '
            "integers and parameters."
        )
    return put(value, {each: integer(each) for each in names_in(value)})


def _needs(
    formula: Formula, name: str, value: Expr, parameters: Mapping[str, int], said: str
) -> list[tuple[Condition, str]]:
    """What the value itself must meet, and what to say of the sizes where it does not."""
    if name in formula.parameters:
        return []
    if formula.index and name == formula.index.name:
        first, last = (
            read_stored(e, parameters) for e in (formula.index.first, formula.index.last)
        )
        why = f"is not an integer from {formula.index.first} to {formula.index.last}"
        needed = [Condition(gap, NOT_NEGATIVE) for gap in (value - first, last - value)]
        needed.append(Condition(value - sympy.floor(value), ZERO))
    else:
        why, needed = "is not positive", [Condition(value, POSITIVE)]
    for condition in needed:
        if all(truth is False for _, truth in decide(condition, regions.whole(parameters))):
            raise InputError(f"{said} {why}. Give a value that is.")
    found = [(condition, f"{said} has no value: {cause}") for condition, cause in guards(value)]
    return found + [(condition, f"{said} {why}") for condition in needed]


def _header(
    formula: Formula, name: str, value: Expr, parameters: dict[str, int], samples: Mapping[str, str]
) -> Formula:
    integers = [*formula.integers, *parameters]

    def rewritten(text: str) -> str:
        return write(put(read_stored(text, integers), {name: value}))

    # Substitutions apply in order, so a name that is replaced twice keeps its first place.
    made = dict(formula.substitutions)
    if name in made:
        made |= {later: rewritten(made[later]) for later in list(made)[list(made).index(name) :]}
    else:
        made[name] = write(value)
    index = formula.index
    if index and index.name != name:
        index = Index(name=index.name, first=rewritten(index.first), last=rewritten(index.last))
    limit = formula.limit
    if limit == name:
        limit = min(names_in(value)) if len(value.free_symbols) == 1 else None
    wanted = {n: text for n, text in samples.items() if n in names_in(value)}
    stays = name in names_in(value)
    lengths = formula.lengths.items()
    update = {
        "parameters": parameters,
        "samples": {n: t for n, t in (wanted | formula.samples).items() if n != name or stays},
        "lengths": {n: t for n, t in lengths if name not in names_in(read_stored(t))},
        "substitutions": made,
        "index": None if index and index.name == name else index,
        "limit": limit,
    }
    return formula.model_copy(update=update)


def _source(
    case: Case,
    name: str,
    value: Expr,
    new_size: Callable[[Size], Size | None],
    before: Formula,
    after: Formula,
) -> Case:
    """The evidence of a case, in the new names."""
    terms = []
    for term in case.terms:
        if (size := new_size(term.size)) is not None:
            try:
                exact = put(put(read_stored(term.value, case.integers), {name: value}), size)
            except UndefinedError:
                continue
            terms.append(Entry(size=size, value=write(tidy(exact, {}))))
    update: dict[str, Any] = {
        "fitted": [size for size in map(new_size, case.fitted) if size],
        "confirmed": [size for size in map(new_size, case.confirmed) if size],
        "terms": terms,
    }
    sized = name in before.integers
    if sized or (case.expression is not None and name in names_in(case.expression)):
        update |= {"written": None, "coefficients": []}
        if sized or any(each.force for each in case.critical):
            update["critical"] = []
    if case.error is not None and case.expression is not None:
        old = _gross(case.expression, {}, before)
        new = _gross(case.expression, {name: value}, after)
        update["error"] = case.error * new / old if old and new is not None else None
    return case.model_copy(update=update)


def _gross(expression: Expr, values: Mapping[str, Expr], formula: Formula) -> float | None:
    """The sum of the sizes of the terms at the samples, with which a numeric error scales."""
    try:
        terms = [put(term, values) for term in sympy.Add.make_args(sympy.expand_mul(expression))]
    except UndefinedError:
        return None
    sizes = [float_at(term, sample_point(formula)) for term in terms]
    return None if None in sizes else sum(abs(size or 0) for size in sizes)


def _substituted(
    piece: Piece, name: str, value: Expr, needs: list[tuple[Condition, str]], said: str
) -> list[Piece]:
    if piece.expression is None:
        return [piece]
    values = {name: value}
    touched = [c for c in piece.assumes if name in names_in(c.expression)]
    pieces = [replace(piece, assumes=tuple(c for c in piece.assumes if c not in touched))]
    for condition, why in needs:
        pieces = restrict(
            pieces, condition, partial(Piece.refused, reason=f"{why} at these sizes.")
        )
    for condition in sorted(touched, key=lambda each: not each.singular):
        pieces = restrict(pieces, condition.put(values), partial(_broken, condition, said))
    for condition, why in guards(piece.expression):
        if name in names_in(condition.expression):
            failed = partial(undefined, f"with {said}, {why}")
            pieces = restrict(pieces, condition.put(values), failed, record=False)
    try:
        expression = put(piece.expression, values)
        leading = None if piece.leading is None else put(piece.leading, values)
        if leading is not None:
            terms = (tidy(put(t, values), {}) for t in sympy.Add.make_args(piece.expression))
            expression, leading = sympy.Add(*terms), tidy(leading, {})
    except UndefinedError as error:
        why = f"with {said}, {error}"
        return [part if part.expression is None else undefined(why, part) for part in pieces]
    return [
        part if part.expression is None else replace(part, expression=expression, leading=leading)
        for part in pieces
    ]


def _broken(condition: Condition, said: str, piece: Piece) -> Piece:
    """This shows no mechanism, as the conditions may exclude more than need be."""
    reason = f"the formula assumes {condition.text()}, which {said} breaks."
    advice = " The truss may be singular there. Derive it with that as a setting, to find out."
    return piece.refused(reason + advice * condition.singular)
