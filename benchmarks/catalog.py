"""Whole campaigns of the catalog: where their time goes, and what a user waits for."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from benchmarks.timing import Figures, timed
from tests.support.service_processes import Sandbox
from trussform.campaign.plan import Plan
from trussform.campaign.proving import prove
from trussform.campaign.reduce import reduce
from trussform.campaign.run import run
from trussform.family.loading import catalog_names, load


def reductions(runs: int = 3) -> Figures:
    """Seconds of all a family's solves, reductions and proofs, each run in a new process."""
    figures = {}
    for name in catalog_names():
        command = [sys.executable, "-m", __name__, name]
        times = [json.loads(subprocess.check_output(command)) for _ in range(runs)]
        figures |= {f"{name}, {step}": median(t[step] for t in times) for step in times[0]}
    allowed = {name: max(figures[f"{name}, solves"], 2) for name in catalog_names()}
    return figures | {"ratio": max(figures[f"{k}, reductions"] / v for k, v in allowed.items())}


def start_up(runs: int = 5) -> Figures:
    """Seconds of a command, on an empty data folder with no service running."""
    commands = {"--help": [["--help"]], "derive lattice-girder": [["derive", "lattice-girder"]]}
    figures = {name: median(_cold(own) for _ in range(runs)) for name, own in commands.items()}
    return figures | {"the catalog": _cold([["derive", name] for name in catalog_names()])}


def _cold(commands: list[list[str]]) -> float:
    with tempfile.TemporaryDirectory() as folder, Sandbox(Path(folder)) as sandbox:
        start = time.perf_counter()
        for command in commands:
            if (done := sandbox.run(*command)).returncode > 1 or not done.stdout:
                raise AssertionError(done.stderr)
        return time.perf_counter() - start


def _steps(name: str) -> Figures:
    plan, terms, spent = Plan(load(name)), {}, {"solves": 0.0, "reductions": 0.0}
    while True:
        start = time.perf_counter()
        step = reduce(plan, terms)
        spent["reductions"] += time.perf_counter() - start
        if not isinstance(step, list):
            return spent | {"proofs": timed(lambda found=step: prove(plan, found))}
        start = time.perf_counter()
        terms |= {job.key: run(plan.family, job) for job in step}
        spent["solves"] += time.perf_counter() - start


if __name__ == "__main__":
    print(json.dumps(_steps(sys.argv[1])))
