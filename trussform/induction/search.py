"""From the terms known so far to confirmed rules, or to the sizes that should be solved next.

The search keeps no state: it starts afresh from the terms each time, and so comes to the same
answer in a reducer task and in process. A rule counts only if it reproduces every term that is
known in its box, among them the witnesses, which took no part in the fit.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import lcm

from trussform.formula import Span
from trussform.induction import fitting, regions, witnesses
from trussform.induction.asking import FIRST_TERMS, Asking, first_sizes
from trussform.induction.cells import cells
from trussform.induction.channel import Piece, key_of
from trussform.induction.closed import Rule
from trussform.induction.regions import Box

_LEAST_TERMS = 5  # in one residue class; fewer could agree by chance
_MOST_TERMS = 64  # in one fit
_WINDOW = 24  # sizes in a row, before a pattern of mechanisms is believed
_SMALL = 64  # a box of this many sizes is solved whole
_LATE_STARTS = (0, 1, 2, 4, 8, 16, 32)


@dataclass(frozen=True)
class Split:
    """Leave out a parameter's first values, and deal the rest into residue classes."""

    skipped: int
    period: int
    depth: int  # that the fit needs


class Search:
    def __init__(self, asking: Asking) -> None:
        self.ask, self.channel, self.habits = asking, asking.channel, asking.habits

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
        blocked = self.ask.blocked(box, regions.sizes(box)) if small else None
        if blocked or regions.free(box):
            return blocked or Piece(box, reason=self.ask.spent)
        return self._exactly(box)

    def _exactly(self, box: Box) -> Piece:
        table = self.channel.tables[key_of(regions.corner(box))]
        return Piece(box, fitting.constant_rule(table, self.channel.names))

    def _settle(self, box: Box, earlier: Sequence[Piece]) -> tuple[list[Piece], list[Box]]:
        """Pieces for part of the box, and the boxes that are left for later."""
        if (regions.count(box) or _SMALL + 1) <= _SMALL:
            return self._settle_small(box, earlier)
        if self.habits.unreadable:
            first = fitting.grid(box, FIRST_TERMS // len(regions.free(box)))
            blocked = self.ask.blocked(box, [size for size in first if regions.contains(box, size)])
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
        if blocked := self.ask.blocked(box, sizes):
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
                    return self.ask.confirmed(piece, 0) if regions.free(box) else piece
        return None

    def _search(self, box: Box, *, first_look: bool = False) -> tuple[list[Piece], list[Box]]:
        """Find the box's period along each parameter, then fit in all of them at once."""
        names, degrees = regions.free(box), 0
        if not names:
            return [], [box]
        lines = [_line(box, name) for name in names]
        least = self._window(box) if first_look and self.channel.constant else FIRST_TERMS
        sizes = [size for line in lines for size in first_sizes(line, least)]
        if blocked := self.ask.blocked(box, sizes):
            return self._in_slices(blocked)
        splits = [self._split(line) for line in lines]
        for name, split in zip(names, splits, strict=True):
            if split and (split.skipped or split.period > 1):
                return self._search_classes(box, name, split)
            degrees += split.depth if split else 0
        if not all(splits):
            open_lines = [line for line, split in zip(lines, splits, strict=True) if not split]
            return self._in_slices(self.ask.lengthen(box, open_lines))
        if found := self._candidate(box):
            return [self.ask.confirmed(self._piece(box, *found), found[1])], []
        return self._deepen(box, max(split.depth for split in splits if split) - 1, degrees)

    def _window(self, box: Box) -> int:
        if len(regions.free(box)) > 1 or self.habits.heavy:
            return max(_WINDOW // 2, 3 * self.habits.stride)
        return max(_WINDOW, min(6 * self.habits.stride, self.ask.budget // 4))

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
        depth, values = self.ask.depth(line), line[name]
        for period in range(1, depth // _LEAST_TERMS + 1):
            for skipped in (s for s in _LATE_STARTS if s == 0 or 3 * (s + period) <= depth):
                rest = regions.clip(values, values.first + skipped * values.step)
                for part in regions.residues(rest, period) if rest else ():
                    found = self._candidate(line | {name: part})
                    # One exception could be the first of many, so look well beyond it.
                    if found and (not skipped or depth >= skipped * 3 + period * found[1]):
                        return Split(skipped, period, found[1])
        return None

    def _candidate(self, box: Box) -> tuple[Rule, int] | None:
        """A rule that fits the solved corner of the box, and every other term known in it."""
        dimension = len(regions.free(box))
        depth = min(self.ask.depth(box), _MOST_TERMS) if dimension else 0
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

    def _deepen(self, box: Box, least: int, most: int) -> tuple[list[Piece], list[Box]]:
        """Each line has a formula, but the box has none yet. It needs a depth up to `most`."""
        depth = max(self.ask.depth(box) + 1, least)
        sizes = fitting.grid(box, depth)
        inside = all(regions.contains(box, size) for size in sizes)
        if inside and depth <= most and len(sizes) <= self.ask.budget // 2:
            return [self.ask.blocked(box, sizes) or Piece(box, reason=self.ask.spent)], []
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
