"""What holds at all the sizes of a cone, for all t = 0..count - 1, and for positive symbols."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from math import gcd, lcm

from flint import fmpq

from trussform.proof.checker.cones import ONE, ZERO, Affine, Cone, Undecided, counter
from trussform.proof.checker.rejection import Rejected
from trussform.proof.checker.values import Polynomial, Ring, Value

_FACTORED_BITS = 80  # a longer number stays whole under its root


class Pole(Undecided):
    """A divisor is not shown to differ from zero. The form says where to look closer."""

    def __str__(self) -> str:
        return "a divisor may be zero at some size"


def every(tests: Iterable[Callable[[], bool]]) -> bool:
    """Whether all tests pass. One that fails settles it, even if others are undecided."""
    doubt = None
    for test in tests:
        try:
            if not test():
                return False
        except Undecided as error:
            doubt = doubt or error
    if doubt:
        raise doubt
    return True


@dataclass(frozen=True)
class Domain:
    ring: Ring
    cone: Cone
    count: Affine = ONE

    def surely(self, form: Affine) -> bool:
        """Whether form >= 0 everywhere. It is least at one end of the range of t."""
        least = self.cone.least(form.at(self.count - 1 if form.slope < 0 else ZERO))
        return least is not None and least >= 0

    def holds(self, form: Affine) -> bool:
        """True if form >= 0 everywhere, and False if nowhere. Else it raises Undecided."""
        if self.surely(form):
            return True
        if self.surely(-form - 1):
            return False
        raise Undecided(form)

    def vanishes(self, form: Affine) -> bool:
        """The same, for form = 0."""
        stride = gcd(form.slope, *form.rates)
        if not stride or form.constant % stride:
            return form == ZERO
        return every([lambda: self.holds(form), lambda: self.holds(-form)])

    def scaled(self, polynomial: Polynomial) -> tuple[Affine, int] | None:
        """The polynomial as a form over a positive integer, if it is affine and has no symbols."""
        step = self.ring.step
        if polynomial.total_degree() > 1 or any(k > 0 for k in polynomial.degrees()[step + 1 :]):
            return None
        terms = list(polynomial.terms())
        scale = lcm(*(int(factor.q) for _, factor in terms))
        parts = [0] * (step + 2)
        for powers, factor in terms:
            parts[powers.index(1) if any(powers) else -1] = int((factor * scale).p)
        return Affine(parts[-1], tuple(parts[:step]), parts[step]), scale

    def _coefficients(self, polynomial: Polynomial) -> list[Polynomial]:
        """What multiplies each product of symbols."""
        cut, tables = self.ring.step + 1, dict[object, dict[object, object]]()
        self.ring.meter.spend(len(polynomial))
        for powers, factor in polynomial.terms():
            own = (*powers[:cut], *[0] * (len(powers) - cut))
            tables.setdefault(powers[cut:], {})[own] = factor
        return [self.ring.context.from_dict(table) for table in tables.values()]

    def _nonnegative(self, polynomial: Polynomial) -> bool:
        return all(
            self.surely(found[0]) if (found := self.scaled(each)) else min(each.coeffs()) > 0
            for each in self._coefficients(polynomial)
        )

    def _require_nonzero(self, polynomial: Polynomial) -> None:
        """That at no size is it zero as a polynomial in the symbols."""
        doubts = []
        for each in self._coefficients(polynomial):
            if found := self.scaled(each):
                try:
                    if not self.vanishes(found[0]):
                        return
                except Undecided as error:
                    doubts.append(error.form)
            elif each(*[0] * len(self.ring.variables)) and (
                self._nonnegative(each) or self._nonnegative(-each)
            ):
                return
            elif places := [at for at in range(self.ring.step) if each.degrees()[at] > 0]:
                doubts.append(counter(places[0]) - 1)
        raise Pole(doubts[0]) if doubts else Rejected("a divisor may be zero at some step")

    def reciprocal(self, value: Value) -> Value:
        """One over a value, which is shown to have no zero among the sizes and steps."""
        found, divisor = value.reciprocal()
        if not divisor.is_constant():
            for factor, _ in self.ring.factors(divisor)[1]:
                self._require_nonzero(factor)
        return found

    def root(self, value: Value, *, real: bool) -> Value:
        """The square root that is not negative.

        If `real` is set, it is known or need not be known that the value is not negative.
        Otherwise that has to be shown.
        """
        if not value or value.bottom.is_one():
            return value and self._root(value.top, real=real)
        below = self._root(self.ring.product(value.bottom, value.bottom), real=True)
        above = self._root(self.ring.product(value.top, value.bottom), real=real)
        return above * below.reciprocal()[0]

    def _root(self, polynomial: Polynomial, *, real: bool) -> Value:
        ring = self.ring
        content, factors = ring.factors(polynomial)
        found, doubtful = ring.number(1), ring.one
        for factor, power in factors:
            if self._nonnegative(factor):
                size = ring.value(factor)
            elif self._nonnegative(-factor):
                factor, content = -factor, content * (-1) ** power
                size = ring.value(factor)
            elif affine := self.scaled(factor):
                raise Undecided(affine[0])
            else:
                size = ring.radical(factor * factor)
                doubtful, power = doubtful * factor ** (power % 2), power - power % 2
            for _ in range(power // 2):
                found *= size
            found *= ring.radical(factor) if power % 2 else ring.number(1)
        if doubtful.is_one() and content > 0:
            return found * self._number_root(content)
        if doubtful.is_one() or not real:
            raise Rejected("what stands under a root may be negative")
        rest = ring.radical(doubtful if content > 0 else -doubtful)
        return found * rest * self._number_root(abs(content))

    def _number_root(self, number: fmpq) -> Value:
        ring, whole = self.ring, number.p * number.q
        found = ring.number(fmpq(1, number.q))
        for base, power in whole.factor() if whole.bit_length() <= _FACTORED_BITS else [(whole, 1)]:
            found *= ring.number(base ** (power // 2))
            found *= ring.radical(ring.one * base) if power % 2 else ring.number(1)
        return found
