"""A formula as a function: its arguments, where it is defined, and its cases."""

import textwrap
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from trussform.algebra.tree import Call, Name, Node, Op, number
from trussform.formula import Case, Derivation, Formula
from trussform.report.exports.dialect import Dialect, Printer, remark, renamed
from trussform.report.shape import TRUE, tree_of
from trussform.report.text import pairs_text, plain_condition, plain_math


@dataclass(frozen=True)
class Branch:
    """Where `when` and `assumes` hold, the formula is `value`. Without one, `refusal` says why."""

    when: Node
    assumes: Node
    value: Node | None
    refusal: str


def all_of(*conditions: Node) -> Node:
    needed = tuple(each for each in conditions if each != TRUE)
    return Op("and", needed) if len(needed) > 1 else needed[0] if needed else TRUE


def arguments_of(formula: Formula) -> list[str]:
    return list(dict.fromkeys([*formula.integers, *formula.symbols]))


def domain_of(formula: Formula) -> Node:
    """Sizes and the index are whole numbers in their ranges, and symbols are positive."""
    integers = formula.integers
    needs = [Op("=", (Call("floor", (Name(name),)), Name(name))) for name in integers]
    needs += [Op(">=", (Name(k), tree_of(str(least)))) for k, least in formula.parameters.items()]
    if index := formula.index:
        needs += [Op(">=", (Name(index.name), tree_of(index.first)))]
        needs += [Op("<=", (Name(index.name), tree_of(index.last)))]
    needs += [Op(">", (Name(k), number(0))) for k in formula.symbols if k not in integers]
    return all_of(*needs)


def domain_text(formula: Formula) -> str:
    ranges = [f"a whole {name} >= {least}" for name, least in formula.parameters.items()]
    if index := formula.index:
        ranges.append(plain_math(f"a whole {index.name} from {index.first} to {index.last}"))
    symbols = [name for name in formula.symbols if name not in formula.integers]
    return ", and ".join(ranges + [f"positive {', '.join(symbols)}"] * bool(symbols))


def branches(formula: Formula) -> list[Branch]:
    return [
        Branch(
            tree_of(case.when),
            all_of(*map(tree_of, case.assumes)),
            tree_of(case.expression_text) if case.expression_text else None,
            _refusal(case),
        )
        for case in formula.cases
    ]


def guarded_value(formula: Formula) -> Node:
    """The whole formula as one Piecewise, which has no value where the formula has none."""
    pairs = tuple(
        Op("pair", (each.value, all_of(each.when, each.assumes)))
        for each in branches(formula)
        if each.value is not None
    )
    if not pairs:
        return Name("no value")
    return Call("Piecewise", (Op("pair", (Call("Piecewise", pairs), domain_of(formula))),))


def _refusal(case: Case) -> str:
    if case.status == "mechanism":
        return "the truss is a mechanism at this size"
    if case.expression_text is None:
        return "no formula was found for this size"
    return "these dimensions are outside what the formula assumes"


def caveats(formula: Formula) -> Iterator[str]:
    """What a reader must know that the code cannot enforce."""
    if formula.limit:
        yield f"This is the asymptote for large {formula.limit}, and not the value at one size."
    if formula.substitutions:
        yield f"With {pairs_text(formula.substitutions)}."
    if formula.pinned:
        yield f"It holds only at {pairs_text(formula.pinned)}."
    if any(case.assumes_rigid for case in formula.cases):
        yield "It assumes that the truss is rigid at the dimensions used."
    yield from formula.notes


@dataclass(frozen=True)
class Routine:
    """One formula, with identifiers that are legal in one language."""

    result: str
    formula: Formula
    name: str
    arguments: dict[str, str]  # the identifier of each of the formula's names
    root: str  # an identifier that is free for the root of a polynomial
    code: Printer
    remarks: list[str]  # lines that are safe in a comment

    @property
    def signature(self) -> str:
        return ", ".join(self.arguments.values())


def routines(
    derivation: Derivation, dialect: Dialect, legal: Callable[[str], str], missing: str
) -> list[Routine]:
    """A function is named for its family and its result, so it hides none of the language's own.

    `legal` changes an ASCII identifier that the language reserves. `missing` tells what the
    function does where there is no formula.
    """
    titles = {result: f"{derivation.family}_{result}" for result in derivation.results}
    functions = renamed(titles.values(), lambda name: legal(name[0].lower() + name[1:]))
    found = []
    for result, formula in derivation.results.items():
        names = renamed([*arguments_of(formula), ""], legal, list(functions.values()))
        arguments = {name: code for name, code in names.items() if name}
        lines = [
            f"{derivation.family}, {result}: {formula.statement}",
            *_case_remarks(formula),
            *caveats(formula),
            *(f"{code} stands for {name}." for name, code in arguments.items() if code != name),
            f"Where there is no formula, {missing}.",
        ]
        remarks = [part for line in lines for part in textwrap.wrap(remark(line), 94)]
        name, printer = functions[titles[result]], Printer(dialect, names)
        found.append(Routine(result, formula, name, arguments, names[""], printer, remarks))
    return found


def _case_remarks(formula: Formula) -> list[str]:
    if len(formula.cases) > 12:
        statuses = ", ".join(dict.fromkeys(case.status for case in formula.cases))
        return [f"{len(formula.cases)} cases: {statuses}."]
    return [
        f"{'Every size' if case.when == 'True' else 'For ' + plain_condition(case.when)}: "
        f"{case.status}."
        for case in formula.cases
    ]
