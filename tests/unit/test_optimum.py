"""Best dimensions and sizes, against brute force and against calculus done by hand."""

import random
from math import pi, sqrt

import numpy as np
import pytest

import trussform
from tests.support.formulas import at, expression, same
from tests.support.records import case, derived, formula
from trussform import InputError
from trussform.algebra.symbolic import read_stored
from trussform.formula import Entry
from trussform.questions.evaluate import curve
from trussform.questions.optimum import optimum, optimum_text


def girder(name):
    return derived("lattice-girder")[1][name]


def fixed(text, **more):
    return formula(case(text, None, **more))


def test_best_height_of_the_girder():
    found = optimum(girder("deflection"), "h", {"n": "4"})
    solved = at(
        trussform.solve("lattice-girder", n=4).results["deflection"],
        a=3,
        P=1,
        EF=1,
        gamma1=1,
        gamma2=1,
    )
    [best] = found.points
    assert float(at(solved, h=best)) == pytest.approx(found.value)
    others = [*np.geomspace(0.01, 1000, 40), best * 0.9999, best * 1.0001]
    assert all(float(at(solved, h=h)) > found.value for h in others)
    equation = read_stored(found.equation)
    assert at(equation, h=best * (1 - 1e-9)) * at(equation, h=best * (1 + 1e-9)) < 0


@pytest.mark.parametrize(
    ("name", "values"), [("deflection", {"a": "L/(2n)", "L": "100"}), ("relative", {"h": "3"})]
)
def test_best_number_of_panels(name, values):
    found = optimum(girder(name), "n", values)
    sizes = range(1, 300)
    value, n = min(
        (v, n) for v, n in zip(curve(girder(name), "n", sizes, values), sizes, strict=True) if v
    )
    assert (found.at, found.value, found.complete) == ([str(n)], pytest.approx(value), True)
    assert n % 3 == 1


def test_closed_form():
    found = optimum(girder("asymptote"), "h", {}, symbolic=True)
    assert same(expression(found.at[0]), expression("L*(5gamma1/(128gamma2*(3k+1)))^(1/3)"))
    found = optimum(fixed("h**3/3 - a*h**2 - b*h"), "h", {}, symbolic=True)
    assert same(expression(found.at[0]), expression("a + sqrt(a^2 + b)"))
    assert "samples" in optimum(girder("relative"), "h", {"n": "4"}, symbolic=True).notes[0]


@pytest.mark.parametrize(
    ("source", "over", "options", "places", "value"),
    [
        (fixed("h + 2/h"), "h", {}, ["sqrt(2)"], 2 * sqrt(2)),
        (fixed("h + 2/h"), "h", {"between": ("2", "5")}, ["2"], 3),
        (fixed("h + 2/h"), "h", {"between": ("1", "2"), "goal": "max"}, ["1", "2"], 3),
        (fixed("(h - 1)**2*(h - 10**9)**2"), "h", {}, ["1", "1000000000"], 0),
        (formula("n + 4/n"), "n", {"between": ("3.5", "oo")}, ["4"], 5),
        (fixed("h + 2/h"), "h", {"between": ("2", "oo")}, ["2"], 3),
        (fixed("Max(h, 4/h)"), "h", {}, ["2"], 2),
        (fixed("Abs(h - a) + h/2"), "h", {}, ["3"], 1.5),
        (fixed("h + 2/h", assumes=["h >= a"]), "h", {}, ["3"], 11 / 3),
        (fixed("pi*h + 1/h"), "h", {}, [f"{1 / sqrt(pi):.12g}"], 2 * sqrt(pi)),
        (
            fixed("1/sin(h) + 1/cos(h)"),
            "h",
            {"between": ("0", "pi/2")},
            [f"{pi / 4:.12g}"],
            sqrt(8),
        ),
        (formula("(n - 5)*(n - 6)"), "n", {}, ["5", "6"], 0),
        (formula("n + 10**12/n"), "n", {}, ["1000000"], 2e6),
        (formula("(-1)**n/n"), "n", {"goal": "max"}, ["2"], 0.5),
        (formula("2**n/n**5"), "n", {}, ["7"], 2**7 / 7**5),
        (formula(case("(n - 4)**2", assumes=["Ne(n*b - 2*h, 0)"])), "n", {}, ["3", "5"], 1),
    ],
)
def test_known(source, over, options, places, value):
    found = optimum(source, over, {}, **options)
    assert (found.at, found.value) == (places, pytest.approx(value))


@pytest.mark.parametrize(
    ("source", "over", "toward", "bound"),
    [
        (fixed("a/h"), "h", "oo", "0"),
        (fixed("sqrt(a**2 + h**2)"), "h", "0", "3"),
        (fixed("1/(h**2 - 2)"), "h", "sqrt(2)", "-oo"),
        (fixed("(h - a)**2", assumes=["Ne(a - h, 0)"]), "h", "3", "0"),
        (formula("1 + 1/n"), "n", "oo", "1"),
        (formula("1 + 2**(-n)"), "n", "oo", "1"),
        (formula("n**2 - n**3/10**9"), "n", "oo", "-oo"),
    ],
)
def test_no_minimum(source, over, toward, bound):
    found = optimum(source, over, {})
    assert (found.at, found.toward, found.bound) == ([], toward, bound)
    assert optimum_text(found).startswith(f"No minimum: it keeps falling toward {bound}")


@pytest.mark.parametrize("seed", range(20))
def test_random_against_brute_force(seed):
    chance = random.Random(seed)
    c = [chance.randint(1, 30) for _ in range(6)]
    text = (
        f"(x - {c[0]})*(x - {c[1]})*(x - {c[2]})/sqrt(x**2 + {c[3]})**3*{c[4]} + Abs(x - {c[5]})/9"
    )
    goal, pick = chance.choice([("min", min), ("max", max)])
    sizes = formula(text.replace("x", "n") + " + Mod(n, 3)/7")
    found = optimum(sizes, "n", {}, goal=goal, between=("1", "60"))
    assert found.value == pytest.approx(pick(curve(sizes, "n", range(1, 61), {})))
    smooth = fixed(text)
    found = optimum(smooth, "x", {}, goal=goal, between=("1", "60"))
    grid = [*np.linspace(1, 60, 119), *found.points]
    assert found.value == pytest.approx(pick(curve(smooth, "x", grid, {})), abs=1e-9)


def test_sizes_without_a_formula_are_owned_up_to():
    terms = [Entry(size={"n": 2}, value="1/2")]
    found = optimum(
        formula(case("n", (1, 2)), case(None, (2, 2), "no-formula", terms=terms)), "n", {}
    )
    assert (found.at, found.complete, found.status) == (["2"], False, "no-formula")
    assert "others may be better" in optimum_text(found)


def test_mechanism():
    found = optimum(girder("deflection"), "h", {"n": "5"})
    assert (found.status, found.at) == ("mechanism", [])


@pytest.mark.parametrize(
    ("over", "values", "options"),
    [
        ("h", {}, {}),
        ("z", {"n": "4"}, {}),
        ("h", {"n": "4", "h": "2"}, {}),
        ("n", {"a": "Z/n"}, {}),
        ("h", {"n": "4"}, {"between": ("3", "1")}),
        ("h", {"n": "4"}, {"between": ("-3", "-1")}),
    ],
)
def test_bad_input(over, values, options):
    with pytest.raises(InputError):
        optimum(girder("deflection"), over, values, **options)
