"""The command line. Commands import what they need when they run, so that it starts quickly."""

import io
import logging
import os
import signal
import sys
from typing import Annotated, NoReturn

import typer

from trussform import __version__
from trussform.errors import InputError, ServiceError, TrussformError
from trussform_service.cli.output import say


def build_app() -> typer.Typer:
    from trussform_service.cli import (
        campaigns,
        formulas,
        local,
        processes,
        proofs,
        questions,
        takeaway,
    )

    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_root)
    for module in (campaigns, local, formulas, questions, proofs, takeaway, processes):
        app.add_typer(module.commands)
    return app


def _version(asked: bool) -> None:
    if asked:
        print(f"trussform {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, help="Print the version.")
    ] = False,
) -> None:
    """Exact formulas for regular trusses."""


def main() -> None:
    """Run a command. Exit status: 0 answered, 1 no answer, 2 bad input, 3 no service."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # clean up as for Ctrl-C
    logging.getLogger().addHandler(logging.NullHandler())  # only the service's parts keep a log
    try:
        build_app()(prog_name="trussform")
    except KeyboardInterrupt:
        sys.exit(130)
    except InputError as error:
        _fail(str(error), 2)
    except ServiceError as error:
        _fail(str(error), 3)
    except TrussformError as error:
        _fail(str(error), 1)
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}." if error.filename else str(error), 3)
    except Exception as error:
        if os.environ.get("TRUSSFORM_TRACEBACK"):
            raise
        advice = "This is a fault in Trussform. Set TRUSSFORM_TRACEBACK=1 to see where."
        _fail(f"{type(error).__name__}: {error}\n{advice}", 1)


def _fail(message: str, status: int) -> NoReturn:
    say(f"error: {message}")
    sys.exit(status)
