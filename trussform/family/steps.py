"""The steps of a statement's loop at one size."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain, compress, repeat

from trussform import bounds
from trussform.algebra import columns
from trussform.algebra.columns import Column, StepError, spread
from trussform.algebra.parser import quoted
from trussform.algebra.tree import Op
from trussform.errors import InputError, LimitError
from trussform.family.model import Range, Statement


@dataclass
class Steps:
    """The values of a loop's indices, as one list for each."""

    statement: Statement
    size: Mapping[str, int]
    indices: dict[str, list[int]]
    count: int = 1

    @property
    def values(self) -> dict[str, Column]:
        return {**self.size, **self.indices}

    def where(self, step: int | None = None) -> str:
        """The size and the step, as in " at n = 4, i = 8"."""
        at = dict(self.size)
        if step is not None and self.count:
            at |= {index: values[step] for index, values in self.indices.items()}
        return " at " + ", ".join(f"{name} = {value}" for name, value in at.items()) if at else ""

    def mistake(self, step: int | None, problem: str, remedy: str = "") -> InputError:
        """An error that reads: "STATEMENT" PROBLEM at SIZE AND STEP, REMEDY."""
        text = f"{quoted(self.statement.text)} {problem}{self.where(step)}{remedy or '.'}"
        return InputError(text, line=self.statement.line)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Give the statement's line, the size and the step to each error raised inside."""
        try:
            yield
        except StepError as error:
            message = f"{error.message}{self.where(error.step)}."
            raise InputError(message, line=self.statement.line) from None
        except InputError as error:
            if error.line is not None:
                raise
            message = f"{error.message.removesuffix('.')}{self.where()}."
            raise type(error)(message, line=self.statement.line) from None


def steps_of(statement: Statement, size: Mapping[str, int]) -> Steps:
    """Run the loop. One that is too long is refused before it is run."""
    steps = Steps(statement, size, {})
    with steps.blamed():
        for each in statement.loop.ranges:
            _nest(steps, each)
        condition = statement.loop.condition
        if condition is not None:
            both = isinstance(condition, Op) and condition.op == "and"
            for part in condition.args if both and isinstance(condition, Op) else [condition]:
                _keep(steps, spread(steps.count and columns.evaluate(part, steps.values), 1))
    return steps


def step_count(statement: Statement, size: Mapping[str, int]) -> int:
    """How many steps the loop has. Its last range is not run unless there is a condition."""
    ranges = statement.loop.ranges
    if statement.loop.condition or not ranges:
        return steps_of(statement, size).count
    steps = Steps(statement, size, {})
    with steps.blamed():
        for each in ranges[:-1]:
            _nest(steps, each)
        return sum(map(len, _inner_ranges(steps, ranges[-1])))


def _inner_ranges(steps: Steps, inner: Range) -> list[range]:
    """The values of an index, for each step of the loops outside it."""
    firsts, lasts = (
        spread(columns.integers(bound, steps.values), steps.count) if steps.count else []
        for bound in (inner.first, inner.last)
    )
    ranges = [range(first, last + 1) for first, last in zip(firsts, lasts, strict=True)]
    if sum(max(each.stop - each.start, 0) for each in ranges) > bounds.BARS:
        raise LimitError(f"{quoted(steps.statement.text)} has over {bounds.BARS:,} steps.")
    return ranges


def _nest(steps: Steps, inner: Range) -> None:
    ranges = _inner_ranges(steps, inner)
    lengths = list(map(len, ranges))
    for index, values in steps.indices.items():
        steps.indices[index] = list(chain.from_iterable(map(repeat, values, lengths)))
    steps.indices[inner.index] = list(chain.from_iterable(ranges))
    steps.count = sum(lengths)


def _keep(steps: Steps, wanted: list[bool]) -> None:
    if len(wanted) != steps.count:
        wanted = wanted * steps.count
    steps.indices = {name: list(compress(values, wanted)) for name, values in steps.indices.items()}
    steps.count = sum(wanted)
