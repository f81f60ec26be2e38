"""Exact formulas for regular trusses.

The names in `__all__` are the public interface. They load on first use, so that a program that
only talks to a service does not wait for SymPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from trussform.errors import InputError, ServiceError, TrussformError

if TYPE_CHECKING:
    from trussform.campaign.inprocess import derive
    from trussform.campaign.single import solve
    from trussform.client import Client
    from trussform.family.loading import load

__version__ = "0.1.0"
__all__ = ["Client", "InputError", "ServiceError", "TrussformError", "derive", "load", "solve"]

_HOMES = {
    "Client": "trussform.client",
    "derive": "trussform.campaign.inprocess",
    "load": "trussform.family.loading",
    "solve": "trussform.campaign.single",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'trussform' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
