"""A formula taken apart into one piece for each box of sizes, and put together again."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from math import isfinite
from typing import Any

import sympy
from sympy import Expr

from trussform.algebra.symbolic import read_stored, write
from trussform.calculus.deciding import Condition, conditions_of, decide
from trussform.calculus.placing import names_in, put
from trussform.calculus.precise import UndefinedError, settled_at, value_at
from trussform.calculus.tidy import tidy
from trussform.calculus.unrolling import fixed
from trussform.formula import Case, Entry, Formula, Size, Status
from trussform.induction import regions
from trussform.induction.regions import Box

_STRENGTH: tuple[Status, ...] = ("mechanism", "no-formula", "numeric", "verified", "proved")


@dataclass(frozen=True)
class Piece:
    """What holds on one box. `source` carries the evidence, such as the sizes solved."""

    box: Box
    status: Status
    source: Case
    expression: Expr | None = None
    leading: Expr | None = None
    assumes: tuple[Condition, ...] = ()
    reason: str | None = None

    def refused(self, reason: str | None, status: Status = "no-formula") -> "Piece":
        source = blank().model_copy(update={"integers": self.source.integers})
        return Piece(self.box, status, source, reason=reason)


def weakest(statuses: Iterable[Status]) -> Status | None:
    return min(statuses, key=_STRENGTH.index, default=None)


def blank() -> Case:
    """A source with no evidence."""
    return Case(when="True", regions=[], status="proved")


def assumptions(case: Case) -> tuple[Condition, ...]:
    texts = (read_stored(text, case.integers) for text in case.assumes)
    return tuple(condition for text in texts for condition in conditions_of(text))


def pieces_of(formula: Formula) -> list[Piece]:
    """A piece for each box, cut further where a condition applies to some of its sizes only."""
    found = []
    for case in formula.cases:
        conditions = assumptions(case)
        plain = tuple(condition for condition in conditions if condition.relation is None)
        said = (case.expression, case.leading, plain, case.reason)
        pieces = [Piece(box, case.status, case, *said) for box in case.regions]
        for condition in (condition for condition in conditions if condition not in plain):
            pieces = restrict(pieces, condition, partial(_against, condition))
        found += pieces
    return found


def _against(condition: Condition, piece: Piece) -> Piece:
    reason = f"the formula assumes {condition.text()}, which fails at these sizes."
    return piece.refused(reason)


def restrict(
    pieces: Iterable[Piece],
    condition: Condition,
    failed: Callable[[Piece], Piece],
    *,
    record: bool = True,
) -> list[Piece]:
    """Split off the sizes where a condition fails. Where it stays open, `record` assumes it."""
    found = []
    for piece in pieces:
        if piece.expression is None:
            found.append(piece)
            continue
        for box, truth in decide(condition, piece.box):
            part = replace(piece, box=box)
            if isinstance(truth, Condition) and record and not _is_known(truth, piece):
                part = replace(part, assumes=(*piece.assumes, truth))
            found.append(failed(part) if truth is False else part)
    return found


def _is_known(condition: Condition, piece: Piece) -> bool:
    """A singular condition says more than that it holds, so only its like stands in for it."""
    return condition.follows_from(c for c in piece.assumes if c.singular or not condition.singular)


def sample_point(formula: Formula) -> dict[str, Any]:
    """The samples and pinned values as numbers."""
    texts = formula.samples | formula.pinned
    return {name: number_of(read_stored(text)) for name, text in texts.items()}


def number_of(value: Expr) -> Any:
    """A SymPy number as `value_at` takes it: exact if it is rational."""
    if value.is_Rational:
        return value.p if value.q == 1 else Fraction(value.p, value.q)
    return value_at(value, {}, 300)


def float_at(expression: Expr, point: Mapping[str, Any]) -> float | None:
    """The value, or None if a name has none, or if it is undefined or too large for a float."""
    if not names_in(expression) <= point.keys():
        return None
    try:
        value = float(settled_at(expression, point, 17))
    except UndefinedError:
        return None
    return value if isfinite(value) else None


def assemble(formula: Formula, pieces: Sequence[Piece]) -> Formula:
    """The formula with these pieces as its cases. Pieces that say the same become one case."""
    groups: dict[object, list[Piece]] = {}
    for piece in pieces:
        groups.setdefault(_content(piece), []).append(piece)
    merged: dict[object, list[Piece]] = {}
    for group in groups.values():
        for piece in _tidied(group):
            merged.setdefault(_content(piece), []).append(piece)
    cases = [_case(formula, group) for group in _absorbed(list(merged.values()))]
    cases.sort(key=Case.rank)
    parts = [e for piece in pieces for e in (piece.expression, piece.leading) if e is not None]
    parts += [condition.expression for piece in pieces for condition in piece.assumes]
    parts += [read_stored(term.value) for case in cases for term in case.terms]
    symbols = dict.fromkeys([*formula.integers, *sorted(names_in(*parts))])
    return formula.model_copy(update={"cases": cases, "symbols": list(symbols)})


def _content(piece: Piece) -> object:
    source = piece.source
    said = (piece.status, piece.expression, piece.leading, frozenset(piece.assumes), piece.reason)
    return (*said, source.assumes_rigid, source.written, tuple(map(repr, source.critical)))


def _tidied(group: list[Piece]) -> list[Piece]:
    """Pieces with one expression, in its tidy form for all their sizes. Limits are tidy already."""
    first = group[0]
    if first.expression is None or first.leading is not None or first.source.written:
        return group
    least = {name: min(piece.box[name].first for piece in group) for name in first.box}
    same = {n: v for n, v in least.items() if all(fixed(p.box).get(n) == v for p in group)}
    try:
        expression = tidy(put(first.expression, same), least)
    except UndefinedError as error:
        return [piece.refused(f"the formula has no value: {error}.") for piece in group]
    return [replace(piece, expression=expression) for piece in group]


def _absorbed(groups: list[list[Piece]]) -> list[list[Piece]]:
    """Let a case take in the single sizes at which it gives what they do."""
    singles = [g for g in groups if len(g) == 1 and g[0].box and not regions.free(g[0].box)]
    wide = [group for group in groups if all(group is not single for single in singles)]
    left = []
    for single in singles:
        home = next((group for group in wide if _agrees(group[0], single[0])), None)
        if home is None:
            left.append(single)
        else:
            home += single
    return wide + left


def _agrees(wide: Piece, single: Piece) -> bool:
    if wide.expression is None or single.expression is None or wide.leading is not None:
        return False
    if _content(replace(single, expression=wide.expression)) != _content(wide):
        return False
    try:
        return bool(tidy(put(wide.expression, fixed(single.box)) - single.expression, {}) == 0)
    except UndefinedError:
        return False


def _within(size: Size, boxes: Sequence[Box]) -> bool:
    return any(all(value in box[name] for name, value in size.items()) for box in boxes)


def _unique(sizes: Iterable[Size]) -> list[Size]:
    return list({tuple(sorted(size.items())): size for size in sizes}.values())


def _case(formula: Formula, group: Sequence[Piece]) -> Case:
    first = group[0]
    ordered = [{name: piece.box[name] for name in formula.parameters} for piece in group]
    boxes = regions.merge(ordered)
    sources = list({id(piece.source): piece.source for piece in group}.values())
    fitted = _unique(size for source in sources for size in source.fitted)
    confirmed = _unique(size for source in sources for size in source.confirmed)
    terms: dict[object, Entry] = {
        tuple(term.size.items()): term
        for source in sources
        for term in source.terms
        if _within(term.size, boxes)
    }
    expression = first.expression
    value = None
    if expression is not None and not formula.parameters:
        point = sample_point(formula)
        open_conditions = (c for c in first.assumes if names_in(c.expression) <= point.keys())
        if all(condition.holds_at(point) for condition in open_conditions):
            value = float_at(expression, point)
    errors = [source.error for source in sources if source.error is not None]
    return Case(
        when=regions.describe(boxes, formula.parameters),
        regions=boxes,
        status=first.status,
        expression=None if expression is None else write(expression),
        leading=None if first.leading is None else write(first.leading),
        latex=None if expression is None else sympy.latex(expression),
        assumes=[condition.text() for condition in first.assumes],
        assumes_rigid=first.source.assumes_rigid,
        reason=first.reason,
        written=first.source.written,
        coefficients=first.source.coefficients if len(sources) == 1 else [],
        first=regions.corner(boxes[0]),
        fitted=fitted,
        confirmed=[size for size in confirmed if size not in fitted],
        terms=list(terms.values()),
        critical=first.source.critical,
        value=value,
        error=max(errors) if errors and value is not None else None,
        integers=formula.integers,
    )


def guards(expression: Expr) -> list[tuple[Condition, str]]:
    """What must hold for the expression to be real and finite, each with what happens otherwise."""
    found: dict[Condition, str] = {}
    nonzero, divides = frozenset({-1, 1}), "it divides by zero"

    def visit(node: Expr) -> None:
        if isinstance(node, sympy.Piecewise | sympy.RootSum):
            return
        for arg in node.args:
            visit(arg)
        if node.is_Pow and not node.base.is_number:
            if node.exp.is_negative:
                found[Condition(node.base, nonzero)] = divides
            if not node.exp.is_integer:
                found[Condition(node.base, frozenset({0, 1}))] = (
                    "it takes a root of a negative number"
                )
        elif isinstance(node, sympy.Mod):
            found[Condition(node.args[1], nonzero)] = divides
        elif isinstance(node, sympy.tan):
            found[Condition(sympy.cos(node.args[0]), nonzero)] = divides

    visit(expression)
    return [(c, why) for c, why in found.items() if not c.expression.is_positive]
