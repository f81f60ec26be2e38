"""Which sizes to solve, to lengthen a sequence or confirm a rule; or why none would help."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

from flint import fmpq_mpoly

from trussform.formula import Size
from trussform.induction import fitting, regions, witnesses
from trussform.induction.cells import cells, crossing
from trussform.induction.channel import Channel, Piece, key_of
from trussform.induction.closed import Rule, quotients
from trussform.induction.habits import Habits
from trussform.induction.polynomials import used
from trussform.induction.regions import Box

FIRST_TERMS = 8
_SPARSE_TERMS = 12  # for which the search reaches further, in a class with a long step
_LEAST_FAR = 64  # for a witness, where there is one parameter and solves are cheap
_CURVED = (
    "the rule or the formula may change along a curve in the parameters, where it cannot be "
    "confirmed: tie or fix all but one"
)


@dataclass(frozen=True)
class Asking:
    channel: Channel
    habits: Habits
    budget: int
    largest: int  # the largest value of a parameter that may be solved

    @property
    def spent(self) -> str:
        return f"the budget of {self.budget} solves ran out before a formula was confirmed"

    def blocked(self, box: Box, sizes: Sequence[Size]) -> Piece | None:
        """None if all the sizes are solved. Else a piece that asks for them, or says why not."""
        missing = [key for key in map(key_of, sizes) if key not in self.channel.tables]
        for key in missing:
            at = ", ".join(f"{name} = {value}" for name, value in self.channel.size(key).items())
            if key in self.channel.failures:
                return Piece(
                    box, reason=f"{f'at {at}, ' if at else ''}{self.channel.failures[key]}"
                )
            if max(key, default=0) > self.largest:
                reason = f"this needs a solve at {at}, which is beyond the budget of {self.budget}"
                return Piece(box, reason=reason)
        return Piece(box, needs=tuple(missing), reason=self.spent) if missing else None

    def depth(self, box: Box) -> int:
        """How many layers of the box's grid are solved."""
        depth = 0
        while all(
            key_of(size) in self.channel.tables and regions.contains(box, size)
            for size in fitting.layer(box, depth)
        ):
            depth += 1
        return depth

    def confirmed(self, piece: Piece, depth: int) -> Piece:
        """The piece itself, once its witnesses are among the terms that it was checked on."""
        box, periods, heavy = piece.box, self.habits.periods, self.habits.heavy
        if witnesses.class_count(box, periods) * 3 > self.budget:
            listed = ", ".join(f"{p} in {name}" for name, p in periods.items() if p > 1)
            reason = f"the file has a period of {listed}, too long to confirm within the budget"
            return Piece(box, reason=f"{reason} of {self.budget} solves")
        least = 0 if heavy or len(box) > 1 else _LEAST_FAR
        far = {
            name: witnesses.far_value(box[name], depth, least, heavy=heavy)
            for name in regions.free(box)
        }
        walls = crossing([*self.habits.walls, *_poles(piece.rule or {})], box)
        slanted = [wall for wall in walls if len(used(wall)) > 1]
        if any(wall.total_degree() > 1 for wall in slanted):
            return Piece(box, reason=_CURVED)
        sizes = chain(
            witnesses.witnesses(box, depth, periods, far, self.largest),
            islice(witnesses.around_walls(box, slanted, periods, far), 20 * self.budget),
            (regions.corner(cell) for cell in cells(box, [w for w in walls if len(used(w)) == 1])),
        )
        return self.blocked(box, list({key_of(s): s for s in sizes}.values())) or piece

    def _reach(self, name: str) -> int:
        """How far from a cell's first size the search goes along one parameter."""
        usual = self.budget // (24 if self.habits.heavy else 8) // min(len(self.channel.names), 2)
        return max(usual, min(12 * self.habits.periods.get(name, 1), self.budget // 2))

    def lengthen(self, box: Box, lines: Sequence[Box]) -> Piece:
        sizes = []
        for line in lines:
            [name] = regions.free(line)
            depth = self.depth(line)
            reach, step = self._reach(name), line[name].step
            most = max(reach // step, min(2 * reach // step, _SPARSE_TERMS), FIRST_TERMS)
            longer = first_sizes(line, min(depth + max(depth // 2, 4), most))[depth:]
            if not longer:
                return Piece(box, reason=self._hopeless(line, name, depth))
            sizes += longer
        return self.blocked(box, sizes) or Piece(box, reason=self.spent)

    def _hopeless(self, line: Box, name: str, depth: int) -> str:
        last = line[name].first + (depth - 1) * line[name].step
        tried = f"the {depth} terms from {name} = {line[name].first} to {last}"
        if self.channel.constant:
            return f"no pattern was found in {tried}, within the budget of {self.budget}"
        tables = [self.channel.tables[key_of(size)] for size in first_sizes(line, depth)]
        earlier = {key for table in tables[: -(depth // 3)] for key in table}
        if any("sqrt" in key and key not in earlier for table in tables for key in table):
            return f"new bar lengths keep entering {tried}, so no fixed set of coefficients exists"
        return (
            f"{tried} fit no polynomial, rational function or recurrence that further terms "
            f"confirm, in any residue class within the budget of {self.budget}"
        )


def first_sizes(line: Box, count: int) -> list[Size]:
    return [size for size in fitting.grid(line, count) if regions.contains(line, size)]


def _poles(rule: Rule) -> Iterator[fmpq_mpoly]:
    for closed in rule.values():
        for part in quotients(closed):
            yield from (factor for factor, _ in part.bottom.factor()[1])
