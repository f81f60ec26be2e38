"""Each kind of result, and what settings do to it."""

import numpy as np
import pytest

import trussform
from tests.support.floats import from_truss, load_array
from tests.support.formulas import agrees_with_solves, at, case_at, edited, expression, same
from trussform.campaign.plan import Plan
from trussform.campaign.reduce import tabulate
from trussform.campaign.run import run
from trussform.errors import InputError, LimitError

WARREN = trussform.load("warren")
SAMPLES = {"a": 2, "h": 3, "P": 1, "EF": 1, "M": 5}


def only(family, name, settings=None):
    [case] = trussform.derive(family, settings, results=[name]).results[name].cases
    return case


def warren_result(statement):
    return edited("warren", "EF: 1}", "EF: 1, M: 5, L: 9}", results={"x": statement})


def floats_of(family, **size):
    truss = trussform.solve(family, size).truss
    numbers = {truss.joints.name(joint): joint for joint in range(truss.joints.count)}
    return truss, from_truss(truss), numbers


def test_the_force_along_a_chord_is_a_formula_in_the_index():
    family = warren_result("force in T[i] -- T[i+1] under deck for i = 1..2n-1")
    formula = trussform.derive(family).results["x"]
    assert (formula.index.name, formula.index.first, formula.index.last) == ("i", "1", "2*n - 1")
    [case] = formula.cases
    assert same(case.expression, expression("-P*a*i*(2n-i)/h"))


def test_the_deflected_line_and_the_influence_line_agree_with_floats():
    family, n = trussform.load("pratt"), 41
    results = trussform.derive(family, results=["deflected_line", "influence_line"]).results
    truss, floats, numbers = floats_of(family, n=n)
    moved, _, _ = floats.solve(load_array(truss, "deck"))
    bar = truss.bar_between(numbers[f"B[{n - 1}]"], numbers[f"B[{n}]"])
    line, influence = (
        at(case_at(f, n=n).expression, n=n, a=3, h=3, P=1, EF=1) for f in results.values()
    )
    for i in (0, 1, 2, 17, n - 1, n, n + 1, 2 * n - 1, 2 * n):
        assert float(at(line, i=i)) == pytest.approx(
            -moved[numbers[f"B[{i}]"], 1], abs=1e-3, rel=1e-6
        )
        unit = np.zeros_like(moved)
        unit[numbers[f"B[{i}]"], 1] = -1
        assert float(at(influence, i=i)) == pytest.approx(floats.solve(unit)[1][bar], abs=1e-5)


def test_a_line_that_is_periodic_in_its_index_is_found():
    family = edited(
        "lattice-girder", results={"x": "force in B[i] -- B[i+1] under bottom for i = 0..2n-1"}
    )
    formula = trussform.derive(family, {"n": "3k-2"}).results["x"]
    for k in (1, 2, 3, 51):
        n = 3 * k - 2
        truss, floats, _ = floats_of(family, n=n)
        forces = floats.solve(load_array(truss, "bottom"))[1][: 2 * n]
        line = at(case_at(formula, k=k).expression, k=k, a=3, h=2, P=1)
        assert [float(at(line, i=i)) for i in range(2 * n)] == pytest.approx(
            forces, rel=1e-5, abs=1e-2
        )


def test_the_sum_of_flexibilities_is_the_known_one():
    case = only(warren_result("flexibility of B[i] along y for i = 1..2n-1"), "x")
    known = "((4n^2-1)*(32n^2+13)/45*a^3 + (4n^2-1)/3*c^3)/(h^2*EF)"
    assert same(case.expression, expression(known, family=WARREN))


@pytest.mark.parametrize("name", ["warren", "two-span"])
def test_the_bounds_enclose_the_first_frequency(name):
    masses = "mass M at B[i] along y for i = 1..2n-1"
    statements = {"low": f"lower frequency of {masses}", "high": f"upper frequency of {masses}"}
    family, n = edited(name, "EF: 1}", "EF: 1, M: 5}", results=statements), 19
    low, high = (
        float(at(case_at(formula, n=n).expression, n=n, **SAMPLES))
        for formula in trussform.derive(family).results.values()
    )
    _, floats, numbers = floats_of(family, n=n)
    rows = [2 * numbers[f"B[{i}]"] + 1 for i in range(1, 2 * n)]
    inverse = (
        floats.free @ np.linalg.inv(floats.free.T @ floats.matrix @ floats.free) @ floats.free.T
    )
    flexibility = inverse[np.ix_(rows, rows)]
    shape = flexibility.sum(axis=1)
    assert low == pytest.approx((5 * np.trace(flexibility)) ** -0.5)
    assert high == pytest.approx((shape.sum() / (5 * shape @ shape)) ** 0.5)
    assert low < (5 * np.linalg.eigvalsh(flexibility).max()) ** -0.5 < high


def test_length_and_volume_are_sums_over_the_bars():
    length = only(warren_result("total length"), "x").expression
    assert same(length, expression("2a*(4n-1) + 4n*c", family=WARREN))
    volume = only(warren_result("total volume of chords with area 2M, web with area M"), "x")
    assert same(volume.expression, expression("M*(4a*(4n-1) + 4n*c)", family=WARREN))


def test_the_most_stretched_bars_of_the_pyramid_are_every_second_one():
    case = only("pyramid", "base_max", {"n": "2k+1"})
    assert same(case.expression, expression("P*a*(8k+5)/(8h)"))
    [critical] = case.critical
    assert critical.bars == ["B[s,i] -- B[s,i+1] for s = 0..3, i = 1..2*k-1 step 2"]
    for k in (3, 4):
        bars = trussform.solve("pyramid", n=2 * k + 1).to_json()["results"]["base_max"]["bars"]
        assert (f"B[0,{k}] -- B[0,{k + 1}]" in bars) == (k % 2 == 1)
    load = only("pyramid", "strength_load", {"n": "2k+1"}).expression
    assert same(load, expression("8S0*h/(a*(8k+5))"))


def test_where_the_critical_bar_depends_on_the_dimensions_the_formula_says_so():
    family = edited("warren", "  web:\n", "", results={"x": "min force in chords under deck"})
    case = case_at(trussform.derive(family).results["x"], n=6)
    assert len(case.critical) == 2
    for a, h in ((1, 50), (5, 1)):
        truss = trussform.solve(family, n=6, a=a, h=h).truss
        least = from_truss(truss).solve(load_array(truss, "deck"))[1].min()
        assert float(at(case.expression, n=6, a=a, h=h, P=1)) == pytest.approx(least)


@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        ("two-span", [{"n": 1}, {"n": 37}]),
        ("three-hinged-frame", [{"n": 19, "m": 2}, {"n": 1, "m": 23}]),
    ],
)
def test_denominators_that_mix_sizes_and_dimensions_are_found(name, sizes):
    family = trussform.load(name)
    results = [result for result in family.results if result != "share"]
    derivation = trussform.derive(family, results=results, proof_budget=0)
    assert agrees_with_solves(family, derivation, sizes) == {"verified"}


def test_ever_more_redundants_give_exact_terms_at_the_samples_and_a_reason():
    results = trussform.derive("cross-braced", budget=200).results
    assert results["deflection"].pinned == {"a": "4", "h": "3"}
    refused = case_at(results["deflection"], n=3)
    assert refused.status == "no-formula"
    truss, floats, numbers = floats_of(trussform.load("cross-braced"), n=3)
    sag = -floats.solve(load_array(truss, "deck"))[0][numbers["B[3]"], 1]
    [term] = [entry.value for entry in refused.terms if entry.size == {"n": 3}]
    assert float(at(expression(term), P=1, EF=1)) == pytest.approx(sag)
    assert same(case_at(results["support"], n=3).expression, expression("P*(2n-1)/2"))


def test_a_condition_that_changes_with_the_size_is_induced_too():
    family = edited("warren", "B[2n] holds y", "T[2n] holds (b, h)", "EF: 1}", "EF: 1, b: 1}")
    case = case_at(trussform.derive(family).results["deflection"], n=9)
    assert case.assumes == ["Ne(4*a*n - a - b, 0)"]
    assert trussform.solve(family, n=9, b="35a").mechanism


def test_with_wins_over_a_setting_for_its_own_result():
    results = trussform.derive("lattice-girder", {"a": 5, "L": 60}).results
    free = trussform.derive("lattice-girder").results
    for name in ("deflection", "relative"):
        known = at(case_at(free[name], n=4).expression, a=5, L=60)
        assert same(case_at(results[name], n=4).expression, known)


def test_a_symbol_can_be_set_to_vary_with_the_size():
    case = only(warren_result("displacement of B[n] along -y under deck"), "x", {"a": "L/(4n)"})
    known = at(
        expression("P*(n^2*(10n^2-1)/3*a^3 + n^2*c^3)/(h^2*EF)", family=WARREN),
        a=expression("L/(4n)"),
    )
    assert same(case.expression, known)


@pytest.mark.parametrize(
    ("settings", "why"),
    [({"n": 4}, "different sizes"), ({"n": "3k+1"}, "different sizes"), ({"n": "3j-2"}, None)],
)
def test_a_result_that_selects_other_sizes_is_left_out_with_a_note(settings, why):
    derivation = trussform.derive("lattice-girder", settings)
    assert ("asymptote" in derivation.results) == (why is None)
    assert [why in note for note in derivation.notes] == [True] * (why is not None)


def test_a_limit_follows_a_tied_parameter_and_is_left_out_for_a_fixed_one():
    derivation = trussform.derive("portal-frame", {"n": "m"}, results=["top_in_n"])
    assert derivation.results["top_in_n"].limit == "m"
    derivation = trussform.derive("portal-frame", {"m": 2}, results=["top_in_m"])
    assert derivation.notes == ["top_in_m is left out: it is a limit in m, which is fixed."]


def test_a_new_parameter_starts_from_the_least_value_that_the_family_allows():
    assert Plan(trussform.load("pyramid"), {"n": "2k-3"}).setting.parameters == {"k": 3}
    assert Plan(trussform.load("arch"), {"k": "m-2"}).setting.parameters == {"n": 1, "m": 3}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"n": 0}, "needs n >= 1"),
        ({"n": "2.5"}, "whole number"),
        ({"n": "k/2"}, "whole number"),
        ({"n": "100-k"}, "must grow|needs n >= 1"),
        ({"n": "2n"}, "through itself"),
        ({"n": "j+k"}, "same truss for different values"),
        ({"n": "a"}, "only numbers, parameters and indices"),
        ({"h": 0}, "symbols are positive"),
        ({"h": "-a"}, "symbols are positive"),
        ({"h": "q"}, '"q" is not declared'),
        ({"h": "2,5"}, "decimal comma"),
        ({"c": 5}, "abbreviation"),
        ({"H": 5}, 'Did you mean "h"'),
        ({"a": "h", "h": "a"}, "through itself"),
        ({"a": "__import__('os')"}, "cannot read"),
    ],
)
def test_a_bad_setting_is_named(settings, message):
    with pytest.raises(InputError, match=message):
        Plan(WARREN, settings)


@pytest.mark.parametrize("settings", [{"a": "9^9^9"}, {"n": "9^9^9"}, {"n": "10^12"}])
def test_a_huge_setting_is_refused(settings):
    with pytest.raises(LimitError):
        Plan(WARREN, settings)


def test_campaigns_that_overlap_share_their_solves():
    family = trussform.load("lattice-girder")
    [tied], [plain] = Plan(family, {"n": "3k-2"}).jobs("k=2"), Plan(family).jobs("n=4")
    assert tied == plain


def test_a_comment_changes_no_key_and_a_change_of_meaning_does():
    def keys(*change):
        plan = Plan(edited("warren", *change))
        return plan.key, plan.jobs("n=3")[0].key

    assert (
        keys("bars:", "# a remark\n\nbars:", "(2i*a, 0)", "( 2*i*a,0 )", "title: W", "title: A")
        == keys()
    )
    for change in (
        ("-P) at B[n]", "-2P) at B[n]"),
        ("a, h)", "a, 2h)"),
        ("holds y", "holds (1, 1)"),
    ):
        assert set(keys(*change)).isdisjoint(keys())


def test_listed_sizes_give_their_exact_terms():
    plan = Plan(trussform.load("lattice-girder"))
    jobs = plan.jobs("n=3..7")
    derivation = tabulate(plan, {job.key: run(plan.family, job) for job in jobs}, jobs)
    sizes = [{"n": n} for n in range(3, 8)]
    assert agrees_with_solves(plan.family, derivation, sizes) == {"proved", "mechanism"}
    assert "asymptote" not in derivation.results


def test_the_greatest_force_is_found_among_forces_that_mix_roots_and_rationals():
    results = {"most": "max force in chords under deck"}
    family = edited("warren", "(0, -P)", "(P, -P)", results=results)
    derivation = trussform.derive(family, {"h": "sqrt(3)*a"})
    sizes = [{"n": n} for n in (1, 2, 3, 30, 31)]
    assert agrees_with_solves(family, derivation, sizes) <= {"proved", "verified"}


@pytest.mark.parametrize(("name", "result"), [("warren", "deflection"), ("two-span", "top_chord")])
def test_a_long_table_of_terms_reads_back_as_the_solves(name, result):
    family = trussform.load(name)
    plan = Plan(family, results=[result])
    jobs = plan.jobs("n=1..101")
    table = tabulate(plan, {job.key: run(family, job) for job in jobs}, jobs)
    assert agrees_with_solves(family, table, [{"n": n} for n in (1, 2, 101)]) == {"proved"}


@pytest.mark.parametrize(("load", "times"), [("n mod 2^(4/2)", 3), ("(n+6) // 2^(4/2)", 2)])
def test_whole_division_keeps_its_meaning_beside_a_power_that_may_be_a_root(load, times):
    family = edited("warren", "(0, -P) at B[i]", f"(0, -P*({load})) at B[i]")
    plain, scaled = (trussform.solve(each, n=3).results["deflection"] for each in (WARREN, family))
    assert same(scaled, times * plain)
