"""Exported code is run, and must give the formula's value, or none where the formula has none."""

import csv
import math
import re
import shutil
import subprocess
from itertools import product

import numpy as np
import pytest
import sympy
from sympy.parsing.mathematica import MathematicaParser, parse_mathematica

import trussform
from trussform.errors import InputError
from trussform.formula import Case, Derivation, Formula, Index, Span
from trussform.report.exports import export

HOSTILE = '=1+1 *) \\input{x} """ %{\n<script>$ # coding: utf-7 \\'
NAMES = ["D", "E", "I", "gamma", "lambda", "N", "C", "k_1", "k1", "S0", "EF1", "γ", "Ж", "sqrt_"]
NAMES += ["math", "end", "value", "Pi"]
WEIGHTED = " + ".join(f"{at}*{name}" for at, name in enumerate(NAMES, 2))
LUCAS = "RootSum(x**3 - x - 1, Lambda(x, x**n))"


def case(when, expression=None, status="verified", **more):
    everywhere = [{"n": Span(first=1)}]
    return Case(when=when, regions=everywhere, status=status, expression=expression, **more)


def formula(*cases, symbols=("n", "i", "a"), **more):
    index = Index(name="i", first="-n", last="n") if "i" in symbols else None
    return Formula(
        statement=HOSTILE, parameters={"n": 1}, symbols=symbols, index=index, cases=cases, **more
    )


def cases_by_hand(n, i, a):
    if n % 4 == 1 and a != 2:
        return -(a**2) + (-1) ** n * n / 2 + 1 / (a - 2)
    return (i - 7) % 3 + math.floor(i / 2) - 2.5e-7 * a if n % 4 == 2 and a > 1 else None


def functions_by_hand(n, i, a):
    if i <= -1:
        return max(abs(a - 3), i, 0.7) * math.cos(math.pi / n)
    return -((a**2 + 1) ** 1.5) / (2 * n) if i <= 1 else 2.0 ** (-n) + min(a, math.ceil(i / 2))


# Each formula, and the same written out in plain Python.
TRIALS = {
    "cases": (
        formula(
            case("Eq(Mod(n, 4), 1)", "-a**2 + (-1)**n*n/2 + 1/(a - 2)", assumes=["Ne(a - 2, 0)"]),
            case("Eq(Mod(n, 4), 2)", "Mod(i - 7, 3) + floor(i/2) - 2.5e-7*a", assumes=["a > 1"]),
            case("Eq(Mod(n, 4), 3)", status="mechanism"),
            case("Eq(Mod(n, 4), 0)", status="no-formula"),
        ),
        cases_by_hand,
    ),
    "functions": (
        formula(
            case(
                "True",
                "Piecewise((Max(Abs(a - 3), i, 7/10)*cos(pi/n), i <= -1), "
                "(-(a**2 + 1)**(3/2)/(2*n), i <= 1), (2**(-n) + Min(a, ceiling(i/2)), True))",
            )
        ),
        functions_by_hand,
    ),
    "nested": (
        formula(case("(n >= 5) | Eq(n, 2)", "1 - a*Piecewise((i, i > 0), (-i/n, True))")),
        lambda n, i, a: 1 - a * (i if i > 0 else -i / n) if n >= 5 or n == 2 else None,
    ),
}
POINTS = [*product((1, 2, 3, 4, 5, 6), (-2, 0, 2), (0.5, 2, 3)), (0, 0, 3), (5.5, 0, 3), (5, 0, -1)]
RESERVED = formula(case("True", WEIGHTED), symbols=["n", *NAMES])
RESERVED_POINT = (1, *range(3, 3 + len(NAMES)))
RESERVED_VALUE = sum(at * (at + 1) for at in range(2, 2 + len(NAMES)))
ROOTS = formula(case("True", LUCAS), symbols=["n"])
PERRIN = {1: 0, 2: 2, 3: 3, 10: 17}
ALL = Derivation(
    family="f",
    symbols=[],
    results={name: each for name, (each, _) in TRIALS.items()}
    | {"names": RESERVED, "roots": ROOTS},
    solves=0,
)


def expected(name, points=POINTS):
    inside = (n >= 1 and n % 1 == 0 and abs(i) <= n and a > 0 for n, i, a in points)
    values = (TRIALS[name][1](*p) if ok else None for p, ok in zip(points, inside, strict=True))
    return pytest.approx([math.nan if v is None else v for v in values], rel=1e-11, nan_ok=True)


def alone(family, result, own):
    return Derivation(family=family, symbols=own.symbols, results={result: own}, solves=0)


def run(absent, program, *arguments, cwd):
    if not shutil.which(program):
        absent(program)
    return subprocess.run(
        [program, *arguments], cwd=cwd, capture_output=True, text=True, check=True
    ).stdout


def python_functions(derivation):
    scope = {}
    exec(export(derivation, "python").encode(), scope)  # noqa: S102
    return scope


def test_python():
    functions = python_functions(ALL)

    def value(name, point):
        try:
            return functions[f"f_{name}"](*point)
        except ValueError:
            return math.nan

    for name in TRIALS:
        assert [value(name, point) for point in POINTS] == expected(name)
    assert value("names", RESERVED_POINT) == RESERVED_VALUE
    assert {n: value("roots", [n]) for n in PERRIN} == pytest.approx(PERRIN, abs=1e-9)
    with pytest.raises(ValueError, match="mechanism"):
        functions["f_cases"](3, 0, 1)


def test_python_of_a_derivation_agrees_with_a_solve_and_does_not_overflow():
    deflection = python_functions(trussform.derive("warren"))["warren_deflection"]
    solved = trussform.solve("warren", n=7, a=5, h=2, P=3, EF=11).results["deflection"]
    assert deflection(7, 5, 2, 3, 11) == pytest.approx(float(solved))
    assert deflection(np.int64(10**6), 5, 2, 3, 11) == deflection(10**6, 5, 2, 3, 11)


def test_matlab(absent, tmp_path):
    (tmp_path / "f.m").write_text(export(ALL, "matlab"), encoding="utf-8")
    (tmp_path / "g_y.m").write_text(export(alone("g", "y", ROOTS), "matlab"), encoding="utf-8")
    calls = [f"r.{name}{point}" for name in TRIALS for point in POINTS]
    calls += [f"r.names{RESERVED_POINT}", "g_y(10)", "r.cases(int32(5), 0, 3)"]
    script = "r = f();\n" + "".join(f"printf('%.17g\\n', {call});\n" for call in calls)
    (tmp_path / "trial.m").write_text(script)
    values = list(map(float, run(absent, "octave-cli", "-qfH", "trial.m", cwd=tmp_path).split()))
    for at, name in enumerate(TRIALS):
        assert values[at * len(POINTS) : (at + 1) * len(POINTS)] == expected(name)
    assert values[-3:] == pytest.approx([RESERVED_VALUE, PERRIN[10], cases_by_hand(5, 0, 3)])


def calculated(absent, folder, derivation, points):
    """The sheet's results for each point. All points go on one sheet, one below the other."""
    rows = [line.split("\t") for line in export(derivation, "spreadsheet").splitlines()]
    lines = []
    for at, point in enumerate(points):
        for row, (name, cell, note) in enumerate(rows):
            shift = at * len(rows)
            cell = re.sub(r"(?<=\$B\$)\d+", lambda found, by=shift: str(int(found[0]) + by), cell)
            lines.append(f"{name}\t{point[row - 1] if 0 < row <= len(point) else cell}\t{note}\n")
    (folder / "in.tsv").write_text("".join(lines), encoding="utf-8")
    run(absent, "ssconvert", "--recalc", "in.tsv", "out.csv", cwd=folder)
    with (folder / "out.csv").open(encoding="utf-8") as file:
        found = list(csv.reader(file))
    return {
        name: [float(row[1].replace("#N/A", "nan")) for row in found if row[0] == name]
        for name in derivation.results
    }


def test_spreadsheet(absent, tmp_path):
    trials = ALL.model_copy(update={"results": {name: ALL.results[name] for name in TRIALS}})
    for name, values in calculated(absent, tmp_path, trials, POINTS).items():
        assert values == expected(name)
    named = calculated(absent, tmp_path, alone("f", "y", RESERVED), [RESERVED_POINT])
    assert named == {"y": [RESERVED_VALUE]}


def test_a_spreadsheet_never_leaves_a_power_after_a_sign_nor_text_as_a_formula():
    rows = [line.split("\t") for line in export(ALL, "spreadsheet").splitlines()]
    cells = {name: cell for name, cell, _ in rows}
    assert "(-($B$4^2)+" in cells["cases"].replace(",", "(")
    assert cells["roots"] == "=NA()"
    assert not any(
        text.startswith(("=", "+", "-", "@")) for n, _, note in rows for text in (n, note)
    )


def piecewise(*parts):
    pairs = zip(parts[:-1:2], parts[1::2], strict=True)
    return next((value for holds, value in pairs if holds), parts[-1])


def test_maple_read_by_its_documented_rules():
    """Maple is not free, so its text is read here as the arithmetic that it states."""
    code = re.sub(r"(?m)^#.*\n", "", export(ALL, "maple"))
    assert not re.search(r"[-+*/^] ?-|\*\*|\b(mod|D|I|gamma)\b", code)  # Maple refuses a*-b
    procedures = re.findall(r"(\w+) := proc\((.*?)\).*\n(.*)\nend proc:", code)
    known = {"piecewise": piecewise, "And": lambda *c: all(c), "Or": lambda *c: any(c)}
    known |= {"floor": math.floor, "ceil": math.ceil, "cos": math.cos, "Pi": math.pi}

    def value(name, point):
        [(arguments, body)] = [rest for own, *rest in procedures if own == f"f_{name}"]
        body = body.replace("^", "**").replace(" = ", " == ").replace("<>", "!=")
        scope = dict(zip(arguments.split(", "), map(np.float64, point), strict=True))
        body, scope["lambda_"] = body.replace("lambda", "lambda_"), scope.get("lambda")
        with np.errstate(all="ignore"):
            return eval(body.strip(), {**known, "undefined": math.nan}, scope)  # noqa: S307

    points = [point for point in POINTS if point[0]]
    for name in TRIALS:
        assert [value(name, point) for point in points] == expected(name, points)
    assert value("names", RESERVED_POINT) == RESERVED_VALUE
    assert "sum(root^n, root = RootOf(root^3 - root - 1, root))" in code


def wolfram(node, scope):
    """The value of a tree of the Wolfram Language, whose Piecewise takes one branch only."""
    if node.is_Symbol:
        return scope[node.name]
    head = type(node).__name__
    if head == "Piecewise":
        branches, default = node.args
        chosen = (value for value, when in branches if wolfram(when, scope))
        return wolfram(next(chosen, default), scope)
    args = [wolfram(arg, scope) for arg in node.args]
    own = {"Floor": sympy.floor, "Ceiling": sympy.ceiling, "Abs": sympy.Abs}
    return own.get(head, node.func)(*args) if args else node


def test_mathematica_read_by_sympy(monkeypatch):
    monkeypatch.setitem(MathematicaParser._node_conversions, "Unequal", sympy.Ne)
    code = re.sub(r"(?m)^\(\*(?:(?!\*\)|\(\*).)*\*\)\n", "", export(ALL, "mathematica"))
    definitions = re.findall(r"(?m)^([a-z][A-Za-z0-9]*)\[(.*?)\] := (.*)$", code)
    assert len(definitions) == len(code.split("\n\n")) == len(ALL.results)

    def values(name, points):
        [(patterns, body)] = [rest for own, *rest in definitions if own == f"f{name.title()}"]
        arguments = [re.fullmatch(r"([A-Za-z0-9]+)_", each)[1] for each in patterns.split(", ")]
        assert not {"C", "D", "E", "I", "N", "Pi"} & set(arguments)
        # SymPy would take a name such as gamma for a function of its own.
        body = re.sub(rf"\b({'|'.join(arguments)})\b", r"given\1", body)
        arguments = [f"given{name}" for name in arguments]
        tree = parse_mathematica(re.sub(r"\*\^(-?\d+)", r"*10^(\1)", body))
        for point in points:
            scope = dict(zip(arguments, map(sympy.Rational, point), strict=True))
            yield float(wolfram(tree, scope | {"Indeterminate": sympy.nan, "True": sympy.true}))

    for name in TRIALS:
        assert list(values(name, POINTS)) == expected(name)
    assert list(values("names", [RESERVED_POINT])) == [RESERVED_VALUE]
    assert "RootSum[Function[root, root^3 - root - 1], Function[root, root^n]]" in code


def test_an_unknown_format_is_named():
    with pytest.raises(InputError, match='Did you mean "matlab"'):
        export(ALL, "mathlab")
