"""Every published result of the catalog, through the workers and in process."""

import json
from functools import cache

import pytest
import sympy

import trussform
from tests.support.formulas import at, case_at, data, expression, same
from trussform.questions.check import check

ENTRIES = data("expected.yaml")
EXACT = [entry for entry in ENTRIES if "results" in entry]
[PLATE] = [entry for entry in ENTRIES if "numbers" in entry]


def settings_of(entry):
    return {name: str(value) for name, value in entry.get("set", {}).items()}


def label(entry):
    return " ".join([entry["family"], *(f"{k}={v}" for k, v in settings_of(entry).items())])


@cache
def in_process(family, *settings):
    return trussform.derive(family, dict(settings))


@pytest.fixture(params=["in process", "through the workers"])
def derive(request):
    if request.param == "in process":
        return lambda family, settings=None: in_process(family, *(settings or {}).items())
    client = request.getfixturevalue("service").client
    return lambda family, settings=None: client.submit(family, settings).wait()


@pytest.mark.parametrize("entry", EXACT, ids=label)
def test_the_formulas_are_the_expected_ones(entry, derive):
    family = trussform.load(entry["family"])
    results = derive(entry["family"], settings_of(entry)).results
    for name, expected in entry["results"].items():
        [case] = results[name].cases
        assert case.when == "True"
        assert case.status in ("verified", "proved")
        found = {"formula": case.expression, "asymptote": case.expression, "leading": case.leading}
        for kind in found.keys() & expected.keys():
            assert same(found[kind], expression(expected[kind], family=family)), name


@pytest.mark.parametrize("entry", EXACT, ids=label)
def test_check_accepts_each_formula_and_refutes_each_misprint(entry):
    family = trussform.load(entry["family"])
    results = in_process(entry["family"], *settings_of(entry).items()).results
    for name, expected in entry["results"].items():
        for kind in expected.keys() - {"why", "recurrence"}:
            verdict = check(results[name], str(expected[kind]), family)
            assert verdict.outcome == ("refuted" if kind == "printed" else "confirmed"), name


def test_the_lattice_girder_is_found_to_be_rigid_at_every_third_size(derive):
    family, results = trussform.load("lattice-girder"), derive("lattice-girder").results
    for name in ("deflection", "bottom_chord", "top_chord"):
        rigid, loose = results[name].cases
        assert (rigid.when, loose.when) == ("Eq(Mod(n, 3), 1)", "Ne(Mod(n, 3), 1)")
        assert loose.status == "mechanism"
        known = expression(EXACT[0]["results"][name]["formula"], family=family)
        assert same(at(rigid.expression, n=expression("3k-2")), known)
        assert max(size["n"] for size in rigid.confirmed) > 3 * max(s["n"] for s in rigid.fitted)
    [asymptote] = results["asymptote"].cases
    assert same(asymptote.expression, expression(EXACT[0]["results"]["asymptote"]["asymptote"]))


@pytest.mark.parametrize(
    ("entry", "result", "weights", "terms"),
    [
        (0, "deflection", [5, -10, 10, -5, 1], [4, 257, 2130, 8593, 24236]),
        (3, "shift", [4, -6, 4, -1], [1280, 2752, 5056, 8384]),
    ],
)
def test_the_recurrences_are_the_published_ones(entry, result, weights, terms):
    derivation = in_process(EXACT[entry]["family"], *settings_of(EXACT[entry]).items())
    [case] = derivation.results[result].cases
    [cube] = [each for each in case.coefficients if each.of.startswith("a^3")]
    assert cube.recurrences[0].weights == list(map(str, weights))
    assert len({sympy.Rational(e.value) / t for e, t in zip(cube.terms, terms, strict=False)}) == 1


def test_the_frame_with_one_parameter_fixed(derive):
    family, results = trussform.load("portal-frame"), derive("portal-frame", {"m": "2"}).results
    for name, expected in EXACT[1]["results"].items():
        if "formula" in expected:
            known = at(expression(expected["formula"], family=family), m=2)
            assert same(results[name].cases[0].expression, known), name


def test_the_arch_with_all_four_dimensions_free(derive):
    [case] = derive("arch").results["shift"].cases
    assert case.expression.has(*(expression(name) for name in "abch"))
    special = at(case.expression, b=expression("h"), c=expression("h/2"))
    assert same(special, expression(EXACT[2]["results"]["shift"]["formula"]))
    size = {"n": 13, "m": 2, "k": 29}
    assert same(at(case.expression, **size), trussform.solve("arch", size).results["shift"])


def test_the_pyramid_has_formulas_for_some_classes_and_says_so_for_the_rest(derive):
    derivation = derive("pyramid")
    deflection = derivation.results["deflection"]
    assert not derivation.answered
    assert case_at(deflection, n=256).status == "no-formula"
    for n in (101, 102, 140):
        solved = trussform.solve("pyramid", n=n).results["deflection"]
        assert same(at(case_at(deflection, n=n).expression, n=n), solved)
    assert [case.when for case in derivation.results["corner"].cases] == ["True"]


def rods(derivation, suffix=""):
    cases = [derivation.results[f"S{j}{suffix}"].cases[0] for j in range(1, 7)]
    assert all(case.status == "numeric" and case.error < 1e-6 for case in cases)
    return [case.value for case in cases]


def test_the_plate_on_six_rods(derive):
    numbers, found = PLATE["numbers"], derive(PLATE["family"])
    assert rods(found) == pytest.approx(numbers["rods"], abs=6e-5)
    slab, heap, wind = (each for each in found.resultants if each.load_case == "service")
    assert slab.force == pytest.approx(numbers["slab"]["weight"])
    assert heap.measure == pytest.approx(numbers["heap"]["volume"], abs=6e-7)
    assert heap.force == pytest.approx(numbers["heap"]["weight"], abs=6e-5)
    assert [heap.point[axis] for axis in "xy"] == pytest.approx(
        numbers["heap"]["centroid"], abs=6e-7
    )
    assert {"force": wind.force, **wind.point} == pytest.approx(numbers["wind"], abs=6e-5)
    assert found.residuals["service: plate"] == pytest.approx([0] * 6, abs=1e-10)
    assert any("dips below" in note for note in found.notes)


def test_the_plate_as_its_source_solves_it(derive):
    found = derive(PLATE["family"], {"q": "6.8"})
    assert rods(found) == pytest.approx(PLATE["numbers"]["rods_with_q_6.8"], abs=6e-5)
    for value, printed in zip(rods(found, "_coarse"), PLATE["printed"]["rods"], strict=True):
        assert round(value, len(str(printed).partition(".")[2])) == printed
    wind = found.resultants[-1]
    assert {"force": wind.force, **wind.point} == pytest.approx(PLATE["printed"]["wind"], rel=2e-6)


def test_derive_prints_json_that_sympy_reads(service, service_sandbox):
    done = service_sandbox.run("derive", "lattice-girder", "--json")
    assert done.returncode == 0
    printed = json.loads(done.stdout)
    names = {name: sympy.Symbol(name, positive=True) for name in printed["symbols"]}
    rigid, loose = printed["results"]["bottom_chord"]["cases"]
    assert sympy.sympify(loose["when"], names).subs(names["n"], 5)
    assert "expression" not in loose
    known = sympy.sympify("P*a*(n**2 + 2*n/3 - 5/3)/(4*h)", names)
    assert sympy.expand(sympy.sympify(rigid["expression"], names) - known) == 0
