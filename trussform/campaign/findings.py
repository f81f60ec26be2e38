"""The pieces that an inquiry found -> the Formula of one measured result."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import sympy
from sympy import Expr

from trussform.algebra import quantity
from trussform.algebra.quantity import numbered
from trussform.algebra.symbolic import positive, rational, read_stored, to_sympy, write
from trussform.campaign import shapes
from trussform.campaign.assumptions import assumed
from trussform.campaign.critical import pattern_words
from trussform.campaign.engineering import LengthNames, Writer
from trussform.campaign.inquiry import Inquiry
from trussform.campaign.routes import Measured
from trussform.family.model import Extreme
from trussform.family.parts import is_indexed
from trussform.formula import Case, Critical, Entry, Formula, Index, Size
from trussform.induction import regions
from trussform.induction.channel import Key, key_of
from trussform.induction.closed import Rule
from trussform.induction.grouping import Group, grouped
from trussform.induction.regions import Box

# Of a case with no formula. The campaign's solves hold all its terms.
_KEPT_TERMS = 200
_KEPT_COEFFICIENTS = 1_000
_FINELY_WRITTEN = 100  # listed sizes. With more, writing them would take longer than solving them
SINGULAR = "the values that are set make it singular; with general dimensions it is rigid"
_VARYING_SOLID = "a solid changes with the size, and no formula can be induced from decimals"


class Findings:
    def __init__(self, inquiry: Inquiry, route: Measured) -> None:
        self._inquiry, self._route, self._name = inquiry, route, route.name
        self._family, self._parameters = route.setting.family, route.setting.parameters
        self._measure, self._channel = inquiry.measures[route.name], inquiry.channels[route.name]
        self._samples = {name: to_sympy(node, {}) for name, node in self._family.symbols.items()}
        self._index = self._measure.loop.ranges[0] if is_indexed(self._measure) else None
        self._plain = not self._index and not isinstance(self._measure, Extreme)
        self._integers = [*self._parameters, *([self._index.index] if self._index else [])]
        values = {positive(name): read_stored(text) for name, text in route.values}
        early = route.setting.without(route.setting.late)
        lengths = {
            n: early.expression(node).xreplace(values) for n, node in self._family.lengths.items()
        }
        taken = {*self._family.symbols, *self._family.abbreviations, *self._integers, route.name}
        self._lengths = LengthNames(lengths, taken)

    def formula(self) -> Formula:
        rigidity, pieces = self._inquiry.rigidity, self._inquiry.results[self._name]
        cases = [
            *(
                self._ruled(g) if g.rule is not None else self._refused(g)
                for g in grouped(pieces, alternate=self._plain)
            ),
            *(
                self._loose(g) if g.rule else self._refused(g)
                for g in grouped(rigidity)
                if g.rule != {}
            ),
        ]
        setting, index = self._route.setting, self._index
        replaced = {name: text for name, text in setting.texts.items() if name not in setting.late}
        ends = (
            [write(setting.expression(end)) for end in (index.first, index.last)] if index else []
        )
        return Formula(
            statement=self._measure.text,
            parameters=dict(self._parameters),
            symbols=[],
            lengths={name: write(length) for name, length in self._lengths.used.items()},
            pinned={name: write(value) for name, value in self._route.pinned.items()},
            substitutions=replaced | {k: v for k, v in self._route.values if k in replaced},
            index=index and Index(name=index.index, first=ends[0], last=ends[1]),
            cases=sorted(cases, key=Case.rank),
        )

    def _solved(self, boxes: Sequence[Box], terms: Mapping[Key, object]) -> list[Size]:
        if all(regions.count(box) == 1 for box in boxes):
            return [size for size in map(regions.corner, boxes) if tuple(size.values()) in terms]
        sizes = map(self._channel.size, terms)
        return [size for size in sizes if any(regions.contains(box, size) for box in boxes)]

    def _case(self, group: Group, **facts: Any) -> Case:
        return Case(
            when=regions.describe(group.boxes, self._parameters),
            regions=group.boxes,
            first=regions.corner(group.boxes[0]),
            integers=self._integers,
            **facts,
        )

    def _evidence(self, group: Group, solved: list[Size]) -> dict[str, list[Size]]:
        fitted = [self._channel.size(key) for key in sorted(group.fitted)]
        confirmed = [size for size in solved if tuple(size.values()) not in group.fitted]
        return {"fitted": fitted, "confirmed": confirmed}

    def _loose(self, group: Group) -> Case:
        reason = SINGULAR if "singular" in (group.rule or {}) else None
        evidence = self._evidence(group, self._solved(group.boxes, self._inquiry.terms))
        return self._case(group, status="mechanism", reason=reason, **evidence)

    def _refused(self, group: Group, reason: str | None = None) -> Case:
        terms: list[Entry] = []
        room = _KEPT_COEFFICIENTS
        for size in self._solved(group.boxes, self._channel.tables)[:_KEPT_TERMS]:
            key = tuple(size.values())
            if terms and room < len(self._channel.tables[key]):
                break
            room -= len(table := self._channel.tables[key])
            if self._plain:
                exact = quantity.expression(dict(table))
            else:
                exact = self._expression({k: rational(v) for k, v in table.items()})
            value, _ = shapes.with_integrals(
                exact, self._inquiry.terms[key].integrals, self._samples
            )
            terms.append(Entry(size=size, value=write(value)))
        return self._case(group, status="no-formula", reason=reason or group.reason, terms=terms)

    def _expression(self, coefficients: Mapping[str, Expr]) -> Expr:
        if self._index:
            return shapes.line_expression(coefficients, self._index.index)
        if isinstance(self._measure, Extreme):
            forces = list(map(shapes.quantity_expression, numbered(coefficients)))
            return shapes.extreme_expression(forces, self._measure.sign)
        return shapes.quantity_expression(coefficients)

    def _ruled(self, group: Group) -> Case:
        rule, solved = group.rule or {}, self._solved(group.boxes, self._channel.tables)
        keys = list(map(key_of, solved)) or group.fitted
        integrals = [self._inquiry.terms[key].integrals for key in keys]
        numeric = any(f"{atom}^" in key for atom in integrals[0] for key in rule)
        if numeric and any(each != integrals[0] for each in integrals):
            return self._refused(group, _VARYING_SOLID)
        if self._plain and not numeric and len(self._inquiry.listed) > _FINELY_WRITTEN:
            table = self._channel.tables[key_of(solved[0])]
            facts: dict[str, Any] = {"expression": quantity.spelled(dict(table))}
        else:
            exact, facts = self._written(rule, group, solved, plainly=numeric)
            expression, error = shapes.with_integrals(exact, integrals[0], self._samples)
            facts |= {"expression": write(expression), "latex": sympy.latex(expression)}
            facts["error"] = error
        counts = [regions.count(box) for box in group.boxes]
        each_solved = None not in counts and sum(filter(None, counts)) == len(solved)
        assumes, unlisted = assumed(self._inquiry.conditions, group.boxes, self._parameters)
        return self._case(
            group,
            status="numeric" if numeric else "proved" if each_solved else "verified",
            assumes=[*self._route.setting.assumes, *assumes],
            assumes_rigid=unlisted,
            critical=list(self._critical(group)),
            **facts,
            **self._evidence(group, solved),
        )

    def _written(
        self, rule: Rule, group: Group, solved: list[Size], *, plainly: bool
    ) -> tuple[Expr, dict[str, Any]]:
        rules = numbered(rule) if isinstance(self._measure, Extreme) else [rule]
        if plainly or self._index or len(rules) > 1:
            return self._expression({key: form.expression() for key, form in rule.items()}), {}
        main = max(group.boxes, key=_breadth)
        shown = [size for size in solved if regions.contains(main, size)]
        written = Writer(main, shown, self._lengths).write(rules[0])
        return written.expression, {"written": written.text, "coefficients": written.coefficients}

    def _critical(self, group: Group) -> Iterator[Critical]:
        if not isinstance(self._measure, Extreme):
            return
        forces = numbered({key: form.expression() for key, form in (group.rule or {}).items()})
        for own in grouped(self._inquiry.patterns[self._name]):
            shared = [
                both
                for a in own.boxes
                for b in group.boxes
                if (both := regions.intersect(a, b)) is not None
            ]
            if not shared or own.rule is None:
                continue
            when = regions.describe(regions.merge(shared), self._parameters)
            pattern = {key: form.expression().doit() for key, form in own.rule.items()}
            for force, bars in zip(forces, pattern_words(self._family, pattern), strict=True):
                text = write(shapes.quantity_expression(force)) if len(forces) > 1 else None
                yield Critical(when=when, bars=bars, force=text)


def _breadth(box: Box) -> tuple[int, int, int]:
    endless = sum(values.last is None for values in box.values())
    return endless, len(regions.free(box)), -sum(values.step for values in box.values())
