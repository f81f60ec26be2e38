"""What the store hands out, as records that the API serves and the client reads back.

This module does not import SQLAlchemy, so that a client starts quickly.
"""

from datetime import datetime
from typing import Generic, Literal, Self, TypeVar

from pydantic import Field

from trussform.errors import InputError, LimitError, ServiceError, TrussformError
from trussform.formula import Derivation, Formula, Record, Size, Status
from trussform.term import Term

State = Literal["running", "proving", "done", "failed", "cancelled"]
UNFINISHED = ("running", "proving")
Priority = Literal["high", "normal", "low"]
Item = TypeVar("Item")


class NotFoundError(InputError):
    """No campaign or formula has the id given."""


class NotReadyError(TrussformError):
    """The campaign has no derivation to give."""


class BusyError(ServiceError):
    """The service can take no more work for now."""


_ERRORS: dict[str, type[TrussformError]] = {
    "not-found": NotFoundError,
    "limit": LimitError,
    "input": InputError,
    "not-ready": NotReadyError,
    "busy": BusyError,
    "service": ServiceError,
    "failure": TrussformError,
}


class Problem(Record):
    """An error in a form that can be stored and sent, and raised again on the other side."""

    kind: str = Field(description=f"One of: {', '.join(_ERRORS)}")
    message: str
    file: str | None = None
    line: int | None = None

    @classmethod
    def of(cls, error: TrussformError) -> Self:
        kind = next(name for name, base in _ERRORS.items() if isinstance(error, base))
        if isinstance(error, InputError):
            return cls(
                kind=kind, message=_encodable(error.message), file=error.file, line=error.line
            )
        return cls(kind=kind, message=_encodable(str(error)))

    def error(self) -> TrussformError:
        base = _ERRORS.get(self.kind, TrussformError)
        if issubclass(base, InputError):
            return base(self.message, self.file, self.line)
        return base(self.message)


def _encodable(text: str) -> str:
    return text.encode(errors="backslashreplace").decode()


class Page(Record, Generic[Item]):
    items: list[Item]
    next: int | None = Field(None, description="Pass it as `after` to get the next page")


class Progress(Record):
    """The solves that a campaign has asked for so far. Induction may ask for more."""

    total: int
    done: int
    running: int
    failed: int
    seconds_left: float | None = Field(None, description="An estimate, for the solves asked for")


class Campaign(Record):
    id: str
    family: str
    settings: dict[str, str]
    results: list[str] = Field(description="The results asked for; none means all")
    sizes: str | None = Field(None, description="The explicit sizes, if any")
    budget: int
    proof_budget: int
    priority: Priority
    state: State
    problem: Problem | None = Field(None, description="Why the campaign failed")
    progress: Progress
    created: datetime
    finished: datetime | None = None

    @property
    def unfinished(self) -> bool:
        return self.state in UNFINISHED


class Solve(Record):
    """One solve that a campaign asked for."""

    key: str
    size: Size
    state: Literal["open", "done", "failed"]
    term: Term | None = None


class Attempt(Record):
    """One try at a solve, a reduction or a proof."""

    solve: str | None = Field(None, description="The key of the solve, if it is one")
    label: str
    worker: str
    started: datetime
    seconds: float
    error: str | None = None


class FormulaSummary(Record):
    id: int
    campaign: str
    family: str
    result: str
    settings: dict[str, str]
    statuses: list[Status]
    preview: str = Field(description="The start of the first expression")
    created: datetime


class StoredFormula(FormulaSummary):
    """A formula, with all that is needed to derive it again."""

    formula: Formula
    parent: int | None = Field(None, description="The formula that this one is a limit of")
    has_certificate: bool = False
    family_text: str
    filename: str
    version: str = Field(description="The version of Trussform that found it")

    @property
    def derivation(self) -> Derivation:
        """This formula alone, in the form of a campaign's answer."""
        return Derivation(
            campaign=self.campaign,
            family=self.family,
            settings=self.settings,
            symbols=self.formula.symbols,
            results={self.result: self.formula},
            solves=0,
        )


class FamilyFile(Record):
    text: str
    filename: str
