"""What becomes of a formula's sizes when one of its parameters is replaced."""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import sympy
from sympy import Expr

from trussform.algebra.symbolic import integer
from trussform.calculus.deciding import Condition, decide
from trussform.calculus.placing import names_in, put
from trussform.calculus.ring import NOT_NEGATIVE, ZERO
from trussform.errors import InputError
from trussform.formula import Formula, Size
from trussform.induction import regions
from trussform.induction.regions import Box

# The new parameters, the new box of an old one, and the new size of an old one.
Resizing: TypeAlias = tuple[
    dict[str, int], Callable[[Box], Box | None], Callable[[Size], Size | None]
]


def resizing(
    formula: Formula, name: str, value: Expr, least: Mapping[str, int], said: str
) -> Resizing:
    """The effect of name = value, which `said` spells. A box or a size that is lost gives None."""
    lowest = formula.parameters[name]
    kept = {p: first for p, first in formula.parameters.items() if p != name}

    def without(sized: Mapping[str, Any]) -> dict[str, Any]:
        return {p: each for p, each in sized.items() if p != name}

    if not value.free_symbols:
        if not value.is_Integer or value < lowest:
            raise InputError(f"{said} is not a size. {name} is an integer from {lowest} on.")
        return (
            kept,
            lambda box: without(box) if int(value) in box[name] else None,
            lambda size: without(size) if size.get(name, value) == value else None,
        )
    k, *others = sorted(names_in(value))
    offset = put(value, {k: 0}) if value.is_polynomial() else sympy.nan
    slope = sympy.expand((value - offset) / integer(k))
    if others or not (slope.is_Integer and slope > 0 and offset.is_Integer):
        return _general(formula, name, value, kept, least, said)
    slope, offset = int(slope), int(offset)
    first = max(kept.get(k, least.get(k, 1)), -((offset - lowest) // slope))

    def new_box(box: Box) -> Box | None:
        span = regions.preimage(box[name], slope, offset, first)
        return None if span is None else regions.intersect(without(box), {k: span})

    def new_size(size: Size) -> Size | None:
        if name not in size:
            return size
        steps, rest = divmod(size[name] - offset, slope)
        fits = not rest and steps >= first and without(size).get(k, steps) == steps
        return without(size) | {k: steps} if fits else None

    order = dict.fromkeys(k if p == name else p for p in formula.parameters)
    return {p: first if p == k else kept[p] for p in order}, new_box, new_size


def _general(
    formula: Formula,
    name: str,
    value: Expr,
    kept: dict[str, int],
    least: Mapping[str, int],
    said: str,
) -> Resizing:
    remedy = "Use an integer, or a form such as 3k-2 in one parameter."
    if len(formula.cases) > 1:
        raise InputError(
            f"{said} cannot be followed through a formula with several cases. {remedy}"
        )
    added = {p: least.get(p, 1) for p in sorted(names_in(value)) if p not in kept}
    lowest = formula.parameters[name]
    in_range = Condition(value - lowest, NOT_NEGATIVE)
    if len(added) == 1 and not kept.keys() & names_in(value):
        (k,) = added
        for box, truth in decide(in_range, regions.whole(added)):
            if truth is True and box[k].last is None and box[k].step == 1:
                added = {k: box[k].first}
    everything = regions.whole(kept | added)
    whole = value.is_integer or _grows_whole(value, kept | added)
    needed = [in_range] if whole else [Condition(value - sympy.floor(value), ZERO), in_range]
    shown = all(truth is True for each in needed for _, truth in decide(each, everything))
    if not (shown or (_grows_whole(value, kept | added) and put(value, kept | added) >= lowest)):
        raise InputError(f"{said} is not an integer from {lowest} on at every size. {remedy}")
    return kept | added, lambda _: everything, lambda _: None


def _grows_whole(value: Expr, least: Mapping[str, int]) -> bool:
    """Whether the value is built by sums, products and powers of counts, so is one, and grows."""
    if value.is_Symbol:
        return least[value.name] >= 1
    if value.is_Add or value.is_Mul or value.is_Pow:
        terms = (arg for arg in value.args if not (value.is_Add and arg.is_Integer))
        negative = value.is_Add and put(value, least) < 1
        return not negative and all(_grows_whole(arg, least) for arg in terms)
    return bool(value.is_Integer and value >= 1)
