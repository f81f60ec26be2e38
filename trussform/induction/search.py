"""From the terms known so far to confirmed rules, or to the sizes that should be solved next.

The search keeps no state: it starts afresh from the terms each time, and so comes to the same
answer in a reducer task and in process. A rule counts only if it reproduces every term that is
known in its box, among them the witnesses, which took no part in the fit.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice
from math import lcm

from flint import fmpq_mpoly

from trussform.formula import Size, Span
from trussform.induction import fitting, regions, witnesses
from trussform.induction.cells import cells, crossing
from trussform.induction.channel import Channel, Piece, key_of
from trussform.induction.closed import Rule, quotients
from trussform.induction.habits import Habits
from trussform.induction.polynomials import used
from trussform.induction.regions import Box

_FIRST_TERMS = 8
_LEAST_TERMS = 5  # in one residue class; fewer could agree by chance
_MOST_TERMS = 64  # in one fit
_WINDOW = 24  # sizes in a row, before a pattern of mechanisms is believed
_LEAST_FAR = 64  # for a witness, where there is one parameter and solves are cheap
_SMALL = 64  # a box of this many sizes is solved whole
_LATE_STARTS = (0, 1, 2, 4, 8, 16, 32)


@dataclass(frozen=True)
class Split:
    """Leave out a parameter's first values, and deal the rest into residue classes."""

    skipped: int
    period: int
    depth: int  # that the fit needs


@dataclass(frozen=True)
class Search:
    channel: Channel
    habits: Habits
    budget: int
    largest: int  # the largest value of a parameter that may be solved

    def settle(self, boxes: Iterable[Box]) -> list[Piece]:
        """Pieces that cover the boxes. The search is over when none of them needs anything."""
        pieces: list[Piece] = []
        waiting = [cell for box in boxes for cell in cells(box, self.habits.walls)]
        while waiting:
            # The most general cells go first, since the others mostly obey the same rules.
            rank = max(map(_generality, waiting))
            now = [box for box in waiting if _generality(box) == rank]
            waiting = [box for box in waiting if _generality(box) != rank]
            for box in now:
                found, later = self._settle(box, pieces)
                pieces += found
                waiting += later
            if any(piece.needs for piece in pieces):
                return pieces + [self.as_solved(box) for box in waiting]
        return pieces

    def as_solved(self, box: Box) -> Piece:
        """The piece of a box for which no rule is sought yet: a single size has its own value."""
        small = (regions.count(box) or _SMALL + 1) <= _SMALL
        blocked = self._blocked(box, regions.sizes(box)) if small else None
        if blocked or regions.free(box):
            return blocked or Piece(box, reason=self.spent)
        return self._exactly(box)

    @property
    def spent(self) -> str:
        return f"the budget of {self.budget} solves ran out before a formula was confirmed"

    def _exactly(self, box: Box) -> Piece:
        table = self.channel.tables[key_of(regions.corner(box))]
        return Piece(box, fitting.constant_rule(table, self.channel.names))

    def _blocked(self, box: Box, sizes: Sequence[Size]) -> Piece | None:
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

    def _settle(self, box: Box, earlier: Sequence[Piece]) -> tuple[list[Piece], list[Box]]:
        """Pieces for part of the box, and the boxes that are left for later."""
        if (regions.count(box) or _SMALL + 1) <= _SMALL:
            return self._settle_small(box, earlier)
        if self.habits.unreadable:
            first = fitting.grid(box, _FIRST_TERMS // len(regions.free(box)))
            blocked = self._blocked(box, [size for size in first if regions.contains(box, size)])
            return [replace(blocked or Piece(box), reason=self.habits.unreadable)], []
        donors = [piece for piece in earlier if piece.rule is not None and regions.free(piece.box)]
        periods = {name: _period(donors, box, name) for name in box}
        inherited, own = [], []
        for part in regions.classes(box, periods):
            piece = self._inherit(part, donors)
            inherited += [piece] if piece else []
            own += [] if piece else [part]
        later: list[Box] = []
        for part in regions.merge(own):
            found, left = self._search(part, first_look=True)
            inherited, later = inherited + found, later + left
        return inherited, later

    def _settle_small(self, box: Box, earlier: Sequence[Piece]) -> tuple[list[Piece], list[Box]]:
        sizes = regions.sizes(box)
        if blocked := self._blocked(box, sizes):
            if blocked.needs or len(sizes) == 1:
                return [blocked], []
            return [], list(map(regions.point, sizes))
        donors = [piece for piece in earlier if piece.rule is not None and regions.free(piece.box)]
        pieces, odd = [], []
        for single in map(regions.point, sizes):
            piece = self._inherit(single, donors)
            pieces += [piece] if piece else []
            odd += [] if piece else [single]
        for part in regions.merge(odd):
            pieces += self._among_solved(part)
        return pieces, []

    def _among_solved(self, box: Box) -> list[Piece]:
        """Rules for a box whose every size is solved, or else each size on its own."""
        for period in range(1, 7) if len(regions.free(box)) == 1 else ():
            parts = regions.classes(box, dict.fromkeys(box, period))
            found = [self._candidate(part) for part in parts]
            if all(found):
                return [
                    self._piece(part, *each)
                    for part, each in zip(parts, found, strict=True)
                    if each
                ]
        return [self._exactly(regions.point(size)) for size in regions.sizes(box)]

    def _inherit(self, box: Box, donors: Sequence[Piece]) -> Piece | None:
        """A rule found for larger sizes of the same residue class, if it holds here too."""
        known = self.channel.known_in(box)
        tried: list[Rule] = []
        for donor in donors:
            alike = all(_continues(box[name], values) for name, values in donor.box.items())
            if alike and donor.rule is not None and not any(donor.rule is r for r in tried):
                tried.append(donor.rule)
                if all(self.channel.obeys(donor.rule, key) for key in known):
                    piece = Piece(box, donor.rule, donor.fitted)
                    return self._confirmed(piece, 0) if regions.free(box) else piece
        return None

    def _search(self, box: Box, *, first_look: bool = False) -> tuple[list[Piece], list[Box]]:
        """Find the box's period along each parameter, then fit in all of them at once."""
        names, degrees = regions.free(box), 0
        if not names:
            return [], [box]
        lines = [_line(box, name) for name in names]
        least = self._window(box) if first_look and self.channel.constant else _FIRST_TERMS
        if blocked := self._blocked(box, [s for line in lines for s in _first(line, least)]):
            return self._in_slices(blocked)
        splits = [self._split(line) for line in lines]
        for name, split in zip(names, splits, strict=True):
            if split and (split.skipped or split.period > 1):
                return self._search_classes(box, name, split)
            degrees += split.depth if split else 0
        if not all(splits):
            open_lines = [line for line, split in zip(lines, splits, strict=True) if not split]
            return self._in_slices(self._lengthen(box, open_lines))
        if found := self._candidate(box):
            return [self._confirmed(self._piece(box, *found), found[1])], []
        return self._deepen(box, max(split.depth for split in splits if split) - 1, degrees)

    def _window(self, box: Box) -> int:
        if len(regions.free(box)) > 1 or self.habits.heavy:
            return max(_WINDOW // 2, 3 * self.habits.stride)
        return max(_WINDOW, min(6 * self.habits.stride, self.budget // 4))

    def _search_classes(self, box: Box, name: str, split: Split) -> tuple[list[Piece], list[Box]]:
        start = box[name].first + split.skipped * box[name].step
        before, rest = regions.clip(box[name], most=start - 1), regions.clip(box[name], start)
        pieces: list[Piece] = []
        later = list(cells(box | {name: before}, ())) if before else []
        for values in regions.residues(rest, split.period) if rest else ():
            found, left = self._search(box | {name: values})
            pieces, later = pieces + found, later + left
        return pieces, later

    def _split(self, line: Box) -> Split | None:
        """The simplest way to divide a line so that at least one part has a candidate."""
        [name] = regions.free(line)
        depth, values = self._depth(line), line[name]
        for period in range(1, depth // _LEAST_TERMS + 1):
            for skipped in (s for s in _LATE_STARTS if s == 0 or 3 * (s + period) <= depth):
                rest = regions.clip(values, values.first + skipped * values.step)
                for part in regions.residues(rest, period) if rest else ():
                    found = self._candidate(line | {name: part})
                    # One exception could be the first of many, so look well beyond it.
                    if found and (not skipped or depth >= skipped * 3 + period * found[1]):
                        return Split(skipped, period, found[1])
        return None

    def _depth(self, box: Box) -> int:
        """How many layers of the box's grid are solved."""
        depth = 0
        while all(
            key_of(size) in self.channel.tables and regions.contains(box, size)
            for size in fitting.layer(box, depth)
        ):
            depth += 1
        return depth

    def _candidate(self, box: Box) -> tuple[Rule, int] | None:
        """A rule that fits the solved corner of the box, and every other term known in it."""
        dimension = len(regions.free(box))
        depth = min(self._depth(box), _MOST_TERMS) if dimension else 0
        if depth < (_LEAST_TERMS if dimension == 1 else 2):
            return None
        tables = [self.channel.tables[key_of(size)] for size in fitting.grid(box, depth)]
        found: tuple[Rule, int] | None = None
        if all(table == tables[0] for table in tables):
            found = fitting.constant_rule(tables[0], self.channel.names), 2
        elif not self.channel.constant:
            found = fitting.fit_rule(box, depth, tables)
        if found and all(self.channel.obeys(found[0], key) for key in self.channel.known_in(box)):
            return found[0], max(found[1], _LEAST_TERMS if dimension == 1 else 2)
        return None

    def _piece(self, box: Box, rule: Rule, depth: int) -> Piece:
        return Piece(box, rule, tuple(map(key_of, fitting.grid(box, depth))))

    def _confirmed(self, piece: Piece, depth: int) -> Piece:
        """The piece itself, once its witnesses are among the terms that it was checked on."""
        box, periods, heavy = piece.box, self.habits.periods, self.habits.heavy
        if witnesses.class_count(box, periods) * 3 > self.budget:
            listed = ", ".join(f"{p} in {name}" for name, p in periods.items() if p > 1)
            reason = f"the file has a period of {listed}, too long to confirm within the budget"
            return Piece(box, reason=f"{reason} of {self.budget} solves")
        least = max(self.channel.least_far, 0 if heavy or len(box) > 1 else _LEAST_FAR)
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
        return self._blocked(box, list({key_of(s): s for s in sizes}.values())) or piece

    def _reach(self, name: str) -> int:
        """How far from a cell's first size the search goes along one parameter."""
        usual = self.budget // (24 if self.habits.heavy else 8) // min(len(self.channel.names), 2)
        return max(usual, min(12 * self.habits.periods.get(name, 1), self.budget // 2))

    def _lengthen(self, box: Box, lines: Sequence[Box]) -> Piece:
        sizes = []
        for line in lines:
            [name] = regions.free(line)
            depth = self._depth(line)
            most = max(self._reach(name) // line[name].step, _FIRST_TERMS)
            longer = _first(line, min(depth + max(depth // 2, 4), most))[depth:]
            if not longer:
                return Piece(box, reason=self._hopeless(line, name, depth))
            sizes += longer
        return self._blocked(box, sizes) or Piece(box, reason=self.spent)

    def _hopeless(self, line: Box, name: str, depth: int) -> str:
        last = line[name].first + (depth - 1) * line[name].step
        tried = f"the {depth} terms from {name} = {line[name].first} to {last}"
        if self.channel.constant:
            return f"no pattern was found in {tried}, within the budget of {self.budget}"
        tables = [self.channel.tables[key_of(size)] for size in _first(line, depth)]
        earlier = {key for table in tables[: -(depth // 3)] for key in table}
        if any("sqrt" in key and key not in earlier for table in tables for key in table):
            return f"new bar lengths keep entering {tried}, so no fixed set of coefficients exists"
        return (
            f"{tried} fit no polynomial, rational function or recurrence that further terms "
            f"confirm, in any residue class within the budget of {self.budget}"
        )

    def _deepen(self, box: Box, least: int, most: int) -> tuple[list[Piece], list[Box]]:
        """Each line has a formula, but the box has none yet. It needs a depth up to `most`."""
        depth = max(self._depth(box) + 1, least)
        sizes = fitting.grid(box, depth)
        inside = all(regions.contains(box, size) for size in sizes)
        if inside and depth <= most and len(sizes) <= self.budget // 2:
            return [self._blocked(box, sizes) or Piece(box, reason=self.spent)], []
        periods = witnesses.class_periods(box, self.habits.periods)
        for name, period in periods.items():
            if period > 1 and inside:
                return self._search_classes(box, name, Split(0, period, 0))
        names = regions.free(box)
        reason = (
            f"there is a formula in each of {', '.join(names)} alone, but no single one in all of "
            f"them was confirmed. The rule may depend on which is larger: tie or fix all but one"
        )
        return self._in_slices(Piece(box, reason=reason))

    def _in_slices(self, piece: Piece) -> tuple[list[Piece], list[Box]]:
        """Where the search is stuck, take a parameter that has few values one value at a time."""
        for name in () if piece.needs else regions.free(piece.box):
            if (regions.length(piece.box[name]) or _SMALL + 1) <= _SMALL // 4:
                return [], regions.classes(piece.box, {name: _SMALL})
        return [piece], []


_CURVED = (
    "the rule or the formula may change along a curve in the parameters, where it cannot be "
    "confirmed: tie or fix all but one"
)


def _generality(box: Box) -> tuple[int, int]:
    return sum(values.last is None for values in box.values()), len(regions.free(box))


def _continues(values: Span, donor: Span) -> bool:
    """Whether the values lie in the donor's residue class, or are its one value."""
    if donor.first == donor.last:
        return values == donor
    in_step = values.first == values.last or values.step % donor.step == 0
    return in_step and (values.first - donor.first) % donor.step == 0


def _period(donors: Sequence[Piece], box: Box, name: str) -> int:
    return lcm(box[name].step, *(piece.box[name].step for piece in donors)) // box[name].step


def _line(box: Box, name: str) -> Box:
    """The sizes along one parameter, with the others one step in from the corner."""
    return {
        other: values
        if other == name or values.first == values.last
        else regions.single(values.first + values.step)
        for other, values in box.items()
    }


def _first(line: Box, count: int) -> list[Size]:
    return [size for size in fitting.grid(line, count) if regions.contains(line, size)]


def _poles(rule: Rule) -> Iterator[fmpq_mpoly]:
    for closed in rule.values():
        for part in quotients(closed):
            yield from (factor for factor, _ in part.bottom.factor()[1])
