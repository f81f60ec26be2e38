"""A numeric check that an expression approaches its leading term and its asymptote."""

from collections.abc import Iterator, Sequence
from itertools import islice
from math import log10
from typing import Any

import sympy
from sympy import Expr

from trussform.algebra.symbolic import integer
from trussform.calculus.deciding import Condition, generic_point
from trussform.calculus.expansion import has_rate
from trussform.calculus.placing import names_in
from trussform.calculus.precise import UndefinedError, value_at
from trussform.induction import regions
from trussform.induction.regions import Box

_DIGITS = 60_000
_POINTS = 2


def approaches(
    expression: Expr,
    leading: Expr,
    asymptote: Expr,
    box: Box,
    parameter: str,
    assumes: Sequence[Condition] = (),
) -> bool:
    """Whether expression/leading - 1 and expression - asymptote both die away.

    They are measured at two large sizes of the box, for generic dimensions that meet `assumes`,
    with enough digits to see through all cancellation. A gap that stays, however small, fails.
    """
    n = integer(parameter)
    if expression.has(sympy.Float):
        return _roughly(expression, leading, box, parameter, assumes)
    if has_rate(expression, n) or expression.has(sympy.RootSum) or _alternates(expression, n):
        pairs = [(300, 3_000), (3_000, 30_000), (300_000, 3_000_000)]
    else:
        digits = max(
            (max(abs(r.p), r.q).bit_length() for r in expression.atoms(sympy.Rational)), default=0
        )
        scale = 10 ** (15 + min(digits, 600))
        pairs = [(scale, scale**2)]
    points = list(islice(_points(expression, box, parameter, pairs[-1][1], assumes), _POINTS))
    return bool(points) and all(
        any(_shrinks(expression, leading, asymptote, point, box, parameter, pair) for pair in pairs)
        for point in points
    )


def _alternates(expression: Expr, n: Expr) -> bool:
    powers = expression.atoms(sympy.Pow)
    return any(p.exp.has(n) and p.base.is_negative and p.base != -1 for p in powers)


def _near(box: Box, parameter: str, size: int) -> int:
    values = box[parameter]
    return values.first + max(size // values.step, 1) * values.step


def _points(
    expression: Expr, box: Box, parameter: str, size: int, assumes: Sequence[Condition]
) -> Iterator[dict[str, Any]]:
    """Dimensions and other parameters that meet the conditions."""
    parts = [expression, *(condition.expression for condition in assumes)]
    indices = {s.name for part in parts for s in part.free_symbols if s.is_integer} - box.keys()
    for seed in range(200):
        point = generic_point(names_in(*parts), seed, 0.3 + seed / 40)
        point |= {name: 1 + (seed + at) % 5 for at, name in enumerate(sorted(indices))}
        for at, (name, values) in enumerate(box.items()):
            steps = (1 + seed * (at + 1) + at) % min(regions.length(values) or 11, 11)
            point[name] = values.first + steps * values.step
        point[parameter] = _near(box, parameter, size)
        if all(condition.holds_at(point) for condition in assumes):
            yield point


def _shrinks(
    expression: Expr,
    leading: Expr,
    asymptote: Expr,
    point: dict[str, Any],
    box: Box,
    parameter: str,
    sizes: tuple[int, int],
) -> bool:
    try:
        near, far = (
            _gaps(expression, leading, asymptote, point | {parameter: _near(box, parameter, size)})
            for size in sizes
        )
    except UndefinedError:
        return False
    return all(b <= max(a * 0.7, 1e-40) for a, b in zip(near, far, strict=True)) and far[0] < 0.2


def _gaps(expression: Expr, leading: Expr, asymptote: Expr, point: dict[str, Any]) -> list[Any]:
    """The relative gap to the leading term and the absolute one to the asymptote."""
    rough = value_at(leading, point, 100)
    size = int(rough.context.mag(rough) * log10(2)) if rough else 0
    digits = (max(size, 0) // 100 + 2) * 100
    last: list[Any] = []
    while digits <= _DIGITS:
        try:
            value, lead, line = (
                value_at(e, point, digits) for e in (expression, leading, asymptote)
            )
        except UndefinedError:
            if digits > 3_000:
                raise
        else:
            gaps = [abs(value / lead - 1) if lead else abs(value) * 10**30, abs(value - line)]
            pairs = zip(gaps, last, strict=False)
            if (
                last
                and (value or not lead)
                and all(abs(a - b) <= max(a / 100, 1e-45) for a, b in pairs)
            ):
                return gaps
            last = gaps
        digits += max(100, digits // 200 * 100)
    raise UndefinedError("it cancels too far to be evaluated")


def _roughly(
    expression: Expr, leading: Expr, box: Box, parameter: str, assumes: Sequence[Condition]
) -> bool:
    """Rounded coefficients allow a check of the leading term only, and to their own digits."""
    for point in islice(_points(expression, box, parameter, 10**30, assumes), 1):
        try:
            value, lead = (value_at(each, point, 400) for each in (expression, leading))
        except UndefinedError:
            return False
        return bool(abs(value - lead) <= abs(lead) * 1e-9)
    return False
