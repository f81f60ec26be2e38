"""A user's text about a formula, as an expression in that formula's names."""

from collections.abc import Mapping

import sympy
from sympy import Expr

from trussform import bounds
from trussform.algebra.parser import parse, quoted
from trussform.algebra.symbolic import integer, positive, read_stored, symbols_for, to_sympy
from trussform.algebra.tree import Call, Node, Number, Op, names, spell, walk
from trussform.calculus.placing import names_in, put
from trussform.errors import InputError, LimitError
from trussform.formula import Formula

CONSTANTS = ("pi", "True", "False")
_ROOTS = 40  # that one RootSum may run over


def user_tree(text: str) -> Node:
    """The tree of the text, unless SymPy would not finish building it."""
    node = parse(text)
    for call in reversed([part for part in walk(node) if isinstance(part, Call)]):
        if call.function == "exp":
            exponent = to_sympy(call.args[0], symbols_for(call, ()))
            if isinstance(exponent, Expr) and exponent.is_number and abs(exponent) > bounds.DIGITS:
                raise LimitError(f"the exponent in {quoted(spell(call))} is too large.")
        if call.function == "RootSum":
            _check_root_sum(call)
    return node


def _check_root_sum(call: Call) -> None:
    def exponents(node: Node) -> list[Node]:
        return [part.args[1] for part in walk(node) if isinstance(part, Op) and part.op == "^"]

    degrees = exponents(call.args[0])
    if not all(isinstance(each, Number) and each.value <= _ROOTS for each in degrees):
        raise LimitError(f"a RootSum can run over at most {_ROOTS} roots.")
    if not names(*exponents(call.args[-1])):
        raise InputError(
            "a RootSum must raise its roots to a parameter, as in "
            "RootSum(x^3 - x - 1, Lambda(x, x^n))."
        )


def read_value(formula: Formula, text: str, *, whole: bool = False) -> Expr:
    """A user's expression in the formula's names. New ones are integers if `whole`."""
    node = user_tree(text)
    known = {*formula.symbols, *formula.samples}
    scope = {
        name: integer(name)
        if name in formula.integers or (whole and name not in known)
        else positive(name)
        for name in names(node)
        if name not in CONSTANTS
    }
    for name, replaced in formula.substitutions.items():
        if (
            name in scope
            and name not in formula.symbols
            and name not in names_in(read_stored(replaced))
        ):
            scope[name] = resolved(formula, name)
    return as_value(node, scope)


def as_value(node: Node, scope: Mapping[str, Expr]) -> Expr:
    """The tree for SymPy, if it is a real value and not a condition."""
    value = to_sympy(node, scope)
    if not isinstance(value, Expr):
        raise InputError(f"{quoted(spell(node))} is not a value. Give a number or an expression.")
    if value.has(sympy.zoo, sympy.nan, sympy.I):
        raise InputError(f"{quoted(spell(node))} is not a finite real number.")
    return value


def resolved(formula: Formula, name: str) -> Expr:
    """What a name of the family stands for in the formula, after its substitutions."""
    integers = formula.integers
    value = integer(name) if name in integers else positive(name)
    for replaced, text in formula.substitutions.items():
        value = put(value, {replaced: read_stored(text, integers)})
    return value
