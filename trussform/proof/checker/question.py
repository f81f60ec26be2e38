"""What a certificate is about: one result of a family, under some settings."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

from trussform.algebra.parser import quoted
from trussform.algebra.tree import Name, names
from trussform.algebra.typography import appearance
from trussform.family.model import Derived, Family, Measure, Range
from trussform.family.scope import check_name
from trussform.proof.certificate import OFFSET, Span
from trussform.proof.checker.cones import Cone
from trussform.proof.checker.domain import Domain
from trussform.proof.checker.members import states
from trussform.proof.checker.rejection import Meter, Rejected
from trussform.proof.checker.scope import Scope, parsed
from trussform.proof.checker.values import Ring, Value


class Scopes(NamedTuple):
    own: Scope  # the family's parameters and symbols, and the result's index
    free: Scope  # the names that the settings leave free, and the result's index


class Question:
    """`measures` are the results that the one asked for is built from, or else that one itself."""

    def __init__(self, family: Family, result: str, settings: Mapping[str, str]) -> None:
        if result not in family.results:
            raise Rejected(f"the family has no result {quoted(result)}")
        if settings.keys() - family.parameters.keys() - family.symbols.keys():
            raise Rejected("a setting names neither a parameter nor a symbol of the family")
        self.family, self.result, self.settings = family, result, settings
        self.symbols = [name for name in family.symbols if name not in settings]
        self.measures: dict[str, Measure] = {}
        self._derived: dict[str, Derived] = {}  # each after those that it is built from
        self._replaced: dict[str, frozenset[str]] = {}
        self._collect(result)
        ranges = {each for measure in self.measures.values() for each in measure.loop.ranges}
        if len(ranges) > 1 or any(measure.loop.condition for measure in self.measures.values()):
            raise Rejected("the result runs over more than one range")
        self.index: Range | None = ranges.pop() if ranges else None

    def _collect(self, name: str) -> frozenset[str]:
        """Note what a result is built from. Returns the symbols that a `with` replaces in it."""
        if name in self._replaced:
            return self._replaced[name]
        family, replaced = self.family, frozenset[str]()
        if not isinstance(result := family.result(name), Derived):
            states(family, name, result)
            self.measures[name] = result
        elif result.limit is not None:
            raise Rejected("the result is a limit, and proofs cover exact formulas only")
        else:
            used = names(result.expression)
            inner = {self._collect(n) for n in used if n in family.results or n in family.internal}
            replaced = replaced.union(*inner)
            outer = names(result.expression, *(value for _, value in result.substitutions))
            if len(inner) > 1 or replaced.intersection(outer):
                raise Rejected("the result mixes values from before and after a replacement")
            replaced |= {each for each, _ in result.substitutions if each in family.symbols}
            self._derived[name] = result
        self._replaced[name] = replaced
        return replaced

    def start(self, box: Mapping[str, Span], meter: Meter) -> Domain:
        """All the sizes of a box and, with one more counter, all values of the result's index."""
        taken = {*self.settings, *self.family.symbols, *self.family.abbreviations}
        taken |= {self.index.index} if self.index else set()
        for name in box:
            check_name(name)
            if name in taken or any(appearance(name) == appearance(s) for s in self.symbols):
                raise Rejected(f"the claim's parameter {name} has another meaning")
        cone = Cone.of({**box, OFFSET: Span(first=0)} if self.index else box)
        return Domain(Ring(len(cone.bounds), [*self.symbols, "pi"], meter), cone)

    def scopes(self, domain: Domain) -> Scopes | None:
        """The meaning of each name on a cone. None if the index is past its range on all of it."""
        ring, family = domain.ring, self.family
        counted = {name: ring.whole(form) for name, form in domain.cone.parameters.items()}
        free = Scope(domain, {**counted, **ring.symbols})
        sized = Scope(domain, {k: v for k, v in free.names.items() if k != OFFSET})
        own = Scope(
            domain,
            {
                name: sized.value(
                    parsed(self.settings[name]) if name in self.settings else Name(name)
                )
                for name in (*family.parameters, *family.symbols)
            },
        )
        for name, least in family.parameters.items():
            if not domain.holds(own.affine(Name(name)) - least):
                raise Rejected(f"the family needs {name} >= {least}")
        if self.index is None:
            return Scopes(own, free)
        index = own.affine(self.index.first) + domain.cone.parameters[OFFSET]
        if not domain.holds(own.affine(self.index.last) - index):
            return None
        named = {self.index.index: ring.whole(index)}
        return Scopes(own.with_names(named), free.with_names(named))

    def value(self, scopes: Scopes, measured: Callable[[str, Measure], Value]) -> Value:
        """The result, where the settings are shown to satisfy each equation of a `with`."""
        found = {name: measured(name, measure) for name, measure in self.measures.items()}
        scope = replace(scopes.free.with_names(scopes.own.names), real=True)
        for name, derived in self._derived.items():
            for replaced, value in derived.substitutions:
                if scope.value(Name(replaced)) - scope.value(value):
                    raise Rejected(f"the settings do not give {replaced} the value of its result")
            found[name] = scope.with_names(found).value(derived.expression)
        return found[self.result]
