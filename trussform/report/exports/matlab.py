"""Formulas as functions for MATLAB and Octave."""

from collections.abc import Iterator, Sequence

from trussform.formula import Derivation
from trussform.report.exports.dialect import Dialect, renamed
from trussform.report.exports.routine import Routine, all_of, branches, domain_of, routines
from trussform.report.shape import TRUE

_SAME = ("sqrt", "sin", "cos", "tan", "cot", "atan", "exp", "log", "floor", "sign")
_WORDS = """
    abs arrayfun ceil choose double error false isfinite isreal isscalar max min mod NaN pi real
    roots sum true value varargin varargout nargin nargout results break case catch classdef
    continue do else elseif end endfor endfunction endif endparfor endswitch endwhile
    end_try_catch end_unwind_protect for function global if otherwise parfor persistent return
    spmd switch try until unwind_protect unwind_protect_cleanup while
"""
_RESERVED = {*_SAME, *_WORDS.split()}
_CHOOSE = """function value = choose(condition, yes, no)
  if condition
    value = yes;
  else
    value = no;
  end
end"""


def _piecewise(pairs: Sequence[tuple[str, str]]) -> str:
    code = "NaN"
    for value, when in reversed(pairs):
        code = value if when == "true" else f"choose({when}, {value}, {code})"
    return f"({code})" if pairs[0][1] == "true" else code


MATLAB = Dialect(
    title="MATLAB",
    functions={name: f"{name}({{}})" for name in _SAME}
    | {
        "pi": "pi",
        "True": "true",
        "False": "false",
        "Abs": "abs({})",
        "Max": "max([{}])",
        "Min": "min([{}])",
        "ceiling": "ceil({})",
        "mod": "mod({}, {})",
    },
    operators={"=": "==", "!=": "~=", "^": "^", "and": "&&", "or": "||", "not": "(~({}))"},
    piecewise=_piecewise,
    root_sum=lambda s: f"real(sum(arrayfun(@({s.root}) {s.body}, roots([{s.coefficients}]))))",
)


def _legal(name: str) -> str:
    return f"{name}_" if name in _RESERVED else name


def matlab_code(derivation: Derivation) -> str:
    """A function file. With several results, its function returns a struct of their handles."""
    found = routines(derivation, MATLAB, _legal, "it gives NaN")
    blocks = ["\n".join(_function(routine)) for routine in found]
    if any("choose(" in block for block in blocks):
        blocks.append(_CHOOSE)
    if len(found) != 1:
        fields = renamed(derivation.results, _legal)
        [name] = renamed([derivation.family], _legal, [each.name for each in found]).values()
        handles = (f"  results.{fields[each.result]} = @{each.name};" for each in found)
        head = [f"function results = {name}()", "% A struct with a function for each result."]
        blocks.insert(0, "\n".join([*head, "  results = struct();", *handles, "end"]))
    return "\n\n".join(blocks) + "\n"


def _function(routine: Routine) -> Iterator[str]:
    code, arguments = routine.code, routine.arguments.values()
    yield f"function value = {routine.name}({routine.signature})"
    yield from (f"% {line}" for line in routine.remarks)
    if arguments:
        yield f"  if ~({' && '.join(f'isscalar({name})' for name in arguments)})"
        yield "    error('Give one number for each argument. For many, use arrayfun.');"
        yield "  end"
        yield "  " + " ".join(f"{name} = double({name});" for name in arguments)
    yield "  value = NaN;"
    yield f"  if ~({code(domain_of(routine.formula))})"
    yield "    return"
    for branch in branches(routine.formula):
        if branch.value is not None:
            when = all_of(branch.when, branch.assumes)
            yield "  else" if when == TRUE else f"  elseif {code(when)}"
            yield f"    value = {code(branch.value)};"
    yield from (
        "  end",
        "  if ~isreal(value) || ~isfinite(value)",
        "    value = NaN;",
        "  end",
        "end",
    )
