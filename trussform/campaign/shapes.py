"""Expressions of values that are more than one exact quantity: lines, extremes, integrals."""

from collections.abc import Mapping

import sympy
from sympy import Expr

from trussform.algebra import quantity
from trussform.algebra.quantity import monomial_expression
from trussform.algebra.symbolic import integer, positive
from trussform.induction.lines import Stretch, stretches


def quantity_expression(coefficients: Mapping[str, Expr]) -> Expr:
    """A quantity whose coefficients are expressions."""
    top, bottom = quantity.halves(coefficients)
    return _factored(top) / _factored(bottom) if bottom else _factored(top)


def _factored(terms: Mapping[str, Expr]) -> Expr:
    common = quantity.common_key(terms)
    parts = (c * monomial_expression(quantity.divided(key, common)) for key, c in terms.items())
    return monomial_expression(common) * sympy.factor_terms(sympy.Add(*parts))


def line_expression(coefficients: Mapping[str, Expr], index: str) -> Expr:
    """One expression in the index, piecewise where it must be."""
    at, pieces = integer(index), []
    listed = stretches(coefficients) or [Stretch()]
    for stretch in listed:
        within = sympy.true if stretch is listed[-1] else at <= sympy.expand(stretch.last or 0)
        for residue in range(stretch.period):
            sums = {
                key: sympy.factor(sympy.Add(*(c * at**power for power, c in own.items())))
                for key, own in stretch.terms.get(residue, {}).items()
            }
            rest = residue == stretch.period - 1 or sympy.Eq(sympy.Mod(at, stretch.period), residue)
            pieces.append((quantity_expression(sums), sympy.And(within, rest)))
    return sympy.Piecewise(*pieces)


def extreme_expression(forces: list[Expr], sign: int) -> Expr:
    """Comparing formulas is slow in SymPy and seldom decides anything, so only numbers are."""
    if len(forces) == 1:
        return forces[0]
    common = sympy.Mul(*set.intersection(*(set(_symbol_factors(force)) for force in forces)))
    rests = [force / common for force in forces]
    decided = all(rest.is_number for rest in rests)
    return common * (sympy.Max if sign > 0 else sympy.Min)(*rests, evaluate=decided)


def _symbol_factors(force: Expr) -> list[Expr]:
    """The powers of plain symbols that multiply the force. Integrals may be negative."""
    factors = ((each, each.as_base_exp()[0]) for each in sympy.Mul.make_args(force))
    return [
        each
        for each, base in factors
        if base.is_Symbol and base.is_positive and not base.name.startswith("_")
    ]


def with_integrals(
    expression: Expr, integrals: Mapping[str, tuple[float, float]], samples: Mapping[str, Expr]
) -> tuple[Expr, float | None]:
    """The expression with its integrals as decimals, and its error at the samples.

    The error is None if there are no integrals in it, or if it still has parameters.
    """
    atoms = {s: integrals[s.name] for s in expression.free_symbols if s.name in integrals}
    if not atoms:
        return expression, None
    decimals = {atom: sympy.Float(value, 15) for atom, (value, _) in atoms.items()}
    point = decimals | {positive(name): value for name, value in samples.items()}
    slopes = [(expression.diff(atom).xreplace(point), error) for atom, (_, error) in atoms.items()]
    known = all(slope.is_number for slope, _ in slopes)
    error = sum(abs(float(slope)) * error for slope, error in slopes) if known else None
    return expression.xreplace(decimals), error
