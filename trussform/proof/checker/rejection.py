"""Why a proof does not go through, and the limit on the work that it may take."""

import time
from collections.abc import Callable

from trussform.errors import TrussformError

_STOP_INTERVAL = 0.25  # seconds between two calls of `stop`


class Rejected(TrussformError):
    """A step of the proof fails. The text is a clause that says which."""


class Exhausted(Rejected):
    """The work allowed is used up."""


class Meter:
    """Counts work in small operations. The count is the same on any machine; the time is not."""

    def __init__(self, work: int, seconds: float, stop: Callable[[], bool] | None = None) -> None:
        self.left, self._stop = work, stop
        self._next_look = time.monotonic()
        self._deadline = self._next_look + seconds

    def spend(self, work: int = 1) -> None:
        self.left -= work
        if self.left < 0:
            raise Exhausted("the proof takes more work than is allowed")
        now = time.monotonic()
        if now >= self._deadline:
            raise Exhausted("the proof takes more time than is allowed")
        if self._stop and now >= self._next_look:
            if self._stop():
                raise Exhausted("the proof was stopped")
            self._next_look = now + _STOP_INTERVAL
