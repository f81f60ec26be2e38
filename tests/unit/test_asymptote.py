"""Limits, against known ones and against plain evaluation at a huge size."""

import random

import pytest
import sympy

from tests.support.formulas import at, case_at, data, expression, same
from tests.support.records import case, formula
from trussform import InputError
from trussform.algebra.symbolic import read_stored
from trussform.calculus import asymptote
from trussform.calculus.approach import approaches
from trussform.calculus.radicals import Radicals
from trussform.calculus.tidy import tidy
from trussform.derived.limits import limit_of, limit_of_expression
from trussform.formula import Span

ALL = {"n": Span(first=1)}


def test_limits_that_sympy_gets_wrong():
    alternating, periodic, split = (
        limit_of_expression(e["of"]) for e in data("sequences.yaml")["limit"]
    )
    assert [(c.when, c.expression) for c in alternating.cases] == [("True", 0)]
    assert [(c.when, c.expression) for c in periodic.cases] == [("True", 1)]
    assert [case_at(split, n=n).expression for n in (2, 3)] == [2, 0]
    assert "no single limit" in split.notes[0]
    assert not alternating.notes


@pytest.mark.parametrize(
    ("text", "leading", "line"),
    [
        ("sqrt(n^2 + a*n)", "n", "n + a/2"),
        ("sqrt(n^3 + n^2)", "n^(3/2)", "n^(3/2) + sqrt(n)/2"),
        ("(n^3 + 3n^2)^(1/3) - n", "1", "1"),
        ("sqrt(n + sqrt(n))", "sqrt(n)", "sqrt(n) + 1/2"),
        ("n^7*(sqrt(n^2+1) - n - 1/(2n) + 1/(8n^3))", "n^2/16", "n^2/16 - 5/128"),
        ("n^40*(sqrt(n^80 + 1) - n^40)", "1/2", "1/2"),
        ("sqrt(n^2 - 10n + 25) - n + 5", "0", "0"),
        ("sqrt(4n^2 + 4) - 2sqrt(n^2 + 1)", "0", "0"),
        ("(sin(t)^2 + cos(t)^2 - 1)*n^2 + n", "n", "n"),
        ("n^2*(sqrt(3 + 2sqrt(2)) - 1 - sqrt(2)) + a", "a", "a"),
        ("Abs(n - 1000) - n", "-1000", "-1000"),
        ("Max(a*n, n^2/h) - Min(n, 5)", "n^2/h", "n^2/h - 5"),
        ("2^n/(n+1) + n^2/(n+1) + 3^(-n)", "2^n/n", "2^n/(n+1) + n - 1"),
        ("n*((2+sqrt(3))^n + (2-sqrt(3))^n)/((2+sqrt(3))^n - (2-sqrt(3))^n)", "n", "n"),
        ("((2+sqrt(3))^n + 1)*((2-sqrt(3))^n + 1) - (2+sqrt(3))^n", "2", "2"),
        ("sqrt(4^n + n) - 2^n", "n/2^(n+1)", "0"),
        ("n + RootSum(9x^3 - x - 1, Lambda(x, x^n))", "n", "n"),
        ("n^3*tan(pi/n)", "pi*n^2", "pi*n^2 + pi^3/3"),
        ("(1 + a/n)^n", "exp(a)", "exp(a)"),
        ("1.001^n + n^5", "1.001^n", "1.001^n + n^5"),
        ("(a^2 - a*h + h^2)*n + 1", "(a^2 - a*h + h^2)*n", "(a^2 - a*h + h^2)*n + 1"),
        ("P/(n - 3)", "P/n", "0"),
    ],
)
def test_known_limits(text, leading, line):
    [found] = limit_of_expression(text).cases
    assert found.status == "verified"
    assert same(found.leading, expression(leading))
    assert same(found.expression, expression(line))
    assert not found.assumes


@pytest.mark.parametrize(
    "text",
    [
        "sin(n)",
        "log(n)",
        "n^n",
        "a^n",
        "n^a",
        "sqrt(1 - n)",
        "n mod a",
        "n mod 10^12",
        "n*(2^n mod 3)",
        "1/((n+1)^2 - n^2 - 2n - 1)",
        "RootSum(x^5 - x - 1, Lambda(x, x^n))",
        "(a + b + c + d + e + f + n)^900",
    ],
)
def test_out_of_reach(text):
    [found] = limit_of_expression(text).cases
    assert (found.status, found.expression) == ("no-formula", None)
    assert found.reason


@pytest.mark.parametrize("text", ["n > 1", "9^9^9", "exp(exp(100))//1", "n +", "1/0"])
def test_bad_input(text):
    with pytest.raises(InputError):
        limit_of_expression(text)


def test_leading_coefficient_that_may_vanish():
    [found] = limit_of_expression("(a - b)*n^2 + n").cases
    assert found.assumes == ["Abs(a - b) > 0"]
    [found] = limit_of_expression("sqrt((a - b)*n^2 + n)").cases
    assert found.assumes == ["a - b > 0"]


def test_other_parameter_that_removes_the_leading_term():
    found = limit_of(formula(case("(m - 2)*n**2 + (1 + (-1)**m)*n + 1", m=(1,))), "n")
    leads = [at(case_at(found, n=9, m=m).leading, m=m) for m in (1, 2, 3, 4)]
    assert leads == [expression(text) for text in ("-n^2", "2n", "n^2", "2n^2")]


@pytest.mark.parametrize(
    ("leading", "line", "passes"),
    [
        ("n", "n + a/2", True),
        ("n", "n + a/2 + 1e-9", False),
        ("n*1.000001", "n + a/2", False),
        ("n", "n", False),
        ("0", "n + a/2", False),
    ],
)
def test_numeric_check(leading, line, passes):
    root = expression("sqrt(n^2 + a*n)")
    assert approaches(root, expression(leading), expression(line), ALL, "n") == passes


@pytest.mark.parametrize("seed", range(30))
def test_signs_are_never_too_few(seed):
    chance = random.Random(seed)
    terms = [
        "a^2",
        "h^2",
        "a*h",
        "a*h*n",
        "n^2*h^2",
        "h*sqrt(a^2+h^2)",
        "sqrt(2)*a^2",
        "Abs(a-h)*a",
    ]
    value = expression("+".join(f"({chance.randint(-2, 5)})*{t}" for t in chance.sample(terms, 3)))
    possible = Radicals([value], {"n": 2}).convert(value).signs()
    for _ in range(25):
        a = sympy.Rational(chance.randint(1, 30), chance.randint(1, 30))
        assert sympy.sign(at(value, a=a, h=1, n=chance.randint(2, 4))) in possible


def test_a_wrong_series_is_not_returned(monkeypatch):
    monkeypatch.setattr(asymptote._Growth, "power", lambda self, order: self.n)
    [found] = limit_of_expression("n^2 + 1").cases
    assert found.status == "no-formula"


def random_text(chance, depth):
    if not depth:
        return chance.choice(
            ["n", "n", "a", "h", "2", "(n+1)", "(a*n+h)", "(n mod 3+1)", "(2+(-1)^n)"]
        )
    one, other = random_text(chance, depth - 1), random_text(chance, chance.randrange(depth))
    forms = [
        "({}+{})",
        "({}-{})",
        "({}*{})",
        "({}/{})",
        "sqrt({}^2+{}^2)",
        "Abs({}-{})",
        "Max({},{})",
    ]
    return chance.choice(forms).format(one, other)


@pytest.mark.parametrize("seed", range(40))
def test_random_limits(seed):
    chance = random.Random(seed)
    text = random_text(chance, 3)
    try:
        found = limit_of_expression(text)
    except InputError as error:
        assert "divides by zero" in str(error)  # noqa: PT017
        return
    for n in range(10**30, 10**30 + 6):
        a, h = (sympy.Rational(chance.randint(500, 9000), 2003) for _ in "ah")
        point, own = {"n": n, "a": a, "h": h}, case_at(found, n=n)
        value = at(expression(text), **point)
        if own.status == "no-formula":
            assert "divides by zero" in own.reason, text
            continue
        if not all(at(read_stored(condition), **point) for condition in own.assumes):
            assert "Max" in text or "Abs" in text
            continue
        value, lead, line = (
            at(e, **point).n(400, maxn=2000) for e in (value, own.leading, own.expression)
        )
        assert abs(value - line) < 1e-12, text
        assert abs(value - lead) <= 1e-12 * abs(lead) + 1e-300, text


@pytest.mark.parametrize("seed", range(40))
def test_tidy_keeps_the_value(seed):
    text = random_text(random.Random(1000 + seed), 3).replace("/", "*")
    value = expression(f"{text}*sqrt((a-h)^2*(n-7)^2) + sqrt(8a^2/n^2 + 8h^2)^3")
    assert same(tidy(value, {"n": 1}), value)
