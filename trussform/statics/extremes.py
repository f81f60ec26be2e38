"""The most stretched or the most compressed bars of a group."""

from dataclasses import dataclass
from functools import lru_cache

import sympy
from flint import fmpq
from sympy import Expr

from trussform.algebra import quantity
from trussform.algebra.quantity import Quantity
from trussform.algebra.symbolic import rational, read_stored
from trussform.statics.analysis import Analysis
from trussform.statics.structure import Densities


@dataclass(frozen=True)
class Candidate:
    force: Quantity
    bars: list[int]


@dataclass(frozen=True)
class Extremes:
    """With one candidate, its bars are the critical ones. With more, the dimensions decide."""

    candidates: list[Candidate]  # that no other force is sure to exceed, whatever the symbols
    forces: list[list[Quantity]]  # of the whole group, run by run


def extremes(analysis: Analysis, loaded: Densities, group: str, sign: int) -> Extremes:
    """`sign` is -1 for the least force."""
    runs = [run.bars for run in analysis.truss.runs if run.group == group]
    alike: dict[tuple[int, str], list[int]] = {}
    for bar in (bar for bars in runs for bar in bars):
        densities = repr([values[bar] for _, values in loaded])
        alike.setdefault((abs(analysis.shapes[bar]), densities), []).append(bar)
    front: list[Candidate] = []
    forces: dict[int, Quantity] = {}
    for bars in alike.values():
        force = analysis.force(loaded, bars[0])
        forces |= dict.fromkeys(bars, force)
        orders = [_order(force, other.force, sign) for other in front]
        if 0 in orders:
            front[orders.index(0)].bars.extend(bars)
        elif -1 not in orders:
            front = [other for other, order in zip(front, orders, strict=True) if order != 1]
            front.append(Candidate(force, list(bars)))
    candidates = [Candidate(each.force, sorted(each.bars)) for each in front]
    return Extremes(candidates, [[forces[bar] for bar in bars] for bars in runs])


def _order(one: Quantity, other: Quantity, sign: int) -> int | None:
    """The sign of sign*(one - other), where the coefficients alone show it."""
    (top, bottom), (other_top, other_bottom) = quantity.halves(one), quantity.halves(other)
    scale = 1
    if bottom != other_bottom:
        top = quantity.times(top, other_bottom) if other_bottom else top
        other_top = quantity.times(other_top, bottom) if bottom else other_top
        divisors = [bottom, other_bottom]
    else:
        divisors = [bottom]
    difference = quantity.collected([*top.items(), *((k, -v) for k, v in other_top.items())])
    if not difference:
        return 0
    for table in filter(None, [difference, *divisors]):
        scale *= _sign(table)
    return scale * sign or None


def _sign(table: Quantity) -> int:
    """1 or -1 if the polynomial always has that sign, else 0."""
    sums: dict[str, list[tuple[Expr, fmpq]]] = {}  # by the symbols in a key
    for key, value in table.items():
        symbols, number = _apart(key)
        sums.setdefault(symbols, []).append((number, value))
    signs = set(map(_sign_of_sum, sums.values()))
    return signs.pop() if len(signs) == 1 and all(map(quantity.is_positive, sums)) else 0


def _sign_of_sum(terms: list[tuple[Expr, fmpq]]) -> int:
    """Of numbers such as 2 - sqrt(3)."""
    if len(terms) == 1 and terms[0][0].is_positive:
        return 1 if terms[0][1] > 0 else -1
    total = sympy.Add(*(number * rational(value) for number, value in terms))
    return 1 if total.is_positive else -1 if total.is_negative else 0


@lru_cache(maxsize=1024)
def _apart(key: str) -> tuple[str, Expr]:
    powers = quantity.monomial_of(key)
    numbers = quantity.key_of({a: k for a, k in powers.items() if read_stored(a).is_number})
    return quantity.divided(key, numbers), quantity.monomial_expression(numbers)
