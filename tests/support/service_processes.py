"""Running the real command, in a data folder and an environment of its own."""

import os
import socket
import subprocess
import sys
import sysconfig
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Self, TypeVar

import psutil

from trussform.client import Client
from trussform_service.stack.notice import Notice, running_service
from trussform_workers.identity import alive
from trussform_workers.settings import Settings

PATIENCE = 120
PROGRAMS = {
    "trussform": str(Path(sysconfig.get_path("scripts"), "trussform")),
    "python": sys.executable,
}
T = TypeVar("T")


def eventually(condition: Callable[[], T | None], what: str, pause: float = 0.05) -> T:
    """Wait for something true. The deadline only ends a hang, and measures nothing."""
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"gave up waiting for {what}")
        time.sleep(pause)
    return found


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def descendants(process: subprocess.Popen) -> list[psutil.Process]:
    with suppress(psutil.NoSuchProcess):
        return psutil.Process(process.pid).children(recursive=True)
    return []


def all_gone(processes: list[psutil.Process]) -> bool:
    return not any(process.is_running() and alive(process.pid) for process in processes)


@dataclass
class Serving:
    """A `trussform serve` that answers."""

    process: subprocess.Popen
    notice: Notice
    client: Client

    def part(self, name: str) -> psutil.Process:
        children = psutil.Process(self.process.pid).children()
        return next(c for c in children if alive(c.pid) and name in c.cmdline())


class Sandbox:
    """A working folder and a data folder. What it starts is killed when it closes.

    Keywords are settings: `lease_seconds=4` sets TRUSSFORM_LEASE_SECONDS.
    """

    def __init__(self, folder: Path, **settings: object) -> None:
        self.folder = folder
        self.home = folder / "home"
        self.settings = {"home": self.home, "traceback": 1, **settings}
        self._started: list[subprocess.Popen] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for process in self._started:
            self.kill(process)

    def environment(self, **settings: object) -> dict[str, str]:
        kept = {k: v for k, v in os.environ.items() if not k.startswith("TRUSSFORM_")}
        chosen = self.settings | settings
        return kept | {f"TRUSSFORM_{name.upper()}": str(value) for name, value in chosen.items()}

    def parsed_settings(self) -> Settings:
        """The settings that its processes run with."""
        known = {k: v for k, v in self.settings.items() if k in Settings.model_fields}
        return Settings.model_construct(**known)

    def write(self, name: str, text: str) -> str:
        (self.folder / name).write_text(text, encoding="utf-8")
        return name

    def run(self, *arguments: str, **settings: object) -> subprocess.CompletedProcess[str]:
        """Run `trussform ARGUMENTS` to its end."""
        process = self.start(*arguments, piped=True, **settings)
        output, errors = process.communicate(timeout=2 * PATIENCE)
        return subprocess.CompletedProcess(arguments, process.returncode, output, errors)

    def start(self, *arguments: str, piped: bool = False, **settings: object) -> subprocess.Popen:
        return self.spawn(["trussform", *arguments], piped=piped, **settings)

    def spawn(
        self,
        command: list[str],
        *,
        piped: bool = False,
        cwd: Path | None = None,
        **settings: object,
    ) -> subprocess.Popen:
        """Start any program. Unless `piped`, its output goes to `log`."""
        with (self.folder / "log").open("a") as log:
            sink = subprocess.PIPE if piped else log
            process = subprocess.Popen(
                [PROGRAMS.get(command[0], command[0]), *command[1:]],
                cwd=cwd or self.folder,
                env=self.environment(**settings),
                stdin=subprocess.DEVNULL,
                stdout=sink,
                stderr=sink,
                text=True,
                process_group=0,
            )
        self._started.append(process)
        return process

    @property
    def log(self) -> str:
        return (self.folder / "log").read_text(errors="replace")

    def serve(self, processes: int = 2, **settings: object) -> Serving:
        options = ["--port", "0", "--flower-port", "0", "--processes", str(processes)]
        process = self.start("serve", *options, **settings)

        def posted() -> Notice | None:
            if process.poll() is not None:
                raise RuntimeError(f"the service stopped:\n{self.log}")
            return running_service(self.home)

        notice = eventually(posted, "the service to start")
        token = (self.settings | settings).get("token")
        return Serving(process, notice, Client(notice.url, token and str(token)))

    @staticmethod
    def kill(process: subprocess.Popen) -> None:
        """kill -9 a process and all that descends from it."""
        if process.poll() is None:
            family = descendants(process)
            process.kill()
            for member in family:
                with suppress(psutil.NoSuchProcess):
                    member.kill()
        process.wait()
        for stream in filter(None, (process.stdout, process.stderr)):
            stream.close()
