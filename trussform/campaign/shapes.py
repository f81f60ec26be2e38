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
    return _without_noise(expression, atoms).xreplace(decimals), error


def _without_noise(expression: Expr, atoms: Mapping[Expr, tuple[float, float]]) -> Expr:
    """Drop the terms in which the integrals cancel to less than their own error."""
    terms: dict[Expr, list[Expr]] = {}
    for term in sympy.Add.make_args(sympy.expand_mul(expression)):
        rest, integral = term.as_independent(*atoms, as_Add=False)
        number, unit = rest.as_coeff_Mul()
        terms.setdefault(unit, []).append(number * integral)

    def is_noise(own: list[Expr]) -> bool:
        pairs = [term.as_coeff_Mul() for term in own]
        if not all(atom in atoms for _, atom in pairs):
            return False
        value = sum(float(number) * atoms[atom][0] for number, atom in pairs)
        return abs(value) <= sum(abs(float(number)) * atoms[atom][1] for number, atom in pairs)

    kept = {unit: own for unit, own in terms.items() if not is_noise(own)}
    if len(kept) == len(terms):
        return expression
    return sympy.Add(*(unit * sympy.Add(*own) for unit, own in kept.items()))
