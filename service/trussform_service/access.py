"""Who may talk to the API and to Flower.

Without a token a server listens on loopback only. A web page can still make a browser send
requests there, so each request must name a loopback host, and must not come from another origin.
"""

import hmac
from collections.abc import Callable
from ipaddress import ip_address
from urllib.parse import urlsplit

from trussform.errors import InputError


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def require_token(host: str, token: str | None) -> None:
    if token is None and not is_loopback(host):
        raise InputError(
            f'listening on "{host}" opens the service to other machines, and needs a token. '
            "Set TRUSSFORM_TOKEN to a long random secret."
        )


def foreign(method: str, header: Callable[[str], str | None], *, guarded: bool) -> str | None:
    """Why a request is refused, if it is. A server `guarded` by a token may go by any name."""
    host, origin = header("host"), header("origin")
    follows_link = method == "GET" and header("sec-fetch-dest") == "document"
    site = None if follows_link else header("sec-fetch-site")
    try:
        if not guarded and not is_loopback(urlsplit(f"//{host or ''}").hostname or ""):
            return "the Host header must name this machine, as 127.0.0.1 or localhost does."
        crossing = origin is not None and urlsplit(origin).netloc.lower() != (host or "").lower()
    except ValueError:
        return "the Host or Origin header is malformed."
    if crossing or site in ("cross-site", "same-site"):
        return "requests from other web pages are refused."
    return None


def matches(presented: str | None, token: str) -> bool:
    return presented is not None and hmac.compare_digest(presented.encode(), token.encode())


def cookie_for(token: str) -> str:
    """What a browser keeps once it has shown the token. The token cannot be read back from it."""
    return hmac.new(token.encode(), b"trussform pages", "sha256").hexdigest()
