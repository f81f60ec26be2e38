"""The lattice girder of the catalog, solved by other tools."""

import math
import subprocess
from collections.abc import Sequence

import numpy as np
import sympy
from scipy.sparse import csc_matrix
from scipy.sparse.linalg import splu

A, H = 3, 2  # the girder's sample dimensions; its load and its stiffness are 1

Point = tuple[float, float]
Bar = tuple[int, int]


def girder(n: int, a: float = A, h: float = H) -> tuple[list[Point], list[Bar]]:
    """Joints 0..2n are the bottom chord. Bar n - 1 is the bottom chord left of midspan."""
    top, middle = 2 * n + 1, 4 * n + 2
    points = [(i * a, 0 * h) for i in range(top)] + [(i * a, 2 * h) for i in range(top)]
    points += [(i * n * a, h) for i in range(3)]
    bars = [(i, i + 1) for i in range(2 * n)] + [(top + i, top + i + 1) for i in range(2 * n)]
    bars += [(top, middle), (middle, 0), (top + 2 * n, middle + 2), (middle + 2, 2 * n)]
    bars += [(middle, 1), (middle + 2, 2 * n - 1), (middle + 1, n)]
    bars += [(top + n - 1, middle + 1), (middle + 1, top + n + 1)]
    bars += [(i, top + i + 1) for i in range(n)]
    bars += [(2 * n - i, top + 2 * n - i - 1) for i in range(n)]
    bars += [(top + i, i + 2) for i in range(n - 1)]
    bars += [(top + 2 * n - i, 2 * n - i - 2) for i in range(n - 1)]
    return points, bars


def by_splu(n: int) -> tuple[float, float]:
    """The deflection and the chord force, from the equations of the joints and Mohr's sum."""
    points, bars = girder(n)
    rows, columns, entries, lengths = [], [], [], []
    for bar, (start, end) in enumerate(bars):
        dx, dy = points[end][0] - points[start][0], points[end][1] - points[start][1]
        length = math.hypot(dx, dy)
        lengths.append(length)
        rows += (2 * start, 2 * start + 1, 2 * end, 2 * end + 1)
        columns += (bar, bar, bar, bar)
        entries += (dx / length, dy / length, -dx / length, -dy / length)
    rows += (1, 4 * n, 4 * n + 1)
    columns += range(len(bars), len(bars) + 3)
    entries += (1.0, 1.0, 1.0)
    factors = splu(csc_matrix((entries, (rows, columns))))
    loads = np.zeros((2 * len(points), 2))
    loads[3 : 4 * n : 2, 0] = loads[2 * n + 1, 1] = 1
    forces = factors.solve(loads)[: len(bars)]
    return float(np.sum(forces[:, 0] * forces[:, 1] * lengths)), float(forces[n - 1, 0])


def by_anastruct(n: int) -> tuple[float, float]:
    from anastruct import SystemElements

    points, bars = girder(n)
    system = SystemElements(EA=1)
    for start, end in bars:
        system.add_truss_element([points[start], points[end]])
    node = [system.find_node_id(point) for point in points[: 2 * n + 1]]
    system.add_support_roll(node[0], direction="x")
    system.add_support_hinged(node[2 * n])
    system.point_load(node[1:-1], Fy=[-1] * (2 * n - 1))
    system.solve()
    sag = system.get_node_displacements(node[n])["uy"]
    return abs(float(sag)), abs(float(system.get_element_results(n)["Nmax"]))


def by_sympy(n: int) -> float:
    """The chord force. SymPy's Truss gives no displacements."""
    from sympy.physics.continuum_mechanics.truss import Truss

    points, bars = girder(n)
    truss = Truss()
    truss.add_node(*((f"j{joint}", x, y) for joint, (x, y) in enumerate(points)))
    truss.add_member(*((f"b{bar}", f"j{s}", f"j{e}") for bar, (s, e) in enumerate(bars)))
    truss.apply_support(("j0", "roller"), (f"j{2 * n}", "pinned"))
    truss.apply_load(*((f"j{joint}", 1, 270) for joint in range(1, 2 * n)))
    truss.solve()
    return float(sympy.N(truss.internal_forces[f"b{n - 1}"]))


def by_pari(n: int) -> tuple[float, float]:
    """The chord force, and the seconds that `matsolve` alone takes, symbolic in a and h."""
    points, bars = girder(n, 1, 1)
    lines = [f"M = matrix({2 * len(points)}); F = matrix({2 * len(points)}, 2);"]
    for bar, (start, end) in enumerate(bars, 1):
        lines += _pari_entries(bar, start, end, points)
    lines += [f"M[{r + 1},{len(bars) + c}] = 1;" for c, r in enumerate((1, 4 * n, 4 * n + 1), 1)]
    lines += [f"F[{2 * joint + 2},1] = 1;" for joint in range(1, 2 * n)]
    lines += [
        f"F[{2 * n + 2},2] = 1; t = getwalltime(); Q = matsolve(M, F); t = getwalltime() - t;",
        f'print(1.0*subst(subst(Q[{n},1]*a, a, {A}), h, {H}), " ", t);',
    ]
    command = ["gp", "-q", "-f", "--default", "parisize=2G"]
    done = subprocess.run(
        command, input="\n".join(lines), capture_output=True, text=True, check=True
    )
    force, milliseconds = done.stdout.split()
    return float(force), int(milliseconds) / 1000


def _pari_entries(bar: int, start: int, end: int, points: Sequence[Point]) -> list[str]:
    return [
        f"M[{2 * joint + axis + 1},{bar}] = {sign * step}*{unit};"
        for axis, unit in enumerate("ah")
        if (step := points[end][axis] - points[start][axis])
        for joint, sign in ((start, 1), (end, -1))
    ]
