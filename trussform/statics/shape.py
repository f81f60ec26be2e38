"""A solid with numbers for its symbols: its bounding surfaces and its outline, on NumPy arrays."""

from collections.abc import Callable, Mapping
from functools import cached_property, reduce
from typing import Any

import numpy as np

from trussform.algebra.tree import Call, Name, Node, Number, Op, names, spell, walk
from trussform.errors import InputError
from trussform.family.model import Solid
from trussform.statics.adaptive import Array, Function, Rows, crossings, highest, peaks

GRIDS = (257, 2049, 16385)
_WORK = 600_000_000  # operations on single numbers, for one integral
_BATCH = 6_000_000  # points held at once

_OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": lambda *terms: reduce(np.add, terms),
    "*": lambda *factors: reduce(np.multiply, factors),
    "neg": np.negative,
    "/": np.divide,
    "^": np.power,
    "//": lambda top, bottom: np.floor(np.divide(top, bottom)),
    "mod": np.mod,
    "pi": lambda: np.pi,
    "sqrt": np.sqrt,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
}


def _value(node: Node, scope: Mapping[str, Any]) -> Any:
    match node:
        case Number(value):
            return np.float64(value) if abs(value) < 1e300 else np.inf
        case Name(name):
            return np.pi if name == "pi" and name not in scope else scope[name]
        case Call("sqrt", (Op("+", terms),)):
            return np.sqrt(_snapped_sum(terms, scope))
        case Op("^", (Op("+", terms), exponent)):
            return np.power(_snapped_sum(terms, scope), _value(exponent, scope))
    operation = node.op if isinstance(node, Op) else node.function
    if operation not in _OPERATIONS:
        raise InputError(f'"{spell(node)}" cannot bound a solid. Give a number or a surface.')
    return _OPERATIONS[operation](*(_value(arg, scope) for arg in node.args))


def _snapped_sum(terms: tuple[Node, ...], scope: Mapping[str, Any]) -> Any:
    """A sum that is zero where only rounding makes it negative, as on the rim of a dome."""
    values = [_value(term, scope) for term in terms]
    total = sum(values)
    return np.where((total < 0) & (total > -1e-12 * sum(map(np.abs, values))), 0.0, total)


class Shape:
    """The ranges of a solid. It counts its work, and refuses to go on past a fixed amount."""

    def __init__(self, solid: Solid, values: Mapping[str, float]) -> None:
        self.ranges = solid.ranges
        self.variables = [each.index for each in solid.ranges]
        self.values = values
        self.work = 0

    def end(self, level: int, upper: bool, *point: Array) -> Array:
        """One end of the range of variable `level`, at the given values of those before it."""
        node = self.ranges[level].last if upper else self.ranges[level].first
        spread = np.broadcast_arrays(*point) if point else (np.zeros(1),)
        self.work += (spread[0].size + 500) * sum(1 for _ in walk(node))
        if self.work > _WORK or spread[0].size > _BATCH:
            raise InputError(
                "the solid's surfaces vary too fast to be integrated to 7 digits, or are not "
                "finite. Smooth them, or split the solid into parts."
            )
        scope = {**self.values, **dict(zip(self.variables, point, strict=False))}
        with np.errstate(all="ignore"):
            result: Array = np.broadcast_to(_value(node, scope), spread[0].shape)
        bad = ~(np.abs(result) < 1e100)
        if bad.any():
            where = f" at {self.place(*(axis[bad][0] for axis in spread))}" if point else ""
            raise InputError(
                f'the solid\'s bound "{spell(node)}" is not a finite real number{where}. '
                "Narrow the ranges to where it is."
            )
        return result

    def ends(self, level: int, *point: Array) -> tuple[Array, Array]:
        """Both ends. A horizontal range that runs backward is refused."""
        low, high = self.end(level, False, *point), self.end(level, True, *point)
        backward = low - high > 1e-9 * max(np.abs(low).max(), np.abs(high).max(), self._size(level))
        if level < len(self.ranges) - 1 and backward.any():
            where = f" at {self.place(point[0][backward][0])}" if point else ""
            raise InputError(
                f"the solid's range of {self.variables[level]} runs backward{where}, from "
                f"{low[backward][0]:.6g} to {high[backward][0]:.6g}. Put the lesser end first."
            )
        return low, high

    def _size(self, level: int) -> float:
        return float(self.span[1][0] - self.span[0][0]) if level else 0.0

    @cached_property
    def span(self) -> tuple[Array, Array]:
        """The range of x."""
        return self.ends(0)

    def place(self, *point: float) -> str:
        pairs = zip(self.variables, point, strict=False)
        return ", ".join(f"{name} = {round(value, 9) + 0:.4g}" for name, value in pairs)

    def across(self, axis: int) -> tuple[Array, Array]:
        """The extent of a solid in space across a wind along `axis`."""
        if axis == 1:
            return self.span
        low, high = self.ends(1, self._turns)
        return low.min(keepdims=True), high.max(keepdims=True)

    def outline(self, axis: int, places: Array, grid: int, *, coarse: bool = False) -> Array:
        """The lowest bottom and the highest top along the wind, at each place across it.

        With `coarse`, the search stops at the grid's points. In the plane, places play no part.
        """
        rows, low, high = self._sightlines(axis, places)
        level = len(self.ranges) - 1

        def surface(sign: int) -> Function:
            def function(lines: Rows, along: Array) -> Array:
                fixed = places[rows[lines], None]
                point = (along,) if level == 1 else (fixed, along) if axis else (along, fixed)
                return sign * self.end(level, sign > 0, *point)

            return function

        found = np.full((2, len(places)), -np.inf)
        for side, sign in enumerate((-1, 1)):
            node = self.ranges[level].last if sign > 0 else self.ranges[level].first
            flat = self.variables[axis] not in names(node)
            if coarse or flat:
                points = np.linspace(low, high, 1 if flat else grid, axis=-1)
                best = surface(sign)(np.arange(len(rows)), points).max(axis=1)
            else:
                best = highest(surface(sign), low, high, grid)
            np.maximum.at(found[side], rows, best)
        return np.where(np.isfinite(found), found * [[-1], [1]], 0.0)

    def _sightlines(self, axis: int, places: Array) -> tuple[Rows, Array, Array]:
        """The stretches along the wind that lie over the solid's plan, and the place of each."""
        rows = np.arange(len(places))
        if axis == 1:
            return rows, *self.ends(1, places)
        first, last = (np.repeat(end, len(places)) for end in self.span)
        plan = self.ranges[1]
        if len(self.ranges) == 2 or self.variables[0] not in names(plan.first, plan.last):
            return rows, first, last
        lower = crossings(lambda x: self.end(1, False, x), self._turns, places)
        upper = crossings(lambda x: -self.end(1, True, x), self._turns, -places)
        rows = np.concatenate([rows, rows, lower[0], upper[0]])
        cuts = np.concatenate([first, last, lower[1], upper[1]])
        order = np.lexsort((cuts, rows))
        rows, cuts = rows[order], cuts[order]
        low, high = self.ends(1, (cuts[:-1] + cuts[1:]) / 2)
        level = places[rows[1:]]
        inside = (rows[:-1] == rows[1:]) & (low <= level) & (level <= high)
        return rows[1:][inside], cuts[:-1][inside], cuts[1:][inside]

    @cached_property
    def _turns(self) -> Array:
        """Values of x between which both edges of the plan are monotone."""

        def edge(upper: bool, sign: int) -> Function:
            return lambda _, x: sign * self.end(1, upper, x)

        found = [
            peaks(edge(upper, sign), *self.span, GRIDS[1], every=True)[1]
            for upper in (False, True)
            for sign in (-1, 1)
        ]
        return np.unique(np.concatenate([*found, np.linspace(*self.span, 33).ravel()]))
