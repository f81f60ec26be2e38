"""The commands that make something to take away: figures and exports."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from trussform import bounds
from trussform.campaign.assignments import split_settings
from trussform.errors import InputError
from trussform.report.formats import EXPORTS, MEDIA_TYPES, ExportFormat, TrussKind
from trussform_service.cli import sources
from trussform_service.cli.connect import connected, run_campaign
from trussform_service.cli.options import (
    BudgetOption,
    OutputOption,
    ResultOption,
    SetOption,
    SizesOption,
)
from trussform_service.cli.output import say, write
from trussform_service.cli.sources import SourceArgument, is_id

if TYPE_CHECKING:
    from trussform.family.model import Family
    from trussform.formula import Derivation

commands = typer.Typer()

Kind = Literal[TrussKind, "curve"]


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

    given, stored = split_settings(settings or []), is_id(source)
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
    if format not in MEDIA_TYPES:
        raise InputError("the name of a figure must end in .svg, .png or .pdf.", str(output))
    if stored:
        found, family = sources.stored(source, results or ())
    else:
        family = loading.load(source)
    if kind != "curve":
        own = {**found.settings, **given} if stored else given
        data = figures.truss_figure(family, own, kind=kind, load=load, names=names, format=format)
    else:
        if not stored:
            results = results or list(family.results)[:1]
            found, given = _derived(source, family, given, results, budget)
        formulas = found.only(results or list(found.results)[:1]).results
        data = figures.curve_figure(
            formulas,
            given,
            along=along,
            curves=curves,
            asymptote=asymptote,
            family=family,
            format=format,
        )
    path = output or Path(f"{family.name}-{kind}.svg")
    write(data, path)
    say(f"Wrote {path}")


@commands.command()
def export(
    source: SourceArgument,
    format: Annotated[
        ExportFormat | None,
        typer.Option(help="By default the one that the ending of --output suggests, or latex."),
    ] = None,
    output: OutputOption = None,
    settings: SetOption = None,
    results: ResultOption = None,
    sizes: SizesOption = None,
    budget: BudgetOption = bounds.DEFAULT_BUDGET,
) -> None:
    """Write formulas for a paper or another program, their terms, or a report."""
    from trussform.family import loading
    from trussform.report import exports

    given = split_settings(settings or [])
    endings = {each.suffix: name for name, each in reversed(EXPORTS.items())}
    endings |= {"": "latex", ".txt": "latex"}
    chosen = format or endings.get(output.suffix.lower() if output else "")
    if chosen is None:
        raise InputError("the ending suggests no format. Choose one with --format.", str(output))
    if not is_id(source):
        family = loading.load(source)
        with connected() as client:
            found = run_campaign(client, source, given, results, budget, sizes=sizes)
    elif given or sizes:
        raise InputError("--set and --sizes start a campaign, so they need a family and not an id.")
    else:
        found, family = sources.stored(source, results or ())
    write(exports.export(found, chosen, family).encode(), output)
    raise typer.Exit(0 if found.answered else 1)


def _derived(
    source: str, family: "Family", given: Mapping[str, str], results: Sequence[str], budget: int
) -> "tuple[Derivation, dict[str, str]]":
    """The campaign, and the settings that are left for the curve: those of a result's index."""
    indices = {each.index for result in family.results.values() for each in result.loop.ranges}
    left = {name: text for name, text in given.items() if name in indices}
    settings = {name: text for name, text in given.items() if name not in left}
    with connected() as client:
        return run_campaign(client, source, settings, results, budget), left
