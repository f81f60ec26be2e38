"""Sets of sizes. A box gives each parameter a span; a case is a union of disjoint boxes."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise, product
from math import gcd, lcm, prod
from typing import TypeAlias

from trussform.formula import Size, Span

Box: TypeAlias = dict[str, Span]


def span(first: int, step: int = 1, last: int | None = None) -> Span | None:
    """The span in its normal form, or None if it is empty."""
    if last is None:
        return Span(first=first, step=step)
    if last < first:
        return None
    last -= (last - first) % step
    return Span(first=first, step=1 if last == first else step, last=last)


def single(value: int) -> Span:
    return Span(first=value, last=value)


def length(values: Span) -> int | None:
    """How many integers the span holds; None if it has no end."""
    return None if values.last is None else (values.last - values.first) // values.step + 1


def clip(values: Span, least: int | None = None, most: int | None = None) -> Span | None:
    """The part of the span from `least` to `most`."""
    first = values.first
    if least is not None and least > first:
        first = least + (first - least) % values.step
    ends = [end for end in (values.last, most) if end is not None]
    return span(first, values.step, min(ends, default=None))


def overlap(one: Span, other: Span) -> Span | None:
    common = gcd(one.step, other.step)
    if (other.first - one.first) % common:
        return None
    modulus = other.step // common
    steps = (other.first - one.first) // common * pow(one.step // common, -1, modulus) % modulus
    both = span(one.first + steps * one.step, lcm(one.step, other.step), one.last)
    return both and clip(both, other.first, other.last)


def preimage(values: Span, slope: int, offset: int, least: int) -> Span | None:
    """The integers k >= least for which slope*k + offset is in the span. The slope is positive."""
    image = overlap(values, Span(first=slope * least + offset, step=slope))
    if image is None:
        return None
    last = None if image.last is None else (image.last - offset) // slope
    return span((image.first - offset) // slope, max(image.step // slope, 1), last)


def whole(parameters: Mapping[str, int]) -> Box:
    """All sizes, from each parameter's least value."""
    return {name: Span(first=least) for name, least in parameters.items()}


def point(size: Mapping[str, int]) -> Box:
    return {name: single(value) for name, value in size.items()}


def corner(box: Box) -> Size:
    """The least size in the box."""
    return {name: values.first for name, values in box.items()}


def free(box: Box) -> list[str]:
    """The parameters that take more than one value."""
    return [name for name, values in box.items() if values.last != values.first]


def count(box: Box) -> int | None:
    lengths = [length(values) for values in box.values()]
    return None if None in lengths else prod(each for each in lengths if each)


def contains(box: Box, size: Mapping[str, int]) -> bool:
    return all(size[name] in values for name, values in box.items())


def intersect(one: Box, other: Box) -> Box | None:
    """The sizes in both. A parameter that only one of the boxes has is kept as it is."""
    both = one | other
    for name in one.keys() & other.keys():
        values = overlap(one[name], other[name])
        if values is None:
            return None
        both[name] = values
    return both


def boxes_of(choices: Mapping[str, Iterable[Span | None]]) -> list[Box]:
    """Every box that takes one of the listed spans for each parameter."""
    spans = [[values for values in listed if values] for listed in choices.values()]
    return [dict(zip(choices, chosen, strict=True)) for chosen in product(*spans)]


def residues(values: Span, period: int) -> list[Span]:
    """The span dealt out into `period` classes."""
    period = min(period, length(values) or period)
    dealt = (
        span(values.first + shift * values.step, period * values.step, values.last)
        for shift in range(period)
    )
    return [each for each in dealt if each]


def classes(box: Box, periods: Mapping[str, int]) -> list[Box]:
    return boxes_of({name: residues(values, periods.get(name, 1)) for name, values in box.items()})


def sizes(box: Box) -> list[Size]:
    """The sizes of a finite box, in order."""
    ranges = [range(s.first, (s.last or 0) + 1, s.step) for s in box.values()]
    return [dict(zip(box, size, strict=True)) for size in product(*ranges)]


def merge(boxes: Sequence[Box]) -> list[Box]:
    """The same sizes in fewer boxes. The boxes must be disjoint."""
    merged, before = list(boxes), len(boxes) + 1
    while 1 < len(merged) < before:
        before = len(merged)
        for name in merged[0]:
            lines: dict[tuple[Span, ...], list[Box]] = {}
            for box in merged:
                lines.setdefault(tuple(box[p] for p in box if p != name), []).append(box)
            merged = [
                line[0] | {name: values}
                for line in lines.values()
                for values in _merge_spans([box[name] for box in line])
            ]
    return sorted(merged, key=lambda box: list(corner(box).values()))


def _merge_spans(spans: list[Span]) -> list[Span]:
    spans = sorted(spans, key=lambda values: values.first)
    while fewer := _extended(spans) or _interleaved(spans) or _chained(spans):
        spans = sorted(fewer, key=lambda values: values.first)
    return spans


def _extended(spans: list[Span]) -> list[Span] | None:
    """Join a span of several values with one that continues it at either end."""
    starting = {values.first: values for values in spans}
    ending = {values.last: values for values in spans}
    for values in spans:
        if length(values) == 1:
            continue
        after = None if values.last is None else starting.get(values.last + values.step)
        for other in (ending.get(values.first - values.step), after):
            if other and (length(other) == 1 or other.step == values.step):
                low, high = sorted((values, other), key=lambda each: each.first)
                joined = Span(first=low.first, step=values.step, last=high.last)
                return [joined, *(each for each in spans if each not in (values, other))]
    return None


def _interleaved(spans: list[Span]) -> list[Span] | None:
    """Join classes of one step that together make up a finer span."""
    for values in spans:
        for period in (p for p in range(values.step, 1, -1) if values.step % p == 0):
            step = values.step // period
            firsts = range(values.first, values.first + values.step, step)
            group = [each for each in spans if each.first in firsts and each.step == values.step]
            lasts = [each.last for each in group if each.last is not None]
            joined = Span(first=values.first, step=step, last=max(lasts, default=None))
            if len(group) == period and residues(joined, period) == group:
                return [joined, *(each for each in spans if each not in group)]
    return None


def _chained(spans: list[Span]) -> list[Span] | None:
    """Join single values that stand at equal distances: two neighbours, or any three."""
    values = [each.first for each in spans if length(each) == 1]
    runs = [(a, b) for a, b in pairwise(values) if b - a == 1] + [
        (a, b, c) for a, b, c in zip(values, values[1:], values[2:], strict=False) if b - a == c - b
    ]
    for run in runs[:1]:
        joined = Span(first=run[0], step=run[1] - run[0], last=run[-1])
        return [joined, *(each for each in spans if length(each) != 1 or each.first not in run)]
    return None


def describe(boxes: Sequence[Box], parameters: Mapping[str, int]) -> str:
    """The union of the boxes as a condition in SymPy's syntax, for sizes within `parameters`."""
    clauses = [_conditions(box, parameters) for box in boxes]
    for name in parameters:
        clauses = _with_complement(clauses, boxes, name)
    if not all(clauses):
        return "True"
    texts = [_joined(clause, " & ") for clause in clauses]
    return _joined(texts, " | ") or "False"


def _joined(conditions: list[str], sign: str) -> str:
    if len(conditions) == 1:
        return conditions[0]
    plain = [c.startswith(("Eq(", "Ne(")) and " & " not in c for c in conditions]
    return sign.join(c if bare else f"({c})" for c, bare in zip(conditions, plain, strict=True))


def _residue(name: str, step: int, value: int, relation: str = "Eq") -> str:
    return f"{relation}(Mod({name}, {step}), {value % step})"


def _conditions(box: Box, parameters: Mapping[str, int]) -> list[str]:
    conditions = []
    for name, values in box.items():
        if length(values) == 1:
            conditions.append(f"Eq({name}, {values.first})")
            continue
        if values.step > 1:
            conditions.append(_residue(name, values.step, values.first))
        if values.first - values.step >= parameters[name]:
            conditions.append(f"{name} >= {values.first}")
        if values.last is not None:
            conditions.append(f"{name} <= {values.last}")
    return conditions


def _with_complement(clauses: list[list[str]], boxes: Sequence[Box], name: str) -> list[list[str]]:
    """Write all residues but one as "not that one"."""
    step = boxes[0][name].step if boxes else 1
    if step < 3 or len(clauses) != step - 1 or len(boxes) != step - 1:
        return clauses
    own = [_residue(name, step, box[name].first) for box in boxes]
    rests = [[c for c in clause if c != mine] for clause, mine in zip(clauses, own, strict=True)]
    missing = set(range(step)) - {box[name].first % step for box in boxes}
    same_step = all(box[name].step == step for box in boxes)
    if not same_step or len(missing) != 1 or any(rest != rests[0] for rest in rests):
        return clauses
    return [[_residue(name, step, missing.pop(), "Ne"), *rests[0]]]
