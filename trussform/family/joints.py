"""The joints of one truss: their names, and their numbers from 0."""

from bisect import bisect_right
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any

from trussform import bounds
from trussform.algebra import columns
from trussform.algebra.suggest import suggestion
from trussform.errors import LimitError
from trussform.family.model import JointName
from trussform.family.steps import Steps


def label(name: str, key: Any) -> str:
    """A joint as the file would write it. `key` is its one index, or a tuple of them."""
    indices = key if isinstance(key, tuple) else (key,)
    return f"{name}[{','.join(map(str, indices))}]" if indices else name


def _keys(joint: JointName, steps: Steps) -> Sequence[Hashable]:
    if not steps.count:
        return []
    with steps.blamed():
        values = steps.values
        lists = [columns.spread(columns.integers(i, values), steps.count) for i in joint.indices]
    if len(lists) == 1:
        return lists[0]
    return list(zip(*lists, strict=True)) if lists else [()] * steps.count


@dataclass
class JointTable:
    count: int = 0
    _numbers: dict[str, dict[Hashable, int]] = field(default_factory=dict)
    _firsts: list[int] = field(default_factory=list)
    _blocks: list[tuple[str, Sequence[Hashable], Steps]] = field(default_factory=list)

    def define(self, joint: JointName, steps: Steps) -> None:
        """Number the joints of one statement."""
        if self.count + steps.count > bounds.BARS:
            message = f"the truss has over {bounds.BARS:,} joints{steps.where()}."
            raise LimitError(message, line=steps.statement.line)
        keys = _keys(joint, steps)
        numbers = self._numbers.setdefault(joint.name, {})
        before = len(numbers)
        numbers.update(zip(keys, range(self.count, self.count + steps.count), strict=True))
        self._firsts.append(self.count)
        self._blocks.append((joint.name, keys, steps))
        self.count += steps.count
        if len(numbers) != before + steps.count:
            self._refuse_repeat(joint.name)

    def find(self, joint: JointName, steps: Steps) -> list[int]:
        """The number of the joint that each step names."""
        keys = _keys(joint, steps)
        numbers = self._numbers.get(joint.name, {})
        try:
            return list(map(numbers.__getitem__, keys))
        except KeyError:
            step = next(step for step, key in enumerate(keys) if key not in numbers)
            problem = f"needs joint {label(joint.name, keys[step])}"
            raise steps.mistake(step, problem, self._remedy(joint.name, keys[step])) from None

    def name(self, number: int) -> str:
        name, key = self.key(number)
        return label(name, key)

    def key(self, number: int) -> tuple[str, Any]:
        """The joint's name without its indices, and its index or indices."""
        block = bisect_right(self._firsts, number) - 1
        name, keys, _ = self._blocks[block]
        return name, keys[number - self._firsts[block]]

    def origin(self, number: int) -> tuple[Steps, int]:
        """The statement and the step that define the joint."""
        block = bisect_right(self._firsts, number) - 1
        return self._blocks[block][2], number - self._firsts[block]

    def _refuse_repeat(self, name: str) -> None:
        lines: dict[Hashable, int] = {}
        for _, keys, steps in (block for block in self._blocks if block[0] == name):
            for step, key in enumerate(keys):
                if key in lines:
                    remedy = f"; line {lines[key]} has it already. Check the ranges."
                    raise steps.mistake(step, f"defines joint {label(name, key)} again", remedy)
                lines[key] = steps.statement.line

    def _remedy(self, name: str, key: Any) -> str:
        if name not in self._numbers:
            return f', but no joint is called "{name}". {suggestion(name, self._numbers)}'
        known = [k if isinstance(k, tuple) else (k,) for k in self._numbers[name]]
        wanted = key if isinstance(key, tuple) else (key,)
        if not known:
            return f", but there is no joint {name} at this size."
        alike = sorted(k for k in known if len(k) == len(wanted))
        if not alike:
            return f", but joints {name} are written like {label(name, known[0])}."
        if len(wanted) == 1 and not alike[0] < wanted < alike[-1]:
            return f", but {name} runs from {alike[0][0]} to {alike[-1][0]}."
        nearest = min(alike, key=lambda k: sum(abs(a - b) for a, b in zip(k, wanted, strict=True)))
        return f", but there is none. The nearest is {label(name, nearest)}."
