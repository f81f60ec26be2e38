"""Integrals and global maxima of many functions of one variable at once.

A function here takes an array of row numbers and an array of points, and gives each row's function
at its points. Nested integrals then cost a few dozen NumPy calls, where SciPy's routines would call
back once for each point or region.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Rows: TypeAlias = NDArray[np.intp]
Function: TypeAlias = Callable[[Rows, Array], Array]

_DEGREE = 16
_PANELS = 8
_LEVELS = 42
_ZOOMS = 21
_EDGE = 1e-7  # keeps the nodes off the ends of a range, where a formula may read 0/0

_NODES = chebyshev.chebpts2(_DEGREE + 1)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE))
_WEIGHTS = np.array([0 if k % 2 else 2 / (1 - k * k) for k in range(_DEGREE + 1)]) @ _TO_SERIES
_TAIL = _TO_SERIES[-4:].T


def integrate(
    function: Function, low: Array, high: Array, tolerance: Array, carried: int = 0
) -> tuple[Array, Array]:
    """The integrals of each row from `low` to `high`, and their errors, as (component, row).

    The function gives its components along a new first axis. A panel is halved until the last
    coefficients of its Chebyshev series are within the absolute `tolerance` of each component,
    which a kink or a jump anywhere in the panel prevents. The last `carried` components are summed
    but not watched. Nodes crowd toward both ends, which makes a square root there smooth.
    """
    count = len(low)
    rows = np.repeat(np.arange(count), _PANELS)
    starts = np.tile(np.arange(_PANELS) / _PANELS, count)
    width = 1 / _PANELS
    totals = np.zeros((count, len(tolerance) + carried))
    errors = np.zeros_like(totals)
    for level in range(_LEVELS):
        share = starts[:, None] + width * (_NODES + 1) / 2
        length = (high - low)[rows, None]
        points = low[rows, None] + length * np.sin(np.pi / 2 * share.clip(_EDGE, 1 - _EDGE)) ** 2
        values = function(rows, points) * (length * np.pi / 2 * np.sin(np.pi * share))
        error = np.abs(values @ _TAIL).sum(axis=-1) * width
        allowed = tolerance[:, None] * max(width, 1 / 64)
        done = (error[: len(tolerance)] <= allowed).all(axis=0) | (level == _LEVELS - 1)
        np.add.at(totals, rows[done], (values[:, done] @ _WEIGHTS * width / 2).T)
        np.add.at(errors, rows[done], error[:, done].T)
        if done.all():
            break
        width /= 2
        rows = np.repeat(rows[~done], 2)
        starts = (starts[~done, None] + [0, width]).ravel()
    return totals.T, errors.T


def highest(function: Function, low: Array, high: Array, grid: int) -> Array:
    """The greatest value of each row from `low` to `high`, searched from `grid` points."""
    rows, _, values = peaks(function, low, high, grid)
    best = np.full(len(low), -np.inf)
    np.maximum.at(best, rows, values)
    return best


def peaks(
    function: Function, low: Array, high: Array, grid: int, *, every: bool = False
) -> tuple[Rows, Array, Array]:
    """Row, place and value of each local maximum that could be the greatest, or of `every` one."""
    margin = (high - low) * (np.pi * _EDGE / 2) ** 2
    points = np.linspace(low + margin, high - margin, grid, axis=-1)
    values = function(np.arange(len(low)), points)
    padded = np.pad(values, ((0, 0), (1, 1)), mode="reflect")
    before, after = padded[:, :-2], padded[:, 2:]
    best = values.max(axis=1, keepdims=True)
    drop = values - np.minimum(before, after)
    chosen = (values >= before) & (values >= after) & (drop > 1e-14 * np.abs(values))
    if not every:
        chosen &= values + 2 * drop >= best
    chosen[np.arange(len(low)), values.argmax(axis=1)] = True
    rows, at = np.nonzero(chosen)
    each = np.arange(len(rows))
    points, values = points[rows], values[rows]
    for _ in range(_ZOOMS):
        left = points[each, np.maximum(at - 1, 0)]
        right = points[each, np.minimum(at + 1, points.shape[1] - 1)]
        points = np.linspace(left, right, 9, axis=-1)
        values = function(rows, points)
        at = values.argmax(axis=1)
        if (np.ptp(values, axis=1) <= 1e-14 * np.abs(values[:, 0])).all():
            break
    return rows, points[each, at], values[each, at]


def crossings(
    function: Callable[[Array], Array], nodes: Array, levels: Array
) -> tuple[Rows, Array]:
    """Where a function that is monotone between `nodes` passes each level, with the level's row."""
    above = function(nodes) > levels[:, None]
    rows, cells = np.nonzero(above[:, :-1] != above[:, 1:])
    left, right = nodes[cells], nodes[cells + 1]
    for _ in range(48):
        middle = (left + right) / 2
        onward = (function(middle) > levels[rows]) == above[rows, cells]
        left, right = np.where(onward, middle, left), np.where(onward, right, middle)
    return rows, (left + right) / 2
