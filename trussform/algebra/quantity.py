"""An exact value as a table of rational coefficients: the form in which terms are stored.

Each key is a monomial, such as "EF^-1 * P^1 * sqrt(a**2 + h**2)^3". Keys that start with OVER make
up a denominator; without any, it is 1. Induction reads one sequence off each key.
"""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any, TypeAlias, TypeVar

import sympy
from flint import fmpq
from sympy import Expr

from trussform.algebra.symbolic import rational, read_stored, write

T = TypeVar("T")
Monomial: TypeAlias = Mapping[str, int]  # the power of each atom, by its text
Quantity: TypeAlias = dict[str, fmpq]

OVER = "/ "


def key_of(*monomials: Monomial) -> str:
    """The key of a product."""
    powers: dict[str, int] = {}
    for monomial in monomials:
        for atom, power in monomial.items():
            powers[atom] = powers.get(atom, 0) + power
    return " * ".join(f"{atom}^{power}" for atom, power in sorted(powers.items()) if power)


@lru_cache(maxsize=8192)
def monomial_of(key: str) -> Monomial:
    factors = (factor.rpartition("^") for factor in key.removeprefix(OVER).split(" * ") if factor)
    return {atom: int(power) for atom, _, power in factors}


def halves(table: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The entries of the numerator, and of the denominator."""
    top = {key: value for key, value in table.items() if not key.startswith(OVER)}
    bottom = {key.removeprefix(OVER): value for key, value in table.items() if key not in top}
    return top, bottom


def flattened(tables: Iterable[Mapping[str, fmpq]]) -> dict[str, fmpq]:
    """A list of tables as one, with the keys "0", "0|key", "1", "1|key" and so on."""
    found: dict[str, fmpq] = {}
    for number, table in enumerate(tables):
        found |= {str(number): fmpq(1)} | {f"{number}|{key}": v for key, v in table.items()}
    return found


def numbered(table: Mapping[str, T]) -> list[dict[str, T]]:
    """The list that `flattened` was given, whether it now holds numbers or closed forms."""
    found: dict[int, dict[str, T]] = {}
    for key, value in table.items():
        number, bar, rest = key.partition("|")
        found.setdefault(int(number), {}).update({rest: value} if bar else {})
    return [found[number] for number in sorted(found)]


def collected(terms: Iterable[tuple[str, fmpq]]) -> Quantity:
    total: Quantity = {}
    for key, value in terms:
        total[key] = total[key] + value if key in total else value
    return {key: value for key, value in total.items() if value}


def times(left: Quantity, right: Quantity) -> Quantity:
    """The product of two quantities that have no denominators."""
    return collected(
        (key_of(monomial_of(one), monomial_of(other)), first * second)
        for one, first in left.items()
        for other, second in right.items()
    )


def equal(left: Quantity, right: Quantity) -> bool:
    """Whether the two are the same fraction, even if only one of them is in lowest terms."""
    if left == right:
        return True
    (top, bottom), (other_top, other_bottom) = halves(left), halves(right)
    if not bottom and not other_bottom:
        return False
    one = {"": fmpq(1)}
    return times(top, other_bottom or one) == times(other_top, bottom or one)


def is_positive(key: str) -> bool:
    """Whether the monomial is above zero for all values of its symbols."""
    return all(
        atom.isidentifier() or atom.startswith("sqrt(") or read_stored(atom).is_positive
        for atom in monomial_of(key)
    ) and not any(atom.startswith("_") for atom in monomial_of(key))


@lru_cache(maxsize=8192)
def monomial_expression(key: str) -> Expr:
    return sympy.Mul(*(read_stored(atom) ** power for atom, power in monomial_of(key).items()))


def common_key(keys: Iterable[str]) -> str:
    """The greatest monomial that divides all the keys, counting negative powers too."""
    monomials = [monomial_of(key) for key in keys]
    atoms = {atom for monomial in monomials for atom in monomial}
    return key_of({atom: min(m.get(atom, 0) for m in monomials) for atom in atoms})


def divided(key: str, divisor: str) -> str:
    return key_of(monomial_of(key), {atom: -power for atom, power in monomial_of(divisor).items()})


def content(values: Iterable[fmpq]) -> fmpq:
    """The greatest rational that leaves all the values whole when it divides them."""
    common = fmpq(0)
    for value in values:
        common = common.gcd(value)
    return common


def expression(quantity: Quantity) -> Expr:
    """The quantity for SymPy, with its common factor taken out."""
    top, bottom = halves(quantity)
    return _polynomial(top) / _polynomial(bottom) if bottom else _polynomial(top)


def _polynomial(terms: Quantity) -> Expr:
    if not terms:
        return sympy.S.Zero
    common, factor = common_key(terms), content(terms.values())
    if all(value < 0 for value in terms.values()):
        factor = -factor
    parts = (
        rational(v / factor) * monomial_expression(divided(k, common)) for k, v in terms.items()
    )
    return sympy.Mul(rational(factor), monomial_expression(common), sympy.Add(*parts))


def spelled(quantity: Quantity) -> str:
    """Text that reads back as `expression` does, made many times faster than SymPy prints."""
    top, bottom = halves(quantity)
    return f"({_spelled(top)})/({_spelled(bottom)})" if bottom else _spelled(top)


def _spelled(terms: Quantity) -> str:
    def term(key: str, factor: fmpq) -> str:
        monomial = _spelled_monomial(key)
        return monomial if factor == 1 else f"{factor}*{monomial}".removesuffix("*1")

    if len(terms) < 2:
        return next((term(*each) for each in terms.items()), "0")
    common = common_key(terms)
    total = " + ".join(term(divided(key, common), terms[key]) for key in sorted(terms))
    total = total.replace("+ -", "- ")
    return f"({total})*{_spelled_monomial(common)}" if common else total


@lru_cache(maxsize=8192)
def _spelled_monomial(key: str) -> str:
    value = monomial_expression(key)
    return f"({write(value)})" if value.is_Add or value.could_extract_minus_sign() else write(value)


def to_json(quantity: Quantity) -> dict[str, str]:
    return {key: str(value) for key, value in quantity.items()}


def from_json(stored: Mapping[str, str]) -> Quantity:
    return {key: fmpq(value) for key, value in stored.items()}
