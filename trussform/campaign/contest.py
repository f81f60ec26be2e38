"""Holding the formula of a greatest or least force against the formulas of its rivals."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from random import Random

import sympy
from flint import fmpq, fmpq_mpoly
from sympy import Expr

from trussform.algebra.quantity import monomial_expression
from trussform.algebra.symbolic import to_fmpq
from trussform.induction import regions, rivals
from trussform.induction.channel import Channel, Piece
from trussform.induction.polynomials import ring
from trussform.induction.rivals import Dimensions

_TRIALS = 4  # sets of dimensions beside the samples
_UNKNOWN = "another bar could take over at a larger size, as the group's forces have no formula"


@dataclass(frozen=True)
class Contest:
    """`group` are the pieces of all the group's forces. `samples` and `fixed` are by name."""

    group: Sequence[Piece]
    sign: int
    samples: Mapping[str, Expr]
    fixed: Mapping[str, float]

    @cached_property
    def _trials(self) -> list[Dimensions]:
        """The samples, then dimensions in very different proportions, where all roots are real."""
        keys = {key.rpartition("|")[2] for piece in self.group for key in piece.rule or ()}
        keys = {key for key in keys if "^" in key} | {""}
        chance, trials = Random(0), []
        for turn in range(1 + _TRIALS):
            values = {
                name: sample * sympy.Rational(10 ** chance.uniform(-turn / 2, turn / 2))
                for name, sample in self.samples.items()
            }
            values |= {name: sympy.Rational(value) for name, value in self.fixed.items()}
            with suppress(TypeError):
                trials.append(_Monomials({key: _number(key, values) for key in keys}, values))
        return [each.__getitem__ for each in trials]

    @cached_property
    def walls(self) -> tuple[fmpq_mpoly, ...]:
        """Around each size where other bars take over, if there is one parameter."""
        return tuple(
            2 * ring(1).gen(0) - (2 * size + 1)
            for piece in (self.group if self._trials else ())
            if piece.rule is not None and len(piece.box) == 1 and regions.free(piece.box)
            for size in rivals.handovers(piece.rule, piece.box, self.sign, self._trials[0])
        )

    def checked(self, pieces: Sequence[Piece], channel: Channel) -> Iterator[Piece]:
        """The pieces, with a rule only where every size is solved or no rival overtakes it."""
        for piece in pieces:
            if piece.rule is None:
                yield piece
                continue
            for rival in self.group:
                if (box := regions.intersect(piece.box, rival.box)) is None:
                    continue
                if len(channel.known_in(box)) == regions.count(box):
                    yield Piece(box, piece.rule, piece.fitted)
                elif rival.rule is None or not self._trials:
                    reason = f"{_UNKNOWN}: {rival.reason}" if rival.reason else _UNKNOWN
                    yield Piece(box, needs=rival.needs, reason=reason)
                elif size := rivals.overtaken(piece.rule, rival.rule, box, self.sign, self._trials):
                    at = ", ".join(f"{name} = {value}" for name, value in size.items())
                    yield Piece(box, reason=f"another bar takes over by {at}. Fix more with --set")
                else:
                    yield Piece(box, piece.rule, piece.fitted)


class _Monomials(dict[str, fmpq]):
    def __init__(self, known: Mapping[str, fmpq], values: Mapping[str, Expr]) -> None:
        super().__init__(known)
        self._values = values

    def __missing__(self, key: str) -> fmpq:
        self[key] = _number(key, self._values)
        return self[key]


def _number(key: str, values: Mapping[str, Expr]) -> fmpq:
    """Raises TypeError unless the monomial is real and finite."""
    monomial = monomial_expression(key)
    number = sympy.N(monomial.xreplace({s: values[s.name] for s in monomial.free_symbols}), 60)
    if not (number.is_real and number.is_finite):
        raise TypeError(key)
    return to_fmpq(Fraction(str(number)))
