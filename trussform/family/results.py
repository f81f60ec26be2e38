"""The `results` section of a family file."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from trussform import bounds
from trussform.algebra.parser import quoted
from trussform.algebra.suggest import suggestion
from trussform.algebra.tree import Call, Name, Node, Op, names, number
from trussform.errors import InputError, LimitError
from trussform.family import model
from trussform.family.declarations import Names, at, in_order
from trussform.family.document import Part, entries, scalar
from trussform.family.model import Derived, Flexibility, Frequency, Measure, Result
from trussform.family.scope import Scope, check_name
from trussform.family.statements import parse_statement


def read_results(
    part: Part | None,
    declared: Names,
    scope: Scope,
    groups: Collection[str],
    cases: Collection[str],
) -> tuple[dict[str, Result], dict[str, Measure]]:
    """The results, and the unnamed measures that some of them are built from."""
    stated = {
        declared.declare(key): scalar(value, f'the result "{key.text}"')
        for key, value in entries(part, "results", "{sag: displacement of B[n] along -y under P}")
    }
    results: dict[str, Result] = {}
    internal: dict[str, Measure] = {}
    for name, text in stated.items():
        with at(text):
            result = replace(parse_statement(text.text, "result"), text=text.text, line=text.line)
            if isinstance(result, Derived):
                results[name] = _derived(result, scope, stated)
            elif isinstance(result, Frequency):
                results[name] = _frequency(scope.statement(result), name, internal)
            else:
                results[name] = _measure(scope.statement(result), groups, cases)
    uses = {name: names(r.expression) for name, r in results.items() if isinstance(r, Derived)}
    depths: dict[str, int] = {}
    for name in in_order(uses, declared):
        depths[name] = 1 + max((depths.get(used, 0) for used in uses[name]), default=0)
        if depths[name] > bounds.YAML_DEPTH:
            message = f"results are built on each other over {bounds.YAML_DEPTH} levels deep."
            raise LimitError(message, line=results[name].line)
    return results, internal


def require(kind: str, name: str, known: Collection[str]) -> None:
    if name not in known:
        raise InputError(f"there is no {kind} {quoted(name)}. {suggestion(name, known)}")


def _measure(measure: Measure, groups: Collection[str], cases: Collection[str]) -> Measure:
    if isinstance(measure, model.TotalLength):
        for group, _ in measure.groups:
            require("group of bars", group, groups)
        return replace(measure, groups=measure.groups or tuple((g, number(1)) for g in groups))
    if isinstance(measure, Flexibility):
        return measure
    if isinstance(measure.loading, str):
        require("load case", measure.loading, cases)
    if isinstance(measure, model.Extreme):
        require("group of bars", measure.group, groups)
    elif len(measure.loop.ranges) > 1 or measure.loop.condition:
        raise InputError(
            "a result can run over one index, with no condition. "
            "For every second bar, write B[2i] in place of B[i]."
        )
    return measure


def _frequency(frequency: Frequency, name: str, internal: dict[str, Measure]) -> Derived:
    """Dunkerley's bound or Rayleigh's quotient, as an expression over flexibilities."""
    own = Flexibility(
        frequency.joint,
        frequency.direction,
        loop=frequency.loop,
        text=frequency.text,
        line=frequency.line,
    )
    indices = {each.index for each in frequency.loop.ranges}
    if indices.intersection(names(frequency.mass)):
        raise InputError("the masses must be equal: the mass cannot depend on an index.")
    top: Node = number(1)
    bottom = f"_{name}_bottom"
    internal[bottom] = own
    if frequency.bound == "upper":
        top = Name(f"_{name}_top")
        internal[top.name] = replace(own, kind="together")
        internal[bottom] = replace(own, kind="squares")
    square = Op("/", (top, Op("*", (frequency.mass, Name(bottom)))))
    return Derived(Call("sqrt", (square,)), text=frequency.text, line=frequency.line)


def _derived(derived: Derived, scope: Scope, results: Mapping[str, object]) -> Derived:
    expression = scope.with_reals(results).value(derived.expression)
    substitutions = []
    for name, value in derived.substitutions:
        if name in scope.abbreviations or name in results:
            raise InputError(f'"with" replaces parameters and symbols, and "{name}" is neither.')
        require("parameter or symbol", name, [*scope.integers, *scope.reals])
        if name in scope.integers:
            for new in names(value):
                if new not in scope.declared and new not in results:
                    check_name(new)
                    scope = scope.with_integer(new)
        resolved = scope.whole(value) if name in scope.integers else scope.value(value)
        substitutions.append((name, resolved))
    if derived.limit is not None:
        require("parameter", derived.limit, scope.integers)
    return replace(derived, expression=expression, substitutions=tuple(substitutions))
