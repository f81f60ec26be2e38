"""Which bars carry a greatest or least force: as numbers to be induced, and then in words."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from math import prod

import sympy
from flint import fmpq
from sympy import Expr

from trussform.algebra.symbolic import write
from trussform.algebra.tree import spell
from trussform.family.model import Family, JointName
from trussform.family.truss import Truss
from trussform.induction.closed import Table

Block = list[list[int]]  # evenly spaced values for each index

_MOST_BLOCKS = 8


def bar_pattern(truss: Truss, candidates: Sequence[Sequence[int]]) -> Table | None:
    """For each candidate, run and block: each index's first value, last value and count."""
    table: Table = {}
    for at, bars in enumerate(candidates):
        for number, run in enumerate(truss.runs):
            steps = [bar - run.bars.start for bar in bars if bar in run.bars]
            columns = run.steps.indices
            blocks = list(_blocks([tuple(own[step] for own in columns.values()) for step in steps]))
            if len(blocks) > _MOST_BLOCKS:
                return None
            for place, block in enumerate(blocks):
                table[f"{at}|{number}|{place}"] = fmpq(1)
                for index, values in zip(columns, block, strict=True):
                    facts = {"first": values[0], "last": values[-1], "count": len(values)}
                    table |= {
                        f"{at}|{number}|{place}|{index} {k}": fmpq(v) for k, v in facts.items() if v
                    }
    return table


def _even(values: list[int]) -> bool:
    return len({after - before for before, after in pairwise(values)}) <= 1


def _blocks(steps: list[tuple[int, ...]]) -> Iterator[Block]:
    if not steps:
        return
    block = [sorted(set(values)) for values in zip(*steps, strict=True)]
    if prod(map(len, block)) == len(steps) and all(map(_even, block)):
        yield block
    elif varying := [at for at, values in enumerate(block) if len(values) > 1][:-1]:
        for _, own in groupby(steps, key=lambda step: step[varying[0]]):
            yield from _blocks(list(own))
    else:
        values = max(block, key=len)
        cut = next(at for at in range(2, len(values)) if not _even(values[at - 2 : at + 1]))
        yield from _blocks(steps[:cut])
        yield from _blocks(steps[cut:])


def pattern_words(family: Family, pattern: Mapping[str, Expr]) -> list[list[str]]:
    """For each candidate, its bars as statements such as "B[i] -- B[i+1] for i = 1..2*k step 2"."""
    links = [
        (statement, link)
        for group in family.bars.values()
        for statement in group
        for link in range(len(statement.chain) - 1)
    ]
    words: dict[int, list[str]] = {}
    for at, number, place in sorted(tuple(map(int, k.split("|"))) for k in pattern if " " not in k):
        statement, link = links[number]
        ranges = []
        for index in (each.index for each in statement.loop.ranges):
            facts = (f"{at}|{number}|{place}|{index} {fact}" for fact in ("first", "last", "count"))
            ranges.append(f"{index} = {_values(*(pattern.get(k, sympy.S.Zero) for k in facts))}")
        bar = " -- ".join(map(_joint, statement.chain[link : link + 2]))
        words.setdefault(at, []).append(f"{bar} for {', '.join(ranges)}" if ranges else bar)
    return list(words.values())


def _joint(joint: JointName) -> str:
    indices = ",".join(
        spell(index).replace(" + ", "+").replace(" - ", "-") for index in joint.indices
    )
    return f"{joint.name}[{indices}]" if indices else joint.name


def _values(first: Expr, last: Expr, count: Expr) -> str:
    low, high = (write(sympy.expand(end)).replace(" ", "") for end in (first, last))
    if count == 1:
        return low
    step = sympy.cancel((last - first) / (count - 1))
    if count == 2 and step != 1:
        return f"{low} and {high}"
    return f"{low}..{high}" if step == 1 else f"{low}..{high} step {write(step)}"
