"""The exact solver against the displacement method in floats, and against known values."""

import random
from itertools import combinations

import numpy as np
import pytest
import sympy

import trussform
from tests.support.floats import FloatTruss, from_truss, load_array
from tests.support.formulas import at, edited, expression, same
from trussform.family.loading import catalog_names, read
from trussform.statics.motion import displacements

AXES = "xyz"


def random_truss(seed):
    """A family file with one truss, and the same truss in floats.

    Each joint hangs on earlier ones. Then some bars are moved or added, which gives trusses that
    cannot be solved joint by joint, redundant ones, and mechanisms.
    """
    chance = random.Random(seed)
    dimension, count = chance.choice([2, 2, 3]), chance.randint(5, 9)
    samples = {"a": 1.5, "b": 0.7, "h": 1.1}
    style = chance.choice(["numbers", "units", "mixed"])
    cells = chance.sample(list(np.ndindex(*[5] * dimension)), count)
    texts, points = [], []
    for cell in cells:
        extra = chance.randint(0, 2) if style == "mixed" else 0
        units = ["1/2"] * 3 if style == "numbers" else list(samples)
        values = [0.5] * 3 if style == "numbers" else list(samples.values())
        parts = [f"{step}*{unit}" for step, unit in zip(cell, units, strict=False)]
        points.append([step * value for step, value in zip(cell, values, strict=False)])
        parts[0] += f" + {extra}*h/7"
        points[-1][0] += extra * samples["h"] / 7
        texts.append(f"({', '.join(parts)})")
    bars = [
        (other, joint)
        for joint in range(dimension, count)
        for other in chance.sample(range(joint), dimension)
    ]
    spare = [pair for pair in combinations(range(count), 2) if pair not in bars]
    chance.shuffle(spare)
    if chance.random() < 0.5:
        bars[chance.randrange(len(bars))] = spare.pop()
    bars += [spare.pop() for _ in range(chance.choice([0, 0, 1, 2]) if style != "mixed" else 0)]
    supports = [(joint, tuple(row)) for joint in range(dimension) for row in np.eye(dimension)]
    if chance.random() < 0.5:
        slant = tuple(chance.randint(1, 3) for _ in range(dimension))
        supports[-1] = (count - 1, slant)
    loads = np.array([[chance.randint(-3, 3) for _ in range(dimension)] for _ in range(count)])
    direction = [chance.randint(1, 4) for _ in range(dimension)]
    half = len(bars) // 2

    def vector(values):
        return f"({', '.join(str(int(value)) for value in values)})"

    def listed(statements):
        return "".join(f"\n    - {statement}" for statement in statements)

    text = f"""
name: random-{seed}
symbols: {{a: 1.5, b: 0.7, h: 1.1, EF: 2, g: 3}}
joints: {listed(f"{joint} at {place}" for joint, place in enumerate(texts))}
bars:
  first: {listed(f"{a} -- {b}" for a, b in bars[:half])}
  second: {listed(f"{b} -- {a}" for a, b in bars[half:])}
stiffness: {{first: EF, second: g*EF}}
supports: {listed(f"{joint} holds {vector(along)}" for joint, along in supports)}
loads:
  case: {listed(f"{vector(load)} at {joint}" for joint, load in enumerate(loads))}
results:
  moved: displacement of {count - 2} along {vector(direction)} under case
  held: reaction at 0 along {vector(direction)} under case
"""
    stiffness = [2] * half + [6] * (len(bars) - half)
    floats = FloatTruss(np.array(points), bars, stiffness, supports)
    return read(text, "random.yaml"), floats, loads, np.array(direction) / np.linalg.norm(direction)


def test_random_trusses_agree_with_the_displacement_method():
    kinds = set()
    for seed in range(60):
        family, floats, loads, direction = random_truss(seed)
        solved = trussform.solve(family).to_json()
        if floats.freedoms:
            # A truss can be singular at the samples alone, and must then say what it assumes.
            assert solved["mechanism"] or solved["assumes"], seed
            assert not solved["mechanism"] or len(solved["motions"]) <= floats.freedoms, seed
            kinds.add("mechanism")
            continue
        assert not solved["mechanism"], seed
        moved, forces, reactions = floats.solve(loads)
        exact = [entry["value"] for entry in solved["forces"]["case"].values()]
        close = {"rel": 1e-6, "abs": 1e-6}
        assert exact == pytest.approx(forces, **close), seed
        assert solved["results"]["moved"]["value"] == pytest.approx(moved[-2] @ direction, **close)
        assert solved["results"]["held"]["value"] == pytest.approx(
            reactions[0] @ direction, **close
        )
        kinds.add((floats.points.shape[1], bool(solved["redundants"])))
    assert kinds == {"mechanism", (2, False), (2, True), (3, False), (3, True)}


@pytest.mark.parametrize("name", [n for n in catalog_names() if not trussform.load(n).bodies])
def test_each_catalog_truss_agrees_with_the_displacement_method(name):
    family = trussform.load(name)
    solution = trussform.solve(family, dict(zip(family.parameters, (4, 3, 2), strict=False)))
    truss, solved = solution.truss, solution.to_json()
    assert family.loads
    for case in family.loads:
        moved, forces, _ = from_truss(truss).solve(load_array(truss, case))
        exact = [entry["value"] for entry in solved["forces"][case].values()]
        assert exact == pytest.approx(forces, rel=1e-7, abs=1e-7)
        own = displacements(solution.analysis(case), case)
        assert np.array(own) == pytest.approx(moved, rel=1e-7, abs=1e-6)


def test_the_lattice_girder_at_five_moves_without_stretching_a_bar():
    solution = trussform.solve("lattice-girder", n=5)
    assert solution.mechanism
    assert solution.results == {}
    [motion] = solution.motions
    truss = solution.truss
    assert len(motion) < truss.joints.count / 2
    a, h = expression("a"), expression("h")
    assert len({abs(u) / h + abs(v) / a for u, v in motion.values()}) == 1
    assert all(u == 0 or v == 0 for u, v in motion.values())
    velocities = np.zeros((truss.joints.count, 2))
    for joint in range(truss.joints.count):
        velocities[joint] = [at(v, a=3, h=2) for v in motion.get(truss.joints.name(joint), ())] or 0
    assert from_truss(truss).stretch @ velocities.ravel() == pytest.approx(0)


def test_a_truss_that_is_redundant_in_one_part_and_loose_in_another_is_a_mechanism():
    family = edited(
        "cross-braced",
        *("T[i+1] for i = 0..2n-1\n    - T[i] -- B", "T[i+1] for i = 1..2n-1\n    - T[i] -- B"),
        *("T[i] -- B[i+1] for i = 0", "T[i] -- B[i+1] for i = 1"),
    )
    solved = trussform.solve(family, n=2).to_json()
    assert (solved["mechanism"], solved["redundants"], len(solved["motions"])) == (True, 3, 1)


def test_the_pyramid_stands_on_its_four_corners_alone():
    reactions = trussform.solve("pyramid", n=7).reactions["ribs"]
    loaded = {support: force for support, force in reactions.items() if force != 0}
    assert loaded == {f"B[{side},0] along z": expression("25P/4") for side in range(4)}
    assert len(reactions) == 4 * 7 + 3


THREE_BARS = """
name: three-bars
symbols: {h: 2, t: pi/5, P: 1}
joints:
  - O at (0, 0)
  - A[i] at (i*h*tan(t), h) for i = -1..1
bars:
  - O -- A[i] for i = -1..1
supports:
  - A[i] holds x, y for i = -1..1
loads:
  down: (0, -P) at O
results:
  middle: force in O -- A[0] under down
"""


@pytest.mark.parametrize("angle", ["pi/6", "pi/4", "pi/5", "pi/7", "0.4", None])
def test_three_bars_at_a_joint_share_the_load_as_the_textbooks_say(angle):
    force = trussform.solve(read(THREE_BARS, "three.yaml"), {"t": angle} if angle else {})
    angle_value = expression(angle or "0.7")
    known = expression("P") / (1 + 2 * sympy.cos(angle_value) ** 3)
    assert same(at(force.results["middle"], t=angle_value), known)


@pytest.mark.parametrize("sides", [4, 5, 6, 7, 8, 12])
def test_a_cover_on_a_regular_polygon_stays_exact(sides):
    """A ring on rollers, held by ribs that meet at an apex. Symmetry gives the forces."""
    family = read(
        f"""
name: cover
symbols: {{R: 3, h: 2, P: 1}}
joints:
  - A[s] at (R*cos(2pi*s/{sides}), R*sin(2pi*s/{sides}), 0) for s = 0..{sides - 1}
  - Top at (0, 0, h)
bars:
  - Top -- A[s] -- A[(s+1) mod {sides}] for s = 0..{sides - 1}
supports:
  - A[s] holds z, (-sin(2pi*s/{sides}), cos(2pi*s/{sides}), 0) for s = 0..{sides - 1}
loads:
  top: (0, 0, -P) at Top
results:
  rib: force in Top -- A[1] under top
  ring: force in A[1] -- A[2] under top
""",
        "cover.yaml",
    )
    results = trussform.solve(family).results
    assert not any(value.has(sympy.Float) for value in results.values())
    assert same(results["rib"], expression(f"-P*sqrt(R^2 + h^2)/({sides}*h)"))
    assert same(results["ring"], expression(f"P*R/(2*{sides}*h*sin(pi/{sides}))"))


@pytest.mark.parametrize(
    "place", ["(sqrt(6), 3)", "(2cos(pi/5)*sqrt(2), (1 + sqrt(5))*sqrt(3)/2)", "(2, sqrt(6))"]
)
def test_joints_in_line_are_a_mechanism_though_only_their_roots_show_it(place):
    family = read(
        f"""
name: in-line
joints: ["A at (0, 0)", "B at (sqrt(2), sqrt(3))", "C at {place}"]
bars: [A -- B -- C]
supports: ["A holds x, y", "C holds x, y"]
""",
        "line.yaml",
    )
    assert trussform.solve(family).mechanism


KINKED = """
name: kinked
symbols: {a: 3, b: 2, h: 1, P: 1}
joints: ["A at (0, 0)", "B at (a, h)", "C at (2a, b)"]
bars: [A -- B -- C]
supports: ["A holds x, y", "C holds x, y"]
loads:
  along: (P*a, P*h) at B
results:
  pull: force in A -- B under along
"""


def test_a_pivot_that_cancels_from_the_result_is_still_assumed_not_to_be_zero():
    family = read(KINKED, "kinked.yaml")
    solution = trussform.solve(family)
    assert same(solution.results["pull"], expression("P*sqrt(a^2 + h^2)"))
    assert solution.assumes == ["Ne(b - 2*h, 0)"]
    assert trussform.derive(family).results["pull"].cases[0].assumes == ["Ne(b - 2*h, 0)"]


def test_values_that_make_a_rigid_truss_singular_are_named_as_the_cause():
    family = read(KINKED, "kinked.yaml")
    solution = trussform.solve(family, b="2h")
    assert solution.mechanism
    assert "singular" in solution.notes[0]
    [case] = trussform.derive(family, {"b": 4, "h": 2}).results["pull"].cases
    assert case.status == "mechanism"
    assert "singular" in case.reason


def test_a_length_that_is_a_difference_keeps_its_sign():
    family = read(
        """
name: tie
symbols: {a: 3, b: 2, P: 1}
joints: ["A at (a, 0)", "B at (b, 0)"]
bars: [A -- B]
supports: ["A holds x, y", B holds y]
loads: {pull: "(P, 0) at B"}
results: {shift: displacement of B along x under pull}
""",
        "tie.yaml",
    )
    shift = trussform.solve(family).results["shift"]
    assert at(shift, a=3, b=1, P=1, EF=1) == at(shift, a=1, b=3, P=1, EF=1) == 2


def test_a_rigid_group_is_left_out_of_the_sum():
    family = edited("warren", "supports:", "stiffness: {chords: EF, web: rigid}\nsupports:")
    deflection = trussform.solve(family, n=2).results["deflection"]
    assert same(deflection, expression("52P*a^3/(h^2*EF)"))


def test_two_bodies_hinged_together_give_the_thrust_of_a_three_hinged_arch():
    family = read(
        """
name: two-bodies
symbols: {a: 3, h: 2, P: 1}
joints: ["A at (0, 0)", "L at (a/2, h)", "C at (a, h)", "B at (2a, 0)"]
bodies: {left: [A, L, C], right: [C, B]}
bars: {}
supports: ["A holds x, y", "B holds x, y"]
loads: {side: "(0, -P) at L"}
results: {thrust: reaction at A along x under side, lift: reaction at B along y under side}
""",
        "bodies.yaml",
    )
    results = trussform.solve(family).results
    assert results == {"thrust": expression("P*a/(4h)"), "lift": expression("P/4")}


def test_supports_that_hold_one_motion_twice_are_refused():
    family = edited("warren", "- B[2n] holds y", "- B[2n] holds y, (0, 2)")
    with pytest.raises(trussform.InputError, match="hold the same motion twice"):
        trussform.solve(family, n=1)
