"""What the routes share."""

from typing import Annotated, Any

from fastapi import Depends, Query, Request
from pydantic import BaseModel, ConfigDict, Field

from normbench.review.files import Upload
from normbench.web import jobs, limits
from normbench.web.workbench import Workbench


async def _workbench(request: Request) -> Workbench:
    workbench: Workbench = request.app.state.workbench
    return workbench


Bench = Annotated[Workbench, Depends(_workbench)]
Name = Annotated[str, Field(max_length=limits.PHRASE_LENGTH)]
Offset = Annotated[int, Field(ge=0, le=limits.TEXT_LENGTH)]
Option = Annotated[str | None, Query(max_length=limits.PHRASE_LENGTH)]

FILE_BODY: dict[str, Any] = {
    "requestBody": {
        "required": True,
        "content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}},
    }
}


class Body(BaseModel):
    """A misspelled field is refused, not ignored."""

    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)


class Problem(BaseModel):
    error: str


class Job(BaseModel):
    id: str
    state: jobs.State
    stages: list[str]
    step: str
    seconds: float
    error: str

    @classmethod
    def of(cls, job: jobs.Job) -> "Job":
        return cls.model_validate(job, from_attributes=True)


async def _upload(
    request: Request,
    name: Annotated[str, Query(max_length=255, description="Its extension tells the format.")],
    format: Option = None,
    column: Option = None,
    encoding: Option = None,
) -> Upload:
    return Upload(await request.body(), name, format or None, column or None, encoding or None)


File = Annotated[Upload, Depends(_upload)]
