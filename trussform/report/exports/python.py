"""Formulas as Python functions."""

import keyword
from collections.abc import Iterator, Sequence

from trussform.formula import Derivation
from trussform.report.exports.dialect import Dialect
from trussform.report.exports.routine import (
    Routine,
    branches,
    domain_of,
    domain_text,
    routines,
)
from trussform.report.shape import TRUE

_USED = ("math", "numpy", "abs", "int", "map", "max", "min", "sum", "complex", "ValueError")
_MATH = ("sqrt", "sin", "cos", "tan", "atan", "exp", "log", "floor")


def _piecewise(pairs: Sequence[tuple[str, str]]) -> str:
    chain = "".join(f"{value} if {when} else " for value, when in pairs if when != "True")
    return f"({chain}{next((value for value, when in pairs if when == 'True'), 'math.nan')})"


PYTHON = Dialect(
    title="Python",
    functions={name: f"math.{name}({{}})" for name in _MATH}
    | {
        "pi": "math.pi",
        "True": "True",
        "False": "False",
        "Abs": "abs({})",
        "Max": "max({})",
        "Min": "min({})",
        "ceiling": "math.ceil({})",
        "cot": "(1/math.tan({}))",
        "sign": "(lambda x: int(x > 0) - int(x < 0))({})",
        "mod": "({} % {})",
        "real power": "math.pow({})",  # ** would give a complex number for a negative base
    },
    operators={"=": "==", "^": "**", "not": "(not ({}))"},
    piecewise=_piecewise,
    root_sum=lambda s: (
        f"sum({s.body} for {s.root} in map(complex, numpy.roots([{s.coefficients}]))).real"
    ),
)


def _legal(name: str) -> str:
    return f"{name}_" if keyword.iskeyword(name) or name in _USED else name


def python_code(derivation: Derivation) -> str:
    found = routines(derivation, PYTHON, _legal, "it raises ValueError")
    functions = ["\n".join(_function(routine)) for routine in found]
    texts = (case.expression_text or "" for each in found for case in each.formula.cases)
    imports = "import math" + "\n\nimport numpy" * any("RootSum(" in text for text in texts)
    return "\n\n\n".join([f'"""Formulas found by Trussform."""\n\n{imports}', *functions]) + "\n"


def _function(routine: Routine) -> Iterator[str]:
    formula, code = routine.formula, routine.code
    yield from (f"# {line}" for line in routine.remarks)
    yield f"def {routine.name}({routine.signature}):"
    if (domain := domain_of(formula)) != TRUE:
        yield f"    if not ({code(domain)}):"
        yield f"        raise ValueError({'the formula needs ' + domain_text(formula)!r})"
    for name in formula.integers:  # NumPy's integers would overflow in silence
        yield f"    {routine.arguments[name]} = int({routine.arguments[name]})"
    for branch in branches(formula):
        indent, refusal = " " * (4 if branch.when == TRUE else 8), repr(branch.refusal)
        if branch.when != TRUE:
            yield f"    if {code(branch.when)}:"
        if branch.value is None:
            yield f"{indent}raise ValueError({refusal})"
        else:
            if branch.assumes != TRUE:
                yield f"{indent}if not ({code(branch.assumes)}):"
                yield f"{indent}    raise ValueError({refusal})"
            yield f"{indent}return {code(branch.value)}"
        if branch.when == TRUE:
            return
    yield "    raise ValueError('the formula does not cover this size')"
