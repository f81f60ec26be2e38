"""A cluster whose parts are separate processes, to be killed one by one."""

import select
import socket
import subprocess
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from uuid import uuid4

import httpx
from sqlalchemy import create_engine, make_url

from tests.support.service_processes import Sandbox, eventually, free_port
from trussform.client import Client
from trussform.store.database import Database
from trussform_service.stack.valkey import server_binary


@contextmanager
def scratch_database(server_url: str) -> Iterator[str]:
    """The URL of a new PostgreSQL database, which is dropped afterwards."""
    name = f"trussform_test_{uuid4().hex}"
    url = make_url(server_url)
    engine = create_engine(url.set(drivername="postgresql+psycopg"), isolation_level="AUTOCOMMIT")
    with engine.connect() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name}")
        try:
            yield url.set(database=name).render_as_string(hide_password=False)
        finally:
            connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")
    engine.dispose()


class Relay:
    """A TCP relay in front of a database. While it is cut, it drops every connection."""

    def __init__(self, database_url: str) -> None:
        url = make_url(database_url)
        self._target = (url.host, url.port or 5432)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.cut = threading.Event()
        relayed = url.set(host="127.0.0.1", port=self._listener.getsockname()[1])
        self.url = relayed.render_as_string(hide_password=False)
        threading.Thread(target=self._accept, daemon=True).start()

    def close(self) -> None:
        self.cut.set()
        with suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def _accept(self) -> None:
        with suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                threading.Thread(target=self._carry, args=[near], daemon=True).start()

    def _carry(self, near: socket.socket) -> None:
        with suppress(OSError), near, socket.create_connection(self._target) as far:
            for end in (near, far):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while not self.cut.is_set():
                for source in select.select([near, far], [], [], 0.1)[0]:
                    if not (data := source.recv(65_536)):
                        return
                    (far if source is near else near).sendall(data)


class Cluster:
    """A private broker, the API, the sweep and workers, on the sandbox's database."""

    def __init__(self, sandbox: Sandbox, workers: int = 1, processes: int = 2) -> None:
        broker_port, api_port = free_port(), free_port()
        password = uuid4().hex
        sandbox.settings["broker_url"] = f"redis://:{password}@127.0.0.1:{broker_port}/0"
        broker = ["--bind", "127.0.0.1", "--port", str(broker_port), "--requirepass", password]
        self.commands = {
            "broker": [str(server_binary()), *broker, "--save", ""],
            "api": ["trussform", "api", "--port", str(api_port)],
            "sweep": ["trussform", "sweep"],
        }
        for number in range(workers):
            self.commands[f"worker{number}"] = ["trussform", "worker", f"--processes={processes}"]
        self.sandbox = sandbox
        self.client = Client(f"http://127.0.0.1:{api_port}")
        self.database = Database(sandbox.parsed_settings().database)
        self.parts: dict[str, subprocess.Popen] = {}
        for name in self.commands:
            self.start(name)
        eventually(self.ready, "the API")

    def start(self, name: str, **settings: object) -> None:
        self.parts[name] = self.sandbox.spawn(self.commands[name], **settings)

    def kill(self, name: str) -> None:
        self.sandbox.kill(self.parts[name])

    def restart(self, name: str, **settings: object) -> None:
        self.kill(name)
        self.start(name, **settings)

    def ready(self) -> bool:
        try:
            return httpx.get(f"{self.client.url}/ready", trust_env=False, timeout=30).is_success
        except httpx.TransportError:
            return False
