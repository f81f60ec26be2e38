"""Formulas built from formulas, against the same arithmetic done one size at a time."""

import random

import pytest
import sympy

from tests.support.formulas import at, case_at, data, expression, same
from tests.support.records import SAMPLES, case, derived, formula
from trussform import InputError
from trussform.derived.combination import combine
from trussform.derived.limits import limit_of
from trussform.derived.substitution import substitute
from trussform.formula import Entry, Index

X, Y = sympy.symbols("x y")
GIRDER = formula(
    case("a*n**2/h", (1, 3), fitted=[{"n": 1}, {"n": 4}], confirmed=[{"n": 7}, {"n": 31}]),
    case(None, (2, 3), "mechanism"),
    case(None, (3, 3), "mechanism"),
)
LATE = formula(case("5*a", (1, 1, 1), "proved"), case("a*(n - 4)", (2,)))
LIMITS = [
    (entry, name)
    for entry in data("expected.yaml")
    for name, result in entry.get("results", {}).items()
    if {"leading", "asymptote"} & result.keys()
]


def statuses(found, name="n", sizes=range(1, 9)):
    return " ".join(case_at(found, **{name: size}).status[:2] for size in sizes)


@pytest.mark.parametrize(("entry", "name"), LIMITS, ids=[name for _, name in LIMITS])
def test_published_limits(entry, name):
    family, results = derived(entry["family"], **entry.get("set", {}))
    [found], expected = results[name].cases, entry["results"][name]
    ours = found.leading if "leading" in expected else found.expression
    assert same(ours, expression(expected.get("leading") or expected["asymptote"], family=family))


def test_cases_intersect_and_take_the_weakest_status():
    found = combine(X + Y, {"x": GIRDER, "y": LATE}, {}, {})
    assert statuses(found) == "ve me me ve me me ve me"
    assert same(case_at(found, n=1).expression, expression("a/h + 5a"))
    assert same(case_at(found, n=7).expression, expression("a*n^2/h + a*(n-4)"))
    assert case_at(found, n=7).confirmed == [{"n": 7}, {"n": 31}]


def test_inputs_with_different_parameters():
    other = formula(case("m", None, m=(1, 2)), case("-m", None, m=(2, 2)))
    found = combine(X * Y, {"x": LATE, "y": other}, {}, {})
    assert case_at(found, n=1, m=2).expression == expression("-5a*m")
    assert same(case_at(found, n=3, m=3).expression, expression("a*m*(n-4)"))


def test_equal_cases_merge():
    [found] = combine(X - X * Y, {"x": LATE, "y": formula("1")}, {}, {}).cases
    assert (found.when, found.expression) == ("True", 0)


@pytest.mark.parametrize(
    ("built", "text", "expected"),
    [
        (1 / X, "a*(n - 4)", "ve ve ve no ve ve ve ve"),
        (1 / X, "1 + (-1)**n", "no ve no ve no ve no ve"),
        (1 / X, "2**n - 8", "ve ve no ve ve ve ve ve"),
        (1 / X, "sqrt(a**2 + n**2) - sqrt(a**2 + 25)", "ve ve ve ve no ve ve ve"),
        (1 / X, "(n + 1)**2 - n**2 - 2*n - 1", "no no no no no no no no"),
        (sympy.sqrt(X), "a*(n**2 - 8*n + 13)", "ve ve no no no ve ve ve"),
        (sympy.sqrt(X), "-a*n", "no no no no no no no no"),
    ],
)
def test_sizes_without_a_value(built, text, expected):
    found = combine(built, {"x": formula(text)}, {}, {})
    assert statuses(found) == expected
    assert all(each.reason for each in found.cases if each.status == "no-formula")


def test_a_division_by_zero_is_not_called_a_mechanism():
    found = combine(1 / X, {"x": formula("a - b")}, {}, {})
    assert statuses(substitute(found, "a", expression("b")), sizes=[1]) == "no"


def test_numeric_error_is_propagated():
    measured = formula(case("2.5*a", None, "numeric", value=7.5, error=1e-6))
    [found] = combine(X**2, {"x": measured}, {}, SAMPLES).cases
    assert (found.status, found.value) == ("numeric", 56.25)
    assert found.error == pytest.approx(15e-6, rel=1e-3)


def test_terms_survive_where_there_is_no_formula():
    terms = [Entry(size={"n": n}, value=f"{p}*a") for n, p in enumerate((2, 3, 5), 1)]
    primes = formula(case(None, status="no-formula", terms=terms, reason="none fits"))
    found = substitute(combine(X / Y, {"x": primes, "y": LATE}, {}, {}), "n", expression("k+1"))
    assert [(t.size, t.value) for t in found.cases[0].terms] == [
        ({"k": 1}, "-3/2"),
        ({"k": 2}, "-5"),
    ]


def test_new_parameter():
    found = substitute(GIRDER, "n", expression("3k-2"))
    [only] = found.cases
    assert (found.parameters, found.substitutions) == ({"k": 1}, {"n": "3*k - 2"})
    assert same(only.expression, expression("a*(3k-2)^2/h"))
    assert (only.fitted, only.confirmed) == ([{"k": 1}, {"k": 2}], [{"k": 3}, {"k": 11}])
    assert substitute(GIRDER, "n", expression("2k-5")).parameters == {"k": 3}
    assert substitute(GIRDER, "n", expression("2k+1"), least={"k": 0}).parameters == {"k": 0}


@pytest.mark.parametrize("seed", range(25))
def test_parameter_maps_against_each_size(seed):
    chance = random.Random(seed)
    source = formula(
        case("n + 10*m", (1, 2), m=(1,)),
        case("n*m*(-1)**m", (2, 2, 6), m=(1,)),
        case("a", (8, 2), m=(1, 1, 2)),
        case(None, (8, 2), "mechanism", m=(3,)),
    )
    slope, offset, name = chance.randint(1, 4), chance.randint(-6, 6), chance.choice("kmn")
    found = substitute(source, "n", expression(f"{slope}*{name} + {offset}"))
    for step in range(12):
        size = {
            p: least + (step if p == name else step % 4) for p, least in found.parameters.items()
        }
        old = {"n": slope * size[name] + offset, "m": size["m"]}
        ours, theirs = case_at(found, **size), case_at(source, **old)
        assert ours.status == theirs.status
        if theirs.expression is not None:
            assert at(ours.expression, **size) == at(theirs.expression, **old)


def test_other_maps_need_one_case():
    assert substitute(formula("n + 1"), "n", expression("2^k")).cases[0].expression == expression(
        "2^k + 1"
    )
    for source, value in [(GIRDER, "k^2"), (formula("n"), "k/2"), (formula("n"), "9-k")]:
        with pytest.raises(InputError, match="3k-2"):
            substitute(source, "n", expression(value))


@pytest.mark.parametrize(
    ("name", "value"), [("n", "0"), ("n", "3/2"), ("n", "a"), ("a", "-h"), ("a", "0")]
)
def test_bad_values(name, value):
    with pytest.raises(InputError):
        substitute(GIRDER, name, expression(value))


def test_values_that_make_the_truss_singular():
    frame = formula(case("a/(n*b - 3*h)", assumes=["Ne(n*b - 3*h, 0)"]))
    found = substitute(frame, "b", expression("h"))
    assert statuses(found, sizes=range(1, 6)) == "ve ve no ve ve"
    assert "singular" in case_at(found, n=3).reason
    assert not case_at(found, n=4).assumes
    assert statuses(substitute(frame, "b", expression("3h/n")), sizes=[1, 2]) == "no no"
    assert substitute(frame, "b", expression("a")).cases[0].assumes == ["Ne(a*n - 3*h, 0)"]


def test_a_condition_on_some_sizes_only():
    source = formula(case("a", assumes=["Ne(a - b, 0) | Ne(Mod(n, 2), 0)"]))
    assert statuses(substitute(source, "b", expression("a")), sizes=range(1, 5)) == "ve no ve no"


def test_a_sign_that_is_assumed():
    source = formula(case("a - b", assumes=["a > b"]))
    assert (
        statuses(substitute(source, "b", expression("n*a/3")), sizes=range(1, 5)) == "ve ve no no"
    )


def test_index():
    line = formula(
        case("Piecewise((a*i, i <= n), (a*(2*n - i), True))"),
        index=Index(name="i", first="1", last="2*n - 1"),
    )
    found = substitute(line, "i", expression("n+1"))
    assert (found.index, statuses(found, sizes=[1, 2])) == (None, "no ve")
    assert same(case_at(found, n=2).expression, expression("a*(n-1)"))
    assert limit_of(line, "n").cases[0].expression == expression("a*i")


def test_limit_covers_small_sizes_and_keeps_mechanisms():
    [found] = limit_of(LATE, "n").cases
    assert (found.when, found.status, found.leading) == ("True", "verified", expression("a*n"))
    found = limit_of(GIRDER, "n", {"a": "L/(2n)"})
    assert statuses(found, sizes=range(1, 5)) == "ve me me ve"
    assert case_at(found, n=1).leading == expression("L*n/(2h)")


def test_limit_follows_a_tie():
    found = limit_of(GIRDER, "n", {"n": "3k-2"})
    assert (found.limit, found.cases[0].leading) == ("k", expression("9a*k^2/h"))


def test_limit_refusals():
    for parameter, values in [("m", {}), ("a", {}), ("n", {"n": "4"}), ("n", {"z": "1"})]:
        with pytest.raises(InputError):
            limit_of(GIRDER, parameter, values)
    with pytest.raises(InputError, match="cannot follow a limit"):
        limit_of(limit_of(formula("a + h/n"), "n"), "n", {"a": "1/n"})
