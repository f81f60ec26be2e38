"""Stored formulas at given values, against direct solves and recurrences."""

import subprocess
import sys

import pytest

import trussform
from tests.support.formulas import at, same
from tests.support.records import case, derived, formula
from trussform import InputError
from trussform.errors import LimitError
from trussform.family.loading import read
from trussform.formula import Entry, Index
from trussform.questions.evaluate import curve, evaluate

FRAME = formula(case("a/(n*b - h)", assumes=["Ne(n*b - h, 0)"]))
TWO_BARS = """
name: two-bars
symbols: {a: 3, b: 1}
joints: ["A at (0, 0)", "B at (2, 2a)", "C at (1, b)"]
bars: {all: [A -- C -- B]}
supports: ["A holds x, y", "B holds x, y"]
loads: {push: ["(1, 0) at C"]}
results: {pull: force in A -- C under push}
"""


def deflection():
    return derived("lattice-girder")[1]["deflection"]


def test_agrees_with_a_solve():
    found = evaluate(deflection(), {"n": "10", "a": "L/(2n)", "L": "50", "h": "0.8"})
    solved = trussform.solve("lattice-girder", n=10, a="5/2", h="4/5").results["deflection"]
    assert same(found.expression, at(solved, P=1, EF=1, gamma1=1, gamma2=1))
    assert (found.status, found.value) == ("verified", pytest.approx(float(found.expression)))


def test_mechanism():
    found = evaluate(deflection(), {"n": "5"})
    assert (found.status, found.expression, found.value) == ("mechanism", None, None)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({}, "no value for n"),
        ({"n": "0"}, "at least 1"),
        ({"n": "2.5"}, "integer"),
        ({"n": "4", "h": "-1"}, "not positive"),
        ({"n": "4", "h": "a-3"}, "not positive"),
        ({"n": "4", "h": "1/(a-3)"}, "divides by zero"),
        ({"n": "4", "h": "a", "a": "h"}, "through itself"),
        ({"n": "4", "h": "z"}, "no value for z"),
        ({"n": "4", "gama1": "2"}, 'mean "gamma1"'),
        ({"n": "4", "h": "a > 1"}, "not a value"),
    ],
)
def test_bad_values(values, words):
    with pytest.raises(InputError, match=words):
        evaluate(deflection(), values)


@pytest.mark.parametrize(
    ("text", "n"),
    [
        ("n", "9^9^9"),
        ("n", "10^50000"),
        ("2**n", "10^12"),
        ("(2 + sqrt(3))**n", "10^12"),
        ("RootSum(x**3 - x - 1, Lambda(x, x**n))", "10^12"),
    ],
)
def test_too_large(text, n):
    with pytest.raises(LimitError):
        evaluate(formula(text), {"n": n})


def test_powers_of_roots_come_out_whole():
    perrin, pell = [3, 0, 2], [2, 4]
    for _ in range(200):
        perrin.append(perrin[-2] + perrin[-3])
        pell.append(4 * pell[-1] - pell[-2])
    assert (
        evaluate(formula("RootSum(x**3 - x - 1, Lambda(x, x**n))"), {"n": "200"}).expression
        == perrin[200]
    )
    assert (
        evaluate(formula("(2 + sqrt(3))**n + (2 - sqrt(3))**n"), {"n": "200"}).expression
        == pell[200]
    )
    assert evaluate(formula("(2 - sqrt(3))**n"), {"n": "200"}).value == pytest.approx(
        1 / pell[200], abs=0
    )


def test_assumptions_are_enforced():
    assert evaluate(FRAME, {"n": "3"}).value == 3
    with pytest.raises(
        InputError, match=r"assumes Ne\(b\*n - h, 0\), which fails at b = 1, h = 2, n = 2"
    ):
        evaluate(FRAME, {"n": "2"})


def test_pinned_symbols_stay():
    pinned = formula("a*n", pinned={"h": "2"})
    assert evaluate(pinned, {"n": "1", "h": "4/2"}).value == 3
    with pytest.raises(InputError, match="--set h=3"):
        evaluate(pinned, {"n": "1", "h": "3"})


def test_index():
    line = formula(
        "Piecewise((1/(n - i), i < n), (i, True))", index=Index(name="i", first="1", last="2*n")
    )
    assert [evaluate(line, {"n": "3", "i": i}).value for i in "136"] == [0.5, 3, 6]
    assert curve(line, "i", [0, 1, 3, 7], {"n": "3"}) == [None, 0.5, 3, None]
    with pytest.raises(InputError, match="from 1 to 6"):
        evaluate(line, {"n": "3", "i": "7"})


def test_solved_size_without_a_formula():
    terms = [Entry(size={"n": 2}, value="7*a")]
    source = formula(case(None, status="no-formula", terms=terms, reason="none fits"))
    assert (evaluate(source, {"n": "2"}).value, evaluate(source, {"n": "3"}).value) == (21, None)


def test_rigidity_is_checked_by_a_solve():
    family, source = read(TWO_BARS, "two.yaml"), formula(case("a", None, assumes_rigid=True))
    assert evaluate(source, {"b": "3"}, family).status == "mechanism"
    assert evaluate(source, {"b": "2"}, family).to_json() == {
        "status": "verified",
        "when": "True",
        "expression": "3",
        "value": 3,
    }
    assert "not checked" in evaluate(source, {"b": "3"}).reason


def test_curve():
    values = {"a": "L/(2n)", "L": "10"}
    expected = [evaluate(deflection(), values | {"n": str(n)}).value for n in range(1, 9)]
    assert curve(deflection(), "n", [0, 1.5, *range(1, 9)], values) == pytest.approx(
        [None, None, *expected]
    )
    assert curve(deflection(), "L", [10], {"a": "L/(2n)", "n": "4"}) == pytest.approx(expected[3:4])
    assert curve(FRAME, "h", [0, 0.1, 0.3], {"n": "3", "b": "0.1"}) == [None, 15, None]


def test_records_load_without_sympy():
    code = "import sys, trussform.questions.answers; sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
