"""Formula records written by hand, and the catalog's, for tests of what is done with formulas."""

from functools import cache

import trussform
from trussform.algebra.symbolic import read_stored
from trussform.formula import Case, Formula, Span
from trussform.induction import regions

SAMPLES = {"a": "3", "b": "1", "h": "2"}


def case(text, n=(1,), status="verified", **more):
    """A case on the span (first, step, last) of n. The other parameters come as spans too."""
    spans = {"n": n} | {name: more.pop(name) for name in "mk" if name in more}
    box = {p: Span(**dict(zip(Span.model_fields, s, strict=False))) for p, s in spans.items() if s}
    when = regions.describe([box], dict.fromkeys(box, 1))
    integers = [*box, "i"]
    return Case(when=when, regions=[box], status=status, expression=text, integers=integers, **more)


def formula(*cases, **more):
    """A formula from cases, or from the text of its only one."""
    cases = [case(each) if isinstance(each, str) else each for each in cases]
    parameters = dict.fromkeys(cases[0].regions[0], 1)
    texts = [text for each in cases for text in (each.expression_text, *each.assumes) if text]
    names = sorted(
        {symbol.name for text in texts for symbol in read_stored(text, "nmki").free_symbols}
    )
    fields = {"samples": SAMPLES, "symbols": list(dict.fromkeys([*parameters, *names]))} | more
    return Formula(statement="", parameters=parameters, cases=cases, **fields)


@cache
def derived(name, **settings):
    """The family of the catalog, and its results."""
    family = trussform.load(name)
    return family, trussform.derive(family, settings, proof_budget=0).results
