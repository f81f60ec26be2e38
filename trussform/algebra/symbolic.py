"""Expression trees <-> SymPy, without `sympify` and within the limits on size."""

import operator
from collections.abc import Callable, Collection, Mapping
from functools import cache, lru_cache
from typing import Any

import sympy
from flint import fmpq, fmpz
from sympy import Expr
from sympy.printing.str import StrPrinter

from trussform import bounds
from trussform.algebra.parser import parse_stored, quoted
from trussform.algebra.tree import Call, Name, Node, Number, names, spell
from trussform.errors import InputError, LimitError

BITS_PER_DIGIT = 3.33
_ROOT_DIGITS = 1_000  # SymPy looks for square factors under a root, which is slow beyond this


@cache
def positive(name: str) -> Expr:
    """The SymPy symbol of a dimension, a load or a stiffness."""
    return sympy.Symbol(name, positive=True)


@cache
def integer(name: str) -> Expr:
    """The SymPy symbol of a parameter or an index."""
    return sympy.Symbol(name, integer=True)


def rational(value: Any) -> Expr:
    """An int, a Fraction or a FLINT rational, for SymPy."""
    return sympy.Rational(int(value.numerator), int(value.denominator))


def to_fmpq(value: Any) -> fmpq:
    """An int, a Fraction or a SymPy rational, for FLINT."""
    return fmpq(int(value.numerator), int(value.denominator))


def _bits(value: Expr) -> int:
    numbers = value.atoms(sympy.Rational)
    return max((max(abs(n.p), n.q).bit_length() - 1 for n in numbers), default=0)


def power(base: Expr, exponent: Expr) -> Expr:
    """base^exponent, refused before the work is done if it would be too large."""
    if base.is_zero and exponent.is_negative:
        raise ZeroDivisionError
    if exponent.is_number and exponent.is_real and base not in (0, 1, -1):
        if not exponent.is_Integer and _bits(base) > _ROOT_DIGITS * BITS_PER_DIGIT:
            raise LimitError(f"a number under a root has more than {_ROOT_DIGITS:,} digits.")
        size = abs(exponent) if exponent.is_Rational else abs(exponent.evalf(5))
        if max(_bits(base), 1) * size > bounds.RESULT_DIGITS * BITS_PER_DIGIT:
            raise LimitError(f"a power has more than {bounds.RESULT_DIGITS:,} digits.")
        inner = [abs(p.exp) for p in base.atoms(sympy.Pow) if p.exp.is_Rational]
        if not base.is_number and size * max([1, *inner]) > bounds.EXPONENT:
            raise LimitError(f"an exponent is above {bounds.EXPONENT:,}.")
    elif not exponent.is_number and _bits(exponent) > bounds.EXPONENT.bit_length() + 3:
        raise LimitError("an exponent holds a number that is too large.")
    result = base**exponent
    if exponent.is_number and not exponent.is_integer and base.is_negative:
        raise InputError("it takes a root of a negative number.")
    return result


def _root(value: Expr) -> Expr:
    """The square root, with squares taken out: sqrt((a - b)^2) is |a - b|."""
    if _may_hide_square(value):
        factored = sympy.factor(value)
        if any(part.as_base_exp()[1] == 2 for part in sympy.Mul.make_args(factored)):
            value = factored
    return power(value, sympy.S.Half)


def _may_hide_square(value: Expr) -> bool:
    """Factoring is slow, so it is tried only on short sums that could be a square."""
    if not value.is_Add or not value.free_symbols or sympy.count_ops(value) > 60:
        return False
    exponents = [abs(each.exp) for each in value.atoms(sympy.Pow) if each.exp.is_Rational]
    return len(value.args) > 2 and max(exponents, default=1) <= 8


def _product(*factors: Expr) -> Expr:
    if sum(_bits(f) for f in factors if f.is_Rational) > 2 * bounds.RESULT_DIGITS * BITS_PER_DIGIT:
        raise LimitError(f"a product has more than {bounds.RESULT_DIGITS:,} digits.")
    return sympy.Mul(*factors)


def _divide(top: Expr, bottom: Expr) -> Expr:
    if bottom.is_zero:
        raise ZeroDivisionError
    return _product(top, 1 / bottom)


def _tangent(angle: Expr) -> Expr:
    if sympy.cos(angle).is_zero:
        raise ZeroDivisionError
    return sympy.tan(angle)


_OPERATORS: dict[str, Callable[..., Any]] = {
    "+": sympy.Add,
    "*": _product,
    "neg": operator.neg,
    "/": _divide,
    "^": power,
    "//": lambda top, bottom: sympy.floor(_divide(top, bottom)),
    "mod": sympy.Mod,
    "=": sympy.Eq,
    "!=": sympy.Ne,
    "<": sympy.Lt,
    "<=": sympy.Le,
    ">": sympy.Gt,
    ">=": sympy.Ge,
    "and": sympy.And,
    "or": sympy.Or,
    "not": sympy.Not,
    "pair": sympy.Tuple,
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "pi": lambda: sympy.pi,
    "sqrt": _root,
    "sin": sympy.sin,
    "cos": sympy.cos,
    "tan": _tangent,
    # The rest occur in formulas that Trussform prints, but not in family files.
    "Abs": sympy.Abs,
    "Eq": sympy.Eq,
    "Max": sympy.Max,
    "Min": sympy.Min,
    "Mod": sympy.Mod,
    "Ne": sympy.Ne,
    "Piecewise": sympy.Piecewise,
    "atan": sympy.atan,
    "ceiling": sympy.ceiling,
    "cot": sympy.cot,
    "exp": sympy.exp,
    "floor": sympy.floor,
    "log": sympy.log,
    "sign": sympy.sign,
}
_CONSTANTS = {"pi": sympy.pi, "True": sympy.true, "False": sympy.false}


def to_sympy(node: Node, values: Mapping[str, Expr], *, floats: bool = False) -> Expr:
    """The node with its names looked up in `values`. Decimals are exact unless `floats` is set."""

    def convert(part: Node, scope: Mapping[str, Expr]) -> Expr:
        match part:
            case Number(value, decimal):
                return sympy.Float(rational(value), 15) if floats and decimal else rational(value)
            case Name(name):
                if name not in scope and name not in _CONSTANTS:
                    raise InputError(f'the name "{name}" is not known.')
                return scope[name] if name in scope else _CONSTANTS[name]
            case Call("RootSum", (polynomial, Call("Lambda", (Name(name), body)))):
                root = sympy.Symbol(name)
                inner = {**scope, name: root}
                function = sympy.Lambda(root, convert(body, inner))
                return sympy.RootSum(convert(polynomial, inner), function, root, auto=False)
            case Call("CRootOf", (polynomial, Number(place))) if len(names(polynomial)) == 1:
                unknown = {name: sympy.Symbol(name) for name in names(polynomial)}
                return sympy.CRootOf(convert(polynomial, unknown), int(place))
            case Call(function, _) if function not in _FUNCTIONS:
                raise InputError(
                    f'"{function}" is not a function. For a product, write {function}*(...).'
                )
        apply = _FUNCTIONS[part.function] if isinstance(part, Call) else _OPERATORS[part.op]
        args = [convert(arg, scope) for arg in part.args]
        try:
            return apply(*args)
        except ZeroDivisionError:
            raise InputError(f"{quoted(spell(part))} divides by zero.") from None
        except (TypeError, ValueError, AttributeError):
            raise InputError(f"{quoted(spell(part))} has arguments that do not fit.") from None

    return convert(node, values)


def symbols_for(node: Node, integers: Collection[str]) -> dict[str, Expr]:
    """A symbol for each name in the node: an integer if it is listed, else a positive real."""
    return {
        name: integer(name) if name in integers else positive(name)
        for name in names(node)
        if name not in _CONSTANTS
    }


def read_stored(text: str, integers: Collection[str] = ()) -> Expr:
    """The SymPy expression of text that `write` printed."""
    return _read_stored(text, frozenset(integers))


@lru_cache(maxsize=4096)
def _read_stored(text: str, integers: frozenset[str]) -> Expr:
    node = parse_stored(text)
    return to_sympy(node, symbols_for(node, integers), floats=True)


class _Printer(StrPrinter):  # type: ignore[misc]
    """SymPy's own syntax, for numbers of any length, and with no name for Euler's number."""

    def _print_Integer(self, number: Expr) -> str:
        return str(fmpz(number.p))

    def _print_Rational(self, number: Expr) -> str:
        return str(to_fmpq(number))

    def _print_Exp1(self, _: Expr) -> str:
        return "exp(1)"


def write(expression: Expr) -> str:
    """The expression in SymPy's syntax."""
    return str(_Printer({"full_prec": False}).doprint(expression))


def replace(expression: Expr, values: Mapping[str, Expr]) -> Expr:
    """Put values in place of names, all at once and within the limits on size."""
    node = parse_stored(write(expression))
    own = {symbol.name: symbol for symbol in expression.free_symbols}
    return to_sympy(node, own | dict(values), floats=True)


def guarded_replace(expression: Expr, change: Mapping[Expr, Expr]) -> Expr:
    """SymPy's `xreplace`, but refusing a power that would be too large."""
    if expression in change or not expression.args:
        return change.get(expression, expression)
    args = [guarded_replace(arg, change) for arg in expression.args]
    if all(new is old for new, old in zip(args, expression.args, strict=True)):
        return expression
    if expression.is_Pow and not args[0].is_zero:
        return power(*args)
    return expression.func(*args)
