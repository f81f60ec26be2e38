"""What a rigid truss assumes of its dimensions: the factors of its determinant."""

from collections import Counter
from math import prod
from random import Random

import sympy
from flint import fmpq, fmpq_mpoly

from trussform.algebra import quantity
from trussform.algebra.field import ONE, UNDECIDED, Ratio
from trussform.algebra.quantity import Quantity
from trussform.errors import InputError
from trussform.statics.structure import Structure


def conditions(structure: Structure) -> list[Quantity]:
    """The monic factors of the determinant, other than products of symbols.

    The truss is rigid wherever none of them is zero, even if one cancels from every result. For a
    redundant truss they are those of one determinate part, so they may exclude more than need be.
    """
    pivots = [pivot for pivot in structure.factors.pivots() if type(pivot) is Ratio]
    units = [scale for scale in structure.equilibrium.scales if type(scale) is Ratio]
    polynomials: dict[str, fmpq_mpoly] = {}
    counts: Counter[str] = Counter()
    for pivot in pivots:
        for polynomial, sign in ((pivot.top, 1), (pivot.bottom, -1)):
            polynomials[text := polynomial.str()] = polynomial
            counts[text] += sign
    factors: dict[str, fmpq_mpoly] = {}
    powers: Counter[str] = Counter()
    for text, count in counts.items():
        for factor, power in polynomials[text].factor()[1] if count else ():
            factors[factor.str()] = factor
            powers[factor.str()] += count * power
    kept = {text: factors[text] for text, power in powers.items() if power}
    for half in (half for unit in units for half in (unit.top, unit.bottom)):
        kept |= {factor.str(): factor for factor, _ in half.factor()[1]}
    tables = [structure.field.table(f / f.leading_coefficient()) for f in kept.values()]
    return sorted(filter(_may_vanish, tables), key=lambda table: sorted(map(str, table.items())))


def _may_vanish(table: Quantity) -> bool:
    """Also refuses a factor that is zero through a relation that the field does not know."""
    if len(table) == 1 and quantity.is_positive(*table):
        return False
    if all(atom.isidentifier() and atom != "pi" for k in table for atom in quantity.monomial_of(k)):
        return True
    factor, chance = quantity.expression(table), Random(0)
    symbols = sorted(factor.free_symbols, key=str)
    for _ in range(4):
        values = {symbol: sympy.Rational(chance.randint(1000, 9999), 7919) for symbol in symbols}
        if abs(factor.xreplace(values).evalf(20, maxn=200)) < 1e-100:
            raise InputError(UNDECIDED)
    return bool(symbols)


def numeric_factor(structure: Structure) -> fmpq:
    """The size of the determinant's leading coefficient. It is zero where the determinant is."""
    pivots = structure.factors.pivots()
    leads = (each.top.leading_coefficient() if type(each) is Ratio else each for each in pivots)
    return abs(ONE * prod(leads))
