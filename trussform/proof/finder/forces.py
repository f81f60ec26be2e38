"""The forces at all the sizes of a cone, solved for at once.

Each piece's force is a polynomial in t whose coefficients are unknown. Equilibrium then is a fixed
number of linear equations, over the fractions in the counters and the symbols.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import TypeAlias

from trussform.proof.checker.cones import ZERO, T
from trussform.proof.checker.tally import Tally
from trussform.proof.checker.values import Ring, Value
from trussform.proof.finder.elimination import Equation, solve
from trussform.proof.finder.pieces import Piece
from trussform.proof.finder.sampling import Irregular

# For each piece and each state, the force of each member.
Forces: TypeAlias = list[dict[str, list[Value]]]


def forces_of(pieces: Sequence[Piece], loads: Mapping[str, Sequence[Piece]], ring: Ring) -> Forces:
    powers = [ring.number(1)]
    for _ in range(max((piece.degree for piece in pieces), default=0)):
        powers.append(powers[-1] * ring.whole(T))
    tally: Tally[tuple[int, int]] = Tally(ring.meter)

    def add(piece: Piece, slot: int, terms: Mapping[int, Value]) -> None:
        for joint, pull in piece.members[slot].pulls(powers[0]):
            weights = {
                (axis, column): part * power
                for axis, part in enumerate(pull)
                for column, power in terms.items()
            }
            tally.add(joint, piece.row.length, weights)

    width, unknowns = 0, list[list[dict[int, Value]]]()
    for piece in pieces:
        unknowns.append([])
        for slot in range(len(piece.members)):
            unknowns[-1].append(dict(enumerate(powers[: piece.degree + 1], width)))
            add(piece, slot, unknowns[-1][-1])
            width += piece.degree + 1
    columns = {state: -1 - at for at, state in enumerate(loads)}
    for state, listed in loads.items():
        for piece in (piece for piece in listed if piece.members):
            add(piece, 0, {columns[state]: powers[0]})
    equations = [each for _, weights in tally.remainders() for each in _equations(weights)]
    solved = solve(equations, lambda entry: entry.reciprocal()[0], _weight, ring.meter)
    if solved is None:
        raise Irregular

    def force(terms: Mapping[int, Value], scale: Value, load: int) -> Value:
        own = (solved[k][load] * power for k, power in terms.items() if load in solved.get(k, ()))
        return sum(own, ring.number(0)) * scale.reciprocal()[0]

    return [
        {
            state: [force(*each, load) for each in zip(own, piece.scales, strict=True)]
            for state, load in columns.items()
        }
        for piece, own in zip(pieces, unknowns, strict=True)
    ]


def _equations(weights: Mapping[tuple[int, int], Value]) -> Iterator[Equation]:
    """One for each axis and each of Newton's differences in t."""
    found: dict[tuple[int, int], Equation] = {}
    for (axis, column), weight in weights.items():
        for order in range(weight.degree + 1):
            weight = weight.at(T + 1) - weight if order else weight
            if entry := weight.at(ZERO):
                found.setdefault((axis, order), {})[column] = entry
    return iter(found.values())


def _weight(entry: Value) -> int:
    return len(entry.bottom) + sum(map(len, entry.tops.values()))
