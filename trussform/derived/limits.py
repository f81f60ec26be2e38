"""The limit of a formula, case by case."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import sympy

from trussform.algebra.suggest import suggestion
from trussform.algebra.symbolic import integer, read_stored, symbols_for, write
from trussform.calculus.asymptote import eventually, limits
from trussform.calculus.deciding import Condition
from trussform.calculus.placing import names_in
from trussform.derived.pieces import Piece, assemble, blank, pieces_of
from trussform.derived.reading import as_value, resolved, user_tree
from trussform.derived.substitution import substitute_text
from trussform.errors import InputError
from trussform.formula import Formula, Span
from trussform.induction import regions


def limit_of(formula: Formula, parameter: str, substitutions: Mapping[str, str] = {}) -> Formula:
    """The asymptote and leading term of each case, after a user's substitutions.

    A limit is about large sizes, so small sizes go with the endless case of their residue class.
    If a substitution ties the parameter to one other, the limit follows that one.
    """
    formula = substitute_text(formula, substitutions)
    if parameter not in formula.parameters and parameter in formula.substitutions:
        followed = names_in(resolved(formula, parameter))
        if (
            len(followed) == 1
            and followed <= formula.parameters.keys()
            and _grows(formula, parameter)
        ):
            (parameter,) = followed
    if parameter not in formula.parameters:
        choices = list(formula.parameters)
        remedy = suggestion(parameter, choices) if choices else "It has no free parameter."
        raise InputError(f'"{parameter}" is not a free parameter of the formula. {remedy}')
    formula = formula.model_copy(update={"limit": parameter, "lengths": {}})
    pieces = [
        found
        for piece in pieces_of(formula)
        if piece.box[parameter].last is None
        for found in _limits(_from_start(piece, formula, parameter), formula, parameter)
    ]
    if not pieces:
        raise InputError("a limit needs a formula, and this is a table of terms at listed sizes.")
    pieces = _alternating(pieces, parameter)
    notes = [*formula.notes, *_disagreement(pieces, parameter)]
    return assemble(formula.model_copy(update={"notes": notes}), pieces)


def limit_of_expression(text: str, parameter: str = "n") -> Formula:
    """The limit of any expression. Names other than the parameter are positive symbols."""
    node = user_tree(text)
    expression = as_value(node, symbols_for(node, [parameter]))
    if not parameter.isidentifier():
        raise InputError(f'"{parameter}" is not a name. Give the parameter that grows, such as n.')
    header = Formula(
        statement=f"{text} as {parameter} -> oo", parameters={parameter: 1}, symbols=[], cases=[]
    )
    box = regions.whole(header.parameters)
    pieces = _limits(Piece(box, "verified", blank(), expression), header, parameter)
    pieces = _alternating(pieces, parameter)
    notes = _disagreement(pieces, parameter)
    if parameter not in names_in(expression):
        notes.append(f"The expression does not depend on {parameter}.")
    return assemble(header.model_copy(update={"limit": parameter, "notes": notes}), pieces)


def _grows(formula: Formula, name: str) -> bool:
    """Whether a replaced name was a parameter, and not a symbol such as a = L/(2n)."""
    value = resolved(formula, name)
    return bool(value.is_polynomial() or value.is_integer or not value.is_rational_function())


def _from_start(piece: Piece, formula: Formula, parameter: str) -> Piece:
    values, least = piece.box[parameter], formula.parameters[parameter]
    whole = Span(first=least + (values.first - least) % values.step, step=values.step)
    evidence: dict[str, object] = {
        "written": None,
        "coefficients": [],
        "critical": [],
        "terms": [],
        "error": None,
        "certified": False,
    }
    source = piece.source.model_copy(update=evidence)
    # The expansion is checked numerically, and no certificate covers it.
    status = "verified" if piece.status == "proved" else piece.status
    return replace(piece, box=piece.box | {parameter: whole}, status=status, source=source)


def _limits(piece: Piece, formula: Formula, parameter: str) -> list[Piece]:
    if piece.expression is None:
        return [piece]
    if formula.index and parameter in names_in(read_stored(formula.index.first)):
        name = formula.index.name
        return [
            piece.refused(
                f"no fixed {name} stays in its range as {parameter} grows. Set {name} first."
            )
        ]
    assumes: list[Condition] = []
    for condition in piece.assumes:
        truth = eventually(condition, piece.box, parameter)
        if truth is False:
            reason = f"the formula assumes {condition.text()}, which fails for large {parameter}."
            return [piece.refused(reason)]
        assumes += [] if truth else [condition]
    found = []
    for limit in limits(piece.expression, piece.box, parameter, assumes):
        part = replace(piece, box=limit.box)
        more = (condition for condition in limit.assumes if not condition.follows_from(assumes))
        conditions = tuple(dict.fromkeys([*assumes, *more]))
        part = replace(part, expression=limit.asymptote, leading=limit.leading, assumes=conditions)
        found.append(part.refused(limit.reason) if limit.reason else part)
    return found


def _alternating(pieces: list[Piece], parameter: str) -> list[Piece]:
    """Even and odd sizes that die away with opposite signs share the leading term (-1)^n*f(n)."""
    if len(pieces) != 2 or any(p.expression != 0 or p.box[parameter].step != 2 for p in pieces):
        return pieces
    even, odd = sorted(pieces, key=lambda piece: piece.box[parameter].first % 2)
    if odd.box[parameter].first % 2 == 0 or sympy.expand(sympy.Add(even.leading, odd.leading)) != 0:
        return pieces
    leading = sympy.S.NegativeOne ** integer(parameter) * even.leading
    return [replace(piece, leading=leading) for piece in pieces]


def _disagreement(pieces: Sequence[Piece], parameter: str) -> list[str]:
    """A note if classes that differ only in the parameter's residue have different limits."""
    answered = [piece for piece in pieces if piece.expression is not None]
    rivals = [
        (one, other)
        for one, other in combinations(answered, 2)
        if one.expression != other.expression
        and regions.intersect(one.box | {parameter: other.box[parameter]}, other.box) is not None
    ]
    for one, other in rivals:
        if one.leading != other.leading:
            return [
                f"There is no single limit: the residue classes of {parameter} tend to different "
                f"ones, such as {write(one.expression)} and {write(other.expression)}."
            ]
    shared = (
        f"The residue classes of {parameter} share their leading term, but not their asymptote."
    )
    return [shared] if rivals else []
