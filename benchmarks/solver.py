"""One exact solve, against other solvers and against itself. Each ratio is ours over theirs."""

import math
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from statistics import median

import trussform
from benchmarks import peers
from benchmarks.timing import Figures, side_by_side
from trussform.family.build import count_parts

# The growth of the peak of a new process, from a small solve to the one asked for.
_MEMORY = """
import re, sys, trussform
def peak(): return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024
trussform.solve("lattice-girder", n=4)
before = peak()
trussform.solve("lattice-girder", n=int(sys.argv[1]))
print(peak() - before, peak())
"""


def _girder(n: int) -> Callable[[], object]:
    return partial(trussform.solve, trussform.load("lattice-girder"), n=n)


def _agree(n: int, deflection: float | None, force: float) -> None:
    solution = trussform.solve("lattice-girder", n=n)
    for name, theirs in (("deflection", deflection), ("bottom_chord", force)):
        ours = float(solution.truss.at_samples(solution.results[name]))
        if theirs is not None and not math.isclose(ours, theirs, rel_tol=1e-6):
            raise AssertionError(f"at n = {n}, {name} is {ours} here and {theirs} there")


def _compared(ours: float, theirs: float) -> Figures:
    return {"ours, ms": 1000 * ours, "theirs, ms": 1000 * theirs, "ratio": ours / theirs}


def splu() -> Figures:
    _agree(1_000, *peers.by_splu(1_000))
    return _compared(*side_by_side(31, _girder(1_000), partial(peers.by_splu, 1_000)))


def anastruct() -> Figures:
    _agree(100, *peers.by_anastruct(100))
    return _compared(*side_by_side(3, _girder(100), partial(peers.by_anastruct, 100)))


def pari() -> Figures:
    """PARI/GP is timed by its own clock, for `matsolve` alone."""
    answers = [peers.by_pari(100)]
    _agree(100, None, answers[0][0])
    ours, _ = side_by_side(5, _girder(100), lambda: answers.append(peers.by_pari(100)))
    return _compared(ours, median(seconds for _, seconds in answers))


def sympy() -> Figures:
    _agree(4, None, peers.by_sympy(4))
    return _compared(*side_by_side(5, _girder(4), partial(peers.by_sympy, 4)))


def growth() -> Figures:
    """n = 10,000 against n = 1000."""
    _agree(10_000, *peers.by_splu(10_000))
    large, small = side_by_side(9, _girder(10_000), _girder(1_000))
    (grown, peak), (less, _) = (
        map(float, subprocess.check_output([sys.executable, "-c", _MEMORY, n]).split())
        for n in ("10000", "1000")
    )
    times = {"n = 10,000, ms": 1000 * large, "n = 1000, ms": 1000 * small}
    return times | {"ratio": large / small, "ratio of memory": grown / less, "peak, MB": peak}


def arch() -> Figures:
    """With four free dimensions, against the girder with as many bars."""
    family, size = trussform.load("arch"), {"n": 83, "m": 83, "k": 83}
    bars = count_parts(family, size).bars
    ours, girder = side_by_side(11, partial(trussform.solve, family, size), _girder(250))
    return {
        "bars": bars,
        "arch, ms": 1000 * ours,
        "girder, ms": 1000 * girder,
        "ratio": ours / girder,
    }


def _growth(name: str, *sizes: int) -> Figures:
    """The times, and the power of n by which they grow from the first size to the last."""
    times = side_by_side(5, *(partial(trussform.solve, trussform.load(name), n=n) for n in sizes))
    power = math.log(times[-1] / times[0]) / math.log(sizes[-1] / sizes[0])
    return {f"n = {n}, ms": 1000 * t for n, t in zip(sizes, times, strict=True)} | {"power": power}


def pyramid() -> Figures:
    return _growth("pyramid", 51, 101, 201)


def frequencies() -> Figures:
    """Pratt's girder asks for a unit load at each joint: frequency bounds, and whole lines."""
    return _growth("pratt", 50, 100, 200)
