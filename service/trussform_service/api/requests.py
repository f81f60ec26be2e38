"""What clients send."""

from typing import Annotated

from fastapi import Path, Query
from pydantic import BaseModel, ConfigDict, Field

from trussform import bounds
from trussform.store.records import Priority

LARGEST_ID = 2**31 - 1

Name = Annotated[str, Field(max_length=200)]
Expression = Annotated[str, Field(max_length=bounds.STATEMENT_CHARACTERS)]
Assignments = Annotated[
    dict[Name, Expression], Field(max_length=bounds.SYMBOLS + bounds.PARAMETERS)
]
Budget = Annotated[int, Field(ge=1, le=bounds.SOLVES, description="The most solves to ask for")]

CampaignId = Annotated[str, Path(max_length=64)]
FormulaId = Annotated[int, Path(ge=1, le=LARGEST_ID)]
After = Annotated[int | None, Query(ge=0, le=2**53, description="The `next` of the last page")]
Limit = Annotated[int, Query(ge=1, le=500, description="The most items in the page")]
Filter = Annotated[str | None, Query(max_length=1_000)]


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Submission(Body):
    """A campaign. Give either `family` or `text`."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"family": "warren", "sizes": "n=1..3"}]}
    )

    family: Name | None = Field(None, description="A name in the catalog; never a path")
    text: str | None = Field(None, max_length=bounds.FILE_BYTES, description="A family file")
    filename: str = Field("family.yaml", max_length=4_096, description="Names `text` in errors")
    settings: Assignments = {}
    results: list[Name] = Field([], max_length=1_000, description="None means all")
    budget: Budget = bounds.DEFAULT_BUDGET
    sizes: Expression | None = Field(None, description="Explicit sizes, such as n=1..500")
    priority: Priority | None = Field(None, description="A new campaign is normal by default")


class Resumption(Body):
    budget: Budget | None = None
    priority: Priority | None = None


class Values(Body):
    values: Assignments = Field({}, description="Symbols that are not given take their samples")


class LimitRequest(Body):
    parameter: Name = Field("n", description="The parameter that grows without bound")
    substitutions: Assignments = Field({}, description="Made first, from left to right")
