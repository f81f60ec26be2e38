"""Rational expressions, evaluated for all the steps of a loop at once.

A column is a list with one value for each step, or a single value that all steps share.
"""

import operator
from collections.abc import Callable, Mapping
from functools import reduce
from itertools import repeat
from typing import Any, TypeAlias

from flint import fmpq

from trussform import bounds
from trussform.algebra.parser import quoted
from trussform.algebra.tree import Name, Node, Number, Op, spell
from trussform.errors import InputError, LimitError

Rational: TypeAlias = Any  # an int, or an fmpq
Column: TypeAlias = Any  # a Rational, or a list of them

_MOST_BITS = int(bounds.DIGITS * 3.33)
_COLUMN_BITS = 2**31  # in all the values of one column


class StepError(InputError):
    """A mistake that shows at one step of a loop."""

    step = 0


def at_step(step: int, message: str) -> StepError:
    error = StepError(message)
    error.step = step
    return error


def apply(function: Callable[[Any, Any], Any], left: Column, right: Column) -> Column:
    if isinstance(left, list):
        return list(map(function, left, right if isinstance(right, list) else repeat(right)))
    if isinstance(right, list):
        return list(map(function, repeat(left), right))
    return function(left, right)


def spread(column: Column, count: int) -> list[Any]:
    """The column as a list."""
    return column if isinstance(column, list) else [column] * count


def exact(value: Any) -> Rational:
    """An int where the value is whole, else an fmpq."""
    if value.denominator == 1:
        return int(value.numerator)
    return fmpq(int(value.numerator), int(value.denominator))


def _quotient(top: Rational, bottom: Rational) -> Rational:
    return fmpq(top) / bottom


def _floor_quotient(top: Rational, bottom: Rational) -> int:
    if type(top) is int and type(bottom) is int:
        return top // bottom
    return int(_quotient(top, bottom).floor())


def _remainder(top: Rational, bottom: Rational) -> Rational:
    return top - bottom * _floor_quotient(top, bottom)


def _power(base: Rational, exponent: Rational) -> Rational:
    whole = int(exponent)
    return base**whole if whole >= 0 else fmpq(base) ** whole


def bits(column: Column) -> int:
    """About as many binary digits as the longest value in the column has."""
    values = spread(column, 1)
    if set(map(type, values)) <= {int}:
        return int(max(max(values, default=0), -min(values, default=0)).bit_length())
    return max(int(fmpq(value).height_bits()) for value in values)


def _check_size(node: Node, size: Rational, *columns: Column) -> None:
    steps = max(len(spread(column, 1)) for column in columns)
    if size > min(_MOST_BITS, _COLUMN_BITS // max(steps, 1)):
        raise LimitError(f"{quoted(spell(node))} has too many digits.")


def multiply(node: Node, left: Column, right: Column) -> Column:
    """The product, which `node` is named for if it is too large."""
    if isinstance(left, list) == isinstance(right, list) or bits(min(left, right, key=_long)) > 64:
        _check_size(node, bits(left) + bits(right), left, right)
    return apply(operator.mul, left, right)


def _long(column: Column) -> bool:
    return isinstance(column, list)


def check_divisor(node: Node, divisor: Column) -> None:
    if 0 in spread(divisor, 1):
        raise at_step(spread(divisor, 1).index(0), f"{quoted(spell(node))} divides by zero")


def raise_to(node: Node, base: Column, exponent: Column) -> Column:
    exponents = spread(exponent, 1)
    for step, value in enumerate(exponents):
        if value.denominator != 1:
            raise at_step(step, f"{quoted(spell(node))} has an exponent that is not whole")
    largest = max(map(abs, exponents), default=0)
    _check_size(node, (bits(base) - 1) * largest, base, exponent)
    if min(exponents, default=0) < 0:
        check_divisor(node, apply(lambda b, e: b if e < 0 else 1, base, exponent))
    return apply(_power, base, exponent)


_DIVISIONS = {"/": _quotient, "//": _floor_quotient, "mod": _remainder}
_OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "and": operator.and_,
    "or": operator.or_,
    "+": operator.add,
}


def evaluate(node: Node, values: Mapping[str, Column]) -> Column:
    """The value of an expression or a condition that holds no symbols and no functions."""
    if isinstance(node, Name):
        return values[node.name]
    if isinstance(node, Number):
        return exact(node.value)
    assert isinstance(node, Op)
    args = [evaluate(arg, values) for arg in node.args]
    match node.op:
        case "neg":
            return apply(operator.sub, 0, args[0])
        case "not":
            return apply(operator.xor, True, args[0])
        case "*":
            return reduce(lambda left, right: multiply(node, left, right), args)
        case "^":
            return raise_to(node, *args)
        case op if op in _DIVISIONS:
            check_divisor(node, args[1])
            return apply(_DIVISIONS[op], *args)
    return reduce(lambda left, right: apply(_OPERATORS[node.op], left, right), args)


def constant(node: Node, values: Mapping[str, int]) -> Rational:
    """The value of an expression outside any loop."""
    try:
        return evaluate(node, values)
    except StepError as error:
        raise InputError(f"{error.message}.") from None


def integers(node: Node, values: Mapping[str, Column]) -> Column:
    """The value of an index or a bound, which must be whole."""
    column = evaluate(node, values)
    listed = spread(column, 1)
    if set(map(type, listed)) <= {int}:
        return column
    for step, value in enumerate(listed):
        if value.denominator != 1:
            raise at_step(step, f"{quoted(spell(node))} is {value}, which is not whole (// rounds)")
    return list(map(int, column)) if isinstance(column, list) else int(column)
