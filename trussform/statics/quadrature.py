"""The volume of a solid and the area of its shadow, with their first moments and their errors."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from sympy import Expr

from trussform.algebra.tree import names
from trussform.errors import InputError, LimitError
from trussform.family.model import Solid
from trussform.statics.adaptive import Array, Rows, highest, integrate, peaks
from trussform.statics.shape import GRIDS, Shape

COLUMNS = 2_000
_AIM = 1e-10  # relative to the integral of the absolute value
_ACCEPTED = 2e-8
_ROUNDING = 1e-13
_SPIKE = 1e5  # a surface this many times higher than its mean is taken to have a pole

_Numbers: TypeAlias = tuple[tuple[str, float], ...]


@dataclass(frozen=True)
class Integrals:
    """Values with their estimated errors. Moments are about the origin, one per coordinate."""

    measure: tuple[float, float]
    moments: tuple[tuple[float, float], ...]
    warnings: tuple[str, ...] = ()


def volume_of(solid: Solid, values: Mapping[str, Expr]) -> Integrals:
    """The volume (in the plane, the area), counted as negative where the top is below the bottom.

    `values` gives a number for each name that is not a coordinate. A solid that is not finite and
    real, or whose integrals cannot be found to 7 digits in bounded time, is an `InputError`.
    """
    return _volume(solid, _numbers(solid, values))


def shadow_of(
    solid: Solid, values: Mapping[str, Expr], axis: int, columns: int | None = None
) -> Integrals:
    """The shadow in a wind along a horizontal axis, from the lowest bottom to the highest top.

    With `columns` it is a coarse sum: each column takes the extremes of `columns + 1` points along
    the wind at its far edge, and has its arm at its middle. The errors are then those of the sum
    itself, and a warning says how far the sum is from the integral.
    """
    if not 0 <= axis < len(solid.ranges) - 1:
        raise InputError("wind must blow along a horizontal axis.")
    if columns is not None and not 1 <= columns <= COLUMNS:
        raise LimitError(f"a shadow can be summed over 1 to {COLUMNS:,} columns.")
    return _shadow(solid, _numbers(solid, values), axis, columns)


def outline(
    solid: Solid, values: Mapping[str, Expr], axis: int, points: int = 200
) -> tuple[Array, Array, Array]:
    """Places across the wind, and the shadow's bottom and top at each. The plane has one place."""
    shape = Shape(solid, dict(_numbers(solid, values)))
    places = np.zeros(1) if len(solid.ranges) == 2 else _spread(*shape.across(axis), points)[0]
    bottom, top = shape.outline(axis, places, GRIDS[0])
    return places, bottom, top


def surfaces(solid: Solid, values: Mapping[str, Expr], points: int = 60) -> tuple[Array, ...]:
    """(x, y, bottom, top) on a square mesh over the plan; in the plane, (x, bottom, top)."""
    return _mesh(Shape(solid, dict(_numbers(solid, values))), points)


def _numbers(solid: Solid, values: Mapping[str, Expr]) -> _Numbers:
    found: dict[str, float] = {}
    for level, each in enumerate(solid.ranges):
        earlier = {before.index for before in solid.ranges[:level]}
        for name in set(names(each.first, each.last)) - earlier:
            if name in values and values[name].is_number and values[name].is_real:
                found[name] = float(values[name])
            elif name != "pi":
                raise InputError(f'the solid\'s range of {each.index} needs a number for "{name}".')
    return tuple(sorted(found.items()))


def _spread(low: Array, high: Array, points: int) -> Array:
    margin = (high - low) * 1e-13
    return np.linspace(low + margin, high - margin, points, axis=-1)


def _mesh(shape: Shape, points: int) -> tuple[Array, ...]:
    x = _spread(*shape.span, points)[0]
    if len(shape.ranges) == 2:
        return x, *shape.ends(1, x)
    y = _spread(*shape.ends(1, x), points)
    x = np.broadcast_to(x[:, None], y.shape)
    return x, y, *shape.ends(2, x, y)


def _strips(*columns: Array) -> Array:
    """Height and first moments of vertical strips, from their coordinates, bottom and top."""
    *plan, bottom, top = columns
    height = top - bottom
    return np.stack([height, *(height * axis for axis in plan), height * (top + bottom) / 2])


def _scales(extent: float, *columns: Array) -> Array:
    """Rough sizes of the integrals of `_strips`, were nothing to cancel."""
    *plan, bottom, top = columns
    heights = np.abs(top - bottom).ravel()
    arms = [np.abs(axis) for axis in (*plan, np.abs(top) + np.abs(bottom))]
    usual = np.quantile(heights, 0.9) or heights.mean()
    return np.array([usual * extent * size for size in (1, *(np.quantile(a, 0.9) for a in arms))])


def _finished(totals: Array, errors: Array, scales: Array) -> list[tuple[float, float]]:
    scales = np.maximum(scales, np.abs(totals))
    if (errors > _ACCEPTED * scales).any():
        raise InputError(
            "the solid cannot be integrated to 7 digits. Check that its surfaces are finite, or "
            "split it into smooth parts."
        )
    errors = errors + _ROUNDING * scales
    return [(float(total), float(error)) for total, error in zip(totals, errors, strict=True)]


@lru_cache(maxsize=256)
def _volume(solid: Solid, numbers: _Numbers) -> Integrals:
    shape = Shape(solid, dict(numbers))
    mesh = _mesh(shape, 101)
    warnings = _survey(shape, mesh)
    length = float(np.ptp(mesh[0]))
    if len(solid.ranges) == 2:
        scales = _scales(length, *mesh)
        totals, errors = integrate(
            lambda _, x: _strips(x, *shape.ends(1, x)), *shape.span, _AIM * scales
        )
    else:
        sections = _scales(float(np.ptp(mesh[1], axis=1).mean()), *mesh)
        scales = sections * length

        def section(_: Rows, places: Array) -> Array:
            x = places.ravel()

            def strips(rows: Rows, y: Array) -> Array:
                return _strips(x[rows, None], y, *shape.ends(2, x[rows, None], y))

            inner = integrate(strips, *shape.ends(1, x), _AIM / 10 * sections)
            return np.concatenate(inner).reshape(-1, *places.shape)

        both, errors = integrate(section, *shape.span, _AIM * scales, carried=4)
        totals, errors = both[:4], errors[:4] + np.abs(both[4:])
    measure, *moments = _finished(totals[:, 0], errors[:, 0], scales)
    return Integrals(measure, tuple(moments), warnings)


def _survey(shape: Shape, mesh: tuple[Array, ...]) -> tuple[str, ...]:
    """Refuse a solid with a pole, and warn of a top that dips below the bottom."""
    usual = float(np.abs(mesh[-1] - mesh[-2]).ravel().clip(max=_usual_height(mesh)).mean())
    for sign in (1, -1):
        excess, place = _extreme(shape, sign)
        if excess > _SPIKE * usual > 0:
            raise InputError(
                f"the solid's height is not finite near {shape.place(*place)}. "
                "Narrow the ranges to where it is."
            )
    if excess <= 1e-9 * usual:
        return ()
    return (
        f"the top dips below the bottom, by as much as {excess:.4g} at {shape.place(*place)}. "
        "That part counts as negative.",
    )


def _usual_height(mesh: tuple[Array, ...]) -> float:
    heights = np.abs(mesh[-1] - mesh[-2])
    return float(np.quantile(heights, 0.9) or heights.max())


def _extreme(shape: Shape, sign: int) -> tuple[float, list[float]]:
    """The greatest value of sign*(top - bottom), and where it is."""
    level = len(shape.ranges) - 1

    def height(*point: Array) -> Array:
        bottom, top = shape.ends(level, *point)
        return sign * (top - bottom)

    def ridge(_: Rows, places: Array) -> Array:
        if level == 1:
            return height(places)
        x = places.ravel()
        best = highest(lambda rows, y: height(x[rows, None], y), *shape.ends(1, x), 129)
        return best.reshape(places.shape)

    _, places, values = peaks(ridge, *shape.span, 129)
    x = places[[values.argmax()]]
    if level == 1:
        return float(values.max()), [x[0]]
    _, places, values = peaks(lambda _, y: height(x[:, None], y), *shape.ends(1, x), 129)
    return float(values.max()), [x[0], places[values.argmax()]]


@lru_cache(maxsize=256)
def _shadow(solid: Solid, numbers: _Numbers, axis: int, columns: int | None) -> Integrals:
    shape = Shape(solid, dict(numbers))
    warnings = _survey(shape, _mesh(shape, 101))
    plane = len(solid.ranges) == 2
    low, high = (np.zeros(1), np.ones(1)) if plane else shape.across(axis)
    probes = _spread(low, high, 1 if plane else 37)[0]
    grid, bounds, missed = _resolution(shape, axis, probes)
    width = float(high[0] - low[0])
    scales = _scales(width, probes, *bounds)

    def strips(_: Rows, places: Array) -> Array:
        return _strips(places, *shape.outline(axis, places.ravel(), grid).reshape(2, *places.shape))

    if columns is not None:
        edges = _spread(low, high, columns + 1)[0]
        coarse = shape.outline(axis, edges[1:], columns + 1, coarse=True)
        totals = _strips((edges[1:] + edges[:-1]) / 2, *coarse).mean(axis=1) * width
        errors = _AIM * scales
        exact = _shadow(solid, numbers, axis, None).measure[0]
        warnings += (
            f"the shadow summed over {columns} columns is {totals[0]:.7g}; its integral is "
            f"{exact:.7g}.",
        )
    elif plane:
        totals, errors = _strips(probes, *bounds)[:, 0], missed * scales
    else:
        totals, errors = (each[:, 0] for each in integrate(strips, low, high, _AIM * scales))
        errors = errors + missed * scales
    measure, sideways, upward = _finished(totals, errors, scales)
    moments = [(0.0, 0.0)] * (len(solid.ranges) - 1) + [upward]
    if not plane:
        moments[1 - axis] = sideways
    return Integrals(measure, tuple(moments), warnings)


def _resolution(shape: Shape, axis: int, probes: Array) -> tuple[int, Array, float]:
    """A grid that a finer one confirms, the outline at the probes, and its relative error."""
    found = shape.outline(axis, probes, GRIDS[0])
    for grid, finer in pairwise(GRIDS):
        rough, found = found, shape.outline(axis, probes, finer + 10)
        missed = float(np.abs(found - rough).max() / (np.abs(found[1] - found[0]).max() or 1))
        if missed <= _ACCEPTED / 10:
            return grid, found, missed
    raise InputError(
        "the solid's surfaces vary too fast along the wind for its shadow to be found. Smooth them."
    )
