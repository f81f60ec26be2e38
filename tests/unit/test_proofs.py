"""Certificates: which formulas get one, and what the checker refuses."""

import json
from functools import cache

import pytest

import trussform
from tests.support.formulas import agrees_with_solves, edited
from trussform.campaign import inquiry, proving
from trussform.campaign.plan import Plan
from trussform.campaign.proving import prove
from trussform.errors import InputError
from trussform.family.loading import find
from trussform.induction.habits import Habits
from trussform.proof.certificate import read_certificate
from trussform.proof.checker import check

DECK = "(0, -P) at B[i] for i = 1..2n-1"


@cache
def proofs_of(name):
    family = trussform.load(name)
    return prove(Plan(family), trussform.derive(family, proof_budget=0))


def verdict(certificate):
    return check(read_certificate(json.dumps(certificate)))


def parts(proof):
    if proof["kind"] == "part":
        return [proof]
    return [part for branch in proof["branches"] for part in parts(branch)]


@pytest.fixture
def warren():
    return json.loads(proofs_of("warren").certificates["deflection"])


@pytest.fixture
def regions(warren):
    """Those of the sizes without end."""
    return parts(warren["claims"][0]["proof"])[-1]["regions"]


@pytest.mark.parametrize(
    ("name", "results"),
    [
        ("warren", "deflection deflection_middle"),
        ("lattice-girder", "deflection bottom_chord top_chord relative"),
        (
            "portal-frame",
            "deflection_top deflection_bottom deflection_middle sway shift top_chord bottom_chord",
        ),
        ("arch", "shift"),
        ("pratt", "deflection bottom_chord top_chords deflected_line influence_line length"),
        ("howe", "deflection shift bottom_chord"),
        ("k-lattice", "deflection bottom_chord"),
        ("cantilever", "deflection deflection_tip root_chord anchor"),
        ("three-hinged-frame", "thrust deflection_crown"),
        ("mast", "sway sway_top post"),
        ("space-girder", "deflection top_chord"),
    ],
)
def test_the_determinate_families_are_proved_and_their_certificates_stand_alone(name, results):
    found = proofs_of(name)
    assert not found.refuted
    for result in results.split():
        statuses = {case.status for case in found.derivation.results[result].cases}
        assert statuses - {"mechanism"} == {"proved"}, result
    assert check(read_certificate(found.certificates[results.split()[0]])).accepted


@pytest.mark.parametrize(
    ("name", "result", "reason"),
    [
        ("two-span", "deflection", "not statically determinate"),
        ("howe", "worst_diagonal", "greatest or least force"),
        ("howe", "asymptote", "is a limit"),
    ],
)
def test_what_cannot_be_proved_keeps_its_formula_and_says_why(name, result, reason):
    case = proofs_of(name).derivation.results[result].cases[0]
    assert (case.status, case.certified) == ("verified", False)
    assert reason in case.reason
    assert case.expression is not None
    assert result not in proofs_of(name).certificates


def test_a_proof_past_its_budget_leaves_the_formula_verified(monkeypatch):
    monkeypatch.setattr(proving, "_WORK", 100)
    [case] = trussform.derive("warren", proof_budget=1).results["deflection"].cases
    assert (case.status, case.certified) == ("verified", False)
    assert "more work than its budget" in case.reason
    assert case.expression is not None


def test_an_accepted_certificate_says_what_it_proves_and_what_it_assumes(warren):
    said = verdict(warren).to_json()
    assert "In warren, deflection" in said["proved"][0]
    assert "for n = 1, 2, 3, ..." in said["proved"][0]
    assert "Rigidity itself is not proved" in said["assumes"]


def test_every_changed_force_is_rejected(warren, regions):
    tried = 0
    for region in (region for listed in regions.values() for region in listed):
        for forces in region["forces"].values():
            for at, force in enumerate(forces):
                forces[at] = f"{force} + 1/h"
                assert "not in equilibrium" in verdict(warren).reason
                forces[at], tried = force, tried + 1
    assert tried > 10
    assert verdict(warren).accepted


@pytest.mark.parametrize(
    "excess", ["P*a**3/(h**2*EF)", "n**4/10**30", "*".join(f"(n - {k})" for k in range(1, 40))]
)
def test_a_changed_coefficient_is_rejected(warren, excess):
    warren["claims"][0]["formula"] += f" + {excess}"
    assert "does not match the formula" in verdict(warren).reason


def test_every_missing_or_repeated_region_is_rejected(warren, regions):
    assert len(regions) > 2
    for label, listed in regions.items():
        for at, region in enumerate(listed):
            for wrong in (listed[:at] + listed[at + 1 :], [*listed, region]):
                regions[label] = wrong
                assert "exactly once" in verdict(warren).reason
        regions[label] = listed


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (DECK, f"{DECK}\n    - (0, -P) at B[n] if n >= 1000"),
        (DECK, f"{DECK} if i < 1000"),
        (DECK, f"{DECK} if n != 1000"),
        (DECK, "(0, -P*(1 + n//1000)) at B[i] for i = 1..2n-1"),
        ("\nsupports:", "\n  ties:\n    - B[0] -- B[2] if n >= 1000\nsupports:"),
    ],
)
def test_a_family_that_differs_only_from_a_thousand_on_is_rejected(warren, old, new):
    assert old in warren["family"]
    warren["family"] = warren["family"].replace(old, new)
    assert not verdict(warren).accepted


LINK = """
name: link
parameters: [n >= 1]
symbols: {a: 1, P: 1}
joints: ["A at (0, 0)", "B at (a, 0)"]
bars: [A -- B]
supports: ["A holds x, y", "B holds y"]
loads: {pull: ["(P, 0) at B"]}
results: {r: force in A -- B under pull}
"""


def link_verdict(family, formula, **forces):
    labels = {"bar": "bars.bars[0]", "a": "supports[0]", "b": "supports[1]"}
    forces = {"bar": ["P/a"], "a": ["-P", "0"], "b": ["0"]} | forces
    regions = {
        labels[name]: [{"first": [], "step": [], "count": "1", "forces": {"loads.pull": own}}]
        for name, own in forces.items()
    }
    proof = {"kind": "part", "regions": regions}
    claim = {"sizes": {"n": {"first": 1}}, "formula": formula, "proof": proof}
    head = {"format": "trussform-certificate", "version": 1}
    return verdict(head | {"family": family, "result": "r", "claims": [claim]})


def test_a_certificate_written_from_the_manual_is_accepted():
    assert link_verdict(LINK, "P").accepted


def test_a_joint_listed_twice_does_not_make_a_redundant_truss_pass_as_determinate():
    family = LINK.replace('"B at (a, 0)"', '"B at (a, 0)", "B at (a, 0)"')
    family = family.replace("B holds y", "B holds y, x, (1, 1)")
    forces = {"bar": ["42*P/a"], "a": ["-42*P", "0"], "b": ["0", "41*P", "0"]}
    assert "listed twice" in link_verdict(family, "42*P", **forces).reason


@pytest.mark.parametrize(
    ("old", "new", "formula"),
    [
        ("force in A -- B", "reaction at Z along x", "0"),
        ('"(P, 0) at B"', '"(P, 0) at B", "(P, 0) at Z", "(-P, 0) at Z"', "P"),
    ],
)
def test_a_joint_or_support_that_is_named_must_exist(old, new, formula):
    assert "does not exist" in link_verdict(LINK.replace(old, new), formula).reason


def test_huge_numbers_are_refused_before_they_are_built():
    with pytest.raises(InputError, match="too many digits"):
        link_verdict(LINK, "+".join(["1e99990"] * 10_000))


def test_a_comment_in_the_family_changes_nothing(warren):
    warren["family"] = f"# a remark\n{find('warren').text}"
    assert verdict(warren).accepted


def test_a_claim_cannot_be_widened_to_the_mechanisms():
    certificate = json.loads(proofs_of("lattice-girder").certificates["deflection"])
    certificate["claims"][0]["sizes"]["n"]["step"] = 1
    assert not verdict(certificate).accepted


def test_a_split_with_a_branch_left_out_is_rejected():
    certificate = json.loads(proofs_of("pratt").certificates["deflected_line"])
    split = next(c["proof"] for c in certificate["claims"] if c["proof"]["kind"] != "part")
    del split["branches"][0]
    assert "wrong number of branches" in verdict(certificate).reason


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name: warren", "not a certificate"),
        ("[" * 100_000, "nests too deeply"),
        ('{"format": "trussform-certificate", "version": 2}', "version 1 only"),
        ('{"format": "trussform-certificate", "version": 1}', "malformed at family"),
        ('{"format": 1, "format": 2}', "same key twice"),
    ],
    ids=lambda text: text[:20],
)
def test_what_is_no_certificate_is_refused_by_name(text, message):
    with pytest.raises(InputError, match=message):
        read_certificate(text)


@pytest.fixture
def blind(monkeypatch):
    """A family whose rule changes at n = 300, and a reducer that cannot see that in its file."""
    monkeypatch.setattr(inquiry, "_read_habits", lambda *_: Habits())
    results = {"sag": "displacement of B[n] along -y under deck", "growth": "sag as n -> oo"}
    return edited("warren", DECK, f"{DECK}\n    - (0, -P) at B[n] if n >= 300", results=results)


def test_a_formula_that_the_proof_refutes_is_withdrawn_with_its_limit(blind):
    guessed = trussform.derive(blind, proof_budget=0)
    assert [case.status for case in guessed.results["sag"].cases] == ["verified"]
    found = prove(Plan(blind), guessed)
    assert [job.size for job in found.refuted[:2]] == [{"n": 300}, {"n": 301}]
    assert not found.certificates
    for formula in found.derivation.results.values():
        assert [(c.status, c.expression_text) for c in formula.cases] == [("no-formula", None)]
        assert "fails at n=300" in formula.cases[0].reason


def test_after_a_refutation_the_induction_goes_on_and_says_nothing_false(blind):
    found = trussform.derive(blind)
    assert found.solves > trussform.derive(blind, proof_budget=0).solves
    agrees_with_solves(blind, found, [{"n": n} for n in (5, 299, 300, 301)])
    assert "withdrawn" not in found.model_dump_json()
