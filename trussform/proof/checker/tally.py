"""Sums of weights over rows of points, which have to come to zero at every point and every size.

A row has the points start + t*step for t = 0..count - 1, with a weight that is a polynomial in t.
It is the ray from its first point, less the ray from the point after its last; that is true
whenever count >= 0. Rays whose starts differ by a fixed number of steps differ by a few points. So
the whole sum becomes rays and single points, each with an affine place. If the weights cancel for
each place, then they cancel at all sizes, in whatever order the places fall and wherever they meet.
"""

from collections.abc import Hashable, Iterator, Mapping
from math import gcd, lcm
from typing import Generic, NamedTuple, TypeVar

from trussform.proof.checker.cones import Affine, T
from trussform.proof.checker.rejection import Meter, Rejected
from trussform.proof.checker.values import Value

K = TypeVar("K", bound=Hashable)

_MOST_CLASSES = 1_000
_NEAR = 40  # steps; rays that start further apart have to cancel separately


class Site(NamedTuple):
    """A point or, where the indices depend on t, a row of points."""

    name: str
    indices: tuple[Affine, ...]

    @property
    def step(self) -> tuple[int, ...]:
        return tuple(index.slope for index in self.indices)

    def at(self, step: Affine) -> "Site":
        return Site(self.name, tuple(index.at(step) for index in self.indices))


class Tally(Generic[K]):
    """Weights under different keys are summed apart."""

    def __init__(self, meter: Meter) -> None:
        self._meter = meter
        self._points: dict[Site, dict[K, Value]] = {}
        self._rays: dict[Hashable, list[tuple[Site, dict[K, Value]]]] = {}

    def add(self, row: Site, count: Affine, weights: Mapping[K, Value]) -> None:
        """Add a row. The caller has shown that count >= 0."""
        weights = {key: weight for key, weight in weights.items() if weight}
        if not weights:
            return
        if not any(row.step):
            totals = {key: weight.total(count) for key, weight in weights.items()}
            _add(self._points.setdefault(row, {}), totals)
            return
        if next(filter(None, row.step)) < 0:
            row, weights = row.at(count - 1 - T), _at(weights, count - 1 - T)
        direction = tuple(part // gcd(*row.step) for part in row.step)
        beyond = {key: -weight for key, weight in _at(weights, T + count).items()}
        rays = self._rays.setdefault((row.name, direction), [])
        rays += [(row, dict(weights)), (row.at(T + count), beyond)]

    def remainders(self) -> Iterator[tuple[Site, dict[K, Value]]]:
        """Each ray or point whose weights do not cancel. This uses the tally up."""
        for line, rays in self._lines().items():
            running: dict[K, Value] = {}
            reached = 0
            for start, weights in sorted(rays, key=lambda ray: ray[0]):
                if running and start - reached > _NEAR:
                    yield line, running
                    running = {}
                for step in map(Affine, range(reached, start) if running else ()):
                    _add(self._points.setdefault(line.at(step), {}), _at(running, step))
                _add(running, weights)
                reached = start
            if running:
                yield line, running
        yield from ((point, weights) for point, weights in self._points.items() if weights)

    def _lines(self) -> dict[Site, list[tuple[int, dict[K, Value]]]]:
        """The rays, dealt out to a common step. On its line, each runs from some t onward."""
        lines: dict[Site, list[tuple[int, dict[K, Value]]]] = {}
        for rays in self._rays.values():
            period = lcm(*(gcd(*ray.step) for ray, _ in rays))
            for ray, weights in rays:
                classes = period // gcd(*ray.step)
                if classes > _MOST_CLASSES:
                    raise Rejected("the steps of the regions have too long a common period")
                for residue in range(classes):
                    self._meter.spend(5)
                    own = T * classes + residue
                    leading = next(index for index in ray.at(own).indices if index.slope)
                    start = leading.constant // leading.slope
                    own = own.at(T - start)
                    lines.setdefault(ray.at(own), []).append((start, _at(weights, own)))
        return lines


def _at(weights: Mapping[K, Value], step: Affine) -> dict[K, Value]:
    return {key: weight.at(step) for key, weight in weights.items()}


def _add(total: dict[K, Value], weights: Mapping[K, Value]) -> None:
    for key, weight in weights.items():
        weight.ring.meter.spend()
        if found := total.pop(key) + weight if key in total else weight:
            total[key] = found
