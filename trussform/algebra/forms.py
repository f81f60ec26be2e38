"""Expressions with symbols, evaluated for all the steps of a loop at once.

A form is a sum of units, each times a column of rationals: (i+1)*a + m*h is {a: [2, 3, ...], h: m}.
A unit is a SymPy product of symbols and irrationals. There are few units, however many steps there
are, so SymPy is never called for a single joint unless the joint has a root or a sine of its own.
"""

import operator
from collections.abc import Callable, Mapping
from functools import lru_cache, reduce
from typing import TypeAlias

import sympy
from sympy import Expr

from trussform import bounds
from trussform.algebra import columns
from trussform.algebra.columns import Column, Rational, apply, at_step, exact, spread
from trussform.algebra.parser import quoted
from trussform.algebra.symbolic import rational, to_sympy
from trussform.algebra.tree import Call, Name, Node, Number, Op, number, spell, walk
from trussform.errors import InputError, LimitError

Form: TypeAlias = dict[Expr, Column]
Linear: TypeAlias = dict[Expr, Rational]  # a form with one step

ONE = sympy.S.One
_MOST_UNITS = 1_000


class Cosine(sympy.Function):  # type: ignore[misc]
    """cos(pi*r) for a rational r, left as it is.

    SymPy would write some of these as nested roots, among which the relations are hard to see.
    """

    is_real = True

    def _eval_evalf(self, precision: int) -> Expr:
        return sympy.cos(sympy.pi * self.args[0])._eval_evalf(precision)


def as_sympy(linear: Linear) -> Expr:
    """The sum, with cosines as SymPy writes them."""
    return _total(linear).replace(Cosine, lambda turn: sympy.cos(sympy.pi * turn))


def _total(linear: Linear) -> Expr:
    return sympy.Add(*(rational(value) * unit for unit, value in linear.items()))


def form_of(expression: Expr) -> Linear:
    found: Linear = {}
    for term in sympy.Add.make_args(expression):
        factor, unit = term.as_coeff_Mul()
        found[unit] = found.get(unit, 0) + exact(factor)
    return found


def step_of(form: Form, step: int) -> Linear:
    """The form at one step, without its zero terms."""
    values = (
        (u, column[step] if isinstance(column, list) else column) for u, column in form.items()
    )
    return {unit: value for unit, value in values if value}


def evaluate(node: Node, integers: Mapping[str, Column], symbols: Mapping[str, Form]) -> Form:
    """The form of a checked expression, given its parameters and indices, and its symbols."""
    if isinstance(node, Name) and node.name in symbols:
        return symbols[node.name]
    if isinstance(node, Name | Number) or _is_rational(node, frozenset(symbols)):
        return {ONE: columns.evaluate(node, integers)}
    if isinstance(node, Op) and node.op in ("//", "mod"):  # the reader allows no symbol in these
        return {ONE: columns.evaluate(node, integers)}
    args = [evaluate(arg, integers, symbols) for arg in node.args]
    if isinstance(node, Call):
        return _stepwise(node, _FUNCTIONS.get(node.function) or _plain(node), *args)
    match node.op:
        case "+":
            return reduce(add, args)
        case "neg":
            return {unit: apply(operator.sub, 0, column) for unit, column in args[0].items()}
        case "*":
            return reduce(lambda left, right: _multiply(node, left, right), args)
        case "/":
            return _multiply(node, args[0], _reciprocal(node, args[1]))
        case "^":
            return _power(node, *args)
    raise InputError(f"{quoted(spell(node))} is a condition, and has no value.")


@lru_cache(maxsize=4096)
def _is_rational(node: Node, symbols: frozenset[str]) -> bool:
    return not any(
        isinstance(part, Call)
        or (isinstance(part, Name) and part.name in symbols)
        or (isinstance(part, Op) and part.op == "^" and _may_be_fraction(part.args[1]))
        for part in walk(node)
    )


def _may_be_fraction(node: Node) -> bool:
    return any(
        (isinstance(part, Op) and part.op in ("/", "^"))
        or (isinstance(part, Number) and part.value.denominator != 1)
        for part in walk(node)
    )


def add(left: Form, right: Form) -> Form:
    total = dict(left)
    for unit, column in right.items():
        total[unit] = apply(operator.add, total[unit], column) if unit in total else column
    return total


@lru_cache(maxsize=4096)
def _unit_product(left: Expr, right: Expr) -> Linear:
    return form_of(left * right)


def _multiply(node: Node, left: Form, right: Form) -> Form:
    if len(left) * len(right) > bounds.EXPANDED_TERMS:
        raise LimitError(f"{quoted(spell(node))} has too many terms when it is multiplied out.")
    total: Form = {}
    for one, first in left.items():
        for other, second in right.items():
            for unit, factor in _unit_product(one, other).items():
                column = _scaled(node, _scaled(node, first, second), factor)
                total[unit] = apply(operator.add, total[unit], column) if unit in total else column
    if len(total) > _MOST_UNITS:
        raise LimitError(f"{quoted(spell(node))} has too many terms when it is multiplied out.")
    return total


def _scaled(node: Node, column: Column, factor: Column) -> Column:
    return column if factor == 1 else columns.multiply(node, column, factor)


def _reciprocal(node: Node, form: Form) -> Form:
    if len(form) != 1:
        return _stepwise(node, _plain(Op("^", (Name("0"), number(-1)))), form)
    [(unit, column)] = form.items()
    columns.check_divisor(node, column)
    return _multiply(node, form_of(1 / unit), {ONE: columns.raise_to(node, column, -1)})


def _power(node: Op, base: Form, exponent: Form) -> Form:
    times = exponent[ONE] if list(exponent) == [ONE] else None
    if list(base) == [ONE] and all(
        each is not None and each.denominator == 1 for each in spread(times, 1)
    ):
        return {ONE: columns.raise_to(node, base[ONE], times)}
    if times is None or isinstance(times, list) or times.denominator != 1:
        return _stepwise(node, _plain(node), base, exponent)
    if abs(times) > bounds.EXPONENT:
        raise LimitError(f"{quoted(spell(node))} has an exponent above {bounds.EXPONENT:,}.")
    if len(base) == 1:
        [(unit, column)] = base.items()
        raised = form_of(_plain(node)(unit, rational(times)))
        return _multiply(node, raised, {ONE: columns.raise_to(node, column, times)})
    factor = base if times >= 0 else _reciprocal(node, base)
    return reduce(lambda done, _: _multiply(node, done, factor), range(abs(int(times))), {ONE: 1})


def _plain(node: Op | Call) -> Callable[..., Expr]:
    """The node's own operation, on SymPy arguments."""

    def operate(*args: Expr) -> Expr:
        own = [Name(str(at)) for at in range(len(args))]
        parts = (*own, *node.args[len(args) :])
        shape = Op(node.op, parts) if isinstance(node, Op) else Call(node.function, parts)
        return to_sympy(shape, {name.name: arg for name, arg in zip(own, args, strict=True)})

    return operate


def _cosine(angle: Expr) -> Expr:
    turn = angle / sympy.pi
    if not turn.is_Rational or 12 % turn.q == 0:
        return sympy.cos(angle)
    turn = abs((turn + 1) % 2 - 1)
    return Cosine(turn) if 2 * turn < 1 else -Cosine(1 - turn)


def _sine(angle: Expr) -> Expr:
    return _cosine(sympy.pi / 2 - angle) if (angle / sympy.pi).is_Rational else sympy.sin(angle)


def _tangent(angle: Expr) -> Expr:
    if _cosine(angle).is_zero:
        raise InputError("divides by zero")
    return _sine(angle) / _cosine(angle)


_FUNCTIONS = {"cos": _cosine, "sin": _sine, "tan": _tangent}


def _stepwise(node: Node, function: Callable[..., Expr], *args: Form) -> Form:
    """Apply a SymPy function once for each distinct step."""
    lists = [column for form in args for column in form.values() if isinstance(column, list)]
    keys = list(zip(*lists, strict=True)) if lists else [()]
    found: dict[tuple[Rational, ...], Linear] = {}
    for step, key in enumerate(keys):
        if key in found:
            continue
        if len(found) == _MOST_UNITS:
            raise LimitError(f"{quoted(spell(node))} takes over {_MOST_UNITS:,} irrational values.")
        try:
            found[key] = form_of(function(*(_total(step_of(form, step)) for form in args)))
        except LimitError:
            raise
        except InputError:
            message = f"{quoted(spell(node))} divides by zero, or takes a root of a negative number"
            raise at_step(step, message) from None
    if not lists:
        return found[()]
    units = dict.fromkeys(unit for linear in found.values() for unit in linear)
    return {unit: [found[key].get(unit, 0) for key in keys] for unit in units}


def listed(form: Form, count: int) -> dict[Expr, list[Rational]]:
    """The form with every column as a list, and without the units that it never uses."""
    lists = ((unit, spread(column, count)) for unit, column in form.items())
    return {unit: column for unit, column in lists if any(column)}
