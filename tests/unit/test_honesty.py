"""Families made to mislead an induction. None may get a wrong formula."""

from functools import partial

import pytest

import trussform
from tests.support.formulas import agrees_with_solves, case_at, edited, expression, same
from trussform.family.loading import read

induce = partial(trussform.derive, proof_budget=0)  # a proof would cover up for the induction
DEFLECTION = {"deflection": "displacement of B[n] along -y under deck"}
DECK = "- (0, -P) at B[i] for i = 1..2n-1"


def warren_with(load):
    return edited("warren", DECK, f"{DECK}\n    - {load}", results=DEFLECTION)


def sizes(*values):
    return [{"n": value} for value in values]


@pytest.mark.parametrize(
    ("load", "probes"),
    [
        ("(0, -P) at B[n] if n > 40", (40, 41, 300)),
        ("(0, -P) at B[n] if n = 137", (136, 137, 138)),
        ("(0, -P) at B[n] if n >= 60 and n <= 62", (59, 60, 62, 63)),
        ("(0, -P) at B[n] if n*n > 20000", (141, 142)),
        ("(0, -P) at B[i] for i = 150..2n-1", (75, 76, 149, 150, 151, 400)),
        ("(0, -P) at B[i] for i = 1..2n-1 if i = 90", (45, 46, 89, 90, 91)),
        ("(0, -P) at B[i] for i = 1..2n-1 if i*i = 8100", (45, 46, 89, 90, 91)),
        ("(0, -P) at B[i] for i = 1..2n-1 if i mod 5 = 0", (101, 102, 103, 104, 105)),
        ("(0, -P) at B[n] if n mod 13 = 0", (13, 14, 169, 170)),
        ("(0, -P*(-1)^i) at B[i] for i = 1..2n-1", (1, 2, 77, 78)),
        ("(0, -P*2^i) at B[i] for i = 1..2n-1", (1, 2, 77)),
        ("(0, -P/(n+3)) at B[n]", (1, 77)),
        ("(0, -P*sqrt((n-80)^2)) at B[n]", (79, 80, 81, 200)),
        ("(0, -P*cos(2pi*n/3)) at B[n]", (100, 101, 102)),
        ("(0, -P) at B[(i+n) mod (2n)] for i = 0..n", (1, 2, 3, 77)),
        ("(0, -P) at B[n//3]", (1, 2, 3, 100, 101, 102)),
    ],
)
def test_a_rule_that_changes_gets_its_cases(load, probes):
    family = warren_with(load)
    statuses = agrees_with_solves(family, induce(family), sizes(*probes))
    assert statuses <= {"verified", "proved"}


@pytest.mark.parametrize(
    ("load", "probes"),
    [
        ("(0, -P) at B[n] if n mod 211 = 0", (210, 211, 422)),
        ("(0, -P) at B[n] if n mod 1009 = 0", (1009,)),
        ("(0, -P*(n//150)) at B[n]", (149, 150, 300)),
        ("(0, -P) at B[i] for i = 1..n//150", (149, 150, 300)),
        ("(0, -P) at B[n] if 2^n > 10^60", (199, 200)),
        ("(0, -P) at B[n] if 720 mod n = 0", (240, 360, 720)),
        ("(0, -P) at B[i] for i = 1..n if 300*i*i < n", (300, 301, 1201)),
        ("(0, -P) at B[n] if n*(n mod 50) = 901", (900, 901)),
        ("(0, -P*0^((n-333)^2)) at B[n]", (332, 333)),
    ],
)
def test_a_rule_out_of_reach_gets_no_wrong_formula(load, probes):
    family = warren_with(load)
    assert agrees_with_solves(family, induce(family, budget=300), sizes(*probes))


def test_a_change_beyond_the_budget_leaves_those_sizes_without_a_formula():
    family = warren_with("(0, -P) at B[n] if n >= 10^9")
    formula = induce(family).results["deflection"]
    assert case_at(formula, n=500).status == "verified"
    assert case_at(formula, n=10**9).status == "no-formula"
    assert "budget" in case_at(formula, n=10**9 + 5).reason


def test_a_bar_that_is_missing_at_one_size_makes_that_size_a_mechanism():
    family = edited("warren", "T[i+1] for i = 1..2n-1", "T[i+1] for i = 1..2n-1 if n != 70")
    derivation = induce(family)
    assert agrees_with_solves(family, derivation, sizes(69, 70, 71)) == {"verified", "mechanism"}


def test_a_stiffness_that_changes_late_is_followed():
    family = edited("warren", "supports:", "stiffness: EF*(1 + 0^((n-90)^2))\nsupports:")
    assert agrees_with_solves(family, induce(family), sizes(89, 90, 91))


def test_geometry_that_degenerates_at_one_large_size_is_found_though_no_result_shows_it():
    """The roller's line passes through the pin at n = 150, and the vertical load does not care."""
    family = edited(
        "warren",
        *("- B[2n] holds y", "- T[1] holds ((n+50)*a, 200h)"),
        *("loads:", "loads:\n  lift:\n    - (0, -P) at B[0]"),
        results={"lift": "reaction at B[0] along y under lift"},
    )
    derivation = induce(family)
    assert agrees_with_solves(family, derivation, sizes(149, 150, 151)) == {"verified", "mechanism"}


def test_a_length_that_changes_sign_is_followed():
    family = read(
        """
        name: fork
        parameters: [n >= 1]
        symbols: {a: 1, h: 1, P: 1}
        joints: ["A at (0, 0)", "B at ((201 - 2n)*a, 0)"]
        bars: [A -- B]
        supports: ["A holds x, y", B holds y]
        loads: {pull: ["(P, 0) at B"]}
        results: {shift: displacement of B along x under pull}
        """,
        "fork.yaml",
    )
    statuses = agrees_with_solves(family, induce(family), sizes(1, 100, 101, 500))
    assert "no-formula" not in statuses


def test_lengths_that_keep_changing_have_no_formula_but_do_not_hold_up_the_reaction():
    family = edited(
        "warren",
        "((2i-1)*a, h)",
        "((2i-1)*a, i*h)",
        results=DEFLECTION | {"support": "reaction at B[0] along y under deck"},
    )
    results = induce(family, budget=200).results
    refused = case_at(results["deflection"], n=50)
    assert (refused.status, refused.expression) == ("no-formula", None)
    assert "bar lengths" in refused.reason
    assert refused.terms
    assert same(case_at(results["support"], n=50).expression, expression("P*(2n-1)/2"))


def test_a_small_budget_ends_in_a_reason_and_not_in_a_guess():
    derivation = induce("lattice-girder", budget=12)
    assert derivation.solves <= 12
    case = case_at(derivation.results["deflection"], n=100)
    assert case.status == "no-formula"
    assert "budget of 12" in case.reason


def test_the_greatest_force_is_not_misled_by_a_large_load_that_a_small_one_overtakes():
    family = edited(
        "warren",
        DECK,
        f"{DECK}\n    - (0, -3000P) at B[1]\n    - (0, 1500P) at B[2] if n > 1",
        results={"most": "max force in chords under deck"},
    )
    assert agrees_with_solves(family, induce(family, budget=400), sizes(10, 60, 150))


PORTAL = {"deflection": "displacement of J[n+1,m] along -y under middle"}


@pytest.mark.parametrize(
    ("condition", "probes"),
    [
        ("n = m", [(9, 9), (40, 40), (9, 10)]),
        ("n > m", [(9, 8), (8, 9), (30, 2)]),
        ("n = 3m + 70", [(73, 1), (100, 10)]),
        ("n + m = 60", [(30, 30), (1, 59)]),
        ("n*m = 391", [(17, 23)]),
        ("m = 21 and n > 30", [(31, 21), (30, 21), (31, 22)]),
    ],
)
def test_a_rule_in_two_parameters_gets_no_wrong_formula(condition, probes):
    middle = "- (0, -P) at J[n+1,m]"
    family = edited(
        "portal-frame", middle, f"{middle}\n    {middle} if {condition}", results=PORTAL
    )
    derivation = induce(family, budget=400)
    assert agrees_with_solves(family, derivation, [{"n": n, "m": m} for n, m in probes])


@pytest.mark.parametrize("condition", ["m mod 2 = 0", "(n + m) mod 2 = 1", "n mod 3 = 1", "m > 11"])
def test_periods_and_late_starts_are_found_in_two_parameters(condition):
    middle = "- (0, -P) at J[n+1,m]"
    family = edited(
        "portal-frame", middle, f"{middle}\n    {middle} if {condition}", results=PORTAL
    )
    probes = [{"n": n, "m": m} for n in (1, 20, 21, 22) for m in (1, 11, 14, 15)]
    assert agrees_with_solves(family, induce(family), probes) <= {"verified", "proved"}


def test_a_sloping_chord_has_no_deflection_formula_and_does_not_hold_up_its_forces():
    """Each panel has a height of its own, which comes to stand below the line."""
    results = {
        "deflection": "displacement of B[n] along -y under tip",
        "root": "force in B[0] -- B[1] under tip",
    }
    slope = ("(i*a, h)", "(i*a, h + (n-i)*f)", "h: 2", "h: 2, f: 1")
    family = edited("cantilever", *slope, results=results)
    derivation = induce(family)
    assert "factors below the line" in case_at(derivation.results["deflection"], n=50).reason
    assert same(case_at(derivation.results["root"], n=50).expression, expression("-P*n*a/(h+n*f)"))
    assert agrees_with_solves(family, derivation, sizes(1, 2, 5))


OVERHANGS = """
name: overhangs
parameters: [n >= 1, m >= 1]
symbols: {a: 2, h: 2, P: 1}
joints:
  - B[i] at (2i*a, 0) for i = -m..2n+m
  - T[i] at ((2i+1)*a, h) for i = -m..2n+m-1
bars:
  chords:
    - B[i] -- B[i+1] for i = -m..2n+m-1
    - T[i] -- T[i+1] for i = -m..2n+m-2
  web:
    - B[i] -- T[i] -- B[i+1] for i = -m..2n+m-1
supports: ["B[0] holds x, y", "B[2n] holds y"]
loads:
  deck:
    - (0, -P) at B[i] for i = -m..2n+m
results:
  most: max force in chords under deck
"""


@pytest.mark.parametrize(("m", "probes"), [(80, (5, 113, 114, 150)), (30, (5, 42, 43, 44, 90))])
def test_the_greatest_force_passes_from_the_supports_to_midspan_however_late(m, probes):
    family = read(OVERHANGS, "f.yaml")
    derivation = induce(family, {"m": m})
    assert agrees_with_solves(family, derivation, sizes(*probes)) <= {"verified", "proved"}
    [before], [after] = (case_at(derivation.results["most"], n=n).critical for n in (5, 150))
    assert before.bars == ["T[i] -- T[i+1] for i = -1 and 2*n-1"]
    assert after.bars == ["B[i] -- B[i+1] for i = n-1..n"]


def test_a_bar_that_takes_over_beyond_every_solve_ends_the_formula():
    results = {"most": "max force in chords under deck"}
    family = edited("warren", DECK, f"{DECK}\n    - (0, -10^9*P) at B[1] if n > 1", results=results)
    formula = induce(family).results["most"]
    assert case_at(formula, n=1000).status == "verified"
    assert case_at(formula, n=10**10).status == "no-formula"


def test_a_substitution_never_calls_a_rigid_truss_a_mechanism():
    results = DEFLECTION | {"upright": "deflection with t = pi/2"}
    changes = ("B[2n] holds y", "B[2n] holds (cos(t), sin(t))", "P: 1", "P: 1, t: 1")
    derivation = induce(edited("warren", *changes, results=results))
    [upright] = derivation.results["upright"].cases
    [usual] = induce("warren").results["deflection"].cases
    assert same(upright.expression, usual.expression)
