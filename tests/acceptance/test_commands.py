"""The commands that answer questions, with their JSON and their exit statuses."""

import json
import re
import subprocess

import pytest

from tests.support.formulas import data, expression, same
from tests.support.service_processes import PROGRAMS
from trussform.formula import Formula


@pytest.fixture
def run(service, service_sandbox):
    return service_sandbox.run


def test_solve_prints_results_with_their_values(run):
    done = run("solve", "warren", "--set", "n=1", "--set", "a=4", "--json")
    solved = json.loads(done.stdout)
    assert (done.returncode, solved["mechanism"]) == (0, False)
    assert solved["results"]["deflection"]["value"] == pytest.approx((3 * 64 + 125) / 9)
    assert solved["reactions"]["deck"]["B[2] along y"] == {"expression": "P/2", "value": 0.5}


def test_solve_gives_a_mechanism_its_velocities_and_status_one(run):
    done = run("solve", "lattice-girder", "--set", "n=5")
    assert done.returncode == 1
    assert re.search(r"M\[2\]  \(-?h, 0\)", done.stdout)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "warren"], "needs a value for each parameter"),
        (["solve", "waren", "--set", "n=1"], 'Did you mean "warren"?'),
        (["solve", "warren", "--set", "n"], "NAME=EXPRESSION"),
        (["derive", "warren", "--result", "sag"], 'no result "sag"'),
        (["fit", "1, 2, x"], "not an exact number"),
        (["check", "warren", "deflection", "1/2n"], "two readings"),
        (["limit", "9^9^9"], "digits"),
    ],
)
def test_bad_input_has_status_two_and_no_traceback(run, arguments, message):
    done = run(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert "Traceback" not in done.stderr


def test_fit_reads_standard_input_and_negative_terms(run):
    terms = [str(-(n**3)) for n in range(12)]
    command = [PROGRAMS["trussform"], "fit", "-", "--start", "0", "--json"]
    piped = subprocess.run(
        command, input="\n".join(terms), capture_output=True, text=True, check=True
    )
    assert json.loads(piped.stdout)["cases"][0]["expression"] == "-n**3"
    assert "y = -n^3" in run("fit", *terms[1:]).stdout
    assert run("fit", "0 1 16 81 256").returncode == 1


def test_check_tells_a_right_formula_from_a_misprint(run):
    check = ("check", "portal-frame", "--set", "m=2")
    assert run(*check, "top_chord", "-P*(n+1)^2*a/(2h)").returncode == 0
    wrong = run(*check, "bottom_chord", "P*n*(n+1)*a/(2h)", "--json")
    verdict = json.loads(wrong.stdout)
    assert (wrong.returncode, verdict["size"]) == (1, {"n": 1})
    assert same(expression(verdict["difference"]), expression("-P*n*a/(2h)"))


def test_the_limits_on_which_sympy_goes_wrong(run):
    found = []
    for entry in data("sequences.yaml")["limit"]:
        formula = Formula.model_validate_json(run("limit", entry["of"], "--json").stdout)
        found.append({case.when: case.expression for case in formula.cases})
    assert found == [{"True": 0}, {"True": 1}, {"Eq(Mod(n, 2), 0)": 2, "Eq(Mod(n, 2), 1)": 0}]


def test_a_stored_formula_has_a_limit_and_an_optimum(run, service):
    campaign = service.client.submit("lattice-girder", results=["relative"]).wait().campaign
    [stored] = service.client.formulas(campaign=campaign).items
    limit = Formula.model_validate_json(run("limit", str(stored.id), "--json").stdout)
    assert same(limit.cases[0].leading, expression("gamma2*h*n/(3L)"))
    best = json.loads(run("optimum", str(stored.id), "--over", "n", "--json").stdout)
    values = {n: service.client.evaluate(stored.id, {"n": n}).value for n in range(1, 80, 3)}
    assert best["at"] == [str(min(values, key=values.get))]


def test_families_lists_the_catalog(run):
    listed = json.loads(run("families", "--json").stdout)
    assert {"arch", "lattice-girder", "warren"} <= {family["name"] for family in listed}


def test_a_table_of_terms_is_not_taken_for_a_formula(run):
    campaign = json.loads(run("derive", "warren", "--sizes", "n=1..3", "--json").stdout)["campaign"]
    table = json.loads(run("formulas", "--campaign", campaign, "--json").stdout)["items"][0]
    assert table["preview"].startswith("at n = 1: ")
    for question in (
        ["evaluate", "--set", "n=9"],
        ["limit"],
        ["optimum", "--over", "h", "--set", "n=9"],
    ):
        done = run(question[0], str(table["id"]), *question[1:])
        assert done.returncode == 2, (question, done.stdout, done.stderr)


def test_a_stored_formula_checks_a_claim_as_it_is_pasted_from_a_worksheet(run):
    run("derive", "cantilever")
    listed = run("formulas", "--family", "cantilever", "--result", "deflection_tip", "--json")
    claim = "sag := P*(n*(2n^2+1)/3*a^3 + n*c^3 + (n-1)*h^3)/(h^2*EF);"
    done = run("check", str(json.loads(listed.stdout)["items"][0]["id"]), claim)
    assert (done.returncode, done.stdout[:9]) == (0, "Confirmed"), done.stderr


def test_an_export_takes_its_format_from_the_name_of_its_file(run, tmp_path):
    assert run("export", "warren", "-o", str(tmp_path / "w.mpl")).returncode == 0
    assert "end proc" in (tmp_path / "w.mpl").read_text()
    assert run("export", "warren", "-o", str(tmp_path / "w.doc")).returncode == 2


def test_solve_names_the_values_behind_its_decimals(run):
    first, second, *_ = run("solve", "warren", "--set", "n=1", "--set", "h=5").stdout.splitlines()
    assert "n = 1, h = 5" in first
    assert "a = " in second
    assert "h = " not in second
