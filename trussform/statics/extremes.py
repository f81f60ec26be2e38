"""The most stretched or the most compressed bars of a group."""

from dataclasses import dataclass
from functools import lru_cache

import sympy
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


def candidates(analysis: Analysis, loaded: Densities, group: str, sign: int) -> list[Candidate]:
    """The forces that no other in the group is sure to exceed, for all values of the symbols.

    With one candidate, its bars are the critical ones. With more, it depends on the dimensions.
    `sign` is -1 for the least force.
    """
    alike: dict[tuple[int, str], list[int]] = {}
    for run in (run for run in analysis.truss.runs if run.group == group):
        for bar in run.bars:
            densities = repr([values[bar] for _, values in loaded])
            alike.setdefault((abs(analysis.shapes[bar]), densities), []).append(bar)
    front: list[Candidate] = []
    for bars in alike.values():
        force = analysis.force(loaded, bars[0])
        orders = [_order(force, other.force, sign) for other in front]
        if 0 in orders:
            front[orders.index(0)].bars.extend(bars)
        elif -1 not in orders:
            front = [other for other, order in zip(front, orders, strict=True) if order != 1]
            front.append(Candidate(force, list(bars)))
    return [Candidate(each.force, sorted(each.bars)) for each in front]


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
    sums: dict[str, list[Expr]] = {}  # by the symbols in a key: its numbers, such as 2 - sqrt(3)
    for key, value in table.items():
        symbols, number = _apart(key)
        sums.setdefault(symbols, []).append(number * rational(value))
    numbers = (sympy.Add(*own) for own in sums.values())
    signs = {1 if each.is_positive else -1 if each.is_negative else 0 for each in numbers}
    return signs.pop() if len(signs) == 1 and all(map(quantity.is_positive, sums)) else 0


@lru_cache(maxsize=1024)
def _apart(key: str) -> tuple[str, Expr]:
    powers = quantity.monomial_of(key)
    numbers = quantity.key_of({a: k for a, k in powers.items() if read_stored(a).is_number})
    return quantity.divided(key, numbers), quantity.monomial_expression(numbers)
