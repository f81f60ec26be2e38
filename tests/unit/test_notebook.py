"""What Jupyter is given to show."""

from base64 import b64decode
from xml.etree import ElementTree

import trussform
from trussform.family.build import build


def bundle_of(shown):
    """As IPython asks for it."""
    return shown._repr_mimebundle_(include=None, exclude=None)


def test_a_family_and_a_truss_show_a_drawing():
    family = trussform.load("warren")
    drawing = bundle_of(build(family, {"n": 2}))["image/svg+xml"]
    assert ElementTree.fromstring(drawing).tag.endswith("svg")
    assert "warren, n" in bundle_of(family)["image/svg+xml"]


def test_a_truss_too_large_to_draw_shows_its_text():
    truss = build(trussform.load("warren"), {"n": 7_000})
    assert bundle_of(truss) == {"text/plain": repr(truss)}


def test_a_solution_shows_its_forces_or_its_free_motion():
    def shown(n):
        html = bundle_of(trussform.solve("lattice-girder", n=n))["text/html"]
        return html, b64decode(html.split("base64,")[1].split('"')[0]).decode()

    html, drawing = shown(4)
    assert "<mi>top_chord</mi>" in html
    assert "forces under bottom" in drawing
    assert "is a mechanism" in shown(3)[1]


def test_formulas_are_typeset_and_their_text_is_escaped():
    derivation = trussform.derive("warren").model_copy(update={"notes": ["<b>$x$</b>"]})
    bundle = bundle_of(derivation)
    assert "&lt;b&gt;$x$" in bundle["text/html"]
    assert r"\$x\$" in bundle["text/latex"]
    bundle = bundle_of(derivation.results["deflection"])
    assert "<msqrt>" in bundle["text/html"]
    assert r"C_{2} &= n^{2}" in bundle["text/latex"]
    assert "C2 = n^2" in bundle["text/plain"]
