"""`fit`: sequences on which common tools go wrong, and terms as people type them."""

import random
from fractions import Fraction

import pytest
import sympy
from flint import fmpq

from tests.support.formulas import at, case_at, expression, same
from trussform.algebra.terms import read_terms
from trussform.campaign.sequence import fit
from trussform.errors import InputError
from trussform.induction.recurrence import shortest_recurrence


def unrolled(weights, start, count):
    terms = list(start)
    while len(terms) < count:
        terms.append(sum(weight * terms[-back] for back, weight in enumerate(weights, 1)))
    return terms


def value_at(formula, n):
    value = at(case_at(formula, n=n).expression, n=n)
    return sympy.N(value.xreplace({r: r.eval_approx(90) for r in value.atoms(sympy.CRootOf)}), 80)


def forced(count):
    terms = [1]
    for n in range(1, count):
        terms.append(2 * terms[-1] + n * 3**n)
    return terms


@pytest.mark.parametrize(
    ("terms", "right"),
    [
        (forced(40), "7*2^n + (n-2)*3^(n+1)"),
        ([0] * 40, "0"),
        ([Fraction(4 * n * n - 1, 3 * n + 2) for n in range(40)], "(4n^2 - 1)/(3n + 2)"),
        (unrolled([4, -1], [1, 2], 40), "((2+sqrt(3))^n + (2-sqrt(3))^n)/2"),
        ([n * (-1) ** n + 1 for n in range(40)], "n*(-1)^n + 1"),
    ],
)
def test_one_formula_covers_the_sequence(terms, right):
    [case] = fit(terms, 0).cases
    assert (case.status, case.when) == ("verified", "True")
    assert same(case.expression, expression(right))
    assert case.confirmed
    assert not [size for size in case.confirmed if size in case.fitted]


def test_a_rational_function_has_no_recurrence_with_constant_weights():
    [case] = fit([Fraction(4 * n * n - 1, 3 * n + 2) for n in range(40)], 0).cases
    assert case.coefficients[0].recurrences == []


@pytest.mark.parametrize(
    ("terms", "why"),
    [
        (list(sympy.primerange(2, 174)), "fit no"),
        ([n**4 for n in range(5)], "too few"),
        ([n * n for n in range(39)] + [0], "fit no"),
        ([sympy.factorial(n) for n in range(40)], "fit no"),
        ([n & -n for n in range(1, 41)], "fit no"),
    ],
)
def test_what_cannot_be_confirmed_has_no_formula(terms, why):
    [case] = fit([int(term) for term in terms], 0).cases
    assert (case.status, case.expression) == ("no-formula", None)
    assert why in case.reason
    assert [int(entry.value) for entry in case.terms] == terms


def test_a_period_gives_real_cases_by_residue():
    formula = fit([n * n + (n % 3 == 0) for n in range(40)], 0)
    found = {case.when: case.expression for case in formula.cases}
    assert found == {
        "Eq(Mod(n, 3), 0)": expression("n^2 + 1"),
        "Ne(Mod(n, 3), 0)": expression("n^2"),
    }


def test_first_terms_that_break_the_rule_are_cases_of_their_own():
    formula = fit([5, 9, *(n**3 for n in range(2, 40))], 0)
    found = {case.when: case.expression for case in formula.cases}
    assert found == {"n >= 2": expression("n^3"), "Eq(n, 0)": 5, "Eq(n, 1)": 9}


def test_roots_without_radicals_still_give_a_closed_form():
    weights = [2, 0, 0, 1, -1, -2]  # (x - 2)(x^5 - x - 1)
    terms = unrolled(weights, [0, 0, 0, 0, 0, 1], 60)
    formula = fit(terms[:40], 0)
    [case] = formula.cases
    assert case.coefficients[0].recurrences[0].weights == list(map(str, weights))
    assert all(abs(value_at(formula, n) - terms[n]) < 1e-9 for n in (0, 5, 59))


@pytest.mark.parametrize("seed", range(25))
def test_a_random_recurrence_is_recovered_and_solved(seed):
    chance = random.Random(seed)
    order = chance.randint(1, 4)
    weights = [chance.randint(-3, 3) for _ in range(order - 1)] + [chance.choice([-2, -1, 1, 3])]
    terms = unrolled(weights, [chance.randint(1, 9) for _ in range(order)], 60)
    found = shortest_recurrence([fmpq(term) for term in terms[:20]])
    assert len(found) <= order
    assert unrolled(found, terms[: len(found)], 60) == terms
    formula = fit(terms[:48], 3)
    assert not any(case.expression.has(sympy.I) for case in formula.cases)
    assert abs(value_at(formula, 3 + 57) - terms[57]) < 1e-9


@pytest.mark.parametrize(
    "text",
    [
        "1, -2, 3/4, 0.5",
        "1,-2,3/4,0.5",
        "1 -2 3/4 0.5",
        "1;-2;3/4;0.5;",
        "[1, −2, 3 / 4, 5e-1, ...]",
        "{1, -2, 3/4, 1/2}",
        "terms\r\n1\r\n-2\r\n\r\n3/4\r\n0.5\r\n",
        'a(n)\n"1",\n"-2",\n"3/4",\n"0.5"',
        "C1 := [1,\u00a0-2,\n 3/4, .5];",
    ],
)
def test_terms_are_read_as_people_give_them(text):
    assert read_terms(text) == [1, -2, Fraction(3, 4), Fraction(1, 2)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,5; 2,5; 3", "decimal comma"),
        ("1,5\n2,5\n3", "decimal comma"),
        ("1, 2, 1,000 4", "thousands"),
        ("n,y\n1,1\n2,4\n3,9", "several columns"),
        ("1 1\n2 4\n3 9", "several columns"),
        ("1, , 3", "a term is missing"),
        ("1, 2, x", "not an exact number"),
        ("y\n1\n(4)\n9", "may be a negative"),
        ("y\n1\n#DIV/0!\n9", "not an exact number"),
        ('y\n""\n4\n9', "a term is missing"),
        ("1/0", "divides by zero"),
        ("", "no terms"),
    ],
)
def test_terms_that_could_be_misread_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        read_terms(text)


@pytest.mark.parametrize(
    ("terms", "at_101"), [([1, -2, 3, -4, 5, -6, 7, -8], 101), ([1, 0, -1, 0, 1, 0, -1, 0], 1)]
)
def test_a_short_recurrence_with_a_period_needs_no_more_terms_than_any_other(terms, at_101):
    formula = fit(terms)
    assert at(case_at(formula, n=101).expression, n=101) == at_101
    assert max(size["n"] for case in formula.cases for size in case.fitted + case.confirmed) == 8
