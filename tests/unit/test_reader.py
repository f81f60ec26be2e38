"""Family files: mistakes, limits, and files as people save them."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from jsonschema import Draft202012Validator
from ruamel.yaml import YAML

import trussform
from tests.support.formulas import edited, expression, same
from trussform.campaign.plan import Plan
from trussform.errors import InputError, LimitError
from trussform.family.loading import catalog_names, decode, find, read
from trussform.family.reader import KEYS
from trussform.family.schema import family_schema

WARREN = find("warren").text
CHORD = "T[i] -- T[i+1] for i = 1..2n-1"


def changed(old, new):
    assert old in WARREN
    return WARREN.replace(old, new, 1)


def line_of(text, part):
    return text[: text.index(part)].count("\n") + 1


def solved(text, n=4):
    return trussform.solve(read(text, "girder.yaml"), n=n)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            CHORD,
            "T[i] -- T[i+1] for i = 1..2n",
            "needs joint T[9] at n = 4, i = 8, but T runs from 1 to 8.",
        ),
        (CHORD, "T[i] -- U[i+1] for i = 1..2n-1", 'no joint is called "U"'),
        (CHORD, "T[i] -- Т[i+1] for i = 1..2n-1", 'Cyrillic letter "Т"'),
        (CHORD, "T[i] -- T[i,1] for i = 1..2n-1", "joints T are written like T[1]"),
        (CHORD, "T[i] -- T[i] for i = 1..2n-1", "joins T[1] to itself at n = 4, i = 1"),
        (CHORD, "B[i] -- B[i-1] for i = 2..3", "lists the bar B[2] -- B[1] again at n = 4, i = 2"),
        (CHORD, "T[i/2] -- T[i] for i = 2..4", "is 3/2, which is not whole"),
        (CHORD, "T[i] -- T[i+1] for n = 1..3", 'the index "n" already has a meaning'),
        (CHORD, "T[i] -- T[i+1] for i = 1..a", "only numbers, parameters and indices"),
        (CHORD, "T[i] -- T[i+1] for i = 1..3 if i", "where a condition"),
        (CHORD, "T[i] -- T[i+1] for i in 1..3", '"in" does not fit'),
        (CHORD, "T[i] -- T[i+1 for i = 1..3", "do not pair up"),
        ("((2i-1)*a, h)", "(2i*a, 0)", "puts joint T[1] in the same place as B[1] at n = 4, i = 1"),
        ("T[i] at ((2i-1)*a, h)", "B[i] at ((2i-1)*a, h)", "defines joint B[1] again"),
        ("((2i-1)*a, h)", "T[i] + (a, h)", "by way of itself"),
        ("((2i-1)*a, h)", "((2i-1)*a, ah)", "For a product, write a*h."),
        ("((2i-1)*a, h)", "((2i-1)*а, h)", 'It looks like "a", but "а" has the Cyrillic letter'),
        ("((2i-1)*a, h)", "((2i-1)a, h)", "put * before it"),
        ("((2i-1)*a, h)", "(a(2i-1), h)", "For a product, write a*(...)"),
        ("((2i-1)*a, h)", "((2i-1)*a, h/2n)", "two readings, h/(2*n) and (h/2)*n"),
        ("((2i-1)*a, h)", "((2i-1)*a, h*2^2n)", "two readings, 2^(2*n) and (2^2)*n"),
        ("((2i-1)*a, h)", "((2i-1)*a, h/(i-3))", "divides by zero at n = 4, i = 3"),
        ("((2i-1)*a, h)", "((2i-1)*a, sqrt(3-i))", "root of a negative number at n = 4, i = 4"),
        ("((2i-1)*a, h)", "((2i-1)*a, h mod 2)", 'the two sides of "mod"'),
        ("((2i-1)*a, h)", "((2i-1)*a, 1,5)", "decimal comma"),
        ("B[2n] holds y", "B[2n] holds z", 'there is no axis "z"'),
        ("B[2n] holds y", "B[2n] holds (0, 0)", "direction of length zero"),
        ("a: 2, h: 3", "a: 2,5, h: 3", '"a" seems to have a decimal comma'),
        ("a: 2, h: 3", "a: -2, h: 3", "is not positive"),
        ("a: 2, h: 3", "a: 2, a: 3", 'the key "a" is repeated'),
        ("a: 2, h: 3", "a: 2, h: 3, n: 1", '"n" is declared twice'),
        ("a: 2, h: 3", "a: 2, h: 3, а: 1", "Cyrillic letter"),
        ("c: sqrt(a^2 + h^2)", "c: 2c", "defined through itself"),
        ("supports:", "suports:", 'Did you mean "supports"?'),
        ("supports:", "stiffness: {wbe: EF}\nsupports:", 'no group of bars "wbe"'),
        ("supports:", "stiffness: -EF\nsupports:", "is not positive at n = 4"),
        ("  - B[0] holds", "\t- B[0] holds", "indented with a tab"),
        ("name: warren", "name: !!python/object:os.system warren", "no YAML tags"),
        ("under deck", "under dekc", 'Did you mean "deck"?'),
        ("displacement of B[n] along -y under deck", "force in B[0] -- B[2] under deck", "no bar"),
        ("displacement of B[n] along -y under deck", "reaction at B[1] along y under deck", "none"),
        ("displacement of B[n] along -y under deck", "2deflection", "defined through itself"),
        ("displacement of B[n] along -y under deck", "__import__('os')", "cannot read"),
    ],
)
def test_a_mistake_gets_its_file_its_line_and_its_cause(old, new, message):
    text = changed(old, new)
    with pytest.raises(InputError) as caught:
        solved(text)
    assert message in str(caught.value)
    assert str(caught.value).startswith(f"girder.yaml:{line_of(WARREN, old)}: ")


BOMB = "".join(f"  l{j + 1}: &l{j + 1} [{', '.join([f'*l{j}'] * 9)}]\n" for j in range(9))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("a: 2,", "a: 9^9^9,"),
        ("a: 2,", "a: 1e999999999,"),
        ("((2i-1)*a, h)", "((2i-1)*a, h*9^9^9)"),
        ("((2i-1)*a, h)", "((2i-1)*a, (a+h+P+EF)^900)"),
        ("((2i-1)*a, h)", "((2i-1)*a, ((h^999)^999)^999)"),
        ("((2i-1)*a, h)", f"((2i-1)*a, {'-(' * 500}h{')' * 500})"),
        ("i = 1..2n-1", "i = 1..10^12"),
        ("i = 1..2n-1", "i = 1..10^4, j = 1..10^4, k = 1..10^4"),
        (
            "lengths:",
            "let:\n  q0: a\n"
            + "".join(f"  q{j + 1}: q{j}*q{j}+1\n" for j in range(40))
            + "lengths:",
        ),
        ("lengths:", f"let:\n  l0: &l0 a\n{BOMB}lengths:"),
        ("lengths:", f"let: {'[' * 5000}{']' * 5000}\nlengths:"),
        ("lengths:", f"# {'.' * 1_000_000}\nlengths:"),
    ],
    ids=lambda value: value[:24],
)
def test_input_past_a_limit_is_refused(old, new):
    with pytest.raises(LimitError):
        solved(changed(old, new))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("3(k-1)^2", "3*((k-1)^2)"),
        ("-2n^2", "-(2*(n^2))"),
        ("2^3^2", "512"),
        ("0.8", "4/5"),
        ("2.1e5", "210000"),
        ("2E*I", "2*E*I"),
        ("-7 // 2 + 7 mod -2", "-5"),
        ("a − b×c²", "a - b*c^2"),
    ],
)
def test_expressions_read_as_people_mean_them(text, value):
    assert expression(text) == expression(value)


def test_keywords_are_ordinary_names_elsewhere():
    family = read(
        """
name: keywords
symbols: {E: 2, I: 3, S: 1, gamma: 1, mod: 2, with: 1, x: 1}
joints: ["at at (0, 0)", "for at (mod, 0)", "holds at at + (x, with)"]
bars: {if: [at -- for -- holds -- at]}
stiffness: E*I
supports: ["at holds x, y", for holds y]
loads: {under: "(0, -S*gamma) at holds"}
results:
  force: reaction at for along y under under
  max: force*mod with with = x
""",
        "keywords.yaml",
    )
    assert same(trussform.solve(family).results["max"], expression("S*gamma*x"))


def as_json(text):
    return json.dumps(YAML(typ="base").load(text), indent="\t")


@pytest.mark.parametrize(
    "data",
    [
        WARREN.encode("utf-8-sig"),
        WARREN.encode("utf-16"),
        WARREN.encode("utf-16-le"),
        WARREN.encode("utf-16-be"),
        WARREN.replace("\n", "\r\n").encode(),
        WARREN.replace(" ", "\u00a0").encode(),
        WARREN.replace("^", "**").encode(),
        WARREN.replace("^2", "²").replace("*", "×").encode("cp1252"),
        WARREN.replace(" -- ", " – ").replace("-P", "−P").replace("..", "…").encode(),
        WARREN.replace("--", "—").replace("  - ", "  – ").replace(">=", "≥").encode(),
        WARREN.replace(" at ", " AT ").replace("for", "For").replace("joints", "Joints").encode(),
        WARREN.replace("holds x, y", "HOLDS X, Y").replace("displacement", "Displacement").encode(),
        as_json(WARREN).encode(),
    ],
    ids=lambda data: str(len(data)),
)
def test_a_file_means_the_same_however_it_was_saved(data):
    assert (
        read(decode(data, "saved.yaml"), "saved.yaml").meaning == trussform.load("warren").meaning
    )


@pytest.mark.parametrize(
    ("encoding", "title", "name"),
    [
        ("cp1251", "Ферма Уоррена", "Д"),
        ("cp1251", "Warren", "Ж"),
        ("cp1252", "Poutre à treillis", "Q"),
        ("cp1252", "Fachwerkträger", "Kräfte"),
        ("utf-8", "Δικτύωμα", "Φ"),
    ],
)
def test_titles_and_names_keep_their_letters(encoding, title, name):
    text = changed("Warren girder with 2n panels of length 2a", title).replace("P", name, 9)
    text = text.replace(f"title: {title.replace('P', name)}", f"title: {title}")
    family = read(decode(text.encode(encoding), "saved.yaml"), "saved.yaml")
    assert family.title == title
    known = expression(f"{name}*(3a^3 + c^3)/(h^2*EF)", family=family)
    assert same(trussform.solve(family, n=1).results["deflection"], known)


PIECES = [
    *"()[]{},:-+*/^=<>#&!|'\"\t\n .019aniPBé",
    "--",
    "..",
    " for ",
    " if ",
    " at ",
    "mod",
    "sqrt",
]


@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(
    name=st.sampled_from(["warren", "lattice-girder", "pratt", "mast"]),
    edits=st.lists(
        st.tuples(st.floats(0, 1), st.integers(0, 4), st.sampled_from(["", *PIECES])),
        min_size=1,
        max_size=3,
    ),
)
def test_a_damaged_file_is_read_or_refused_with_its_place(name, edits):
    text = find(name).text
    for place, length, piece in edits:
        at = int(place * len(text))
        text = text[:at] + piece + text[at + length :]
    try:
        outcome = Plan(read(text, "damaged.yaml")).key
    except InputError as error:
        outcome = (error.file, bool(error.line))
    assert outcome == ("damaged.yaml", True) or len(outcome) == 64


def test_the_schema_for_editors_takes_the_catalog_and_knows_every_key():
    schema = family_schema()
    Draft202012Validator.check_schema(schema)
    assert set(schema["properties"]) == {*KEYS, "$schema"}
    validator, yaml = Draft202012Validator(schema), YAML(typ="safe")
    for name in catalog_names():
        validator.validate(yaml.load(find(name).text))
    assert not validator.is_valid(yaml.load(changed("supports:", "suports:")))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("joints:", "nodes:", 'Did you mean "joints"'),
        ("deflection: ", "deflection:", '"deflection:" needs a space after its colon'),
        ("P: 1", "P:1", "needs a space after its colon"),
        ("P: 1", "P: 1 kN", "with no unit"),
        ("(0, -P)", "(0, -P*sin(60))", r"60\*pi/180"),
    ],
)
def test_a_usual_slip_gets_its_own_remedy(old, new, message):
    with pytest.raises(InputError, match=message):
        edited("warren", old, new)
