"""Seeded random expressions mean in a truss what they mean in Python's own arithmetic."""

import math
import random
from fractions import Fraction

import pytest

import trussform
from trussform.family.loading import read

FAMILY = """
name: pulled
parameters: [n >= 1]
symbols: {{a: 1.7, b: 0.6}}
joints: ["A at (0, 0)", "B at (1, 0)"]
bars: [A -- B]
supports: ["A holds x, y", "B holds y"]
loads:
  pull:
    - ({}, 0) at B for i = 1..n
results: {{r: force in A -- B under pull}}
"""
SAMPLES = {"n": Fraction(3), "a": Fraction(17, 10), "b": Fraction(6, 10)}
EXPONENTS = {"2": 2, "3": 3, "(-1)": -1, "(4/2)": 2, "(2^1)": 2, "0": 0}
COSINES = [round(math.cos(k * math.pi / 6), 15) for k in range(12)]
OPERATORS = {
    "+": lambda x, y: x + y,
    "-": lambda x, y: x - y,
    "*": lambda x, y: x * y,
    "/": lambda x, y: x / y,
    "//": lambda x, y: Fraction(x // y),
    "mod": lambda x, y: x % y,
}


def generated(chance, depth, whole=False):
    """Text, and its value as a function of the names. A `whole` one has no symbol or function."""
    if depth == 0:
        leaf = chance.choice(["n", "i", "2", "5", "0.5", *([] if whole else ["a", "b"])])
        return leaf, lambda names: names[leaf] if leaf in names else Fraction(leaf)
    kind = chance.choice([*OPERATORS, "^", "neg", *([] if whole else ["sqrt", "cos"])])
    whole = whole or kind in ("//", "mod", "cos")
    text, one = generated(chance, chance.randrange(depth), whole)
    if kind == "neg":
        return f"(-{text})", lambda names: -one(names)
    if kind == "sqrt":
        return f"sqrt({text}^2)", lambda names: abs(one(names))
    if kind == "cos":
        return f"cos(pi*({text} // 1)/6)", lambda names: COSINES[one(names) // 1 % 12]
    if kind == "^":
        power = chance.choice(list(EXPONENTS))
        return f"({text}^{power})", lambda names: one(names) ** EXPONENTS[power]
    more, other = generated(chance, depth - 1, whole)
    return f"({text} {kind} {more})", lambda names: OPERATORS[kind](one(names), other(names))


@pytest.mark.parametrize("seed", range(6))
def test_a_load_has_the_value_of_its_expression(seed):
    chance, compared = random.Random(seed), 0
    for _ in range(60):
        text, value = generated(chance, 4)
        try:
            expected = float(sum(value(SAMPLES | {"i": Fraction(i)}) for i in (1, 2, 3)))
        except ZeroDivisionError:
            continue
        else:
            solution = trussform.solve(read(FAMILY.format(text), "f.yaml"), n=3)
            found = float(solution.truss.at_samples(solution.results["r"]))
            assert found == pytest.approx(expected, abs=1e-9), text
            compared += 1
    assert compared > 30
