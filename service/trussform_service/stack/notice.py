"""How commands find the `trussform serve` that runs on their data folder.

The service holds a lock for as long as it lives, so a notice left by a killed one is not believed.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from trussform.errors import ServiceError
from trussform.formula import Record


class Notice(Record):
    url: str
    flower: str
    broker: str | None = None  # only the embedded one, whose URL holds no secret

    def post(self, home: Path) -> None:
        draft = home / "service.json.new"
        draft.write_text(self.model_dump_json(), encoding="utf-8")
        draft.replace(home / "service.json")


def running_service(home: Path) -> Notice | None:
    try:
        notice = Notice.model_validate_json((home / "service.json").read_bytes())
    except (OSError, ValueError):
        return None
    try:
        with FileLock(home / "service.lock", timeout=0):
            (home / "service.json").unlink(missing_ok=True)
            return None
    except Timeout:
        return notice


@contextmanager
def sole_service(home: Path) -> Iterator[None]:
    home.mkdir(mode=0o700, parents=True, exist_ok=True)
    lock = FileLock(home / "service.lock")
    try:
        lock.acquire(timeout=2)
    except Timeout:
        other = running_service(home)
        where = f" at {other.url}" if other else ""
        raise ServiceError(f"a service already runs on the data folder {home}{where}.") from None
    try:
        (home / "service.json").unlink(missing_ok=True)
        yield
    finally:
        (home / "service.json").unlink(missing_ok=True)
        lock.release()
