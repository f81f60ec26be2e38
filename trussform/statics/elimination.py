"""Sparse Gaussian elimination over exact numbers."""

from collections.abc import Iterator
from typing import TypeAlias

from trussform.algebra.field import ONE, Element

Row: TypeAlias = dict[int, Element]

_LONG = 24  # rows of this many entries or more are all taken to be equally bad pivots


def _quotient(top: Element, bottom: Element) -> Element:
    """Whole numbers stay Python's own as long as they can, since those are several times faster."""
    if type(top) is int and type(bottom) is int and not top % bottom:
        return top // bottom
    return top / (ONE * bottom)


class Factors:
    """One factorisation of a matrix of any shape and rank, for any number of right-hand sides.

    Pivots are chosen to keep the rows short, after Markowitz: a column with one entry if there is
    one, since it changes no other row; else the sparsest column of the shortest row. Any entry
    that is not zero will do, because nothing is rounded. The rows given are used up.
    """

    def __init__(self, rows: list[Row], width: int) -> None:
        self.height, self.width = len(rows), width
        # For each pivot in turn: its row, its column, its value, and the rest of its row.
        self._pivots: list[tuple[int, int, Element, Row]] = []
        # For each subtraction in turn: the row changed, the pivot's row, and the multiple.
        self._subtractions: list[tuple[int, int, Element]] = []
        self._eliminate(rows)

    def _eliminate(self, rows: list[Row]) -> None:
        """This loop is most of a solve's time, which is why it is all in one piece."""
        # These lists may hold stale entries, which are cheaper to skip than to remove.
        holders: list[list[int]] = [[] for _ in range(self.width)]  # the rows of each column
        by_length: list[list[int]] = [[] for _ in range(_LONG + 1)]
        for number, row in enumerate(rows):
            by_length[len(row) if len(row) < _LONG else _LONG].append(number)
            for column in row:
                holders[column].append(number)
        counts = list(map(len, holders))  # of each column's entries in the rows that wait
        lone = [column for column, count in enumerate(counts) if count == 1]
        gone: Row = {}
        shortest = 1
        record_pivot, record_subtraction = self._pivots.append, self._subtractions.append
        for _ in range(self.height):
            while lone and counts[lone[-1]] != 1:
                lone.pop()
            if lone:
                column = lone.pop()
                for number in holders[column]:
                    if column in (row := rows[number]):
                        break
            else:
                while True:
                    if by_length[shortest]:
                        number = by_length[shortest].pop()
                        row = rows[number]
                        if len(row) == shortest or len(row) > _LONG == shortest:
                            break
                    elif (shortest := shortest + 1) > _LONG:
                        return
                fewest = self.height + 1
                for place in row:
                    if counts[place] < fewest:
                        column, fewest = place, counts[place]
            rows[number] = gone
            pivot = row.pop(column)
            record_pivot((number, column, pivot, row))
            for changed in holders[column] if counts[column] > 1 else ():
                target = rows[changed]
                if column not in target:
                    continue
                entry = target.pop(column)
                multiple = (
                    entry if pivot == 1 else -entry if pivot == -1 else _quotient(entry, pivot)
                )
                record_subtraction((changed, number, multiple))
                for place in row:
                    if place not in target:
                        target[place] = -multiple * row[place]
                        holders[place].append(changed)
                        counts[place] += 1
                    elif difference := target[place] - multiple * row[place]:
                        target[place] = difference
                    else:
                        del target[place]
                        counts[place] -= 1
                length = len(target)
                by_length[length if length < _LONG else _LONG].append(changed)
                if 0 < length < shortest:
                    shortest = length
            counts[column] = 0
            for place in row:
                counts[place] = count = counts[place] - 1
                if count == 1:
                    lone.append(place)

    @property
    def rank(self) -> int:
        return len(self._pivots)

    def pivots(self) -> list[Element]:
        return [pivot for _, _, pivot, _ in self._pivots]

    def solve(self, right: list[Element]) -> list[Element]:
        """An x with A x = right, and zero in the columns without a pivot. `right` is used up."""
        for changed, source, multiple in self._subtractions:
            if value := right[source]:
                right[changed] -= multiple * value
        return self._substitute(right, [0] * self.width)

    def _substitute(self, right: list[Element], unknowns: list[Element]) -> list[Element]:
        for number, column, pivot, row in reversed(self._pivots):
            total = right[number]
            for place in row:
                if value := unknowns[place]:
                    total -= row[place] * value
            if total:
                unknowns[column] = (
                    total if pivot == 1 else -total if pivot == -1 else _quotient(total, pivot)
                )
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
        for number, column, pivot, row in self._pivots:
            if right[column]:
                unknowns[number] = value = _quotient(right[column], pivot)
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
