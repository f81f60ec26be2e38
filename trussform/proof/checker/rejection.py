"""Why a proof does not go through, and the limit on the work that it may take."""

import time

from trussform.errors import TrussformError


class Rejected(TrussformError):
    """A step of the proof fails. The text is a clause that says which."""


class Exhausted(Rejected):
    """The work allowed is used up."""


class Meter:
    """Counts work in small operations. The count is the same on any machine; the time is not."""

    def __init__(self, work: int, seconds: float) -> None:
        self.left, self._deadline = work, time.monotonic() + seconds

    def spend(self, work: int = 1) -> None:
        self.left -= work
        if self.left < 0:
            raise Exhausted("the proof takes more work than its budget allows")
        if time.monotonic() >= self._deadline:
            raise Exhausted("the proof takes more time than its budget allows")
