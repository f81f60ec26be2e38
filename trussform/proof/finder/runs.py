"""Splitting each piece further, into the runs along which its forces are polynomials.

One truss shows the runs. One more for each counter shows how their lengths grow.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from math import gcd, lcm
from typing import NamedTuple

from flint import nmod

from trussform.proof.checker.cones import ONE, ZERO, Affine, Undecided, counter
from trussform.proof.finder.pieces import Layout, Piece
from trussform.proof.finder.sampling import Counters, Irregular, number, sample

_MOST_DEGREE = 8
_MOST_PERIOD = 16
_SPARE = 2  # values of a run beyond those that fix its polynomial
_SCALES = (14, 44, 130)  # the lengths of the rows, in the trusses that are tried in turn
_MOST_WORK = 200  # the scale times the number of counters
_SINGLE = -2  # in place of a degree: a step that belongs to no run


class _Run(NamedTuple):
    residue: int
    degree: int  # -1 where the forces are zero
    length: int


def polynomial_pieces(layout: Layout) -> list[Piece]:
    """The pieces of the bars and supports. Raises Undecided if the cone has to be split first."""
    bounds = layout.scope.domain.cone.bounds
    places = range(len(bounds))
    moving = [at for at in places if bounds[at] != 0]
    for scale in (scale for scale in _SCALES if scale * len(moving) <= _MOST_WORK):
        base = tuple(-(-(scale + 3 * at) // _pace(layout, at)) * (at in moving) for at in places)
        forces = sample(layout, base)
        periods = list(map(_period, forces))
        runs = list(map(_runs, forces, periods))
        stride, grown = lcm(6, 2 * lcm(*periods)), {}
        for place in moving:
            further = tuple(value + stride * (at == place) for at, value in enumerate(base))
            grown[place] = list(map(_runs, sample(layout, further), periods))
            if list(map(_shape, grown[place])) != list(map(_shape, runs)):
                break
        else:
            found: list[Piece] = []
            for at, piece in enumerate(layout.carriers):
                others = {place: listed[at] for place, listed in grown.items()}
                lengths = list(_lengths(runs[at], others, base, stride))
                found += _split(layout, piece, periods[at], runs[at], lengths)
            return found
    raise Irregular


def _pace(layout: Layout, place: int) -> int:
    """The fewest steps by which a row grows, when a counter grows by one."""
    rates = (sum(piece.row.length.rates[place : place + 1]) for piece in layout.carriers)
    return min((rate for rate in rates if rate > 0), default=1)


def _shape(runs: Sequence[_Run]) -> list[tuple[int, int]]:
    return [(run.residue, run.degree) for run in runs]


def _period(values: Sequence[nmod]) -> int:
    """The period that gives the fewest runs."""
    best, fewest = 1, len(_runs(values, 1))
    for period in range(2, _MOST_PERIOD + 1):
        if period < fewest and (count := len(_runs(values, period))) < fewest:
            best, fewest = period, count
    return best


def _runs(values: Sequence[nmod], period: int) -> list[_Run]:
    """In each residue class, from left to right, the longest runs that there are."""
    found = []
    for residue in range(period):
        table = [values[residue::period]]
        while len(table) <= _MOST_DEGREE + 1 and any(table[-1]):
            table.append([after - before for before, after in pairwise(table[-1])])
        start = 0
        while start < len(table[0]):
            best = _Run(residue, _SINGLE, 1)
            for order, differences in enumerate(table):
                end = start
                while end < len(differences) and not differences[end]:
                    end += 1
                if end - start >= _SPARE and end - start + order > best.length:
                    best = _Run(residue, order - 1, end - start + order)
            found.append(best)
            start += best.length
    return found


def _lengths(
    runs: Sequence[_Run], grown: dict[int, list[_Run]], base: Counters, stride: int
) -> Iterator[Affine]:
    for at, run in enumerate(runs):
        form = ZERO
        for place, others in grown.items():
            growth = others[at].length - run.length
            if growth % stride:
                raise Undecided(counter(place), stride // gcd(growth, stride))
            form += counter(place) * (growth // stride)
        yield form + (run.length - number(form, base))


def _split(
    layout: Layout, piece: Piece, period: int, runs: Sequence[_Run], lengths: Sequence[Affine]
) -> Iterator[Piece]:
    if not piece.members:
        yield piece
        return
    domain = layout.scope.domain
    reached = [Affine(residue) for residue in range(period)]
    for run, length in zip(runs, lengths, strict=True):
        if not domain.holds(length):
            raise Irregular
        row = piece.row.part(reached[run.residue], length, period)
        reached[run.residue] += length * period
        whole = [piece] if row == piece.row else layout.pieces(piece.label, piece.statement, [row])
        for each in whole:
            single = each.row.length == ONE and run.degree != -1
            yield replace(each, degree=0 if single else run.degree)
