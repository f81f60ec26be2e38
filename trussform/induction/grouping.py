"""Pieces -> as few groups as there are different answers."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations

from trussform.induction import regions
from trussform.induction.channel import Key, Piece
from trussform.induction.closed import Exponential, Rule, interleave
from trussform.induction.regions import Box


@dataclass(frozen=True)
class Group:
    """All the sizes that share a rule, or share the reason for having none."""

    boxes: list[Box]
    rule: Rule | None
    fitted: frozenset[Key]
    reason: str | None = None


def _identity(piece: Piece) -> str:
    if piece.rule is None:
        return f"none: {piece.reason}"
    forms = sorted(piece.rule.items())
    return repr([(k, f.expression() if isinstance(f, Exponential) else f) for k, f in forms])


def grouped(pieces: Iterable[Piece], *, alternate: bool = False) -> list[Group]:
    """With `alternate`, even and odd sizes are joined by a factor (-1)^n where they can be."""
    alike: dict[str, list[Piece]] = {}
    for piece in pieces:
        alike.setdefault(_identity(piece), []).append(piece)
    groups = [
        Group(
            regions.merge([piece.box for piece in own]),
            own[0].rule,
            frozenset(key for piece in own for key in piece.fitted),
            own[0].reason,
        )
        for own in alike.values()
    ]
    while alternate and (fewer := _alternated(groups)):
        groups = fewer
    return groups


def _parity(group: Group, name: str) -> int | None:
    """0 or 1 if the parameter takes every second value in the group."""
    spans = [box[name] for box in group.boxes]
    parities = {values.first % 2 for values in spans}
    steps = {values.step for values in spans if values.first != values.last}
    return parities.pop() if steps == {2} and len(parities) == 1 else None


def _alternated(groups: list[Group]) -> list[Group] | None:
    ruled = [group for group in groups if group.rule is not None and group.fitted]
    for pair in combinations(ruled, 2):
        for name in pair[0].boxes[0]:
            even, odd = sorted(pair, key=lambda group: _parity(group, name) or 0)
            if (_parity(even, name), _parity(odd, name)) != (0, 1):
                continue
            boxes = regions.merge(even.boxes + odd.boxes)
            rule = interleave(name, even.rule or {}, odd.rule or {})
            if rule is not None and len(boxes) < len(even.boxes) + len(odd.boxes):
                others = [group for group in groups if group is not even and group is not odd]
                return [Group(boxes, rule, even.fitted | odd.fitted), *others]
    return None
