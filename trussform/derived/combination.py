"""A formula built from other formulas."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import sympy
from sympy import Expr

from trussform.algebra.symbolic import read_stored, write
from trussform.calculus.placing import names_in, put
from trussform.calculus.precise import UndefinedError
from trussform.calculus.tidy import tidy
from trussform.derived.pieces import (
    Piece,
    assemble,
    blank,
    float_at,
    guards,
    pieces_of,
    restrict,
    sample_point,
    weakest,
)
from trussform.errors import InputError
from trussform.formula import Entry, Formula
from trussform.induction import regions
from trussform.induction.regions import Box


def combine(
    expression: Expr,
    inputs: Mapping[str, Formula],
    parameters: Mapping[str, int],
    samples: Mapping[str, str],
) -> Formula:
    """The formula of an expression in which `sympy.Symbol(name)` stands for each input.

    Its cases are the intersections of the inputs' cases, each with the weakest status among them.
    Sizes at which it divides by zero or takes a root of a negative number have no formula. Where
    that depends on the dimensions, the condition joins `assumes`.
    """
    formula = _header(inputs, parameters, samples)
    missing = {s.name: 1 for s in expression.free_symbols if s.is_integer}
    missing = {n: v for n, v in missing.items() if not formula.index or n != formula.index.name}
    formula = formula.model_copy(
        update={
            "parameters": formula.parameters
            | {name: least for name, least in missing.items() if name not in formula.parameters}
        }
    )
    rows: list[tuple[Box, dict[str, Piece]]] = [(regions.whole(formula.parameters), {})]
    for name, each in inputs.items():
        pieces = pieces_of(each)
        rows = [
            (both, chosen | {name: piece})
            for box, chosen in rows
            for piece in pieces
            if (both := regions.intersect(box, piece.box)) is not None
        ]
    return assemble(formula, [p for row in rows for p in _combined(expression, *row, formula)])


def _header(
    inputs: Mapping[str, Formula], parameters: Mapping[str, int], samples: Mapping[str, str]
) -> Formula:
    formulas = list(inputs.values())
    least = dict(parameters)
    for formula in formulas:
        least |= {n: max(v, least.get(n, v)) for n, v in formula.parameters.items()}
    indices = {formula.index for formula in formulas if formula.index}
    if len(indices) > 1:
        raise InputError(
            "the results that it is built from have different indices. Give them the same index "
            "and the same range."
        )
    substitutions = [formula.substitutions for formula in formulas]
    return Formula(
        statement="",
        parameters=least,
        symbols=[],
        samples=_joined([*(formula.samples for formula in formulas), samples]),
        lengths=_joined([formula.lengths for formula in formulas]),
        pinned=_joined([formula.pinned for formula in formulas]),
        substitutions=_joined(substitutions),
        index=next(iter(indices), None),
        notes=list(dict.fromkeys(note for formula in formulas for note in formula.notes)),
        cases=[],
    )


def _joined(mappings: Sequence[Mapping[str, str]]) -> dict[str, str]:
    return {name: text for mapping in mappings for name, text in mapping.items()}


def _combined(
    expression: Expr, box: Box, chosen: Mapping[str, Piece], formula: Formula
) -> list[Piece]:
    parts = list(chosen.values())
    status = weakest(part.status for part in parts) or "proved"
    reasons = dict.fromkeys(part.reason for part in parts if part.status == status and part.reason)
    piece = Piece(box, status, blank(), reason=" ".join(reasons) or None)
    if status == "mechanism":
        return [piece]
    pinned = {name: read_stored(text) for name, text in formula.pinned.items()}
    expression = put(expression, pinned)
    if status == "no-formula":
        terms = _terms(expression, box, chosen, pinned)
        return [replace(piece, source=blank().model_copy(update={"terms": terms}))]
    values = {name: put(part.expression, pinned) for name, part in chosen.items()}
    evidence = {
        "fitted": [size for part in parts for size in part.source.fitted],
        "confirmed": [size for part in parts for size in part.source.confirmed],
        "assumes_rigid": any(part.source.assumes_rigid for part in parts),
        "error": _error(expression, chosen, formula) if status == "numeric" else None,
    }
    assumes = tuple(dict.fromkeys(condition for part in parts for condition in part.assumes))
    piece = replace(piece, source=blank().model_copy(update=evidence), assumes=assumes)
    try:
        pieces = [replace(piece, expression=put(expression, values))]
    except UndefinedError as error:
        return [undefined(str(error), piece)]
    for condition, why in guards(expression):
        pieces = restrict(pieces, condition.put(values), partial(undefined, why))
    return pieces


def undefined(why: str, piece: Piece) -> Piece:
    return piece.refused(f"the expression has no value at these sizes: {why}.")


def _terms(
    expression: Expr, box: Box, chosen: Mapping[str, Piece], pinned: Mapping[str, Expr]
) -> list[Entry]:
    """Exact values at the sizes where every input has one."""
    listed = [term for part in chosen.values() for term in part.source.terms]
    sizes = {tuple(sorted(term.size.items())): term.size for term in listed}
    found = []
    for size in sizes.values():
        if size.keys() != box.keys() or not regions.contains(box, size):
            continue
        values = {}
        for name, part in chosen.items():
            own = (t for t in part.source.terms if t.size.items() <= size.items())
            term = next((read_stored(t.value, part.source.integers) for t in own), part.expression)
            if term is not None:
                values[name] = term
        if len(values) == len(chosen):
            try:
                value = tidy(put(put(expression, values), {**pinned, **size}), {})
            except UndefinedError:
                continue
            found.append(Entry(size=size, value=write(value)))
    return found


def _error(expression: Expr, chosen: Mapping[str, Piece], formula: Formula) -> float | None:
    """The sum of the changes that each input's error can make at the samples."""
    point = sample_point(formula)
    if any(not names_in(part.expression) <= point.keys() for part in chosen.values()):
        return None
    values = {name: part.expression for name, part in chosen.items()}
    exact = {name: sympy.Rational(float_at(value, point) or 0) for name, value in values.items()}
    total = 0.0
    try:
        centre = put(expression, exact)
        for name, part in chosen.items():
            if error := sympy.Rational(part.source.error or 0):
                moved = (put(expression, exact | {name: exact[name] + s * error}) for s in (-1, 1))
                changes = [float_at(each - centre, point) for each in moved]
                if None in changes:
                    return None
                total += max(abs(change or 0) for change in changes)
    except UndefinedError:
        return None
    return total
