"""Sets of sizes, against plain sets of integers."""

import random
from itertools import product

import pytest

from tests.support.formulas import at
from trussform.algebra.symbolic import read_stored
from trussform.induction import regions
from trussform.induction.cells import cells
from trussform.induction.polynomials import ring

LEAST = {"n": 1, "m": 0}
SIZES = [{"n": n, "m": m} for n, m in product(range(1, 32), range(14))]


def members(*boxes):
    return [size for size in SIZES for box in boxes if regions.contains(box, size)]


def random_parts(chance):
    """A partition of all sizes, made by cutting and dealing at random."""
    boxes = [regions.whole(LEAST)]
    for _ in range(chance.randint(1, 7)):
        box, name = boxes.pop(chance.randrange(len(boxes))), chance.choice(["n", "n", "m"])
        cut = chance.randint(1, 9)
        halves = [regions.clip(box[name], most=cut), regions.clip(box[name], cut + 1)]
        spans = chance.choice([halves, regions.residues(box[name], chance.randint(2, 4))])
        boxes += [box | {name: values} for values in spans if values]
    return boxes


@pytest.mark.parametrize("seed", range(40))
def test_merging_and_describing_keep_the_same_sizes(seed):
    chance = random.Random(seed)
    parts = random_parts(chance)
    assert members(*parts) == SIZES
    chosen = chance.sample(parts, max(len(parts) - chance.randint(0, 2), 1))
    merged = regions.merge(chosen)
    assert members(*merged) == members(*chosen)
    condition = read_stored(regions.describe(merged, LEAST), LEAST)
    probes = chance.sample(SIZES, 25)
    assert [s for s in probes if at(condition, **s)] == [s for s in probes if s in members(*chosen)]


@pytest.mark.parametrize("seed", range(40))
def test_boxes_intersect_as_sets_do(seed):
    chance = random.Random(seed)
    one, other = (chance.choice(random_parts(chance)) for _ in range(2))
    both = regions.intersect(one, other)
    assert members(*filter(None, [both])) == [
        size for size in members(one) if size in members(other)
    ]


def test_cells_cover_the_box_and_no_wall_passes_through_one():
    n, m = ring(2).gens()
    walls = [2 * n - 41, m - 9, n + m - 4, n * n - 50]
    found = list(cells(regions.whole(LEAST), walls))
    assert members(*found) == SIZES
    for box, wall in product(found, walls):
        values = [wall(*size.values()) for size in members(box)]
        assert len({(value > 0) - (value < 0) for value in values}) == 1
