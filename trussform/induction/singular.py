"""Single sizes, however large, at which the geometry itself turns a truss into a mechanism."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

from flint import fmpq, fmpq_mpoly

from trussform.formula import Span
from trussform.induction import fitting
from trussform.induction.channel import Key
from trussform.induction.closed import Quotient

_TERMS = 16
_PERIODS = (1, 2, 3, 4, 6)


def determinant_walls(name: str, determinants: Mapping[Key, fmpq]) -> Iterator[fmpq_mpoly]:
    """Where the determinant will vanish, judging by the first rigid sizes of one parameter.

    A regular truss's determinant is a power times a polynomial, so the ratio of one to the next is
    a rational function, and has a pole wherever the determinant is zero. No result need show this.
    """
    covered: set[int] = set()
    for (first,) in sorted(determinants)[:12]:
        for step in () if first in covered else _PERIODS:
            values: list[fmpq] = []
            while len(values) <= _TERMS and (first + step * len(values),) in determinants:
                values.append(determinants[first + step * len(values),])
            ratios = [after / before for before, after in pairwise(values)]
            box = {name: Span(first=first, step=step)}
            found = fitting.fit(box, len(ratios), ratios) if len(ratios) >= 5 else None
            if found and isinstance(found[0], Quotient):
                covered.update(range(first, first + step * len(values), step))
                yield from (factor for factor, _ in found[0].bottom.factor()[1])
                break
