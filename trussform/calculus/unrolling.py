"""Residue classes on which an expression has no periodic part left."""

from collections.abc import Iterator
from math import lcm, prod

import sympy
from sympy import Expr

from trussform.algebra.symbolic import integer
from trussform.calculus.placing import names_in, put
from trussform.calculus.precise import UndefinedError
from trussform.calculus.ring import OutOfReachError
from trussform.induction import regions
from trussform.induction.regions import Box

CLASSES = 500
_CIRCULAR = (sympy.sin, sympy.cos, sympy.tan, sympy.cot)
_STEPPED = (sympy.floor, sympy.ceiling)


def fixed(box: Box) -> dict[str, int]:
    """The parameters that take one value only."""
    return {name: values.first for name, values in box.items() if values.last == values.first}


def unroll(expression: Expr, box: Box) -> list[tuple[Box, Expr]]:
    """The box in classes, each with what the expression is on it: `nan` where it has no value.

    This removes (-1)^p, p mod q, floor(p), ceiling(p) and sines and cosines of pi*p, for
    polynomials p in the box's parameters with rational coefficients. For example, n + (-1)^n*n is
    2n on the even sizes and 0 on the odd ones. Parameters with one value are replaced by it.
    """
    found: list[tuple[Box, Expr]] = []
    waiting = [(box, expression)]
    while waiting:
        box, expression = waiting.pop()
        try:
            expression = put(expression, fixed(box))
        except UndefinedError:
            expression = sympy.nan
        for node, turns in _periodic(expression, box):
            periods = _periods(turns, box)
            if len(found) + len(waiting) + prod(periods.values()) > CLASSES:
                raise OutOfReachError(f"it has more than {CLASSES:,} residue classes")
            for part in reversed(regions.classes(box, periods)):
                steady = _steady(node, turns, put(turns, regions.corner(part)))
                waiting.append((part, _replaced(expression, node, steady)))
            break
        else:
            found.append((box, expression))
    return found


def _replaced(expression: Expr, node: Expr, value: Expr) -> Expr:
    try:
        if value.has(sympy.zoo, sympy.nan):
            return sympy.nan
        return put(expression.xreplace({node: sympy.Symbol("#", real=True)}), {"#": value})
    except UndefinedError:
        return sympy.nan


def _periodic(expression: Expr, box: Box) -> Iterator[tuple[Expr, Expr]]:
    """Nodes that repeat when a polynomial in the parameters grows by 1, with that polynomial."""
    variables = [integer(name) for name in box]
    for node in sympy.postorder_traversal(expression):
        if node.is_Pow and node.base.is_negative:
            turns = node.exp / 2
        elif isinstance(node, sympy.Mod) and node.args[1].is_Rational:
            turns = node.args[0] / node.args[1]
        elif isinstance(node, _STEPPED):
            turns = node.args[0]
        elif isinstance(node, _CIRCULAR):
            turns = node.args[0] / (2 * sympy.pi)
        else:
            continue
        if not names_in(turns) & box.keys() or not turns.is_polynomial(*variables):
            continue
        varying = sympy.expand(turns).as_independent(*variables, as_Add=True)[1]
        if varying != 0 and all(c.is_Rational for c in sympy.Poly(varying, *variables).coeffs()):
            yield node, varying


def _periods(turns: Expr, box: Box) -> dict[str, int]:
    """How many steps of each span change the polynomial by a whole number only."""
    steps = {name: values.first + values.step * integer(name) for name, values in box.items()}
    terms = sympy.Poly(put(turns, steps), *map(integer, box)).terms()
    return {
        name: lcm(*(int(c.q) for powers, c in terms if powers[at])) for at, name in enumerate(box)
    }


def _steady(node: Expr, turns: Expr, first: Expr) -> Expr:
    """The node on a class where `turns` differs from `first` by whole numbers."""
    excess = turns - first % 1
    if node.is_Pow:
        exponent = sympy.expand(node.exp - 2 * excess)
        if exponent.is_number and not exponent.is_integer:
            return sympy.nan
        return sympy.S.NegativeOne**exponent * (-node.base) ** node.exp
    if isinstance(node, sympy.Mod):
        return sympy.Mod(sympy.expand(node.args[0] - node.args[1] * excess), node.args[1])
    if isinstance(node, _STEPPED):
        return excess + node.func(sympy.expand(node.args[0] - excess))
    return node.func(sympy.expand(node.args[0] - 2 * sympy.pi * excess))
