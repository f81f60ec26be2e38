"""The best value of a dimension as a formula in the other names, where there is one."""

from collections.abc import Mapping
from math import gcd

import sympy
from sympy import Expr

from trussform.algebra.symbolic import positive, write
from trussform.calculus.placing import put
from trussform.calculus.precise import UndefinedError, value_at
from trussform.calculus.radicals import Radicals
from trussform.calculus.ring import NEGATIVE, POSITIVE, OutOfReachError, times
from trussform.calculus.tidy import presentable, tidy
from trussform.derived.pieces import float_at, pieces_of, weakest
from trussform.formula import Formula
from trussform.questions.answers import Optimum


def closed_form(formula: Formula, found: Optimum) -> Optimum | None:
    """The optimum for all values of the other names, if the derivative changes its sign once.

    That is so if all its factors but one keep their signs, and that one is linear or quadratic in
    a power of the variable, with a negative constant term and a positive leading one.
    """
    pieces = [piece for piece in pieces_of(formula) if piece.status != "mechanism"]
    x, sign = positive(found.over), 1 if found.goal == "min" else -1
    if len({piece.expression for piece in pieces}) != 1 or found.over in formula.integers:
        return None
    expression = pieces[0].expression
    kinks = (sympy.Abs, sympy.Max, sympy.Min, sympy.Piecewise, sympy.floor, sympy.Mod, sympy.Float)
    if expression is None or expression.has(*kinks) or not expression.has(x):
        return None
    if any(condition.expression.has(x) for piece in pieces for condition in piece.assumes):
        return None
    least = {name: min(piece.box[name].first for piece in pieces) for name in formula.parameters}
    try:
        place = _turn(sign * expression, x, least)
        if place is None:
            return None
        value = tidy(put(expression, {found.over: place}), least)
    except (OutOfReachError, UndefinedError):
        return None
    wheres = list(dict.fromkeys(piece.source.when for piece in pieces))
    holds = [where for where in wheres if where != "True"]
    holds += dict.fromkeys(condition.text() for piece in pieces for condition in piece.assumes)
    update = {
        "status": weakest(piece.status for piece in pieces),
        "at": [write(place)],
        "points": [float(value_at(place, {}))] if place.is_number else [],
        "exact": True,
        "expression_text": write(value),
        "value": float_at(value, {}),
        "integers": formula.integers,
        "notes": [f"This holds where {where}." for where in holds],
    }
    return found.model_copy(update=update)


def _turn(function: Expr, x: Expr, least: Mapping[str, int]) -> Expr | None:
    slope = function.diff(x)
    field = Radicals([slope], least)
    value = field.convert(slope)
    if field.signs(field.convert(function).bottom) not in (POSITIVE, NEGATIVE):
        return None
    scale, factors = value.top.factor()
    signs = times(field.signs(value.bottom), POSITIVE if scale > 0 else NEGATIVE)
    changing = []
    for factor, count in factors:
        own = field.signs(factor)
        if own in (POSITIVE, NEGATIVE):
            signs = times(signs, own if count % 2 else POSITIVE)
        else:
            changing += [factor] * int(count)
    if len(changing) != 1 or signs not in (POSITIVE, NEGATIVE):
        return None
    varying = {at: each for at, each in field.used(changing[0]).items() if each.expression.has(x)}
    if [each.expression for each in varying.values()] != [x]:
        return None
    (at,) = varying
    groups = field.grouped(changing[0] * min(signs), [at])
    weights = {powers[at]: field.whole(weight) for powers, weight in groups.items()}
    step, top = gcd(*weights), max(weights)
    if top > 2 * step or weights[0].signs() != NEGATIVE or weights[top].signs() != POSITIVE:
        return None
    power = -weights[0] * weights[top] ** -1
    if top > step:
        half = weights[step] * (field.number(2) * weights[top]) ** -1
        power = field.root(half**2 + power, 2) - half
    return tidy(presentable(power) ** sympy.Rational(1, step), least)
