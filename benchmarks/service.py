"""What the service costs. `postgres` is a server to make scratch databases on; else SQLite."""

import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import median

import psutil
from redis import Redis

from benchmarks.timing import Figures, side_by_side, timed
from tests.support import service_store as played
from tests.support.service_campaigns import girder
from tests.support.service_cluster import scratch_database
from tests.support.service_processes import Sandbox
from trussform.campaign.plan import Plan
from trussform.campaign.run import run
from trussform.client import Client
from trussform.family.loading import read
from trussform.family.model import Family
from trussform.store import batches
from trussform.store.database import Database
from trussform.store.migrate import upgrade
from trussform.store.schema import formulas, tags
from trussform.store.search import tags_of
from trussform.term import Job, Term
from trussform_service.stack.embedded import EmbeddedClient


@dataclass(frozen=True)
class Timing:
    seconds: float  # from the submission to the answer in hand
    table_seconds: float  # of the last reduction
    terms: dict[str, Term]


def many_sizes(solves: int, least: int = 100) -> tuple[Family, str]:
    """A family and `solves` of its sizes, all about as large: `least` to `least` + 19 panels."""
    text = girder().replace("[n >= 1]", "[n >= 1, m >= 1]").replace("-1P)", "-m*P)")
    return read(text, "girder.yaml"), f"n={least}..{least + 19}, m=1..{solves // 20}"


def overhead(postgres: str | None = None, runs: int = 3, solves: int = 2_000) -> Figures:
    """A campaign of small solves on one worker process, against the same solves in a loop.

    The campaign ends by writing its terms out as formulas, which the loop does not do. That time
    is part of `ratio`, and is also given on its own.
    """
    family, sizes = many_sizes(solves)
    jobs = Plan(family).jobs(sizes)
    loops, campaigns, tables = [], [], []
    with _sandbox(postgres) as sandbox:
        client = _warm(sandbox, processes=1)
        for _ in range(runs):
            start = time.perf_counter()
            expected = {job.key: run(family, job) for job in jobs}
            loops.append(time.perf_counter() - start)
            timing = _campaign(client, family, sizes)
            _agree(timing.terms, expected)
            campaigns.append(timing.seconds)
            tables.append(timing.table_seconds)
    loop, campaign, table = median(loops), median(campaigns), median(tables)
    return {
        "loop_seconds": loop,
        "campaign_seconds": campaign,
        "table_seconds": table,
        "ratio_without_table": (campaign - table) / loop,
        "ratio": campaign / loop,
    }


def scaling(postgres: str | None = None, runs: int = 3, seconds: float = 35) -> Figures:
    """A campaign that takes one worker process about `seconds`, on one process and on two.

    `bare_ratio` is the best that this machine allows: the same solves, with no service.
    """
    pace = timed(partial(_twenty_solves, 1_500)) / 20
    family, sizes = many_sizes(int(seconds / pace) + 20, least=1_500)
    medians, answers = [], []
    for processes in (1, 2):
        with _sandbox(postgres) as sandbox:
            client = _warm(sandbox, processes)
            timings = [_campaign(client, family, sizes) for _ in range(runs)]
        medians.append(median(timing.seconds for timing in timings))
        answers.append(timings[0].terms)
    _agree(*answers)
    alone, together = side_by_side(runs, partial(_bare, 1), partial(_bare, 2))
    return {
        "one_seconds": medians[0],
        "two_seconds": medians[1],
        "bare_ratio": together / alone,
        "ratio": medians[1] / medians[0],
    }


def _bare(processes: int) -> None:
    with ProcessPoolExecutor(processes) as pool:
        list(pool.map(_twenty_solves, [1_500] * 6))


def _twenty_solves(least: int) -> None:
    family, sizes = many_sizes(20, least)
    for job in Plan(family).jobs(sizes):
        run(family, job)


def listing(postgres: str | None = None, runs: int = 21) -> Figures:
    """A page through the API at 100,000 stored formulas, over the same page at 10,000."""
    queries: dict[str, dict[str, object]] = {
        "newest": {},
        "late page": {"after": 100},
        "family": {"family": "family7"},
        "result and status": {"result": "result3", "status": "verified"},
        "common word": {"text": "displacement"},
        "rare word": {"text": "displacement campaign5"},
        "absent word": {"text": "nowhere"},
    }
    with _sandbox(postgres) as small, _sandbox(postgres) as large:
        clients = [_filled(small, 10_000), _filled(large, 100_000)]
        figures = {}
        for name, query in queries.items():
            pages = [partial(client.formulas, **query) for client in clients]
            if len({len(page().items) for page in pages}) != 1:
                raise AssertionError(f"the pages of {name!r} differ in length")
            times = [[timed(page) for page in pages] for _ in range(runs)]
            few, many = map(median, zip(*times, strict=True))
            figures |= {f"{name}, ms at 100,000": 1000 * many, f"{name}, ratio": many / few}
        for client in clients:
            client.close()
    worst = max(value for name, value in figures.items() if name.endswith("ratio"))
    return figures | {"ratio": worst}


def solve_cost(postgres: str | None = None, solves: int = 2_000) -> Figures:
    """What one solve costs the broker and the database, in a full batch and when it goes alone.

    The database's figure is the wall time of a worker's transactions. The broker's is the
    processor time of the server, with Flower listening.
    """
    family, sizes = many_sizes(solves)
    jobs = Plan(family).jobs(sizes)
    term, figures = run(family, jobs[0]), {}
    for name, pace, count in (("batched", 0.003, solves), ("alone", 10.0, solves // 10)):
        with _sandbox(postgres) as sandbox:
            database = Database(sandbox.parsed_settings().database)
            upgrade(database)
            seconds = timed(partial(_play, database, jobs[:count], term, pace))
            figures[f"database ms, {name}"] = 1000 * seconds / count
            database.close()
    with _sandbox(postgres) as sandbox:
        serving = sandbox.serve(processes=1)
        socket = serving.notice.broker.removeprefix("redis+socket://")
        with Redis(unix_socket_path=socket) as redis:
            server = psutil.Process(redis.info()["process_id"])
        before, logged = sum(server.cpu_times()[:2]), len(sandbox.log)
        for size in range(1, 101):
            serving.client.submit(family, sizes=f"n=1, m={size}").wait()
        messages = sandbox.log[logged:].count("trussform_workers.tasks")
        spent = 1000 * (sum(server.cpu_times()[:2]) - before)
    return figures | {"broker ms, one message": spent / messages}


def _play(database: Database, jobs: list[Job], term: Term, pace: float) -> None:
    queue = played.begin(database, jobs)
    while (ticket := queue.pop(0)).kind == "solve":
        lease = played.lease(ticket)
        batch = batches.claim(database, lease, played.LEASE)
        outcomes = [batches.Outcome(job, term, pace) for job in batch.jobs]
        queue += batch.following + batches.finish(database, lease, outcomes)
        batches.sharing(database, lease, batch.jobs)


@contextmanager
def _sandbox(postgres: str | None) -> Iterator[Sandbox]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        url = {"database_url": stack.enter_context(scratch_database(postgres))} if postgres else {}
        yield stack.enter_context(Sandbox(folder, **url))


def _warm(sandbox: Sandbox, processes: int) -> Client:
    client = sandbox.serve(processes).client
    _campaign(client, *many_sizes(100))
    return client


def _campaign(client: Client, family: Family, sizes: str) -> Timing:
    """Run a campaign, and leave nothing of it stored."""
    start = time.perf_counter()
    submitted = client.submit(family, sizes=sizes)
    submitted.wait()
    seconds = time.perf_counter() - start
    terms = {solve.key: solve.term for solve in client.solves(submitted.id)}
    *_, table = client.attempts(submitted.id)
    client.delete(submitted.id)
    return Timing(seconds, table.seconds, terms)


def _filled(sandbox: Sandbox, count: int) -> Client:
    """A store of `count` formulas in campaigns of 1,000, written in bulk under their real tags."""
    client = EmbeddedClient(sandbox.parsed_settings())
    database = Database(sandbox.parsed_settings().database)
    formula = played.formula()
    same = {"statuses": "verified", "preview": "", "created": 0, "position": 0}
    same["formula"] = formula.model_dump_json()
    for first in range(0, count, 1_000):
        name, family = f"campaign{first // 1_000}", f"family{first // 1_000 % 10}"
        played.begin(database, played.derivation(), name, family=family, title=name)
        results = {i + 1: f"result{i % 100}" for i in range(first, first + 1_000)}
        rows = [{"id": i, "key": str(i), "result": result} for i, result in results.items()]
        entries = [
            {"tag": tag, "formula_id": i}
            for i, result in results.items()
            for tag in tags_of(name, family, name, result, formula)
        ]
        with database.write() as connection:
            connection.execute(formulas.insert().values(campaign_id=name, **same), rows)
            connection.execute(tags.insert(), entries)
    if not database.file:
        with database.write() as connection:
            connection.exec_driver_sql("ANALYZE")  # as autovacuum would have by now
    database.close()
    return client


def _agree(first: dict[str, Term], second: dict[str, Term]) -> None:
    if {k: t.to_json() for k, t in first.items()} != {k: t.to_json() for k, t in second.items()}:
        raise AssertionError("the two runs gave different terms")
