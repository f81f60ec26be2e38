"""Sets of sizes. On a cone, each parameter is affine in counters that run from 0."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import zip_longest

from trussform.proof.certificate import Comparison, Cut, Span, Split
from trussform.proof.checker.rejection import Rejected

MOST_RESIDUES = 100


@dataclass(frozen=True, slots=True)
class Affine:
    """constant + rates . counters + slope * t, in integers. `rates` never ends in a zero."""

    constant: int
    rates: tuple[int, ...] = ()
    slope: int = 0

    def __post_init__(self) -> None:
        while self.rates and not self.rates[-1]:
            object.__setattr__(self, "rates", self.rates[:-1])

    def __add__(self, other: "Affine | int") -> "Affine":
        if isinstance(other, int):
            return Affine(self.constant + other, self.rates, self.slope)
        rates = tuple(map(sum, zip_longest(self.rates, other.rates, fillvalue=0)))
        return Affine(self.constant + other.constant, rates, self.slope + other.slope)

    def __mul__(self, by: int) -> "Affine":
        return Affine(self.constant * by, tuple(r * by for r in self.rates), self.slope * by)

    def __neg__(self) -> "Affine":
        return self * -1

    def __sub__(self, other: "Affine | int") -> "Affine":
        return self + -other

    @property
    def is_constant(self) -> bool:
        return not self.rates and not self.slope

    def at(self, step: "Affine") -> "Affine":
        """The form with `step` in place of t."""
        return Affine(self.constant, self.rates) + step * self.slope if self.slope else self

    def floor(self, divisor: int) -> "Affine":
        """The form divided by a positive integer and rounded down, where that is affine."""
        if any(rate % divisor for rate in (*self.rates, self.slope)):
            raise Undecided(self, divisor)
        rates = tuple(rate // divisor for rate in self.rates)
        return Affine(self.constant // divisor, rates, self.slope // divisor)


ZERO, ONE, T = Affine(0), Affine(1), Affine(0, (), 1)


def counter(place: int) -> Affine:
    return Affine(0, (0,) * place + (1,))


class Undecided(Rejected):
    """The form is negative in some places only or, given a modulus, has more than one residue."""

    def __init__(self, form: Affine, modulus: int = 0) -> None:
        super().__init__("a range, a condition, a sign or a residue changes within one region")
        self.form, self.modulus = form, modulus


@dataclass(frozen=True)
class Cone:
    """There is a counter for each parameter, and in that order. None is no upper bound."""

    parameters: Mapping[str, Affine]
    bounds: tuple[int | None, ...]

    @staticmethod
    def of(box: Mapping[str, Span]) -> "Cone":
        spans = list(box.values())
        if any(each.last is not None and each.last < each.first for each in spans):
            raise Rejected("a span of sizes is empty")
        bounds = tuple(None if s.last is None else (s.last - s.first) // s.step for s in spans)
        forms = (
            (counter(at) * each.step if bounds[at] != 0 else ZERO) + each.first
            for at, each in enumerate(spans)
        )
        return Cone(dict(zip(box, forms, strict=True)), bounds)

    def least(self, form: Affine) -> int | None:
        """The least value of a form without t; None if there is none."""
        total = form.constant
        for place, rate in enumerate(form.rates):
            if rate < 0:
                if (bound := self.bounds[place]) is None:
                    return None
                total += rate * bound
        return total

    def branches(self, split: Split) -> list["Cone"]:
        """Cones that together hold exactly the sizes of this one."""
        at = self._place(split.counter)
        own, bound = counter(at), self.bounds[at]
        if isinstance(split, Comparison):
            to = self._place(split.other)
            if at == to or bound is not None or self.bounds[to] is not None:
                raise Rejected("a comparison needs two counters without bounds")
            both = own + counter(to)
            return [self._with(at, both, None), self._with(to, both + 1, None)]
        if isinstance(split, Cut):
            if split.at < 1 or (bound is not None and split.at > bound):
                raise Rejected("a cut lies outside its sizes")
            rest = None if bound is None else bound - split.at
            return [self._with(at, own, split.at - 1), self._with(at, own + split.at, rest)]
        modulus = split.modulus
        if not 2 <= modulus <= MOST_RESIDUES or (bound is not None and modulus > bound + 1):
            raise Rejected("a modulus does not fit its sizes")
        return [
            self._with(at, own * modulus + r, None if bound is None else (bound - r) // modulus)
            for r in range(modulus)
        ]

    def _place(self, name: str) -> int:
        if name not in self.parameters:
            raise Rejected("a split names a counter that the claim does not have")
        return list(self.parameters).index(name)

    def _with(self, place: int, value: Affine, bound: int | None) -> "Cone":
        """The cone with `value` in place of one counter, which takes a new bound."""
        change = (Affine(value.constant) if bound == 0 else value) - counter(place)
        parameters = {
            name: form + change * sum(form.rates[place : place + 1])
            for name, form in self.parameters.items()
        }
        return Cone(parameters, (*self.bounds[:place], bound, *self.bounds[place + 1 :]))
