"""Sparse linear equations over a field, with any number of them to spare."""

from collections.abc import Callable
from heapq import heapify, heappop, heappush
from typing import Any, TypeAlias

from trussform.proof.checker.rejection import Meter

# The sum of each entry times its unknown is zero. A negative column holds one load's constant.
Equation: TypeAlias = dict[int, Any]


def solve(
    equations: list[Equation],
    reciprocal: Callable[[Any], Any],
    weight: Callable[[Any], int],
    meter: Meter,
) -> dict[int, Equation] | None:
    """The value under each load of each unknown that has a pivot; the others are zero.

    Returns None if the equations contradict each other. They are used up. The shortest equation
    goes first, and in it the entry of least `weight`.
    """
    holders: dict[int, set[int]] = {}
    for number, equation in enumerate(equations):
        for column in equation:
            holders.setdefault(column, set()).add(number)
    queue = [(_length(equation), number) for number, equation in enumerate(equations)]
    heapify(queue)
    pivots: list[tuple[int, Equation]] = []
    while queue:
        length, number = heappop(queue)
        equation = equations[number]
        if not equation or length != _length(equation):
            continue
        if not length:
            return None
        unknowns = (column for column in equation if column >= 0)
        pivot = min(unknowns, key=lambda column: (weight(equation[column]), len(holders[column])))
        for column in equation:
            holders[column].discard(number)
        scale = -reciprocal(equation.pop(pivot))
        value = {column: entry * scale for column, entry in equation.items()}
        equations[number] = {}
        pivots.append((pivot, value))
        for other in holders.pop(pivot):
            target = equations[other]
            _add_multiple(target, value, target.pop(pivot))
            for column in value:
                (holders[column].add if column in target else holders[column].discard)(other)
            heappush(queue, (_length(target), other))
        meter.spend(1 + length)
    return _substituted(pivots)


def _length(equation: Equation) -> int:
    return sum(column >= 0 for column in equation)


def _add_multiple(target: Equation, source: Equation, multiple: Any) -> None:
    for column, entry in source.items():
        if total := target.pop(column) + entry * multiple if column in target else entry * multiple:
            target[column] = total


def _substituted(pivots: list[tuple[int, Equation]]) -> dict[int, Equation]:
    solved: dict[int, Equation] = {}
    for pivot, value in reversed(pivots):
        solved[pivot] = own = {column: entry for column, entry in value.items() if column < 0}
        for column, entry in value.items():
            if column >= 0:
                _add_multiple(own, solved.get(column, {}), entry)
    return solved
