"""Volumes and shadows, against published numbers and against solids with known integrals."""

from math import pi, sin

import numpy as np
import pytest
import sympy
from scipy.integrate import dblquad

from tests.support.formulas import data
from trussform import InputError
from trussform.algebra.parser import parse
from trussform.family.model import Range, Solid
from trussform.statics.quadrature import outline, shadow_of, surfaces, volume_of

PLATE = next(entry for entry in data("expected.yaml") if entry["family"] == "plate-on-six-rods")
VALUES = {"a": sympy.Rational(7, 2), "b": sympy.Integer(3)}
DISC = ("-1..1", "-sqrt(1-x^2)..sqrt(1-x^2)")


def solid(*ranges):
    ends = (map(parse, text.split("..")) for text in ranges)
    return Solid(tuple(Range(name, *pair) for name, pair in zip("xyz", ends, strict=False)))


HEAP = solid("0..a", "0..b", "0..y*sin((0.8x)^2) + 2 + 0.5y*sin(2y)")


def centroid(found):
    return [moment / found.measure[0] for moment, _ in found.moments]


def assert_within_its_errors(found, measure, point):
    exact = [measure, *(measure * coordinate for coordinate in point)]
    for (value, error), truth in zip([found.measure, *found.moments], exact, strict=True):
        assert abs(value - truth) <= error <= 1e-7 * measure * max(1, *map(abs, point))


def test_heap():
    found, heap = volume_of(HEAP, VALUES), PLATE["numbers"]["heap"]
    assert found.measure[0] == pytest.approx(heap["volume"], abs=5e-7)
    assert centroid(found)[:2] == pytest.approx(heap["centroid"], abs=1e-6)
    other, error = dblquad(
        lambda y, x: y * sin((0.8 * x) ** 2) + 2 + y * sin(2 * y) / 2, 0, 3.5, 0, 3, epsabs=1e-12
    )
    assert abs(found.measure[0] - other) <= found.measure[1] + error


def test_heap_dips_below_its_bottom():
    x, y, _, top = surfaces(HEAP, VALUES, 1001)
    lowest = np.unravel_index(top.argmin(), top.shape)
    [warning] = volume_of(HEAP, VALUES).warnings
    assert f"{-top.min():.3f}" in warning
    assert f"x = {x[lowest]:.2f}" in warning
    assert f"y = {y[lowest]:.2f}" in warning


@pytest.mark.parametrize(("columns", "source"), [(None, "numbers"), (25, "printed")])
def test_wind_on_the_heap(columns, source):
    found, wind = shadow_of(HEAP, VALUES, 1, columns), PLATE[source]["wind"]
    assert 3 * found.measure[0] == pytest.approx(wind["force"], abs=5e-5)
    assert centroid(found) == pytest.approx([wind["x"], 0, wind["z"]], abs=5e-6)


@pytest.mark.parametrize(
    ("ranges", "volume", "point"),
    [
        ((*DISC, "0..sqrt(1-x^2-y^2)"), 2 * pi / 3, (0, 0, 3 / 8)),
        ((*DISC, "0..1-sqrt(x^2+y^2)"), pi / 3, (0, 0, 1 / 4)),
        (("0..1", "0..1-x", "0..1-x-y"), 1 / 6, (1 / 4, 1 / 4, 1 / 4)),
        (("0..1", "0..1", "0..sqrt((x-y)^2)"), 1 / 3, (1 / 2, 1 / 2, 1 / 4)),
        (("0..3", "0..1", "0..1+x//1"), 6, (11 / 6, 1 / 2, 7 / 6)),
        (("0..2000", "0..1000", "-0.001..0"), 2000, (1000, 500, -0.0005)),
        (("0..pi", "0..sin(x)"), 2, (pi / 2, pi / 8)),
    ],
)
def test_known_volumes(ranges, volume, point):
    found = volume_of(solid(*ranges), {})
    assert_within_its_errors(found, volume, point)
    assert not found.warnings


@pytest.mark.parametrize(
    ("ranges", "axis", "area", "point"),
    [
        ((*DISC, "0..sqrt(1-x^2-y^2)"), 0, pi / 2, (0, 0, 4 / (3 * pi))),
        ((*DISC, "-sqrt(1-x^2-y^2)..sqrt(1-x^2-y^2)"), 1, pi, (0, 0, 0)),
        (("0..1", "0..1-x", "0..1-x-y"), 0, 1 / 2, (0, 1 / 3, 1 / 3)),
        (("0..1", "0..1", "0..sqrt((x-y)^2)"), 1, 3 / 4, (1 / 2, 0, 7 / 18)),
        (("0..1", "0..1", "y..y+1"), 1, 2, (1 / 2, 0, 1)),
        (("0..1", "x..x+0.001", "0..1"), 0, 1.001, (0, 0.5005, 1 / 2)),
        (("0..1", "0..7", "0..2+sin(40y)"), 1, 3, (1 / 2, 0, 3 / 2)),
        (("0..pi", "0..sin(x)"), 0, 1, (0, 1 / 2)),
    ],
)
def test_known_shadows(ranges, axis, area, point):
    assert_within_its_errors(shadow_of(solid(*ranges), {}, axis), area, point)


def test_outline_is_the_highest_top():
    places, bottom, top = outline(HEAP, VALUES, 1, 50)
    y = np.linspace(0, 3, 20001)
    tops = y * np.sin((0.8 * places[:, None]) ** 2) + 2 + y * np.sin(2 * y) / 2
    assert top == pytest.approx(tops.max(axis=1), abs=1e-7)
    assert not bottom.any()


@pytest.mark.parametrize(
    ("ranges", "words"),
    [
        (("0..1", "0..1", "0..1/x"), "not finite near x = 0"),
        (("0..2", "0..1", "0..tan(x)"), "not finite near x = 1.571"),
        (("0..1", "0..1", "0..sqrt(x-0.5)"), "not a finite real number at x = 0"),
        (("0..1", "0..1", "0..9^9^9"), "not a finite real number"),
        (("1..0", "0..1", "0..1"), "x runs backward"),
        (("0..2", "0..1-x", "0..1"), "y runs backward"),
        (("0..1", "0..1", "0..2+sin(100000x*y)"), "too fast"),
        (("0..t", "0..1", "0..1"), 'a number for "t"'),
    ],
)
def test_refusals(ranges, words):
    with pytest.raises(InputError, match=words):
        volume_of(solid(*ranges), {})
