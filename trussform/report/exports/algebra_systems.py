"""Formulas as functions for Maple and Mathematica. Both take symbols as well as numbers."""

import re
from collections.abc import Sequence

from trussform.formula import Derivation
from trussform.report.exports.dialect import Dialect
from trussform.report.exports.routine import guarded_value, routines

_SAME = ("sqrt", "sin", "cos", "tan", "cot", "exp", "floor")
_WORDS = """
    D I O Pi gamma Catalan Digits Order FAIL NULL infinity undefined true false And Or Not abs
    arctan ceil ln max min signum piecewise sum RootOf args nargs procname and assuming break by
    catch description do done elif else end error export fi finally for from global if implies
    in intersect local minus mod module next not od option options or proc quit read return save
    stop subset then to try union until use uses while xor
"""
_MAPLE_RESERVED = {*_SAME, *_WORDS.split()}


def _maple_piecewise(pairs: Sequence[tuple[str, str]]) -> str:
    parts = [part for value, when in pairs if when != "true" for part in (when, value)]
    last = next((value for value, when in pairs if when == "true"), "undefined")
    return f"piecewise({', '.join([*parts, last])})" if parts else f"({last})"


MAPLE = Dialect(
    title="Maple",
    functions={name: f"{name}({{}})" for name in _SAME}
    | {
        "pi": "Pi",
        "True": "true",
        "False": "false",
        "no value": "undefined",
        "Abs": "abs({})",
        "Max": "max({})",
        "Min": "min({})",
        "atan": "arctan({})",
        "ceiling": "ceil({})",
        "log": "ln({})",
        "sign": "signum({})",
        # Maple's own mod turns "n mod 3" into n while n is a symbol, and irem keeps the sign.
        "mod": "({0} - {1}*floor({0}/{1}))",
    },
    operators={"!=": "<>", "^": "^", "and": "And({})", "or": "Or({})", "not": "Not({})"},
    piecewise=_maple_piecewise,
    root_sum=lambda s: f"sum({s.body}, {s.root} = RootOf({s.polynomial}, {s.root}))",
)


def _maple_name(name: str) -> str:
    return f"{name}_" if name in _MAPLE_RESERVED else name


def maple_code(derivation: Derivation) -> str:
    blocks = []
    for each in routines(derivation, MAPLE, _maple_name, "it gives undefined"):
        body = each.code(guarded_value(each.formula))
        local = f" local {each.root};" * ("RootOf(" in body)
        lines = [f"{each.name} := proc({each.signature}){local}", f"  {body}", "end proc:"]
        blocks.append("\n".join([*(f"# {line}" for line in each.remarks), *lines]))
    return "\n\n".join(blocks) + "\n"


def _mathematica_piecewise(pairs: Sequence[tuple[str, str]]) -> str:
    if pairs[0][1] == "True":
        return f"({pairs[0][0]})"
    listed = ", ".join(f"{{{value}, {when}}}" for value, when in pairs)
    return f"Piecewise[{{{listed}}}, Indeterminate]"


_CAPITALISED = (*_SAME, "log", "ceiling", "sign", "Abs", "Max", "Min")

MATHEMATICA = Dialect(
    title="Mathematica",
    functions={name: f"{name.capitalize()}[{{}}]" for name in _CAPITALISED}
    | {
        "pi": "Pi",
        "True": "True",
        "False": "False",
        "no value": "Indeterminate",
        "atan": "ArcTan[{}]",
        "mod": "Mod[{}, {}]",
    },
    operators={"=": "==", "^": "^", "and": "&&", "or": "||", "not": "Not[{}]"},
    piecewise=_mathematica_piecewise,
    root_sum=lambda s: f"RootSum[Function[{s.root}, {s.polynomial}], Function[{s.root}, {s.body}]]",
    exponent="*^",
)


def _mathematica_name(name: str) -> str:
    """An underscore would make a pattern, and any capitalised word may be built in."""
    name = re.sub(r"_+(.?)", lambda found: found[1].upper(), name)
    built_in = re.fullmatch(r"[CDEIKNO]|[A-Z][a-z].*|[A-Z][A-Za-z].+", name)
    return f"v{name}" if built_in else name


def mathematica_code(derivation: Derivation) -> str:
    blocks = []
    for each in routines(derivation, MATHEMATICA, _mathematica_name, "it gives Indeterminate"):
        patterns = ", ".join(f"{name}_" for name in each.arguments.values())
        definition = f"{each.name}[{patterns}] := {each.code(guarded_value(each.formula))}"
        blocks.append("\n".join([*(f"(* {line} *)" for line in each.remarks), definition]))
    return "\n\n".join(blocks) + "\n"
