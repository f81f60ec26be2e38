"""Comparing formulas, and making families to try them on."""

import random
from pathlib import Path

import sympy
from ruamel.yaml import YAML

import trussform
from trussform.algebra.parser import parse
from trussform.algebra.symbolic import integer, positive, read_stored, symbols_for, to_sympy
from trussform.algebra.tree import substitute
from trussform.family.loading import find, read

DATA = Path(__file__).parent.parent / "data"


def data(name):
    return YAML(typ="safe").load(DATA / name)


def expression(text, integers="nmki", family=None):
    """A formula in the syntax of family files, with the family's abbreviations written out."""
    node = substitute(parse(str(text)), family.abbreviations if family else {})
    return to_sympy(node, symbols_for(node, list(integers)))


def at(value, **numbers):
    change = {f(name): sympy.S(v) for name, v in numbers.items() for f in (integer, positive)}
    return value.xreplace(change)


def same(one, other):
    """Equal to 40 digits at several random points, which is as good as equal."""
    chance = random.Random(1)
    symbols = sorted((one - other).free_symbols | one.free_symbols | other.free_symbols, key=str)
    for _ in range(6):
        point = {
            symbol: sympy.Integer(chance.randint(3, 40))
            if symbol.is_integer
            else sympy.Rational(chance.randint(50, 900), 101)
            for symbol in symbols
        }
        left, right = (sympy.N(value.xreplace(point), 60) for value in (one, other))
        if not abs(left - right) <= 1e-40 * (1 + abs(left)):
            return False
    return True


def case_at(formula, **size):
    """The one case that covers the size, by its regions and by its condition alike."""
    [case] = [case for case in formula.cases if case.covers(size)]
    holding = [c for c in formula.cases if at(read_stored(c.when, formula.parameters), **size)]
    assert holding == [case]
    return case


def edited(name, *replacements, results=None):
    """A catalog family with pairs of text replaced, and perhaps with other results."""
    text = find(name).text
    for old, new in zip(replacements[::2], replacements[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    if results:
        lines = "".join(f"  {result}: {statement}\n" for result, statement in results.items())
        text = f"{text.partition('results:')[0]}results:\n{lines}"
    return read(text, f"{name}.yaml")


def agrees_with_solves(family, derivation, sizes):
    """Assert that no case says anything false at the sizes. Returns the statuses that it met."""
    statuses = set()
    for size in sizes:
        solution = trussform.solve(family, derivation.settings, **size)
        for name, formula in derivation.results.items():
            case = case_at(formula, **size)
            statuses.add(case.status)
            if case.status == "mechanism":
                assert solution.mechanism, (name, size)
            elif case.expression is not None and not formula.limit:
                assert not solution.mechanism, (name, size)
                assert same(at(case.expression, **size), solution.results[name]), (name, size)
    return statuses
