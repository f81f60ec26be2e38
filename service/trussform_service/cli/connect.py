"""Reaching a service, or standing in for one. Imports are late, so that `--help` is quick."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from trussform import bounds
from trussform.errors import ServiceError
from trussform_service.cli.output import say
from trussform_service.cli.progress import progress_bar

if TYPE_CHECKING:
    from trussform.client import Client
    from trussform.formula import Derivation
    from trussform.store.records import Priority


def service_url() -> str | None:
    """The service that TRUSSFORM_URL names, or else the one that runs on the data folder."""
    from trussform_service.stack.notice import running_service
    from trussform_workers.settings import read_settings

    settings = read_settings()
    notice = None if settings.url else running_service(settings.home)
    return notice.url if notice else settings.url


def running() -> "Client":
    """A client of a service that will go on after this command."""
    from trussform.client import Client

    if url := service_url():
        return Client(url)
    raise ServiceError(
        "no service is running. Start one with `trussform serve`, or set TRUSSFORM_URL. "
        "`trussform derive` needs neither."
    )


@contextmanager
def connected(*, solving: bool = True) -> Iterator["Client"]:
    """A client of the running service, or else of the embedded stack, for the duration.

    A command that starts no campaign passes `solving=False`, and no worker is started for it.
    """
    from trussform.client import Client
    from trussform_service.stack.serving import working
    from trussform_service.stack.valkey import can_run_workers
    from trussform_workers.settings import read_settings

    with ExitStack() as stack:
        if url := service_url():
            yield stack.enter_context(Client(url))
            return
        settings, crew = read_settings(), None
        if solving and can_run_workers(settings):
            settings, crew = stack.enter_context(working(settings, None, quiet=True))
        # Imported only now, while the worker loads beside it.
        from trussform_service.stack.embedded import EmbeddedClient

        yield stack.enter_context(closing(EmbeddedClient(settings, crew)))


def run_campaign(
    client: "Client",
    family_argument: str,
    settings: Mapping[str, str] | None = None,
    results: Sequence[str] | None = None,
    budget: int = bounds.DEFAULT_BUDGET,
    *,
    proof_budget: int = bounds.DEFAULT_PROOF_BUDGET,
    sizes: str | None = None,
    priority: "Priority | None" = None,
    proof: bool = True,
) -> "Derivation":
    """Run a campaign to its end, showing its progress. Without `proof`, only to its formulas."""
    from trussform_service.stack.valkey import can_run_workers
    from trussform_workers.settings import read_settings

    settings, results = settings or {}, results or ()
    url = service_url()
    if not (proof or url):
        proof_budget = 0  # nothing would be left running to finish the proofs
    if not (url or can_run_workers(read_settings())):
        return _in_process(family_argument, settings, results, budget, proof_budget, sizes)
    submitted = client.submit(
        family_argument,
        settings,
        results=results,
        budget=budget,
        proof_budget=proof_budget,
        sizes=sizes,
        priority=priority,
    )
    try:
        with progress_bar(Path(family_argument).stem) as report:
            return submitted.wait(report, proof=proof)
    except KeyboardInterrupt:
        if url:
            say(f"The service goes on. To stop it there: trussform cancel {submitted.id}")
        else:
            say("The solves so far are stored. The same command goes on from them.")
        raise


def _in_process(
    family_argument: str,
    settings: Mapping[str, str],
    results: Sequence[str],
    budget: int,
    proof_budget: int,
    sizes: str | None,
) -> "Derivation":
    from trussform.campaign.inprocess import derive
    from trussform.campaign.plan import Plan
    from trussform.campaign.reduce import tabulate
    from trussform.campaign.run import attempt
    from trussform.family.loading import load

    say("There is no embedded broker here, so this runs in process and stores nothing.")
    family = load(family_argument)
    with progress_bar(family.name) as report:
        if sizes is None:
            return derive(
                family,
                settings,
                results=results,
                budget=budget,
                proof_budget=proof_budget,
                progress=report,
            )
        plan = Plan(family, settings, results, budget)
        jobs, terms = plan.jobs(sizes), {}
        for job in jobs:
            terms[job.key] = attempt(family, job)
            report(len(terms), len(jobs))
        return tabulate(plan, terms, jobs)
