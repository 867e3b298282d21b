"""What the routes share."""

from typing import Annotated, Any

from fastapi import Depends, Query, Request
from pydantic import BaseModel, ConfigDict, Field

from normbench.review.uploads import Upload
from normbench.web import jobs, limits, tasks
from normbench.web.workbench import Workbench


async def _workbench(request: Request) -> Workbench:
    workbench: Workbench = request.app.state.workbench
    return workbench


Bench = Annotated[Workbench, Depends(_workbench)]
Name = Annotated[str, Field(max_length=limits.PHRASE_LENGTH)]
Offset = Annotated[int, Field(ge=0, le=limits.TEXT_LENGTH)]
Option = Annotated[str | None, Query(max_length=limits.PHRASE_LENGTH)]
DOCUMENT_ID = r"^[A-Za-z0-9_-]{1,64}$"
DocumentId = Annotated[str, Field(pattern=DOCUMENT_ID)]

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
    kind: jobs.Kind
    result: tasks.RetrainingReport | None = None

    @classmethod
    def of(cls, job: jobs.Job) -> "Job":
        # Read first, since a job that is done has its result.
        state = job.state
        is_reported = state == "done" and isinstance(job.result, tasks.RetrainingReport)
        return cls(
            id=job.id,
            state=state,
            stages=job.stages,
            step=job.step,
            seconds=job.seconds,
            error=job.error,
            kind=job.order.kind,
            result=job.result if is_reported else None,
        )


async def _upload(
    request: Request,
    name: Annotated[str, Query(max_length=255, description="Its extension tells the format.")],
    format: Option = None,
    column: Option = None,
    encoding: Option = None,
) -> Upload:
    return Upload(await request.body(), name, format or None, column or None, encoding or None)


File = Annotated[Upload, Depends(_upload)]
