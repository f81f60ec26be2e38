"""Replacing one symbol, parameter or index throughout a formula."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

import sympy
from sympy import Expr

from trussform.algebra.parser import parse
from trussform.algebra.suggest import suggestion
from trussform.algebra.symbolic import integer, positive, read_stored, to_sympy, write
from trussform.algebra.tree import is_condition, names
from trussform.campaign.combination import undefined
from trussform.campaign.pieces import (
    Piece,
    assemble,
    float_at,
    guards,
    pieces_of,
    restrict,
    sample_point,
)
from trussform.errors import InputError
from trussform.formula import Case, Entry, Formula, Index, Size
from trussform.induction import regions
from trussform.induction.deciding import Condition, decide
from trussform.induction.placing import names_in, put
from trussform.induction.precise import UndefinedError
from trussform.induction.radicals import NOT_NEGATIVE, POSITIVE, ZERO
from trussform.induction.regions import Box
from trussform.induction.tidy import tidy

# The new parameters, the new box of an old one, and the new size of an old one.
_Mapping: TypeAlias = tuple[
    dict[str, int], Callable[[Box], Box | None], Callable[[Size], Size | None]
]


def substitute_text(formula: Formula, substitutions: Mapping[str, str]) -> Formula:
    """Apply a user's substitutions from left to right.

    A new name is a positive symbol on the right of a symbol, and a parameter on the right of a
    parameter.
    """
    for name, text in substitutions.items():
        known = list(dict.fromkeys([*formula.symbols, *formula.samples, *formula.pinned]))
        if name in formula.substitutions and name not in formula.symbols:
            raise InputError(
                f'"{name}" is already replaced by {formula.substitutions[name]} in this formula. '
                "Set the names that are left."
            )
        if name not in known:
            remedy = suggestion(name, known) if known else "It has no names."
            raise InputError(f'the formula has no "{name}". {remedy}')
        formula = substitute(
            formula, name, read_value(formula, text, whole=name in _integers(formula))
        )
    return formula


def read_value(formula: Formula, text: str, *, whole: bool = False) -> Expr:
    """A user's expression in the formula's names. New ones are integers if `whole`."""
    node = parse(text)
    known = {*formula.symbols, *formula.samples, "pi"}
    scope = {
        name: integer(name)
        if name in _integers(formula) or (whole and name not in known)
        else positive(name)
        for name in names(node)
        if name != "pi"
    }
    for name, replaced in formula.substitutions.items():
        if (
            name in scope
            and name not in formula.symbols
            and name not in names_in(read_stored(replaced))
        ):
            scope[name] = resolved(formula, name)
    value = None if is_condition(node) else to_sympy(node, scope)
    if not isinstance(value, Expr):
        raise InputError(f'"{text}" is not a value. Give a number or an expression.')
    return value


def resolved(formula: Formula, name: str) -> Expr:
    """What a name of the family stands for in the formula, after its substitutions."""
    integers = _integers(formula)
    value = integer(name) if name in integers else positive(name)
    for replaced, text in formula.substitutions.items():
        value = put(value, {replaced: read_stored(text, integers)})
    return value


def _integers(formula: Formula) -> list[str]:
    return [*formula.parameters, *([formula.index.name] if formula.index else [])]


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
                f"{said} changes a symbol that this result holds at {formula.pinned[name]}, as it "
                f"shapes a solid. Derive it again with --set {name}=..."
            )
        return formula
    value = put(value, {n: read_stored(text) for n, text in formula.pinned.items()})
    if name in _integers(formula):
        value = _whole(formula, value, said, least)
    value = put(value, {each: integer(each) for each in _integers(formula)})
    if name in formula.parameters:
        parameters, new_box, new_size = _mapping(formula, name, value, least, said)
    else:
        new = sorted(s.name for s in value.free_symbols if s.is_integer)
        added = {n: least.get(n, 1) for n in new if n not in _integers(formula)}
        parameters = formula.parameters | added
        new_box, new_size = (lambda box: box | regions.whole(added)), (lambda size: size)
    result = _header(formula, name, value, parameters, samples)
    needs = _needs(formula, name, value, parameters, said)
    sources = {id(c): _source(c, name, value, new_size, formula, result) for c in formula.cases}
    pieces = []
    for piece in pieces_of(formula):
        if (box := new_box(piece.box)) is not None:
            moved = replace(piece, box=box, source=sources[id(piece.source)])
            pieces += _substituted(moved, name, value, needs, said)
    return assemble(result, pieces)


def _whole(formula: Formula, value: Expr, said: str, least: Mapping[str, int]) -> Expr:
    real = names_in(value) & {*formula.symbols, *formula.samples} - {*formula.parameters, *least}
    if real:
        raise InputError(
            f'{said} makes an integer depend on "{min(real)}", which is not a parameter. Use '
            "integers and parameters."
        )
    return put(value, {each: integer(each) for each in names_in(value)})


def _mapping(
    formula: Formula, name: str, value: Expr, least: Mapping[str, int], said: str
) -> _Mapping:
    lowest = formula.parameters[name]
    kept = {p: first for p, first in formula.parameters.items() if p != name}

    def without(sized: Mapping[str, Any]) -> dict[str, Any]:
        return {p: each for p, each in sized.items() if p != name}

    if not value.free_symbols:
        if not value.is_Integer or value < lowest:
            raise InputError(f"{said} is not a size. {name} is an integer from {lowest} on.")
        return (
            kept,
            lambda box: without(box) if int(value) in box[name] else None,
            lambda size: without(size) if size.get(name, value) == value else None,
        )
    k, *others = sorted(names_in(value))
    offset = value.xreplace({integer(k): 0}) if value.is_polynomial() else sympy.nan
    slope = sympy.expand((value - offset) / integer(k))
    if others or not (slope.is_Integer and slope > 0 and offset.is_Integer):
        return _general(formula, name, value, kept, least, said)
    slope, offset = int(slope), int(offset)
    first = max(kept.get(k, least.get(k, 1)), -((offset - lowest) // slope))

    def new_box(box: Box) -> Box | None:
        span = regions.preimage(box[name], slope, offset, first)
        return span and regions.intersect(without(box), {k: span})

    def new_size(size: Size) -> Size | None:
        if name not in size:
            return size
        steps, rest = divmod(size[name] - offset, slope)
        fits = not rest and steps >= first and without(size).get(k, steps) == steps
        return without(size) | {k: steps} if fits else None

    order = dict.fromkeys(k if p == name else p for p in formula.parameters)
    return {p: first if p == k else kept[p] for p in order}, new_box, new_size


def _general(
    formula: Formula,
    name: str,
    value: Expr,
    kept: dict[str, int],
    least: Mapping[str, int],
    said: str,
) -> _Mapping:
    remedy = "Use an integer, or a form such as 3k-2 in one parameter."
    if len(formula.cases) > 1:
        raise InputError(
            f"{said} cannot be followed through a formula with several cases. {remedy}"
        )
    added = {p: least.get(p, 1) for p in sorted(names_in(value)) if p not in kept}
    lowest = formula.parameters[name]
    in_range = Condition(value - lowest, NOT_NEGATIVE)
    if len(added) == 1 and not kept.keys() & names_in(value):
        (k,) = added
        for box, truth in decide(in_range, regions.whole(added)):
            if truth is True and box[k].last is None and box[k].step == 1:
                added = {k: box[k].first}
    everything = regions.whole(kept | added)
    whole = value.is_integer or _grows_whole(value, kept | added)
    needed = [in_range] if whole else [Condition(value - sympy.floor(value), ZERO), in_range]
    if not all(truth is True for each in needed for _, truth in decide(each, everything)):
        if not (_grows_whole(value, kept | added) and put(value, kept | added) >= lowest):
            raise InputError(f"{said} is not an integer from {lowest} on at every size. {remedy}")
    return kept | added, lambda _: everything, lambda _: None


def _grows_whole(value: Expr, least: Mapping[str, int]) -> bool:
    """Whether the value is built by sums, products and powers of counts, so is one, and grows."""
    if value.is_Symbol:
        return least[value.name] >= 1
    if value.is_Add or value.is_Mul or value.is_Pow:
        terms = (a for a in value.args if not (value.is_Add and a.is_Integer and not value.is_Pow))
        negative = value.is_Add and put(value, least) < 1
        return not negative and all(_grows_whole(arg, least) for arg in terms)
    return bool(value.is_Integer and value >= 1)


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
    integers = [*_integers(formula), *parameters]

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
    sized = name in _integers(before)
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
    if condition.singular:
        reason = f"{said} makes the truss singular: it is rigid only where {condition.text()}."
        return piece.refused(reason, "mechanism")
    return piece.refused(f"the formula assumes {condition.text()}, which {said} breaks.")
