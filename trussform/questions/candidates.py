"""The values of one name among which the least value of a formula, or its lower bound, must be."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise
from typing import Any

import sympy
from sympy import Expr

from trussform.algebra.symbolic import integer, positive, write
from trussform.calculus.asymptote import eventually, limits
from trussform.calculus.deciding import Condition
from trussform.calculus.placing import put
from trussform.calculus.precise import UndefinedError, context, value_at
from trussform.calculus.ring import OutOfReachError
from trussform.calculus.turning import DIGITS, Place, place_of, turning_points
from trussform.calculus.unrolling import unroll
from trussform.errors import InputError
from trussform.formula import Span
from trussform.induction import regions

SCANNED = 2_000  # points, where the turning points cannot be listed
_OWN = context(DIGITS)


@dataclass(frozen=True)
class Candidate:
    """A value of the function at a place; or, if not `reached`, its limit toward the place."""

    value: Any
    place: Place
    reached: bool = True
    exact: Expr | None = None


@dataclass
class Survey:
    """What a search has found so far. `gaps` says what it left out."""

    candidates: list[Candidate] = field(default_factory=list)
    gaps: list[str] = field(default_factory=list)
    level: list[tuple[Any, str]] = field(default_factory=list)  # a value, and where it is constant


def close(one: Any, other: Any, digits: int = 80) -> bool:
    return bool(one == other or abs(one - other) * 10**digits < max(abs(one), abs(other)))


def _at(function: Expr, conditions: Sequence[Condition], name: str, place: Any) -> Any:
    """The value, or None where there is none or a condition fails."""
    try:
        if all(condition.holds_at({name: place}, DIGITS) for condition in conditions):
            return value_at(function, {name: place}, DIGITS)
    except UndefinedError:
        pass
    return None


def _borders(conditions: Sequence[Condition]) -> list[Expr]:
    return [condition.expression for condition in conditions]


def survey_sizes(
    survey: Survey, function: Expr, conditions: Sequence[Condition], name: str, span: Span
) -> None:
    """Add the sizes next to each turning point of each residue class, and its limit."""
    try:
        classes = unroll(function, {name: span})
    except OutOfReachError:
        classes = [({name: span}, function)]
    for box, steady in classes:
        values, complete = box[name], True
        try:
            x = sympy.Symbol(name, real=True)
            borders = [put(border, {name: x}) for border in _borders(conditions)]
            marks = [p.number for p in turning_points(put(steady, {name: x}), x, borders)]
        except OutOfReachError as error:
            marks = [values.first + values.step * k for k in range(SCANNED)]
            complete = (regions.length(values) or SCANNED + 1) <= SCANNED
            if not complete:
                survey.gaps.append(f"Sizes past {name} = {marks[-1]} were not searched: {error}.")
        ends = [values.first, *([] if values.last is None else [values.last])]
        steps = {
            int(_OWN.floor(_OWN.convert(mark - values.first) / values.step))
            for mark in marks + ends
        }
        sizes = {values.first + (k + shift) * values.step for k in steps for shift in range(-1, 3)}
        for size in sorted(size for size in sizes if size in values):
            if (value := _at(steady, conditions, name, size)) is not None:
                survey.candidates.append(
                    Candidate(value, place_of(sympy.Integer(size)), exact=steady)
                )
                if not steady.free_symbols and regions.length(values) != 1:
                    where = regions.describe([box], {name: values.first - values.step})
                    survey.level.append((value, f"all sizes with {where}"))
                    break
        if values.last is None and steady.free_symbols:
            _toward_infinity(survey, steady, conditions, name, values)


def _toward_infinity(
    survey: Survey, function: Expr, conditions: Sequence[Condition], name: str, values: Span
) -> None:
    box = {name: values}
    if any(eventually(condition, box, name) is False for condition in conditions):
        return
    for limit in limits(function, box, name):
        if limit.reason:
            survey.gaps.append(f"For large {name}, {limit.reason}")
            continue
        bound = _bound(limit.leading, limit.asymptote, name)
        value = (
            value_at(bound, {}, DIGITS) if bound.is_finite else _OWN.inf * int(sympy.sign(bound))
        )
        survey.candidates.append(Candidate(value, Place(_OWN.inf, sympy.oo), False, bound))


def _bound(leading: Expr, asymptote: Expr, name: str) -> Expr:
    if not asymptote.free_symbols:
        return asymptote
    return sympy.oo if value_at(leading, {name: 10**9}) > 0 else -sympy.oo


def survey_dimension(
    survey: Survey,
    function: Expr,
    conditions: Sequence[Condition],
    name: str,
    low: Expr,
    high: Expr,
) -> None:
    """Add each turning point from `low` to `high`, and the limits toward excluded ones."""
    x = positive(name)
    ends = [place_of(low), Place(_OWN.inf, high) if high == sympy.oo else place_of(high)]
    try:
        inner = turning_points(function, x, _borders(conditions))
    except OutOfReachError as error:
        if high == sympy.oo:
            raise InputError(
                f"the formula cannot be searched over all {name}: {error}. Give a range for it."
            ) from None
        survey.gaps.append(f"The range was scanned at {SCANNED:,} points, since {error}.")
        inner = list(_scanned(function, conditions, name, ends[0].number, ends[1].number))
    places = list(ends)
    for place in sorted(inner, key=lambda place: (place.exact is None, place.equation is None)):
        inside = ends[0].number < place.number < ends[1].number
        if inside and not any(close(place.number, other.number) for other in places):
            places.append(place)
    places.sort(key=lambda place: place.number)
    values = [
        _at(function, conditions, name, place.number) if 0 < place.number < _OWN.inf else None
        for place in places
    ]
    for place, value in zip(places, values, strict=True):
        if value is not None:
            survey.candidates.append(Candidate(value, place, exact=function))
    for (left, at_left), (right, at_right) in pairwise(zip(places, values, strict=True)):
        width = min(right.number - left.number, left.number or 1)
        inside = [_at(function, conditions, name, left.number + width / k) for k in (2, 3)]
        if None in inside:
            continue
        if close(inside[0], inside[1], DIGITS // 2):
            middle = Place(left.number + width / 2)
            survey.level.append((inside[0], f"all {name} between {_text(left)} and {_text(right)}"))
            if at_left is None and at_right is None:
                survey.candidates.append(Candidate(inside[0], middle))
            continue
        for place, value, side in ((left, at_left, 1), (right, at_right, -1)):
            if value is None:
                survey.candidates += _approach(function, name, place, side * width)


def _text(place: Place) -> str:
    return _OWN.nstr(place.number, 12) if place.exact is None else write(place.exact)


def _approach(function: Expr, name: str, place: Place, reach: Any) -> Iterator[Candidate]:
    """The limit from one side, on a stretch where the function is monotone."""
    if place.exact is not None and (place.exact.is_Rational or place.exact == sympy.oo):
        n = integer(name)
        near = n if place.exact == sympy.oo else place.exact + (1 if reach > 0 else -1) / n
        (limit, *others) = limits(put(function, {name: near}), {name: Span(first=1)}, name)
        if not limit.reason and not others:
            bound = _bound(limit.leading, limit.asymptote, name)
            finite = bound.is_finite
            value = value_at(bound, {}, DIGITS) if finite else _OWN.inf * int(sympy.sign(bound))
            yield Candidate(value, place, False, bound)
            return
    steps = [_OWN.mpf(10) ** -digits for digits in (10, 20, 30)]
    points = [-reach / s if place.number == _OWN.inf else place.number + reach * s for s in steps]
    values = [_at(function, (), name, point) for point in points]
    if None not in values:
        first, second, third = values
        settles = abs(third - second) < abs(second - first) / 2 or close(second, third)
        yield Candidate(third if settles else _OWN.inf * _OWN.sign(third - second), place, False)


def _scanned(
    function: Expr, conditions: Sequence[Condition], name: str, low: Any, high: Any
) -> Iterator[Place]:
    """Local minima, and the places where a condition or the function ends, from a grid."""
    borders = [
        *_borders(conditions),
        *(
            p.base
            for p in function.atoms(sympy.Pow)
            if not p.exp.is_positive or not p.exp.is_Integer
        ),
    ]
    borders += [sympy.cos(node.args[0]) for node in function.atoms(sympy.tan)]
    grid = [low + (high - low) * k / SCANNED for k in range(SCANNED + 1)]
    grid[0] += (high - low) / 10**30

    def rough(expression: Expr, place: Any, digits: int = 30) -> Any:
        try:
            return value_at(expression, {name: place}, digits)
        except UndefinedError:
            return _OWN.inf

    for border in (border for border in borders if border.free_symbols):
        sizes = [abs(rough(border, place)) for place in grid]
        for left, right in _dips(grid, sizes):
            place = _golden(lambda p, b=border: abs(rough(b, p, DIGITS)), left, right, DIGITS)
            if abs(rough(border, place, DIGITS)) < 1e-100:
                yield Place(place)
    for left, right in _dips(grid, [rough(function, place) for place in grid]):
        yield Place(_golden(lambda p: rough(function, p, 120), left, right, 50))


def _dips(grid: Sequence[Any], values: Sequence[Any]) -> Iterator[tuple[Any, Any]]:
    """The stretches around the lowest local minima on the grid."""
    padded = [_OWN.inf, *values, _OWN.inf]
    dips = [k for k, value in enumerate(values) if padded[k] > value <= padded[k + 2]]
    for k in islice(sorted(dips, key=values.__getitem__), 40):
        yield grid[max(k - 1, 0)], grid[min(k + 1, len(grid) - 1)]


def _golden(function: Any, left: Any, right: Any, digits: int) -> Any:
    """The minimum within a bracket, by golden sections."""
    ratio = (_OWN.sqrt(5) - 1) / 2
    one, other = right - ratio * (right - left), left + ratio * (right - left)
    at_one, at_other = function(one), function(other)
    for _ in range(5 * digits):
        if at_one < at_other:
            right, other, at_other = other, one, at_one
            at_one = function(one := right - ratio * (right - left))
        else:
            left, one, at_one = one, other, at_other
            at_other = function(other := left + ratio * (right - left))
    return (left + right) / 2
