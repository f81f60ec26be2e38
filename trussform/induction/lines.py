"""A result along an index, as polynomials in the index on a few stretches.

The stretches' ends and coefficients make an ordinary table, so they are induced like any other
term. A prediction is checked by writing the line out again, value by value.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Generic, TypeVar
from zlib import crc32

from flint import fmpq, fmpq_mat

from trussform.algebra.quantity import Quantity
from trussform.induction.closed import Table

T = TypeVar("T")

_PERIODS = (1, 2, 3, 4, 6)
_MOST_DEGREE = 6
_SPARE = 3  # values beyond those that fix a stretch's polynomials


@dataclass
class Stretch(Generic[T]):
    """Up to index `last`: for each residue, each quantity's key, and each power of the index."""

    last: T | None = None  # None stands for zero, which tables leave out
    period: int = 1
    terms: dict[int, dict[str, dict[int, T]]] = field(default_factory=dict)


def compress(first: int, values: Sequence[Quantity]) -> Table:
    return compress_within(first, values, len(values)) or {}


def compress_within(first: int, values: Sequence[Quantity], most: int) -> Table | None:
    """The stretches are found on one mixture of all coefficients, and then checked on each.

    None if there are more than `most` of them.
    """
    mixed = [sum(((crc32(k.encode()) + 1) * v for k, v in q.items()), fmpq(0)) for q in values]
    table = _compressed(first, values, mixed, most)
    if table is None or list(written_out(table, first, len(values))) == list(values):
        return table
    return _compressed(first, values, [], most)


def _compressed(
    first: int, values: Sequence[Quantity], mixed: list[fmpq], most: int
) -> Table | None:
    table: Table = {}
    start = number = 0
    while start < len(values):
        if number == most:
            return None
        length, period, degree = _longest(mixed[start:])
        table[f"{number}|{period}"] = fmpq(1)
        table[f"{number}|last"] = fmpq(first + start + length - 1)
        for shift in range(start, start + period):
            places = range(shift, shift + period * (degree + 1), period)
            powers = fmpq_mat([[(first + at) ** k for k in range(degree + 1)] for at in places])
            for key in {key for at in places for key in values[at]}:
                column = fmpq_mat([[values[at].get(key, 0)] for at in places])
                for power, factor in enumerate(powers.solve(column).entries()):
                    table[f"{number}|{(first + shift) % period}|{power}|{key}"] = factor
        start, number = start + length, number + 1
    return {key: value for key, value in table.items() if value}


def _longest(values: list[fmpq]) -> tuple[int, int, int]:
    """The length, period and degree of the stretch that leaves most values to spare."""
    best, spare = (1, 1, 0), _SPARE - 1
    for period in _PERIODS:
        for degree, zeros in enumerate(_vanishing(values, period)):
            if zeros > spare:
                best, spare = (zeros + period * (degree + 1), period, degree), zeros
            if best[0] == len(values):
                return best
    return best


def _vanishing(values: list[fmpq], period: int) -> list[int]:
    """For each degree, how many differences vanish at the start.

    A short stretch of a long line costs little: the window widens only while it is too narrow.
    """
    window = period * (_MOST_DEGREE + 1) + _SPARE
    while True:
        steps, counts = values[:window], []
        for _ in range(_MOST_DEGREE + 1):
            steps = [b - a for a, b in zip(steps, steps[period:], strict=False)]
            counts.append(next((at for at, step in enumerate(steps) if step), len(steps)))
        if any(steps) or window >= len(values):
            return counts
        window *= 4


def stretches(table: Mapping[str, T]) -> list[Stretch[T]]:
    """Read a table back, whether it holds numbers or closed forms."""
    found: dict[int, Stretch[T]] = {}
    for key, value in table.items():
        number, what, *rest = key.split("|", 3)
        stretch = found.setdefault(int(number), Stretch())
        if rest:
            stretch.terms.setdefault(int(what), {}).setdefault(rest[1], {})[int(rest[0])] = value
        elif what == "last":
            stretch.last = value
        else:
            stretch.period = int(what)
    return [found[number] for number in sorted(found)]


def written_out(table: Table, first: int, count: int) -> Iterator[Quantity]:
    """Each index takes the first stretch that reaches it, or else the last stretch."""
    listed = stretches(table) or [Stretch()]
    for index in range(first, first + count):
        stretch = next((s for s, _ in pairwise(listed) if index <= (s.last or 0)), listed[-1])
        terms = stretch.terms.get(index % stretch.period, {})
        sums = {key: sum(c * index**k for k, c in own.items()) for key, own in terms.items()}
        yield {key: value for key, value in sums.items() if value}
