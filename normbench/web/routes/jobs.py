"""Following and stopping long work, and fetching its reports."""

from typing import Literal

from fastapi import APIRouter, HTTPException, Response
from pydantic import BaseModel

from normbench.web import jobs, tasks
from normbench.web.routes.common import Bench, Job

router = APIRouter(tags=["Jobs"])

# The report pins its own script and style, and may touch nothing of the page around it.
_REPORT_POLICY = "sandbox allow-scripts allow-downloads; frame-ancestors 'self'"


class Jobs(BaseModel):
    jobs: list[Job]


@router.get("/api/jobs")
def list_jobs(bench: Bench) -> Jobs:
    """The running jobs and the last finished ones, the latest first."""
    return Jobs(jobs=list(map(Job.of, bench.jobs.listed())))


@router.get("/api/jobs/{job}")
def follow_job(job: str, bench: Bench) -> Job:
    """How far a job has come."""
    return Job.of(_found(bench, job))


@router.delete("/api/jobs/{job}")
def stop_job(job: str, bench: Bench) -> Job:
    """Stop a job. A comparison keeps its finished runs for the next time."""
    found = _found(bench, job)
    found.cancel()
    return Job.of(found)


@router.get("/reports/{job}.{format}", response_class=Response)
def report(job: str, format: Literal["html", "csv"], bench: Bench) -> Response:
    """The report of a finished comparison. The job's id is the secret that opens it."""
    if not isinstance(result := _found(bench, job).result, tasks.Report):
        raise HTTPException(404, "That job has no report. Wait until a comparison is done.")
    headers = {"Content-Security-Policy": _REPORT_POLICY}
    return Response(getattr(result, format), headers=headers, media_type=f"text/{format}")


def _found(bench: Bench, identifier: str) -> jobs.Job:
    if not (job := bench.jobs.find(identifier)):
        raise HTTPException(404, "There is no such job. Jobs last until the server stops.")
    return job
