"""Ports to listen on."""

import socket
from contextlib import suppress

from trussform.errors import ServiceError

API_PORT = 8750
FLOWER_PORT = 5555


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except (OSError, TypeError) as error:
        raise ServiceError(
            f"cannot listen on {host}:{port}: {error}. Choose another --host or --port."
        ) from None
    # Connections inherit this. Without it, each small answer would wait for a delayed ACK.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def free_port(host: str, port: int | None, default: int) -> int:
    """`port` if it is free, and any free one for 0. With no `port`, `default` is tried first."""
    if port is None:
        with suppress(ServiceError):
            return free_port(host, default, default)
    with listen(host, port or 0) as listener:
        return int(listener.getsockname()[1])


def address(host: str, port: int) -> str:
    """The URL at which this machine reaches a server that listens on `host`."""
    host = {"0.0.0.0": "127.0.0.1", "": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
