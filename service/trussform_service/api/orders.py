"""Checking a submission, and naming the campaign that it asks for."""

import json
from hashlib import sha256

from trussform import __version__
from trussform.errors import InputError
from trussform.store.campaigns import Order
from trussform.store.records import NotFoundError
from trussform_service.api.families import read_family
from trussform_service.api.requests import Submission

ID_CHARACTERS = 16


def order_of(submission: Submission) -> Order:
    """Raise an `InputError` for whatever can be known to be wrong before any solve."""
    from trussform.campaign.plan import Plan
    from trussform.family.loading import read

    family = read(*_source(submission))
    plan = Plan(family, submission.settings, submission.results, submission.budget)
    sizes = None if submission.sizes is None else [job.key for job in plan.jobs(submission.sizes)]
    meaning = json.dumps([__version__, family.name, plan.key, sizes])
    return Order(
        id=sha256(meaning.encode()).hexdigest()[:ID_CHARACTERS],
        family=family.name,
        title=family.title or "",
        filename=family.filename,
        family_text=family.text,
        settings=submission.settings,
        results=submission.results,
        sizes=submission.sizes,
        budget=submission.budget,
        proof_budget=submission.proof_budget,
        priority=submission.priority,
    )


def _source(submission: Submission) -> tuple[str, str]:
    if submission.text is not None and submission.family is None:
        return submission.text, submission.filename
    if submission.text is not None or submission.family is None:
        raise InputError('give either "family", a name in the catalog, or "text", a family file.')
    try:
        file = read_family(submission.family)
    except NotFoundError as error:
        raise InputError(error.message) from None  # it is the body that is wrong, not the address
    return file.text, file.filename
