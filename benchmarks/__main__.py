"""`make bench`: every figure of docs/performance.md. It stops if two answers disagree."""

import argparse
import shutil
from functools import partial

from benchmarks import catalog, service, solver

# The most that each ratio should be.
TARGETS = {
    "splu": 3,
    "anastruct": 1 / 20,
    "pari": 1 / 5,
    "sympy": 1 / 100,
    "growth": 13,
    "arch": 10,
    "overhead": 1.5,
    "scaling": 1 / 1.7,
    "reductions": 1,
    "listing": 2,
}
ALONE = [solver.splu, solver.anastruct, solver.pari, solver.sympy, solver.growth, solver.arch]
ALONE += [solver.pyramid, solver.frequencies, catalog.reductions, catalog.start_up]
STORED = [service.overhead, service.scaling, service.listing, service.solve_cost]

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("names", nargs="*", help="the benchmarks to run; all by default")
parser.add_argument("--postgres", help="a server to make scratch databases on; else SQLite")
options = parser.parse_args()
measures = {each.__name__: each for each in ALONE}
measures |= {each.__name__: partial(each, options.postgres) for each in STORED}
if unknown := set(options.names) - measures.keys():
    parser.error(f"no benchmark {min(unknown)}. Choose from: {', '.join(measures)}")

for name in options.names or measures:
    if name == "pari" and not shutil.which("gp"):
        print("pari: skipped, as PARI/GP's `gp` is not installed")
        continue
    figures, verdict = measures[name](), ""
    if name in TARGETS:
        met = figures["ratio"] <= TARGETS[name]
        verdict = f": {'meets' if met else 'MISSES'} the target ratio of {TARGETS[name]:.3g}"
    print(
        name + verdict, *(f"  {k:40} {v:10.4g}" for k, v in figures.items()), sep="\n", flush=True
    )
