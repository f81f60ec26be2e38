"""What clients send."""

from typing import Annotated, Literal

from fastapi import Path, Query
from pydantic import BaseModel, ConfigDict, Field

from trussform import bounds
from trussform.campaign.assignments import split_settings
from trussform.report.formats import FigureFormat, TrussKind
from trussform.store.records import Priority

LARGEST_ID = 2**31 - 1

Name = Annotated[str, Field(max_length=200)]
Expression = Annotated[str, Field(max_length=bounds.STATEMENT_CHARACTERS)]
Assignments = Annotated[
    dict[Name, Expression], Field(max_length=bounds.SYMBOLS + bounds.PARAMETERS)
]
Budget = Annotated[int, Field(ge=1, le=bounds.SOLVES, description="The most solves to ask for")]
ProofBudget = Annotated[
    int,
    Field(ge=0, le=bounds.PROOF_BUDGET, description="The most work on proofs, in about seconds"),
]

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
    proof_budget: ProofBudget = bounds.DEFAULT_PROOF_BUDGET
    sizes: Expression | None = Field(None, description="Explicit sizes, such as n=1..500")
    priority: Priority | None = Field(None, description="A new campaign is normal by default")


class Resumption(Body):
    budget: Budget | None = None
    proof_budget: ProofBudget | None = None
    priority: Priority | None = None


class Values(Body):
    values: Assignments = Field({}, description="Symbols that are not given take their samples")


class LimitRequest(Body):
    parameter: Name = Field("n", description="The parameter that grows without bound")
    substitutions: Assignments = Field({}, description="Made first, from left to right")


class OptimumRequest(Body):
    over: Name = Field(description="The dimension or the parameter to choose")
    values: Assignments = Field({}, description="Put in first, from left to right")
    goal: Literal["min", "max"] = "min"
    between: Annotated[list[Expression], Field(min_length=2, max_length=2)] | None = None
    symbolic: bool = Field(False, description="Leave the other symbols free, if that can be done")


class Claim(Body):
    claim: Expression = Field(description="A formula, as a family file would have it")


class FigureOptions(Body):
    set: list[Expression] = Field([], max_length=bounds.SYMBOLS, description="Each NAME=EXPR")
    format: FigureFormat = "svg"

    @property
    def values(self) -> dict[str, str]:
        return split_settings(self.set)


class Drawing(FigureOptions):
    """Which truss to draw, and how. A parameter that is not set takes a small value."""

    kind: TrussKind = "truss"
    load: Name | None = Field(None, description="The load case; by default the first")
    names: bool = Field(False, description="Write the joints' names")


class Graph(FigureOptions):
    result: list[Name] = Field([], max_length=20)
    along: Expression | None = Field(None, description="Such as h, or h=1..10")
    curves: Expression | None = Field(None, description="One curve for each, such as h=2,3,4")
    asymptote: bool = False


class Draft(Body):
    text: str = Field(max_length=bounds.FILE_BYTES, description="A family file")
    filename: str = Field("family.yaml", max_length=4_096, description="Names `text` in errors")


class Sketch(Draft):
    drawing: Drawing = Drawing()
