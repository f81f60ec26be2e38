"""The errors that Trussform raises on purpose."""

from collections.abc import Iterator
from contextlib import contextmanager


class TrussformError(Exception):
    """The root of the tree. Its text is fit to show to a user."""


class InputError(TrussformError):
    """A mistake in what the user gave: its place, its cause and its remedy."""

    def __init__(self, message: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(message, file, line)
        self.message = message
        self.file = file
        self.line = line

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part is not None)
        return f"{place}: {self.message}" if place else self.message


class LimitError(InputError):
    """Input that is past one of the stated limits."""


class ServiceError(TrussformError):
    """The service cannot be reached or started, or refuses the token."""


@contextmanager
def located(file: str | None, line: int | None = None) -> Iterator[None]:
    """Give a place to each `InputError` raised inside that has none yet."""
    try:
        yield
    except InputError as error:
        if error.file is not None:
            raise
        raise type(error)(error.message, file, error.line or line) from None
