"""The pages. They are written on the server, and load nothing from other hosts."""

from pathlib import Path

from fastapi import FastAPI
from fastapi.staticfiles import StaticFiles

from trussform_service.pages import campaigns, families, formulas, login, questions


def add_pages(app: FastAPI) -> None:
    for routes in (families, campaigns, formulas, questions, login):
        app.include_router(routes.router, include_in_schema=False)
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
