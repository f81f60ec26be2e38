"""A campaign of 10,000 solves on a cluster whose processes are killed at random.

    python -m benchmarks.soak [--postgres URL] [--solves N] [--seed N]

It fails unless every solve is stored exactly once, and equals the same solve done in process.
"""

import argparse
import json
import random
import signal
import sys
import tempfile
import time
from collections import Counter
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil

from benchmarks.service import many_sizes
from tests.support.service_campaigns import assert_each_solved_once
from tests.support.service_cluster import Cluster, scratch_database
from tests.support.service_processes import Sandbox, descendants, eventually
from trussform.campaign.plan import Plan
from trussform.campaign.run import run
from trussform.errors import ServiceError

VICTIMS = {"pool process": 5, "worker": 2, "api": 1, "sweep": 1, "broker": 1}


def soak(
    solves: int = 10_000, postgres: str | None = None, seed: int = 1, pause: float = 2.0
) -> dict[str, object]:
    """Kill something every `pause` seconds on average, with every setting at its default."""
    family, sizes = many_sizes(solves)
    chance, kills = random.Random(seed), Counter[str]()
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        url = {"database_url": stack.enter_context(scratch_database(postgres))} if postgres else {}
        cluster = Cluster(stack.enter_context(Sandbox(folder, **url)), workers=2, processes=1)
        start = time.perf_counter()
        submitted = cluster.client.submit(family, sizes=sizes)
        while True:
            time.sleep(chance.uniform(0, 2 * pause))
            with suppress(ServiceError):
                campaign = submitted.status()
                print(f"{time.perf_counter() - start:.0f} s: {campaign.progress}", file=sys.stderr)
                if campaign.progress.done + campaign.progress.failed == solves:
                    break
                if not campaign.unfinished:
                    break
            kills.update(_kill(cluster, chance))
        submitted.wait(timeout=600)
        seconds = time.perf_counter() - start
        eventually(cluster.ready, "the API")
        assert_each_solved_once(cluster.client, submitted.id)
        stored = {solve.key: solve.term for solve in cluster.client.solves(submitted.id)}
        lost = Counter(a.error for a in cluster.client.attempts(submitted.id) if a.error)
    expected = {job.key: run(family, job).to_json() for job in Plan(family).jobs(sizes)}
    if {key: term and term.to_json() for key, term in stored.items()} != expected:
        raise AssertionError("a stored term differs from the same solve in process")
    return {"solves": len(stored), "seconds": round(seconds), "kills": kills, "lost attempts": lost}


def _kill(cluster: Cluster, chance: random.Random) -> list[str]:
    (victim,) = chance.choices(list(VICTIMS), list(VICTIMS.values()))
    worker = f"worker{chance.randrange(2)}"
    if victim != "pool process":
        cluster.restart(worker if victim == "worker" else victim)
        return [victim]
    for process in descendants(cluster.parts[worker]):
        with suppress(psutil.NoSuchProcess):
            process.kill()
            return [victim]
    return []


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # leave no process behind
    parser = argparse.ArgumentParser(description="Kill a cluster's processes at random.")
    parser.add_argument("--postgres", help="a server to make a scratch database on; else SQLite")
    parser.add_argument("--solves", type=int, default=10_000, help="a multiple of 20")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--pause", type=float, default=2.0, help="mean seconds between kills")
    print(json.dumps(soak(**vars(parser.parse_args())), indent=2))
