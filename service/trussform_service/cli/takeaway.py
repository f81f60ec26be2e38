"""The commands that make something to take away: figures and exports."""

import re
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from trussform import bounds
from trussform.campaign.settings import split_settings
from trussform.errors import InputError
from trussform_service.cli.connect import connected, run_campaign
from trussform_service.cli.formulas import FORMULA_ID_DIGITS
from trussform_service.cli.options import BudgetOption, ResultOption, SetOption, SizesOption
from trussform_service.cli.output import say

if TYPE_CHECKING:
    from trussform.family.model import Family
    from trussform.formula import Derivation

commands = typer.Typer()

SourceArgument = Annotated[
    str,
    typer.Argument(
        metavar="FAMILY|ID",
        help="A name in the catalog, a family file, or the id of a stored formula or campaign.",
    ),
]
Kind = Literal["truss", "forces", "deflection", "mechanism", "solids", "curve"]
Format = Literal[
    "latex",
    "maple",
    "mathematica",
    "matlab",
    "python",
    "spreadsheet",
    "csv",
    "html-report",
    "latex-report",
]


@commands.command()
def plot(
    source: SourceArgument,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="An .svg, .png or .pdf file."),
    ] = None,
    kind: Annotated[
        Kind | None,
        typer.Option(help="By default the truss, or a curve for an id or with a curve's options."),
    ] = None,
    settings: SetOption = None,
    load: Annotated[
        str | None, typer.Option(metavar="CASE", help="The load case. By default the first.")
    ] = None,
    names: Annotated[bool, typer.Option("--names", help="Write the joints' names.")] = False,
    results: ResultOption = None,
    along: Annotated[
        str | None,
        typer.Option(metavar="NAME[=FIRST..LAST]", help="What a curve runs along, as h=1..10."),
    ] = None,
    curves: Annotated[
        str | None, typer.Option(metavar="NAME=VALUES", help="One curve for each, as h=2,3,4.")
    ] = None,
    asymptote: Annotated[bool, typer.Option("--asymptote", help="Add the asymptote.")] = False,
    budget: BudgetOption = bounds.DEFAULT_BUDGET,
) -> None:
    """Draw a truss, its forces, its deflected shape or its free motion, or a result's curve."""
    from trussform.family import loading
    from trussform.report import figures

    given, stored = split_settings(settings or []), _is_id(source)
    graph = bool(results or along or curves or asymptote)
    kind = kind or ("curve" if graph or stored else "truss")
    if graph if kind != "curve" else (load or names):
        options = (
            "--load and --names"
            if kind == "curve"
            else "--result, --along, --curves and --asymptote"
        )
        raise InputError(f"{options} do not apply to --kind {kind}. Leave them out.")
    format = output.suffix.lower().removeprefix(".") if output else "svg"
    if format not in figures.MEDIA_TYPES:
        raise InputError("the name of a figure must end in .svg, .png or .pdf.", str(output))
    if stored:
        found, family = _stored(source, results or ())
    else:
        family = loading.load(source)
    if kind != "curve":
        if family is None:
            raise InputError(f"campaign {source} has no formulas. Draw its family in its place.")
        own = {**found.settings, **given} if stored else given
        data = figures.truss_figure(family, own, kind=kind, load=load, names=names, format=format)
    else:
        if not stored:
            assert family is not None
            results = results or list(family.results)[:1]
            found, given = _derived(source, family, given, results, budget)
        formulas = _chosen(found, results or list(found.results)[:1]).results
        data = figures.curve_figure(
            formulas,
            given,
            along=along,
            curves=curves,
            asymptote=asymptote,
            family=family,
            format=format,
        )
    path = output or Path(f"{family.name if family else source}-{kind}.svg")
    _write(path, data)
    say(f"Wrote {path}")


@commands.command()
def export(
    source: SourceArgument,
    format: Annotated[Format, typer.Option(help="What to write.")] = "latex",
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="In place of standard output."),
    ] = None,
    settings: SetOption = None,
    results: ResultOption = None,
    sizes: SizesOption = None,
    budget: BudgetOption = bounds.DEFAULT_BUDGET,
) -> None:
    """Write formulas for a paper or another program, their terms, or a report."""
    from trussform.family import loading
    from trussform.report import exports

    given = split_settings(settings or [])
    if not _is_id(source):
        family: Family | None = loading.load(source)
        with connected() as client:
            found = run_campaign(client, source, given, results, budget, sizes=sizes)
    elif given or sizes:
        raise InputError("--set and --sizes start a campaign, so they need a family and not an id.")
    else:
        found, family = _stored(source, results or ())
    data = exports.export(found, format, family).encode()
    if output:
        _write(output, data)
    else:
        sys.stdout.buffer.write(data)
        sys.stdout.flush()
    raise typer.Exit(0 if found.answered else 1)


def _is_id(source: str) -> bool:
    """A file wins over an id."""
    formula = source.isascii() and source.isdecimal()
    return bool(formula or re.fullmatch("[0-9a-f]{12,}", source)) and not Path(source).is_file()


def _stored(source: str, results: Sequence[str]) -> "tuple[Derivation, Family | None]":
    from trussform.family.loading import read
    from trussform.report.exports import alone

    with connected(solving=False) as client:
        if source.isdecimal() and len(source) <= FORMULA_ID_DIGITS:
            stored = client.formula(int(source))
            found = alone(stored.family, stored.result, stored.formula, stored.settings)
        else:
            found = client.derivation(source)
            listed = client.formulas(campaign=source, limit=1).items
            if not listed:
                return _chosen(found, results), None
            stored = client.formula(listed[0].id)
    return _chosen(found, results), read(stored.family_text, stored.filename)


def _derived(
    source: str, family: "Family", given: Mapping[str, str], results: Sequence[str], budget: int
) -> "tuple[Derivation, dict[str, str]]":
    """The campaign, and the settings that are left for the curve: those of a result's index."""
    indices = {each.index for result in family.results.values() for each in result.loop.ranges}
    left = {name: text for name, text in given.items() if name in indices}
    settings = {name: text for name, text in given.items() if name not in left}
    with connected() as client:
        return run_campaign(client, source, settings, results, budget), left


def _chosen(found: "Derivation", results: Sequence[str]) -> "Derivation":
    from trussform.algebra.suggest import suggestion

    for name in (name for name in results if name not in found.results):
        why = (note for note in found.notes if note.startswith(f"{name} "))
        remedy = next(why, None) or suggestion(name, found.results)
        raise InputError(f'there is no result "{name}". {remedy}')
    kept = {name: found.results[name] for name in results or found.results}
    return found.model_copy(update={"results": kept})


def _write(path: Path, data: bytes) -> None:
    try:
        path.write_bytes(data)
    except OSError as error:
        raise InputError(f"cannot write the file: {error.strerror}.", str(path)) from None
