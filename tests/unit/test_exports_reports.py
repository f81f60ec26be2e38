"""Typeset mathematics, the two reports, and the terms."""

import csv
import io
import re
import shutil
import subprocess
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
import sympy

import trussform
from trussform.algebra.symbolic import read_stored
from trussform.campaign.plan import Plan
from trussform.campaign.reduce import tabulate
from trussform.campaign.run import run
from trussform.family.loading import read
from trussform.report import typeset
from trussform.report.exports import export

HOSTILE = r"""
name: odd
title: '</p><script>alert(1)</script> \input{nowhere} $x^2 & 50% #1 ~ Ферма «é» 橋'
source: '=HYPERLINK("x") \end{document} ^^5c'
parameters: [n >= 1]
symbols: {α_1: 2, Ж: 3, my_load: 1, EF: 1}
joints:
  - B[i] at (2i*α_1, 0) for i = 0..2n
  - T[i] at ((2i-1)*α_1, Ж) for i = 1..2n
bars:
  all:
    - B[i-1] -- B[i] -- T[i] -- B[i-1] for i = 1..2n
    - T[i] -- T[i+1] for i = 1..2n-1
supports: ["B[0] holds x, y", "B[2n] holds y"]
loads:
  deck: ["(0, -my_load) at B[i] for i = 1..2n-1"]
results:
  прогиб: displacement of B[n] along -y under deck
  top_chords: force in T[i] -- T[i+1] under deck for i = 1..2n-1
  middle: force in T[n] -- T[n+1] under deck
  long_one: прогиб^3 + middle
  growth: прогиб/n^3 as n -> oo
"""


@pytest.fixture(scope="module")
def odd():
    family = read(HOSTILE, "odd.yaml")
    return trussform.derive(family), family


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("P*(C1*a^3 + gamma1)/(8*h^2*EF)", r"\frac{P(C_{1}a^{3}+\gamma_{1})}{8h^{2}\mathit{EF}}"),
        ("-P*a/(2*h)", r"-\frac{Pa}{2h}"),
        ("a - (b - c)*(-1)**n", r"a-(b-c)(-1)^{n}"),
        ("3*2**n", r"3\cdot2^{n}"),
        ("(a/b)**(3/2)", r"(\frac{a}{b})^{3/2}"),
        ("1.5e-15*E", r"1.5\cdot10^{-15}E"),
        ("Ne(Mod(n + 1, 3), 1) & (n >= 4)", r"(n+1)\bmod3\ne1\text{and}n\ge4"),
        ("2*Mod(n, 3)", r"2(n\bmod3)"),
    ],
)
def test_latex_keeps_the_written_shape(text, latex):
    assert re.sub(r"\\left|\\right|\\,| ", "", typeset.latex(text)) == latex


def as_read(element):
    """MathML in the project's own syntax, as a reader would take it."""
    parts = [as_read(child) for child in element]
    signs = {"−": "-", "\u2062": "*", "⋅": "*", "[": "(", "]": ")"}
    match element.tag:
        case "mfrac":
            return f"(({parts[0]})/({parts[1]}))"
        case "msup":
            return f"{parts[0]}**({parts[1]})"
        case "msqrt":
            return f"sqrt({''.join(parts)})"
    return "".join(parts) or signs.get(element.text, element.text or "")


LONG = " - ".join(f"{k}*a**{k}*(n + {k})/{k + 1}" for k in range(2, 12))


@pytest.mark.parametrize(
    "text",
    [
        f"-P*({LONG})/(8*h)",
        f"b - sqrt({LONG})*({LONG})**3",
        f"2*({LONG})/(h*({LONG} + 1))*b",
        f"1/({LONG}) - (b - ({LONG}))",
    ],
)
def test_a_long_expression_is_cut_into_pieces_that_mean_the_same(text):
    pieces = [as_read(ElementTree.fromstring(each)) for each in typeset.mathml(text).split("<wbr>")]
    assert len(pieces) > 5
    assert max(map(len, pieces)) < 60
    original, again = read_stored(text), read_stored("".join(pieces))
    point = {s: sympy.Rational(ord(s.name), 97) for s in original.free_symbols}
    assert complex(again.subs(point)) == pytest.approx(complex(original.subs(point)))


def test_a_case_is_written_with_its_coefficients_and_lengths():
    formula = trussform.derive("warren").results["deflection"]
    equations = typeset.case_equations("deflection", formula, formula.cases[0])
    assert [each.name for each in equations] == ["deflection", "C1", "C2", "c"]
    assert r"c &= \sqrt{a^{2} + h^{2}}" in typeset.case_latex("y", formula, formula.cases[0])


def test_the_latex_report_compiles_and_prints_a_title_as_text(odd, absent, tmp_path):
    if not shutil.which("pdflatex"):
        absent("pdflatex")
    derivation, family = odd
    report = export(derivation, "latex-report", family)
    ending = export(derivation, "latex") + r"\typeout{REACHED THE END}\end{document}"
    (tmp_path / "r.tex").write_text(report.replace(r"\end{document}", ending), encoding="utf-8")
    command = ["pdflatex", "-no-shell-escape", "-halt-on-error", "-interaction=nonstopmode", "r"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1500:]
    assert done.stdout.count("REACHED THE END") == 1
    assert r"\textbackslash{}input\{nowhere\}" in report
    assert "Overfull" not in done.stdout


def test_the_html_report_stands_alone_and_keeps_a_title_as_text(odd):
    tags, texts = [], []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.handle_data = texts.append
    parser.feed(export(odd[0], "html-report", odd[1]))
    assert odd[1].title in texts
    assert not {"script", "link", "iframe", "a"} & {tag for tag, _ in tags}
    sources = [attributes["src"] for _, attributes in tags if "src" in attributes]
    assert len(sources) == 6  # the truss, its forces, and a curve for each result but the limit
    assert all(source.startswith("data:image/svg+xml;") for source in sources)
    assert {"math", "mfrac"} <= {tag for tag, _ in tags}
    assert any("Recurrence" in text for text in texts)


def rows_of(derivation):
    return list(csv.DictReader(io.StringIO(export(derivation, "csv"))))


def test_csv_has_the_sequences_of_the_coefficients():
    rows = rows_of(trussform.derive("warren", results=["deflection"]))
    cubes = {int(row["n"]): int(row["exact"]) for row in rows if row["of"] == "a^3"}
    assert len(cubes) > 4
    assert cubes == {n: n**2 * (10 * n**2 - 1) // 3 for n in cubes}


def test_csv_has_each_listed_size_and_no_cell_that_is_a_formula():
    plan = Plan(trussform.load("lattice-girder"), {}, ["top_chord"], 100)
    jobs = plan.jobs("n=1..7")
    rows = rows_of(tabulate(plan, {job.key: run(plan.family, job) for job in jobs}, jobs))
    assert [row["n"] for row in rows] == list("1234567")
    assert [row["n"] for row in rows if row["status"] != "mechanism"] == list("147")
    solved = trussform.solve("lattice-girder", n=4).results["top_chord"]
    assert rows[3]["exact"].startswith("(-")
    assert read_stored(rows[3]["exact"]) == solved
    assert float(rows[3]["decimal"]) == -7.125
