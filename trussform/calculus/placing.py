"""Putting values in place of names in a SymPy expression, within the limits on size."""

from collections.abc import Mapping

import sympy
from flint import fmpq, fmpq_poly
from sympy import Expr

from trussform import bounds
from trussform.algebra.symbolic import BITS_PER_DIGIT, power, rational, to_fmpq
from trussform.calculus.precise import UndefinedError
from trussform.errors import LimitError


def names_in(*expressions: Expr) -> set[str]:
    return {symbol.name for each in expressions for symbol in each.free_symbols}


def put(expression: Expr, values: Mapping[str, Expr | int]) -> Expr:
    """The expression with all the names replaced at once.

    A division by zero or a root of a negative number is an `UndefinedError`, and a number that is
    too large a `LimitError`. Only the branch of a Piecewise that applies is looked at.
    """
    known: dict[Expr, Expr] = {}

    def visit(node: Expr) -> Expr:
        if node.is_Symbol:
            value = values.get(node.name, node)
            return sympy.Integer(value) if isinstance(value, int) else value
        if node.args and node not in known:
            known[node] = rebuilt(node)
        return known.get(node, node)

    def rebuilt(node: Expr) -> Expr:
        if isinstance(node, sympy.RootSum):
            return _root_sum(node, values)
        if isinstance(node, sympy.Piecewise):
            pieces = []
            for piece, condition in node.args:
                if visit(condition) != sympy.false:
                    pieces.append((visit(piece), visit(condition)))
                if visit(condition) == sympy.true:
                    break
            if not pieces:
                raise UndefinedError("it has no branch for these values")
            return sympy.Piecewise(*pieces)
        args = tuple(map(visit, node.args))
        if args == node.args:
            return node
        if node.is_Pow and args[1].is_number:
            if args[0].is_negative and not args[1].is_integer:
                raise UndefinedError("it takes a root of a negative number")
            return power(*args)
        result = node.func(*args)
        if result in (sympy.zoo, sympy.nan):
            raise ZeroDivisionError
        if isinstance(node, sympy.log) and args[0].is_negative:
            raise UndefinedError("it takes the logarithm of a negative number")
        return result

    try:
        return visit(expression)
    except ZeroDivisionError:
        raise UndefinedError("it divides by zero") from None


def _root_sum(node: Expr, values: Mapping[str, Expr | int]) -> Expr:
    """A sum over roots. Once it is a plain number, it is a trace modulo their polynomial."""
    (root,) = node.fun.variables
    polynomial = put(node.poly.as_expr(root), values)
    own = {name: value for name, value in values.items() if name != root.name}
    body = node.fun.expr.xreplace(
        {s: put(s, own) for s in node.fun.expr.free_symbols if s.name in own}
    )
    if polynomial.free_symbols | body.free_symbols != {root} or not body.is_rational_function(root):
        return sympy.RootSum(polynomial, sympy.Lambda(root, body), root, auto=False)
    modulus = fmpq_poly([to_fmpq(c) for c in sympy.Poly(polynomial, root).all_coeffs()[::-1]])

    def residue(part: Expr) -> fmpq_poly:
        if part == root:
            return fmpq_poly([0, 1])
        if part.is_Rational:
            return fmpq_poly([to_fmpq(part)])
        if part.is_Add:
            return sum(map(residue, part.args), fmpq_poly())
        if part.is_Mul:
            first, rest = part.as_two_terms()
            return residue(first) * residue(rest) % modulus
        if not (part.is_Pow and part.exp.is_Integer):
            raise UndefinedError("it sums over roots with a weight that is not rational")
        base, result = residue(part.base), fmpq_poly([1])
        if part.exp < 0:
            common, base, _ = base.xgcd(modulus)
            if common.degree():
                raise ZeroDivisionError
        for bit in bin(abs(int(part.exp)))[2:]:
            result = result**2 * base ** int(bit) % modulus
            if result.numer().height_bits() + result.denom().bit_length() > _BITS:
                raise LimitError(f"a power has more than {bounds.RESULT_DIGITS:,} digits.")
        return result

    # The sum of g over the roots of p is the coefficient of 1/x in g*p'/p.
    scaled = residue(body) * modulus.derivative() % modulus
    return rational(fmpq(scaled[modulus.degree() - 1]) / modulus.leading_coefficient())


_BITS = bounds.RESULT_DIGITS * BITS_PER_DIGIT
