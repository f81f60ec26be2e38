"""Sparse Gaussian elimination over exact numbers."""

from collections.abc import Iterator
from heapq import heapify, heappop, heappush
from typing import TypeAlias

from trussform.algebra.field import ONE, Element

Row: TypeAlias = dict[int, Element]


class Factors:
    """One factorisation of a matrix of any shape and rank, for any number of right-hand sides.

    Pivots are chosen to keep the rows short, after Markowitz: a column with one entry if there is
    one, since it changes no other row; else the sparsest column of the shortest row. Any entry
    that is not zero will do, because nothing is rounded. The rows given are used up.
    """

    def __init__(self, rows: list[Row], width: int) -> None:
        self.height, self.width = len(rows), width
        # For each pivot in turn: its row, its column, its inverse, and the rest of its row.
        self._pivots: list[tuple[int, int, Element, Row]] = []
        # For each subtraction in turn: the row changed, the pivot's row, and the multiple.
        self._subtractions: list[tuple[int, int, Element]] = []
        self._eliminate(rows)

    def _eliminate(self, rows: list[Row]) -> None:
        height = self.height
        holders: list[list[int]] = [[] for _ in range(self.width)]
        for number, row in enumerate(rows):
            for column in row:
                holders[column].append(number)
        lone = [column for column, held in enumerate(holders) if len(held) == 1]
        queue = [len(row) * height + number for number, row in enumerate(rows)]
        heapify(queue)
        waiting = [True] * height
        record_pivot, record_subtraction = self._pivots.append, self._subtractions.append
        while queue and len(self._pivots) < height:
            if lone:
                column = lone.pop()
                if len(holders[column]) != 1:
                    continue
                number = holders[column][0]
                row = rows[number]
            else:
                length, number = divmod(heappop(queue), height)
                row = rows[number]
                if not waiting[number] or length != len(row) or not length:
                    continue
                fewest = height + 1
                for candidate in row:
                    if len(holders[candidate]) < fewest:
                        column, fewest = candidate, len(holders[candidate])
            waiting[number] = False
            pivot = row.pop(column)
            inverse = pivot if pivot == 1 or pivot == -1 else ONE / pivot
            record_pivot((number, column, inverse, row))
            others, holders[column] = holders[column], []
            for changed in others:
                if changed == number:
                    continue
                target = rows[changed]
                multiple = target.pop(column) * inverse
                record_subtraction((changed, number, multiple))
                for place, entry in row.items():
                    if place not in target:
                        target[place] = -multiple * entry
                        holders[place].append(changed)
                    elif difference := target[place] - multiple * entry:
                        target[place] = difference
                    else:
                        del target[place]
                        holders[place].remove(changed)
                heappush(queue, len(target) * height + changed)
            for place in row:
                held = holders[place]
                held.remove(number)
                if len(held) == 1:
                    lone.append(place)

    @property
    def rank(self) -> int:
        return len(self._pivots)

    def inverse_pivots(self) -> list[Element]:
        return [inverse for _, _, inverse, _ in self._pivots]

    def solve(self, right: list[Element]) -> list[Element]:
        """An x with A x = right, and zero in the columns without a pivot. `right` is used up."""
        for changed, source, multiple in self._subtractions:
            if right[source]:
                right[changed] -= multiple * right[source]
        return self._substitute(right, [0] * self.width)

    def _substitute(self, right: list[Element], unknowns: list[Element]) -> list[Element]:
        for number, column, inverse, row in reversed(self._pivots):
            total = right[number]
            for place in row:
                if value := unknowns[place]:
                    total -= row[place] * value
            if total:
                unknowns[column] = total * inverse
        return unknowns

    def null_vectors(self) -> Iterator[list[Element]]:
        """A basis of the x with A x = 0."""
        pivoted = {column for _, column, _, _ in self._pivots}
        for column in range(self.width):
            if column not in pivoted:
                unknowns = [0] * self.width
                unknowns[column] = 1
                yield self._substitute([0] * self.height, unknowns)

    def solve_transposed(self, right: list[Element]) -> list[Element]:
        """A y with y A = right, in the columns that have a pivot. `right` is used up."""
        unknowns: list[Element] = [0] * self.height
        for number, column, inverse, row in self._pivots:
            if right[column]:
                unknowns[number] = value = right[column] * inverse
                for place, entry in row.items():
                    right[place] -= entry * value
        return self._undo(unknowns)

    def left_null_vectors(self) -> Iterator[list[Element]]:
        """A basis of the y with y A = 0."""
        pivoted = {number for number, _, _, _ in self._pivots}
        for number in range(self.height):
            if number not in pivoted:
                unknowns = [0] * self.height
                unknowns[number] = 1
                yield self._undo(unknowns)

    def _undo(self, weights: list[Element]) -> list[Element]:
        for changed, source, multiple in reversed(self._subtractions):
            if weights[changed]:
                weights[source] -= multiple * weights[changed]
        return weights
