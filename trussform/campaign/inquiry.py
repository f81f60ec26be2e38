"""The induction of one series of solves: first where the truss is rigid, then each result there."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache

from flint import fmpq, fmpq_mpoly

from trussform.algebra import quantity
from trussform.algebra.quantity import numbered
from trussform.algebra.symbolic import to_sympy
from trussform.campaign.contest import Contest
from trussform.campaign.pinning import redundant_symbols
from trussform.campaign.plan import Plan, Series, measures_of
from trussform.family.build import parse_value
from trussform.family.model import Extreme, Family, Measure
from trussform.family.parts import behind, framework, is_indexed
from trussform.induction import lines, regions, rivals
from trussform.induction.asking import Asking
from trussform.induction.channel import Channel, Key, Piece, key_of
from trussform.induction.closed import Table
from trussform.induction.habits import Habits, read_habits
from trussform.induction.landmarks import Context
from trussform.induction.regions import Box
from trussform.induction.search import Search
from trussform.induction.singular import determinant_walls
from trussform.term import Term

_TOO_MANY = "which bar is critical depends on the dimensions in too many ways: fix them with --set"
_SWOLLEN = (
    "the exact value has too many different factors below the line, as when each panel adds one. "
    "`trussform solve` gives it for one size"
)
_IRREGULAR = "the critical bars follow no simple pattern"


@lru_cache(maxsize=256)
def _read_habits(family: Family, measure: Measure | None, context: Context) -> Habits:
    return read_habits(behind(family, measure) if measure else list(framework(family)), context)


class _Failures(Mapping[Key, str]):
    """Failed solves leave no size behind, so they can only be looked up."""

    def __init__(self, look_up: Callable[[Key], str | None]) -> None:
        self._look_up = look_up

    def __getitem__(self, key: Key) -> str:
        if (failure := self._look_up(key)) is None:
            raise KeyError(key)
        return failure

    def __iter__(self) -> Iterator[Key]:
        return iter(())

    def __len__(self) -> int:
        return 0


class Inquiry:
    """With `listed` sizes, nothing is induced: each of them is a piece of its own."""

    def __init__(
        self, plan: Plan, series: Series, terms: Mapping[str, Term], listed: Sequence[Key] = ()
    ) -> None:
        self.plan, self.series, self._stored, self.listed = plan, series, terms, listed
        self.names = tuple(plan.setting.parameters)
        self.measures = measures_of(plan.family, series.measures)
        own = (t for key, t in terms.items() if not t.failure and series.key(t.size) == key)
        by_size = {key_of(plan.setting.free_size(term.size)): term for term in own}
        self.terms = {key: by_size[key] for key in sorted(by_size)}
        self.rigid_terms = {key: term for key, term in self.terms.items() if not term.freedoms}

    def failure(self, key: Key) -> str | None:
        term = self._stored.get(self.series.job(dict(zip(self.names, key, strict=True))).key)
        return f"the solve failed: {term.failure.rstrip('.')}" if term and term.failure else None

    def needs(self) -> Iterator[tuple[Key, ...]]:
        """Each list of sizes that would take some part of the search a step further."""
        found = [self.rigidity]
        if not any(piece.needs for piece in self.rigidity):
            found += [self.conditions, *self.results.values(), *self.patterns.values()]
        return (piece.needs for pieces in found for piece in pieces if piece.needs)

    @cached_property
    def rigidity(self) -> list[Piece]:
        """A rule with no coefficients stands for a rigid truss."""
        channel = self._channel(self._rigidity_tables(), constant=True)
        points = [regions.point(channel.size(key)) for key in self.listed]
        return self._settle(channel, points or [regions.whole(self.plan.setting.parameters)])

    def _rigidity_tables(self) -> dict[Key, Table]:
        return {
            key: {"singular" if term.singular else "mechanism": fmpq(1)} if term.freedoms else {}
            for key, term in self.terms.items()
        }

    @cached_property
    def rigid(self) -> list[Box]:
        return [piece.box for piece in self.rigidity if piece.rule == {}]

    @cached_property
    def conditions(self) -> list[Piece]:
        """The factors of the determinant, which may change with the size as results do."""
        tables = {}
        for key, term in ((k, t) for k, t in self.rigid_terms.items() if not t.unlisted):
            ordered = sorted(term.conditions, key=sorted)
            tables[key] = {
                f"{at}|{k}": fmpq(v) for at, own in enumerate(ordered) for k, v in own.items()
            }
        if len(tables) == len(self.rigid_terms) and not any(tables.values()):
            return []
        return self._settle(self._channel(tables, missing=_SWOLLEN), self.rigid)

    @cached_property
    def results(self) -> dict[str, list[Piece]]:
        return {name: self._result(name) for name in self.measures}

    def _result(self, name: str) -> list[Piece]:
        channel, contest = self.channels[name], self._contests.get(name)
        pieces = self._settle(channel, self.rigid, name, contest.walls if contest else ())
        return list(contest.checked(pieces, channel)) if contest else pieces

    @cached_property
    def _contests(self) -> dict[str, Contest]:
        if self.listed or not self.names:
            return {}
        extremes = {name: each for name, each in self.measures.items() if isinstance(each, Extreme)}
        return {name: self._contest(name, each.sign) for name, each in extremes.items()}

    def _contest(self, name: str, sign: int) -> Contest:
        tables = self._tables(name, "group")
        group = replace(
            self._channel(tables, missing="they follow no few polynomials along the bars"),
            same=lambda table, key: rivals.written_out(table) == rivals.written_out(tables[key]),
        )
        samples = {symbol: to_sympy(node, {}) for symbol, node in self.plan.family.symbols.items()}
        integrals = {k: v for t in self.rigid_terms.values() for k, (v, _) in t.integrals.items()}
        return Contest(self._settle(group, self.rigid, name), sign, samples, integrals)

    @cached_property
    def channels(self) -> dict[str, Channel]:
        return {name: self._result_channel(name) for name in self.measures}

    @cached_property
    def patterns(self) -> dict[str, list[Piece]]:
        """For each greatest or least force, the bars that carry it."""
        found = {}
        for name in (name for name, each in self.measures.items() if isinstance(each, Extreme)):
            channel = self._channel(self._tables(name, "bars"), missing=_IRREGULAR)
            ruled = [piece.box for piece in self.results[name] if piece.rule is not None]
            contest = self._contests.get(name)
            found[name] = self._settle(channel, ruled, name, contest.walls if contest else ())
        return found

    def _tables(self, name: str, part: str) -> dict[Key, Table]:
        stored = (
            (key, term.values.get(name, {}).get(part)) for key, term in self.rigid_terms.items()
        )
        return {key: quantity.from_json(table) for key, table in stored if table is not None}

    def _channel(
        self, tables: dict[Key, Table], *, constant: bool = False, missing: str | None = None
    ) -> Channel:
        failures = _Failures(lambda key: missing if key in self.terms else self.failure(key))
        return Channel(self.names, tables, failures, constant=constant)

    def _result_channel(self, name: str) -> Channel:
        measure, tables = self.measures[name], self._tables(name, "table")
        channel = self._channel(
            tables, missing=_TOO_MANY if isinstance(measure, Extreme) else _SWOLLEN
        )

        def same_line(table: Table, key: Key) -> bool:
            stored = self.terms[key].values[name]
            both = (
                lines.written_out(t, stored["first"], stored["count"]) for t in (table, tables[key])
            )
            return all(map(quantity.equal, *both))

        def same_forces(table: Table, key: Key) -> bool:
            one, other = numbered(table), numbered(tables[key])
            return len(one) == len(other) and all(map(quantity.equal, one, other))

        if isinstance(measure, Extreme):
            return replace(channel, same=same_forces)
        if is_indexed(measure):
            return replace(channel, same=same_line)
        return replace(channel, same=lambda table, key: quantity.equal(table, tables[key]))

    def _habits(self, name: str | None) -> Habits:
        family, setting = self.plan.family, self.plan.setting
        replaced = {p: node for p, node in setting.replaced.items() if p in family.parameters}
        replaced |= {symbol: parse_value(text) for symbol, text in self.series.values}
        parameters = tuple(setting.parameters.items())
        context = Context(parameters, tuple(replaced.items()), tuple(family.symbols))
        habits = _read_habits(family, self.measures[name] if name else None, context)
        heavy = habits.heavy or bool(redundant_symbols(setting))
        return replace(habits, walls=habits.walls + self._singular_walls, heavy=heavy)

    @cached_property
    def _singular_walls(self) -> tuple[fmpq_mpoly, ...]:
        if len(self.names) != 1:
            return ()
        known = {key: fmpq(t.determinant) for key, t in self.rigid_terms.items() if t.determinant}
        return tuple(determinant_walls(self.names[0], known))

    def _settle(
        self,
        channel: Channel,
        boxes: list[Box],
        name: str | None = None,
        walls: tuple[fmpq_mpoly, ...] = (),
    ) -> list[Piece]:
        habits = self._habits(name)
        habits = replace(habits, walls=habits.walls + walls)
        search = Search(Asking(channel, habits, self.plan.budget, self.plan.largest))
        return (
            list(map(search.as_solved, boxes))
            if self.listed
            else search.settle(regions.merge(boxes))
        )
