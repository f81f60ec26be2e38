"""Keeping Python's cycle collector out of a solve."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def uncollected() -> Iterator[None]:
    """A solve makes several containers for each bar and no cycles among them.

    The collector would walk them again and again, which for a large truss doubles the time.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
