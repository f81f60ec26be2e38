"""Family -> the Truss of one size."""

import operator
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import pairwise

from trussform import bounds
from trussform.algebra import forms
from trussform.algebra.forms import Form, Linear, as_sympy, step_of
from trussform.algebra.parser import parse_stored
from trussform.algebra.symbolic import positive
from trussform.algebra.tree import PI, Node, spell, substitute
from trussform.errors import InputError, LimitError, located
from trussform.family.joints import JointTable
from trussform.family.model import Bars, Family, Forces, Statement
from trussform.family.places import Vector, place_joints, vector_forms
from trussform.family.steps import Steps, step_count, steps_of
from trussform.family.truss import Counts, JointForces, Run, Support, Truss


def build(
    family: Family, size: Mapping[str, int], values: Mapping[str, str] | None = None
) -> Truss:
    """The truss of one size. `values` gives symbols to replace, as in `Job.values`.

    Raises InputError, with the line, the size and the index, for a mistake that shows there.
    """
    try:
        return _build(family, size, values or {})
    except InputError as error:
        if not values or isinstance(error, LimitError):
            raise
        _build(family, size, {})
        given = ", ".join(f"{name} = {value}" for name, value in values.items())
        cause = f"The values {given} make the truss singular; with general dimensions it is sound."
        raise InputError(f"{error.message} {cause}", error.file, error.line) from None


def _build(family: Family, size: Mapping[str, int], values: Mapping[str, str]) -> Truss:
    symbols = _symbols(tuple(family.symbols), tuple(values.items()))
    with located(family.filename):
        runs = _runs(family, size)
        table, places = place_joints(family.joints, size, symbols)
        starts, ends = _ends(runs, table)
        return Truss(
            family=family,
            size=dict(size),
            symbols=symbols,
            joints=table,
            places=places,
            starts=starts,
            ends=ends,
            runs=runs,
            stiffness={group: _stiffness(family, group, size, symbols) for group in family.bars},
            supports=list(_supports(family, size, table, symbols)),
            bodies={body: _members(family, body, size, table) for body in family.bodies},
            loads={
                case: [
                    joint_forces(load, steps_of(load, size), table, symbols)
                    for load in loads
                    if isinstance(load, Forces)
                ]
                for case, loads in family.loads.items()
            },
        )


def count_parts(family: Family, size: Mapping[str, int]) -> Counts:
    """What the truss of one size would have, without building it."""

    def total(statements: Iterable[Statement]) -> int:
        return sum(step_count(statement, size) for statement in statements)

    with located(family.filename):
        bars = (statement for group in family.bars.values() for statement in group)
        return Counts(
            dimension=family.dimension,
            joints=total(family.joints),
            bars=sum(total([each]) * (len(each.chain) - 1) for each in bars),
            supports=sum(total([each]) * len(each.directions) for each in family.supports),
            bodies=tuple(map(total, family.bodies.values())),
        )


@lru_cache(maxsize=256)
def _symbols(names: tuple[str, ...], values: tuple[tuple[str, str], ...]) -> dict[str, Form]:
    own: dict[str, Form] = {name: {positive(name): 1} for name in names}
    return own | {name: forms.evaluate(parse_value(text), {}, own) for name, text in values}


def parse_value(text: str) -> Node:
    """The tree of one of a job's values."""
    return substitute(parse_stored(text), {"pi": PI})


def _runs(family: Family, size: Mapping[str, int]) -> list[Run]:
    runs, count = [], 0
    for group, statements in family.bars.items():
        for statement in statements:
            steps = steps_of(statement, size)
            for link in range(len(statement.chain) - 1):
                runs.append(Run(group, link, steps, range(count, count + steps.count)))
                count += steps.count
            if count > bounds.BARS:
                message = f"the truss has over {bounds.BARS:,} bars{steps.where()}."
                raise LimitError(message, line=statement.line)
    return runs


def _ends(runs: list[Run], table: JointTable) -> tuple[list[int], list[int]]:
    starts: list[int] = []
    ends: list[int] = []
    for steps in (run.steps for run in runs if run.link == 0):
        assert isinstance(steps.statement, Bars)
        for start, end in pairwise(table.find(joint, steps) for joint in steps.statement.chain):
            starts += start
            ends += end
    # Two numbers are known from their sum and their product, in whichever order they come.
    pairs = set(zip(map(operator.add, starts, ends), map(operator.mul, starts, ends), strict=True))
    if len(pairs) != len(starts) or any(map(operator.eq, starts, ends)):
        _refuse_repeat(runs, starts, ends, table)
    return starts, ends


def _refuse_repeat(runs: list[Run], starts: list[int], ends: list[int], table: JointTable) -> None:
    lines: dict[frozenset[int], int] = {}
    for run in runs:
        for step, bar in enumerate(run.bars):
            pair = frozenset((starts[bar], ends[bar]))
            start, end = table.name(starts[bar]), table.name(ends[bar])
            if len(pair) == 1:
                raise run.steps.mistake(step, f"joins {start} to itself", ". Check the indices.")
            if pair in lines:
                remedy = f"; line {lines[pair]} has it already. Check the ranges."
                raise run.steps.mistake(step, f"lists the bar {start} -- {end} again", remedy)
            lines[pair] = run.steps.statement.line


def scalar(
    node: Node, statement: Statement, size: Mapping[str, int], symbols: Mapping[str, Form]
) -> Linear:
    """The value of an expression that stands outside any loop."""
    [form] = vector_forms([node], Steps(statement, size, {}), symbols)
    return step_of(form, 0)


def _stiffness(
    family: Family, group: str, size: Mapping[str, int], symbols: Mapping[str, Form]
) -> Linear | None:
    node = family.stiffness[group]
    if node is None:
        return None
    statement = Statement(line=family.lines[group])
    value = scalar(node, statement, size, symbols)
    plainly = value and all(unit.is_positive and factor > 0 for unit, factor in value.items())
    if not plainly and as_sympy(value).is_nonpositive:
        where = Steps(statement, size, {}).where()
        message = f"the stiffness of {group}, {spell(node)}, is not positive{where}."
        raise InputError(message, line=statement.line)
    return value


def directions(vector: tuple[Node, ...], steps: Steps, symbols: Mapping[str, Form]) -> list[Vector]:
    """A statement's direction at each of its steps."""
    components = vector_forms(vector, steps, symbols)
    found = [tuple(step_of(form, step) for form in components) for step in range(steps.count)]
    for step, direction in enumerate(found):
        if not any(direction):
            raise steps.mistake(step, "has a direction of length zero")
    return found


def _supports(
    family: Family, size: Mapping[str, int], table: JointTable, symbols: Mapping[str, Form]
) -> Iterator[Support]:
    for statement in family.supports:
        steps = steps_of(statement, size)
        joints = table.find(statement.joint, steps)
        for vector in statement.directions:
            yield from map(Support, joints, directions(vector, steps, symbols))


def _members(family: Family, body: str, size: Mapping[str, int], table: JointTable) -> list[int]:
    found = (table.find(each.joint, steps_of(each, size)) for each in family.bodies[body])
    return list(dict.fromkeys(joint for joints in found for joint in joints))


def joint_forces(
    load: Forces, steps: Steps, table: JointTable, symbols: Mapping[str, Form]
) -> JointForces:
    return JointForces(table.find(load.joint, steps), vector_forms(load.force, steps, symbols))
