"""The numeric spectrum, against the stiffness method and against the two bounds."""

import numpy as np
import pytest

import trussform
from trussform.family.build import build
from trussform.family.loading import read
from trussform.statics.analysis import Analysis
from trussform.statics.spectrum import frequencies, masses_of

GIRDER = """
name: girder
parameters: [n >= 1]
symbols: {{a: 2, h: 3, EF: 700, M: 5}}
joints:
  - B[i] at (2i*a, 0) for i = 0..2n
  - T[i] at ((2i-1)*a, h) for i = 1..2n
bars:
  chords:
    - B[i-1] -- B[i] for i = 1..2n
    - T[i] -- T[i+1] for i = 1..2n-1
  web:
    - B[i-1] -- T[i] -- B[i] for i = 1..2n
stiffness: {{chords: 3EF, web: EF}}
supports:
  - B[0] holds x, y
  - B[2n] holds {far}
results:
  lower: lower frequency of mass 2M at B[i] along {direction} for i = 0..2n-1
  upper: upper frequency of mass 2M at B[i] along {direction} for i = 0..2n-1
  length: total length
"""


def by_stiffness(truss, n, direction):
    points = np.array(truss.points)
    stiffness = np.zeros((points.size, points.size))
    for run in truss.runs:
        for bar in run.bars:
            start, end = truss.starts[bar], truss.ends[bar]
            span = points[end] - points[start]
            strain = np.zeros_like(points)
            strain[start], strain[end] = -span, span
            rigidity = {"chords": 2100, "web": 700}[run.group] / np.linalg.norm(span) ** 3
            stiffness += rigidity * np.outer(strain, strain)
    held = [2 * each.joint + np.argmax(truss.sample(each.direction)) for each in truss.supports]
    free = [row for row in range(points.size) if row not in held]
    pushes = np.zeros((2 * n - 1, *points.shape))
    for mass in range(2 * n - 1):  # the mass at B[0] stands still
        pushes[mass, mass + 1] = np.array(direction) / np.linalg.norm(direction)
    pushes = pushes.reshape(len(pushes), -1)[:, free]
    flexibility = pushes @ np.linalg.solve(stiffness[np.ix_(free, free)], pushes.T)
    return np.sqrt(np.linalg.eigvalsh(np.linalg.inv(flexibility)) / 10)


@pytest.mark.parametrize("n", [2, 5])
@pytest.mark.parametrize(("far", "direction"), [("y", (0, 1)), ("x, y", (0, 1)), ("y", (3, 4))])
def test_the_spectrum_is_that_of_the_stiffness_method_and_starts_between_the_bounds(
    n, far, direction
):
    family = read(GIRDER.format(far=far, direction=direction), "girder.yaml")
    truss = build(family, {"n": n})
    found = frequencies(Analysis(truss, []), masses_of(family, "lower"))
    assert found == pytest.approx(by_stiffness(truss, n, direction), rel=1e-8)
    results = trussform.solve(family, n=n).results
    lower, upper = (float(truss.at_samples(results[name])) for name in ("lower", "upper"))
    assert lower < found[0] < upper


def test_only_frequency_bounds_have_masses():
    family = read(GIRDER.format(far="y", direction="y"), "girder.yaml")
    assert masses_of(family, "lower") == masses_of(family, "upper") is not None
    assert masses_of(family, "length") is None
