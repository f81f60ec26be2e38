"""Terms on a regular grid -> a closed form that reproduces them, with equations to spare.

The grid is a simplex: the sizes of a box that lie fewer than `depth` steps from its corner, counted
over all its free parameters. On it, a function is a polynomial of degree d exactly when its Newton
differences of higher order vanish. With one parameter it is simply the first `depth` sizes.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import comb, prod

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpz_mat, nmod_mat

from trussform.algebra.quantity import OVER
from trussform.formula import Size
from trussform.induction.closed import Closed, Exponential, Quotient, Rule, Table, quotient
from trussform.induction.polynomials import ring, value_at
from trussform.induction.recurrence import characteristic, shortest_recurrence
from trussform.induction.regions import Box, corner, free

Steps = tuple[int, ...]

_PRIME = 2**61 - 1
_SPARE = 2  # equations beyond those that a fit uses up
_DENOMINATOR_DEGREES = (1, 2, 4, 8, 12, 16, 24)


@lru_cache(maxsize=256)
def _layer(dimension: int, level: int) -> tuple[Steps, ...]:
    if dimension <= 1:
        return ((level,),) if dimension else ((),) * (level == 0)
    return tuple((j, *rest) for j in range(level + 1) for rest in _layer(dimension - 1, level - j))


@lru_cache(maxsize=256)
def _simplex(dimension: int, depth: int) -> tuple[Steps, ...]:
    return tuple(steps for level in range(depth) for steps in _layer(dimension, level))


def _sizes(box: Box, listed: Sequence[Steps]) -> list[Size]:
    names, start = free(box), corner(box)
    return [
        start
        | {name: start[name] + j * box[name].step for name, j in zip(names, steps, strict=True)}
        for steps in listed
    ]


def layer(box: Box, level: int) -> list[Size]:
    return _sizes(box, _layer(len(free(box)), level))


def grid(box: Box, depth: int) -> list[Size]:
    return _sizes(box, _simplex(len(free(box)), depth))


@lru_cache(maxsize=128)
def _differences(dimension: int, depth: int) -> fmpz_mat:
    """The matrix that takes values on the simplex to Newton's differences."""
    points = _simplex(dimension, depth)

    def weight(order: Steps, at: Steps) -> int:
        return prod(map(comb, order, at)) * (-1 if (sum(order) + sum(at)) % 2 else 1)

    return fmpz_mat([[weight(order, at) for at in points] for order in points])


def constant_rule(table: Table, names: Sequence[str]) -> Rule:
    own = ring(len(names))
    return {k: Quotient(tuple(names), own.constant(v), own.constant(1)) for k, v in table.items()}


def fit_rule(box: Box, depth: int, tables: Sequence[Table]) -> tuple[Rule, int] | None:
    """A closed form for every coefficient, and the least depth at which all would be found.

    `tables` are the terms at `grid(box, depth)`. Returns None if any coefficient has no form.
    """
    rule, needed = {}, 1
    for key in sorted({key for table in tables for key in table}):
        found = fit(box, depth, [table.get(key, fmpq(0)) for table in tables])
        if found is None:
            return None
        rule[key], needed = found[0], max(needed, found[1])
    return _cleared(rule), needed


def _cleared(rule: Rule) -> Rule:
    """A term's denominator is stored monic. Undo that, so that its coefficients have no poles."""
    forms = [closed for closed in rule.values() if isinstance(closed, Quotient)]
    if len(forms) == len(rule):
        for key in [key for key in rule if OVER in key and "|" not in key]:
            closed = rule[key]
            assert isinstance(closed, Quotient)
            rule = {name: each.times(closed.bottom) for name, each in rule.items()}
    return rule


def fit(box: Box, depth: int, values: Sequence[fmpq]) -> tuple[Closed, int] | None:
    """A polynomial, else a quotient of two, else the solution of a recurrence."""
    return (
        _polynomial(box, depth, values)
        or _quotient(box, depth, values)
        or _exponential(box, values)
    )


def _spare_layers(box: Box) -> int:
    return _SPARE if len(free(box)) == 1 else 1


def _polynomial(box: Box, depth: int, values: Sequence[fmpq]) -> tuple[Quotient, int] | None:
    names, own = free(box), ring(len(box))
    points = _simplex(len(names), depth)
    column = fmpq_mat(len(values), 1, list(values))
    amounts = (_differences(len(names), depth) * column).entries()
    terms = [(order, amount) for order, amount in zip(points, amounts, strict=True) if amount]
    needed = max((sum(order) for order, _ in terms), default=0) + 1 + _spare_layers(box)
    if needed > depth:
        return None
    binomials = []
    for steps in _step_counts(box):
        binomials.append([own.constant(1)])
        for j in range(needed):
            binomials[-1].append(binomials[-1][-1] * (steps - j) / (j + 1))
    total = own.constant(0)
    for order, amount in terms:
        total += prod((listed[j] for listed, j in zip(binomials, order, strict=True)), start=amount)
    return Quotient(tuple(box), total, own.constant(1)), needed


def _step_counts(box: Box) -> list[fmpq_mpoly]:
    """For each free parameter, the polynomial that counts its steps from the corner."""
    variables = dict(zip(box, ring(len(box)).gens(), strict=False))
    return [(variables[name] - box[name].first) / box[name].step for name in free(box)]


def _quotient(box: Box, depth: int, values: Sequence[fmpq]) -> tuple[Quotient, int] | None:
    """Look for a denominator that makes the values a polynomial: a linear problem."""
    dimension = len(free(box))
    points = _simplex(dimension, depth)
    whole = fmpq_mat(len(values), 1, list(values)).numer_denom()[0].entries()
    for degree in _degrees_to_try(box, depth):
        powers = _simplex(dimension, degree + 1)
        below = depth - degree - _spare_layers(box)  # the layers that the numerator may fill
        products = fmpz_mat(
            [
                [value * prod(map(pow, at, power)) for power in powers]
                for at, value in zip(points, whole, strict=True)
            ]
        )
        system = _high_differences(dimension, depth, below) * products
        if nmod_mat(system, _PRIME).rank() == len(powers):
            continue
        kernel, nullity = system.nullspace()
        if nullity:
            return _with_denominator(box, depth, values, powers, kernel)
    return None


@lru_cache(maxsize=256)
def _high_differences(dimension: int, depth: int, below: int) -> fmpz_mat:
    return fmpz_mat(_differences(dimension, depth).tolist()[len(_simplex(dimension, below)) :])


def _degrees_to_try(box: Box, depth: int) -> list[int]:
    """A denominator of some degree stands for all lower ones, at the cost of the numerator's."""
    possible = range(1, min(depth - _spare_layers(box), _DENOMINATOR_DEGREES[-1] + 1))
    if len(free(box)) > 1:
        return list(possible[:6])
    wanted = (*_DENOMINATOR_DEGREES, depth // 2 - 2)
    return [degree for degree in possible if depth <= 16 or degree in wanted]


def _with_denominator(
    box: Box, depth: int, values: Sequence[fmpq], powers: Sequence[Steps], kernel: fmpz_mat
) -> tuple[Quotient, int] | None:
    own, counts, sizes = ring(len(box)), _step_counts(box), grid(box, depth)
    bottom = own.constant(0)
    for row, power in enumerate(powers):
        bottom += prod((c**k for c, k in zip(counts, power, strict=True)), start=kernel[row, 0])
    scaled = [value * value_at(bottom, size) for value, size in zip(values, sizes, strict=True)]
    top = _polynomial(box, depth, scaled)
    if top is None:
        return None
    found = quotient(tuple(box), top[0].top, bottom)
    if any(found.at(size) != value for value, size in zip(values, sizes, strict=True)):
        return None
    degrees = max(found.top.total_degree(), 0) + found.bottom.total_degree()
    return found, min(int(degrees) + 1 + _spare_layers(box), depth)


def _exponential(box: Box, values: Sequence[fmpq]) -> tuple[Exponential, int] | None:
    """Periods above 2 are refused, since residue classes say the same without complex roots."""
    if len(free(box)) != 1:
        return None
    weights = shortest_recurrence(values, _SPARE)
    if not weights or not weights[-1]:
        return None
    factors = [factor.numer() for factor, _ in characteristic(weights).factor()[1]]
    turning = [factor.is_cyclotomic() for factor in factors]
    if all(turning) or max(turning) > 2:
        return None
    [name] = free(box)
    start = tuple(values[: len(weights)])
    found = Exponential(name, box[name].first, box[name].step, tuple(weights), start)
    return found, 2 * len(weights) + _SPARE
