"""The routes of family files: the catalog's, and those that a client is writing."""

from functools import lru_cache
from typing import TYPE_CHECKING, Annotated, Any

from fastapi import APIRouter, Body, Path, Query, Response

from trussform.formula import Record
from trussform.store.records import FamilyFile, NotFoundError
from trussform_service.api.context import Service
from trussform_service.api.downloads import FIGURES, figure_response
from trussform_service.api.requests import Draft, Drawing, Sketch
from trussform_service.api.routing import Route

if TYPE_CHECKING:
    from trussform.family.model import Family

router = APIRouter(prefix="/families", tags=["families"], route_class=Route)
CatalogName = Annotated[str, Path(max_length=200)]


class Outline(Record):
    """What a family file declares."""

    name: str
    title: str | None = None
    source: str | None = None
    parameters: dict[str, int]
    load_cases: list[str]
    results: list[str]


def outline_of(family: "Family") -> Outline:
    return Outline(
        name=family.name,
        title=family.title,
        source=family.source,
        parameters=dict(family.parameters),
        load_cases=list(family.loads),
        results=list(family.results),
    )


@router.get("")
def list_families(service: Service) -> list[Outline]:
    """The catalog."""
    with service.calculating():
        from trussform.family.loading import catalog_names, load

        return [outline_of(load(name)) for name in catalog_names()]


@router.get("/schema.json")
def read_schema() -> dict[str, Any]:
    """The JSON Schema of a family file."""
    from trussform.family.schema import family_schema

    return family_schema()


@router.get("/{name}")
def read_family(name: CatalogName) -> FamilyFile:
    from trussform.family.loading import catalog_names, find

    # `find` would also take a path, and no file of this machine is ever read for a client.
    if name not in catalog_names():
        raise NotFoundError(f'the catalog has no "{name}". It has {", ".join(catalog_names())}.')
    source = find(name)
    return FamilyFile(text=source.text, filename=source.filename)


@router.get("/{name}/figure", **FIGURES)
def draw_family(
    name: CatalogName, drawing: Annotated[Drawing, Query()], service: Service
) -> Response:
    return drawn(service, read_family(name), drawing)


@router.post("/text")
def decode_file(
    service: Service, data: Annotated[bytes, Body(media_type="application/octet-stream")] = b""
) -> FamilyFile:
    """The text of a file in any of the encodings that the commands read."""
    from trussform.family.loading import decode

    with service.calculating():
        return FamilyFile(text=decode(data, "family.yaml"), filename="family.yaml")


@router.post("/outline")
def outline_draft(draft: Draft, service: Service) -> Outline:
    """Read a family file. A mistake comes back with its line."""
    from trussform.family.loading import read

    with service.calculating():
        return outline_of(read(draft.text, draft.filename))


@router.post("/figure", **FIGURES)
def draw_draft(sketch: Sketch, service: Service) -> Response:
    return drawn(service, FamilyFile(text=sketch.text, filename=sketch.filename), sketch.drawing)


def drawn(service: Service, file: FamilyFile, drawing: Drawing) -> Response:
    with service.calculating():
        name, data = _figure(file, drawing.model_dump_json())
    return figure_response(data, f"{name}-{drawing.kind}", drawing.format)


@lru_cache(maxsize=64)
def _figure(file: FamilyFile, options: str) -> tuple[str, bytes]:
    from trussform.family.loading import read
    from trussform.report.figures import truss_figure

    family, drawing = read(file.text, file.filename), Drawing.model_validate_json(options)
    chosen = drawing.model_dump(exclude={"set"})
    return family.name, truss_figure(family, drawing.values, **chosen)
