"""Published formulas against derived ones: the right ones pass, and the misprints are found."""

import pytest

from tests.support.formulas import data, expression, same
from tests.support.records import case, derived, formula
from trussform import InputError
from trussform.family.loading import load
from trussform.formula import Entry, Index
from trussform.questions.check import check, verdict_text

EXPECTED = data("expected.yaml")
CLAIMS = [
    pytest.param(entry, name, key, id=f"{entry['family']}-{at}-{name}-{key}")
    for at, entry in enumerate(EXPECTED)
    for name, result in entry.get("results", {}).items()
    for key in ("formula", "leading", "asymptote", "printed")
    if key in result
]
ARCH = load("arch")  # it has the names a, b, h, n and m that the formulas below use


@pytest.mark.parametrize(("entry", "name", "key"), CLAIMS)
def test_published(entry, name, key):
    family, results = derived(entry["family"], **entry.get("set", {}))
    result = entry["results"][name]
    verdict = check(results[name], str(result[key]), family)
    assert verdict.outcome == ("refuted" if key == "printed" else "confirmed")
    if key == "printed":
        wrong, right = result[key], result.get("formula") or result["leading"]
        assert same(
            expression(verdict.difference), expression(f"{wrong} - ({right})", family=family)
        )


def test_numbers_to_the_digits_given():
    family, results = derived("plate-on-six-rods")
    plate = EXPECTED[-1]
    for at, (right, printed) in enumerate(
        zip(plate["numbers"]["rods"], plate["printed"]["rods"], strict=True), 1
    ):
        assert check(results[f"S{at}"], str(right), family).confirmed
        assert check(results[f"S{at}"], str(printed), family).outcome == "refuted"
    claims = ["-5.25", "-5.250", "-5.2500", "-525e-2", "-5.26"]
    assert [check(results["S1"], c, family).confirmed for c in claims] == [
        True,
        True,
        False,
        True,
        False,
    ]
    assert check(results["S6"], "-1.05g - 11.638q", family).confirmed
    assert not check(results["S6"], "-1.05g - 11.648q", family).confirmed
    assert not check(results["S6"], "-1.05g - 46.554", family).confirmed


def test_claim_in_a_replaced_parameter():
    family, results = derived("lattice-girder", n="3k-2")
    assert check(results["bottom_chord"], "P*a*(n-1)*(3n+5)/(12h)", family).confirmed


def test_mechanisms_are_skipped():
    family, results = derived("lattice-girder")
    assert check(results["bottom_chord"], "P*a*(n-1)*(3n+5)/(12h) * (n mod 3)", family).confirmed
    verdict = check(results["bottom_chord"], "P*a*(n-1)*(3n+4)/(12h)", family)
    assert verdict.size == {"n": 4}
    assert "first fails at n = 4" in verdict_text(verdict)


@pytest.mark.parametrize(
    ("truth", "claim", "fails"),
    [
        ("n**2", "n^2 + (n-1)*(n-2)*(n-3)*(n-4)", 5),
        ("n**2", "n^2 + n//200", 200),
        ("n**2", "n^2 + 1e-60", 1),
        ("n + 3", "(n^2 - 9)/(n - 3)", 3),
        ("Mod(n, 2)", "(1 - (-1)^n)/2", None),
        ("floor(n/2)", "(2n - 1 + cos(pi*n))/4", None),
        ("floor(n/2)", "n/2", 1),
        ("Abs(a - b)*n", "(a - b)*n", 1),
        ("Abs(a - b)*n", "sqrt(a^2 - 2a*b + b^2)*n", None),
        ("Max(a, 50*b)", "50b", 1),
        ("(2 + sqrt(3))**n", "1/(2 - sqrt(3))^n", None),
        ("n*sin(a)**2", "n - n*cos(a)^2", None),
    ],
)
def test_first_failure(truth, claim, fails):
    verdict = check(formula(truth), claim, ARCH)
    assert (verdict.confirmed, verdict.size) == (not fails, fails and {"n": fails})


def test_a_late_failure_is_found():
    verdict = check(formula("n"), "n + n//5000", ARCH)
    assert verdict.outcome == "refuted"
    assert "first" not in verdict_text(verdict)


def test_assumed_sign():
    assert check(formula(case("Abs(a - b)", assumes=["a > b"])), "a - b", ARCH).confirmed


def test_exceptional_size():
    late = formula(case("5", (1, 1, 1), "proved"), case("n**3", (2,)))
    assert check(late, "n^3", ARCH).size == {"n": 1}


def test_index():
    line = formula(
        "Piecewise((i, i <= n), (2*n - i, True))", index=Index(name="i", first="1", last="2*n - 1")
    )
    assert check(line, "i", ARCH).size == {"n": 2, "i": 3}
    assert check(line, "n - sqrt((n - i)^2)", ARCH).confirmed
    assert check(line, "Piecewise((i, i < n), (2n - i, True))", ARCH).confirmed
    assert check(line, "Piecewise((i, i <= n + 1), (2n - i, True))", ARCH).size == {"n": 2, "i": 3}


def test_terms_refute_but_never_confirm():
    terms = [Entry(size={"n": n}, value=f"{p}*a") for n, p in enumerate((3, 5, 7), 1)]
    source = formula(case(None, status="no-formula", terms=terms))
    assert check(source, "(2n+1)*a", ARCH).outcome == "undecided"
    assert check(source, "(2^n+1)*a", ARCH).size == {"n": 3}


@pytest.mark.parametrize(
    ("claim", "words"), [("ah", r"a\*h"), ("n = 1", "not a value"), ("9^9^9", "digits")]
)
def test_bad_claims(claim, words):
    with pytest.raises(InputError, match=words):
        check(formula("n"), claim, ARCH)
