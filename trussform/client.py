"""A client of the Trussform service.

>>> with Client("http://127.0.0.1:8750") as client:  # doctest: +SKIP
...     client.submit("warren").wait().results["deflection"].cases[0].expression
"""

import os
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Self, TypeVar

import httpx
from pydantic import BaseModel, ValidationError

from trussform import bounds
from trussform.errors import InputError, ServiceError, TrussformError
from trussform.formula import Derivation, Status
from trussform.questions.answers import Evaluation
from trussform.store.records import (
    Attempt,
    Campaign,
    FamilyFile,
    FormulaSummary,
    NotReadyError,
    Page,
    Priority,
    Problem,
    Solve,
    State,
    StoredFormula,
)

if TYPE_CHECKING:
    from trussform.family.model import Family

DEFAULT_URL = "http://127.0.0.1:8750"

R = TypeVar("R", bound=BaseModel)


class Client:
    """Submits campaigns to a service, and queries what it has stored.

    `url` and `token` default to TRUSSFORM_URL and TRUSSFORM_TOKEN. Bad input raises `InputError`,
    and a service that cannot be reached raises `ServiceError`.
    """

    patience: float = 120
    """For how many seconds a wait outlasts a service that does not answer."""

    def __init__(
        self,
        url: str | None = None,
        token: str | None = None,
        *,
        transport: httpx.BaseTransport | None = None,
    ) -> None:
        self.url = (url or os.environ.get("TRUSSFORM_URL") or DEFAULT_URL).rstrip("/")
        token = token or os.environ.get("TRUSSFORM_TOKEN")
        try:
            address = httpx.URL(self.url)
        except httpx.InvalidURL:
            address = httpx.URL()
        if address.scheme not in ("http", "https") or not address.host:
            raise InputError(f'"{self.url}" is not the address of a service, like {DEFAULT_URL}.')
        self._http = httpx.Client(
            base_url=f"{self.url}/api",
            headers={b"Authorization": f"Bearer {token}".encode()} if token else None,
            timeout=httpx.Timeout(300, connect=5),
            transport=transport,
            trust_env=address.host not in ("127.0.0.1", "localhost", "::1"),  # proxies
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._http.close()

    def submit(
        self,
        family: "Family | str | os.PathLike[str]",
        settings: Mapping[str, object] | None = None,
        *,
        results: Sequence[str] = (),
        budget: int = bounds.DEFAULT_BUDGET,
        proof_budget: int = bounds.DEFAULT_PROOF_BUDGET,
        sizes: str | None = None,
        priority: Priority | None = None,
    ) -> "Submitted":
        """Start a campaign, or join the one that does the same work.

        `family` is a loaded family, a catalog name or a path. With `sizes`, such as "n=1..500",
        the campaign gives the exact terms at those sizes, and no formula.
        """
        from trussform.family.loading import find

        source = find(os.fspath(family)) if isinstance(family, str | os.PathLike) else family
        body = {
            "text": source.text,
            "filename": source.filename,
            "settings": _texts(settings),
            "results": [results] if isinstance(results, str) else list(results),
            "budget": budget,
            "proof_budget": proof_budget,
            "sizes": None if sizes is None else str(sizes),
            "priority": priority,
        }
        return Submitted(self, self._call(Campaign, "POST", "/campaigns", json=body).id)

    def campaign(self, campaign_id: str) -> Campaign:
        return self._call(Campaign, "GET", _campaign(campaign_id))

    def campaigns(
        self, state: State | None = None, *, after: int | None = None, limit: int = 50
    ) -> Page[Campaign]:
        query = _given(state=state, after=after, limit=limit)
        return self._call(Page[Campaign], "GET", "/campaigns", params=query)

    def derivation(self, campaign_id: str) -> Derivation:
        return self._call(Derivation, "GET", f"{_campaign(campaign_id)}/derivation")

    def family_file(self, campaign_id: str) -> FamilyFile:
        return self._call(FamilyFile, "GET", f"{_campaign(campaign_id)}/family")

    def solves(self, campaign_id: str) -> Iterator[Solve]:
        return self._all(Page[Solve], f"{_campaign(campaign_id)}/solves")

    def attempts(self, campaign_id: str) -> Iterator[Attempt]:
        return self._all(Page[Attempt], f"{_campaign(campaign_id)}/attempts")

    def cancel(self, campaign_id: str) -> Campaign:
        return self._call(Campaign, "POST", f"{_campaign(campaign_id)}/cancel")

    def resume(
        self,
        campaign_id: str,
        *,
        budget: int | None = None,
        proof_budget: int | None = None,
        priority: Priority | None = None,
    ) -> "Submitted":
        """Go on from the stored terms. Failed solves are tried again."""
        body = _given(budget=budget, proof_budget=proof_budget, priority=priority)
        self._send("POST", f"{_campaign(campaign_id)}/resume", json=body)
        return Submitted(self, campaign_id)

    def delete(self, campaign_id: str) -> None:
        self._send("DELETE", _campaign(campaign_id))

    def formulas(
        self,
        text: str | None = None,
        *,
        family: str | None = None,
        result: str | None = None,
        status: Status | None = None,
        campaign: str | None = None,
        after: int | None = None,
        limit: int = 50,
    ) -> Page[FormulaSummary]:
        """One page of the stored formulas that match, newest first."""
        query = _given(text=text, family=family, result=result, status=status, campaign=campaign)
        query |= _given(after=after, limit=limit)
        return self._call(Page[FormulaSummary], "GET", "/formulas", params=query)

    def formula(self, formula_id: int) -> StoredFormula:
        return self._call(StoredFormula, "GET", f"/formulas/{int(formula_id)}")

    def certificate(self, formula_id: int) -> str:
        """The JSON that `trussform verify` checks."""
        return self._send("GET", f"/formulas/{int(formula_id)}/certificate").text

    def evaluate(self, formula_id: int, values: Mapping[str, object]) -> Evaluation:
        """A stored formula at a size. Symbols that are not given take their samples."""
        path = f"/formulas/{int(formula_id)}/evaluate"
        return self._call(Evaluation, "POST", path, json={"values": _texts(values)})

    def limit(
        self, formula_id: int, parameter: str, substitutions: Mapping[str, object] | None = None
    ) -> StoredFormula:
        """Find and store a limit of a stored formula. Nothing is solved."""
        body = {"parameter": parameter, "substitutions": _texts(substitutions)}
        return self._call(StoredFormula, "POST", f"/formulas/{int(formula_id)}/limits", json=body)

    def _all(self, model: type[Page[R]], path: str) -> Iterator[R]:
        after = None
        while True:
            page = self._call(model, "GET", path, params=_given(after=after, limit=500))
            yield from page.items
            if (after := page.next) is None:
                return

    def _call(self, model: type[R], method: str, path: str, **request: Any) -> R:
        try:
            return model.model_validate_json(self._send(method, path, **request).content)
        except ValidationError:
            raise ServiceError(f"{self.url} does not answer as a Trussform service.") from None

    def _send(self, method: str, path: str, **request: Any) -> httpx.Response:
        try:
            response = self._http.request(method, path, **request)
        except UnicodeEncodeError:
            raise InputError("the request holds bytes that are not valid text.") from None
        except httpx.HTTPError as error:
            raise ServiceError(f"the service at {self.url} cannot be reached: {error}") from None
        if response.is_success:
            return response
        try:
            problem = Problem.model_validate_json(response.content)
        except ValidationError:
            status = f"{response.status_code} {response.reason_phrase}"
            raise ServiceError(f"the service at {self.url} answered {status}.") from None
        raise problem.error()


class Submitted:
    """A campaign that a service works on."""

    def __init__(self, client: Client, campaign_id: str) -> None:
        self.client = client
        self.id = campaign_id

    def __repr__(self) -> str:
        return f"<campaign {self.id} at {self.client.url}>"

    def status(self) -> Campaign:
        return self.client.campaign(self.id)

    def watch(self, timeout: float | None = None) -> Iterator[Campaign]:
        """Yield the campaign again and again, until it has finished. Outlasts a restart."""
        start = answered = time.monotonic()
        while True:
            try:
                campaign = self.status()
            except ServiceError:
                if time.monotonic() - answered >= self.client.patience:
                    raise
            else:
                answered = time.monotonic()
                yield campaign
                if not campaign.unfinished:
                    return
            waited = time.monotonic() - start
            if timeout is not None and waited > timeout:
                raise TimeoutError(f"campaign {self.id} is still running after {timeout:g} s.")
            time.sleep(min(0.05 + waited / 100, 1))

    def wait(
        self,
        progress: Callable[[int, int], None] | None = None,
        timeout: float | None = None,
        *,
        proof: bool = True,
    ) -> Derivation:
        """Wait for the answer and, unless `proof` is false, for its proofs.

        `progress` is called with the solves finished and asked for.
        """
        for campaign in self.watch(timeout):
            if progress:
                counts = campaign.progress
                progress(counts.done + counts.failed, counts.total)
            if campaign.state == "proving" and not proof:
                with suppress(NotReadyError):  # the proof has just sent it back to induction
                    return self.client.derivation(self.id)
        if campaign.problem:
            raise campaign.problem.error()
        if campaign.state == "cancelled":
            raise TrussformError(f"campaign {self.id} was cancelled.")
        return self.client.derivation(self.id)


def _campaign(campaign_id: str) -> str:
    if not (campaign_id.isascii() and campaign_id.isalnum()):
        raise InputError(f'"{campaign_id}" is not the id of a campaign.')
    return f"/campaigns/{campaign_id}"


def _given(**values: object) -> dict[str, object]:
    return {name: value for name, value in values.items() if value is not None}


def _texts(values: Mapping[str, object] | None) -> dict[str, str]:
    return {name: str(value) for name, value in (values or {}).items()}
