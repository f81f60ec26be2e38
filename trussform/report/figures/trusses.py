"""From a family and a user's words to the figure of one truss."""

from collections.abc import Mapping

from trussform.algebra.parser import quoted
from trussform.algebra.suggest import suggestion
from trussform.errors import InputError
from trussform.family.model import Family
from trussform.family.truss import Truss
from trussform.report.figures import drawings
from trussform.report.figures.canvas import check_format, render
from trussform.report.figures.solids import solids
from trussform.report.figures.subject import Subject, check_drawable, subjects

KINDS = {
    "truss": drawings.outline,
    "forces": drawings.forces,
    "deflection": drawings.deflection,
    "mechanism": drawings.mechanism,
    "solids": solids,
}


def truss_figure(
    family: Family,
    settings: Mapping[str, object] | None = None,
    *,
    kind: str = "truss",
    load: str | None = None,
    names: bool = False,
    format: str = "svg",
) -> bytes:
    """A figure of one truss, at the samples of the symbols that are not set.

    `settings` are as for `--set`. A parameter that they leave open takes a small value that suits
    the kind. `load` is a load case, by default the first, and `names` writes the joints' names.
    Raises InputError for an argument that does not fit, and LimitError for too large a truss.
    """
    check_format(format)
    if kind not in KINDS:
        raise InputError(f"{quoted(kind)} is not a kind of figure. {suggestion(kind, KINDS)}")
    if kind in ("forces", "deflection") and not family.loads:
        raise InputError(f'{family.name} has no load case. Add one under "loads".')
    return render(KINDS[kind](_suitable(family, settings or {}, kind, load), names), format)


def built_figure(truss: Truss, kind: str = "truss", format: str = "svg") -> bytes:
    """The same for a truss that is built already and suits the kind, under its first load case."""
    check_drawable(truss.family, truss.size)
    subject = Subject(truss, next(iter(truss.family.loads), None))
    return render(KINDS[kind](subject, False), format)


def _suitable(
    family: Family, settings: Mapping[str, object], kind: str, load: str | None
) -> Subject:
    tried = []
    for subject in subjects(family, settings, load):
        if kind in ("truss", "solids") or bool(subject.analysis.freedoms) == (kind == "mechanism"):
            return subject
        tried.append(subject.title)
    if kind == "mechanism":
        raise InputError(f"{tried[0]} is rigid, so it has no free motion. Set another size.")
    raise InputError(
        f'{tried[0]} is a mechanism, so it carries no load. Draw the kind "mechanism", or set '
        "another size."
    )
