"""Child processes that are restarted when they die, and that never outlive their parent."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Self

from trussform.errors import ServiceError

STEADY_SECONDS = 20
"""A part that dies sooner than this after its start may be unable to run at all."""
EARLY_DEATHS = 8
DISMISSAL_SECONDS = 10

# The leader of the crew's process group. Its input closes when the parent ends in any way, kill -9
# included, and it then takes the whole group with it.
_LEADER = """
import os, shutil, signal, sys
sys.stdin.read()
shutil.rmtree(sys.argv[1], ignore_errors=True)
os.killpg(0, signal.SIGKILL)
"""


class CrewError(ServiceError):
    """A part cannot be kept running."""


@dataclass
class Part:
    command: Sequence[str]
    process: "subprocess.Popen[bytes]"
    started: float
    early_deaths: int = 0


class Crew:
    """The parts hold no state of their own, so stopping them is a plain kill.

    They have their own process group, and Ctrl-C reaches only the parent. `folder` is closed to
    other users, and goes when the crew does. A `quiet` crew writes its log there.
    """

    def __init__(self, *, quiet: bool) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="trussform-", dir=_short_temporary_folder()))
        self.environment = {k: v for k, v in os.environ.items() if not k.startswith("CELERY_")}
        self.parts: dict[str, Part] = {}
        self._log: IO[bytes] | None = (self.folder / "log").open("ab") if quiet else None
        self._leader = subprocess.Popen(
            [sys.executable, "-I", "-S", "-c", _LEADER, self.folder],
            stdin=subprocess.PIPE,
            process_group=0,
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def start(self, name: str, command: Sequence[str]) -> None:
        self.parts[name] = Part(command, self._spawn(command), time.monotonic())

    def start_command(self, name: str, *options: str) -> None:
        """Start `trussform NAME`. With -P, nothing is imported from the current folder."""
        self.start(name, [sys.executable, "-P", "-m", "trussform_service", name, *options])

    def dead(self) -> list[str]:
        return [name for name, part in self.parts.items() if part.process.poll() is not None]

    def revive(self, *, forever: bool = False) -> list[str]:
        """Start again the parts that have died, and name them."""
        names = self.dead()
        for name in names:
            part = self.parts[name]
            early = time.monotonic() - part.started < STEADY_SECONDS
            part.early_deaths = part.early_deaths + 1 if early else 0
            if part.early_deaths >= EARLY_DEATHS and not forever:
                raise CrewError(f"the {name} keeps stopping. {self._last_words()}".strip())
            part.process, part.started = self._spawn(part.command), time.monotonic()
        return names

    def dismiss(self, name: str) -> None:
        """Ask a part to stop, and give it a moment to tidy up."""
        process = self.parts.pop(name).process
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(DISMISSAL_SECONDS)
        process.kill()
        process.wait()

    def stop(self) -> None:
        if self._leader.returncode is not None:
            return
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._leader.pid, signal.SIGKILL)
        for part in self.parts.values():
            part.process.wait()
        self._leader.communicate()
        if self._log:
            self._log.close()
        shutil.rmtree(self.folder, ignore_errors=True)

    def _spawn(self, command: Sequence[str]) -> "subprocess.Popen[bytes]":
        return subprocess.Popen(
            command,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            stdout=self._log or subprocess.DEVNULL,
            stderr=self._log,
            process_group=self._leader.pid,
        )

    def _last_words(self) -> str:
        text = (self.folder / "log").read_text(errors="replace") if self._log else ""
        return text.strip().rpartition("\n")[2]


def _short_temporary_folder() -> str:
    """The path of a Unix socket holds about 100 bytes, and this one also goes into a URL."""
    folder = tempfile.gettempdir()
    plain = folder.isascii() and not set(folder) & set(" %?#")
    return folder if plain and len(folder) <= 60 else "/tmp"
