"""Families for the tests of the service, and checks on what a campaign left behind."""

from collections import Counter
from contextlib import suppress

import psutil
from sqlalchemy import select

from tests.support.service_processes import eventually
from trussform.client import Client
from trussform.formula import Derivation
from trussform.store.database import Database, UnavailableError
from trussform.store.schema import campaigns, tickets


def girder(name: str = "girder", panels: int = 1, load: int = 1) -> str:
    """A cantilever of `panels` * n panels. More panels slow each solve; a load makes it new."""
    return f"""\
name: {name}
title: Cantilever with a loaded tip
parameters: [n >= 1]
symbols: {{a: 2, h: 3, P: 1, EF: 1}}
joints:
  - B[i] at (i*a, 0) for i = 0..{panels}n
  - T[i] at (i*a, h) for i = 0..{panels}n
bars:
  chords:
    - B[i-1] -- B[i] for i = 1..{panels}n
    - T[i-1] -- T[i] for i = 1..{panels}n
  web:
    - B[i-1] -- T[i] -- B[i] for i = 1..{panels}n
supports:
  - B[0] holds x, y
  - T[0] holds x, y
loads:
  tip:
    - (0, -{load}P) at B[{panels}n]
results:
  deflection: displacement of B[{panels}n] along -y under tip
  chord: force in T[0] -- T[1] under tip
"""


def same_answer(found: Derivation, expected: Derivation) -> bool:
    return found.model_copy(update={"campaign": None}) == expected.model_copy(
        update={"campaign": None}
    )


def assert_each_solved_once(client: Client, campaign: str) -> None:
    solves = list(client.solves(campaign))
    stored = Counter(a.solve for a in client.attempts(campaign) if a.solve and not a.error)
    assert solves
    assert {solve.state for solve in solves} == {"done"}
    assert stored == Counter(solve.key for solve in solves)


def errors(client: Client, campaign: str) -> set[str]:
    return {attempt.error for attempt in client.attempts(campaign) if attempt.error}


def busy_processes(database: Database, kind: str = "solve") -> list[int]:
    query = select(tickets.c.process).where(tickets.c.kind == kind, tickets.c.worker.is_not(None))
    if database.file and not database.file.exists():
        return []
    with suppress(UnavailableError), database.read() as connection:  # no tables yet
        return list(connection.scalars(query))
    return []


def _between_transactions(database: Database) -> bool:
    url = database.url.render_as_string(hide_password=False)
    with suppress(UnavailableError), Database(url, pooled=False, patience=1).write() as connection:
        connection.execute(select(campaigns.c.id).with_for_update())
        return True
    return False


def freeze_a_solver(database: Database) -> psutil.Process:
    """Suspend a pool process in the middle of a batch, so that a fault is sure to strike one."""

    def frozen() -> psutil.Process | None:
        for pid in busy_processes(database):
            with suppress(psutil.NoSuchProcess):
                process = psutil.Process(pid)
                process.suspend()
                if _between_transactions(database) and pid in busy_processes(database):
                    return process
                process.resume()
        return None

    return eventually(frozen, "a running solve", pause=0.01)
