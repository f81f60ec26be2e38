"""Figures: what they show is read back from Matplotlib's objects, or from the file itself."""

from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import trussform
from trussform.errors import InputError, LimitError
from trussform.family.loading import catalog_names, read
from trussform.report.figures import canvas, curve_figure, truss_figure

# A right triangle on a pin and an inclined roller, with one idle joint.
TRIANGLE = r"""
name: triangle
symbols: {P: 12}
joints: ["A at (0, 0)", "B at (4, 0)", "C at (0, 3)", "D at (4, 3)"]
bars:
  all: [A -- B -- C -- A, B -- D -- C]
supports: ["A holds x, y", "B holds (1, 1)"]
loads:
  side: ["(P, 0) at C"]
"""


@pytest.fixture
def drawn(monkeypatch):
    """Calls a figure's function, and gives its axes in place of a file."""
    figures = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: figures.append(figure))

    def call(function, *arguments, **options):
        function(*arguments, **options)
        return figures[-1].axes

    return call


@pytest.fixture(scope="module")
def girder():
    return trussform.derive("lattice-girder", results=["deflection", "relative"]).results


def texts(axes):
    return [text.get_text().replace("\xa0", " ").replace("\n", " ") for text in axes.texts]


def lines(axes):
    return {line.get_label(): line.get_xydata() for line in axes.lines}


@pytest.mark.parametrize("name", catalog_names())
def test_each_family_of_the_catalog_draws_its_forces(name, drawn):
    [axes] = drawn(truss_figure, trussform.load(name), kind="forces")
    colours = {to_hex(patch.get_edgecolor()) for patch in axes.patches}
    assert {canvas.TENSION, canvas.COMPRESSION} <= colours


def test_forces_have_the_values_colours_and_widths_of_the_method_of_joints(drawn):
    [axes] = drawn(truss_figure, read(TRIANGLE, "t.yaml"), kind="forces", names=True)
    written = {text.get_text(): text.get_color() for text in axes.texts}
    assert written["21"] == written["9"] == canvas.TENSION  # AB takes the roller's push as well
    assert written["−15"] == canvas.COMPRESSION
    assert {"A", "B", "C", "D", "P"} <= set(written)
    widths = {
        colour: sorted(p.get_linewidth() for p in axes.patches if to_hex(p.get_ec()) == colour)
        for colour in (canvas.TENSION, canvas.COMPRESSION, canvas.FAINT)
    }
    stressed = np.array([*widths[canvas.TENSION], *widths[canvas.COMPRESSION]])
    assert stressed / stressed[1] == pytest.approx([9 / 21, 1, 15 / 21], abs=0.01)
    assert widths[canvas.FAINT][0] < stressed.min()


def test_the_deflected_shape_states_the_greatest_displacement(drawn):
    [axes] = drawn(truss_figure, trussform.load("warren"), {"n": 1, "a": 4}, kind="deflection")
    # By hand, it moves down by (3*4^3 + 5^3)/3^2 = 35.22, and sideways by 4^2/3 = 5.33.
    assert "the greatest is 35.62 at B[1]" in texts(axes)[-1]


def test_a_mechanism_is_found_and_its_velocities_stretch_no_bar(drawn):
    loose = read(TRIANGLE.replace("A -- B -- C -- A", "C -- A -- B"), "t.yaml")
    [axes] = drawn(truss_figure, loose, kind="mechanism")
    [shafts] = (
        p for p in axes.patches if not p.get_fill() and to_hex(p.get_ec()) == canvas.TENSION
    )
    at_c, at_d = np.diff(shafts.get_path().vertices.reshape(2, 2, 2), axis=1)[:, 0]
    assert at_c == pytest.approx(at_d)
    assert at_c[1] == 0 != at_c[0]
    [axes] = drawn(truss_figure, trussform.load("lattice-girder"), kind="mechanism")
    assert "n = 3 is a mechanism" in texts(axes)[-1]


def test_solids_show_their_resultants(drawn):
    slab, _, shadow = drawn(truss_figure, trussform.load("plate-on-six-rods"), kind="solids")
    assert "volume 2.1, force 14.28" in slab.get_title()  # 3.5*3*0.2, times 6.8
    assert (shadow.get_xlabel(), shadow.get_ylabel()) == ("x", "z")


@pytest.mark.parametrize(
    ("format", "start"), [("svg", b"<?xml"), ("png", b"\x89PNG"), ("pdf", b"%PDF")]
)
def test_the_same_figure_has_the_same_bytes_in_any_thread(format, start):
    family = read(TRIANGLE, "t.yaml")
    with ThreadPoolExecutor(3) as pool:
        [data] = set(pool.map(lambda _: truss_figure(family, format=format), range(3)))
    assert data.startswith(start)


def test_a_name_is_never_markup(girder):
    name = r"$\nosuch{$ --> <script>" + "\x01"
    svg = curve_figure({name: girder["relative"], "_second": girder["deflection"]})
    assert not [each for each in ElementTree.fromstring(svg).iter() if "script" in each.tag]
    assert b"_second" in svg


@pytest.mark.parametrize(
    ("settings", "options", "error", "message"),
    [
        ({}, {"kind": "force"}, InputError, 'Did you mean "forces"'),
        ({}, {"format": "gif"}, InputError, "svg, png, pdf"),
        ({}, {"load": "snow"}, InputError, 'no load case "snow"'),
        ({}, {"kind": "solids"}, InputError, "no solid"),
        ({"n": "3"}, {"kind": "forces"}, InputError, "n = 3 is a mechanism"),
        ({"n": "4"}, {"kind": "mechanism"}, InputError, "n = 4 is rigid"),
        ({"n": "10^5"}, {}, LimitError, "up to 50,000 bars"),
        ({"n": "2000"}, {"kind": "forces"}, LimitError, "up to 10,000 bars"),
        ({"n": "100"}, {"names": True}, LimitError, "names up to"),
        ({"a": "10^400"}, {}, InputError, "not real and finite"),
    ],
)
def test_a_truss_that_cannot_be_drawn_is_refused(settings, options, error, message):
    with pytest.raises(error, match=message):
        truss_figure(trussform.load("lattice-girder"), settings, **options)


def test_a_curve_has_the_solved_values_and_gaps_at_mechanisms(girder, drawn):
    values = {"L": "60", "a": "L/(2n)"}
    [axes] = drawn(
        curve_figure, {"y": girder["deflection"]}, values, along="n=4..9", curves="h=2,3"
    )
    found = lines(axes)
    assert list(found["mechanism"][:, 0]) == [5, 6, 8, 9]
    points = {n: y for n, y in found["h = 3"] if np.isfinite(y)}
    for n in (4, 7):
        solution = trussform.solve("lattice-girder", n=n, h=3, a=f"30/{n}")
        exact = solution.truss.at_samples(solution.results["deflection"])
        assert points.pop(n) == pytest.approx(float(exact))
    assert not points


def test_the_best_height_is_marked_where_a_fine_search_finds_it(drawn):
    formula = trussform.derive("warren").results["deflection_middle"]
    [axes] = drawn(curve_figure, {"y": formula}, {"n": "2"}, along="h")
    heights = np.linspace(1, 30, 300_000)
    sags = (22 * 8 + 2 * (4 + heights**2) ** 1.5) / heights**2
    assert axes.lines[1].get_xydata()[0] == pytest.approx(
        [heights[sags.argmin()], sags.min()], 1e-4
    )
    assert axes.get_legend().get_texts()[0].get_text().startswith("min ")


def test_the_asymptote_meets_the_curve_far_out(girder, drawn):
    [axes] = drawn(curve_figure, {"y": girder["relative"]}, along="n=1..400", asymptote=True)
    [asymptote] = (line for line in axes.lines if line.get_ls() == "--" and len(line.get_xdata()))
    gaps = np.abs(axes.lines[0].get_ydata() / asymptote.get_ydata() - 1)
    assert gaps[-1] < 0.002 < 0.2 < gaps[3]


def test_the_first_frequency_is_drawn_between_its_bounds(drawn):
    family = trussform.load("pratt")
    bounds = trussform.derive(family, {"n": 3}, results=["dunkerley", "rayleigh"]).results
    [axes] = drawn(curve_figure, bounds, along="h=2..3", family=family)
    found = lines(axes)
    lower, upper = dict(found["dunkerley"]), dict(found["rayleigh"])
    assert len(found["higher frequencies"]) == 4 * len(found["first frequency, numeric"]) > 0
    assert all(lower[h] < first < upper[h] for h, first in found["first frequency, numeric"])


def test_an_influence_line_runs_over_its_index(drawn):
    results = trussform.derive("pratt", {"n": 2}, results=["influence_line"]).results
    [axes] = drawn(curve_figure, results)
    # The moment at the first joint of a beam of four panels, over the height.
    assert list(axes.lines[0].get_ydata()) == pytest.approx([0, 0.75, 0.5, 0.25, 0])


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        ({}, {"along": "q"}, 'no "q"'),
        ({}, {"along": "a"}, "replaced by"),
        ({}, {"along": "h=5..1"}, "must run upward"),
        ({}, {"along": "h=1"}, "FIRST..LAST"),
        ({}, {"along": "h=-2..0"}, "positive"),
        ({}, {"along": "n=1..10^6"}, "up to 1,000"),
        ({}, {"along": "n=2..3"}, "no value to draw"),
        ({}, {"curves": "h"}, "NAME=NUMBERS"),
        ({}, {"curves": "h=1,2,3,4,5,6,7,8,9"}, "1 to 8 curves"),
        ({}, {"curves": "n=1,4"}, "cannot both"),
        ({}, {"along": "h", "asymptote": True}, "along a parameter"),
        ({"n": "1/2"}, {"along": "h"}, "whole number"),
        ({"h": "__import__('os')"}, {}, "cannot read"),
    ],
)
def test_a_curve_that_cannot_be_drawn_is_refused(girder, values, options, message):
    with pytest.raises(InputError, match=message):
        curve_figure({"relative": girder["relative"]}, values, **options)
