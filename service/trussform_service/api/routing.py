"""The JSON of every route leaves out what is absent, as the command line's does."""

from typing import Any

from fastapi.routing import APIRoute


class Route(APIRoute):
    def __init__(self, *args: Any, **options: Any) -> None:
        options["response_model_exclude_none"] = True
        super().__init__(*args, **options)
