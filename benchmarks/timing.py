"""Timing things side by side."""

import gc
import time
from collections.abc import Callable
from statistics import median

Figures = dict[str, float]


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def side_by_side(runs: int, *works: Callable[[], object]) -> list[float]:
    """The median seconds of each. They take turns, so that a slow spell strikes all alike."""
    rounds = []
    for _ in range(runs):
        gc.collect()
        rounds.append([timed(work) for work in works])
    return [median(times) for times in zip(*rounds, strict=True)]
