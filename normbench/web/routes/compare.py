"""Comparing methods, and following jobs."""

from functools import partial
from typing import Annotated, Literal

from fastapi import APIRouter, HTTPException, Response
from pydantic import BaseModel, Field

from normbench.core.errors import unknown_name
from normbench.evaluation.design import DEFAULT_METHODS, methods_with_settings
from normbench.evaluation.protocols import PROTOCOLS, protocol_named
from normbench.languages.language import Language
from normbench.web import jobs, limits, tasks
from normbench.web.routes.common import FILE_BODY, Bench, Body, File, Job, Name, Option
from normbench.web.routes.review import Result

router = APIRouter(tags=["Compare"])

Methods = Annotated[
    tuple[Name, ...], Field(min_length=1, max_length=20, examples=[["filter", "smt"]])
]

# The report pins its own script and style, and may touch nothing of the page around it.
_REPORT_POLICY = "sandbox allow-scripts; frame-ancestors 'self'"


class Dataset(BaseModel):
    id: str
    name: str
    language: str | None
    description: str
    state: str


class Choices(BaseModel):
    datasets: list[Dataset]
    methods: list[str]
    protocols: list[str]
    languages: dict[str, str]


class Comparison(Body):
    datasets: Annotated[list[Name], Field(min_length=1, max_length=50, examples=[["sample-en"]])]
    methods: Methods = DEFAULT_METHODS
    protocol: Name = "plain"


class Sentence(Body):
    text: Annotated[str, Field(max_length=limits.SENTENCE_LENGTH, examples=["I haue a booke"])]
    dataset: Annotated[Name, Field(examples=["sample-en"])]
    methods: Methods = DEFAULT_METHODS


class SideBySide(BaseModel):
    results: dict[str, Result] = {}
    job: Job | None = None


@router.get("/api/datasets")
def list_choices(bench: Bench) -> Choices:
    """The datasets, methods, protocols and languages to choose from."""
    return Choices(
        datasets=[Dataset(**it._asdict()) for it in bench.datasets.listed()],
        methods=list(DEFAULT_METHODS),
        protocols=list(PROTOCOLS),
        languages={code: language.name for code, language in bench.catalogue.languages.items()},
    )


@router.post("/api/files/pairs", openapi_extra=FILE_BODY)
def upload_pairs(file: File, bench: Bench, lang: Option = None) -> Dataset:
    """Add a file of pairs as a dataset, until the server stops."""
    languages = bench.catalogue.languages
    if lang and lang not in languages:
        raise unknown_name("language", lang, languages)
    return Dataset(**bench.datasets.add(file, languages[lang] if lang else Language())._asdict())


@router.post("/api/compare", status_code=202)
def compare(body: Comparison, bench: Bench) -> Job:
    """Start a job that trains and scores the methods. Its report is at /reports/ID.html."""
    datasets = list(map(bench.datasets.find, dict.fromkeys(body.datasets)))
    methods, protocol = list(methods_with_settings(body.methods, {})), protocol_named(body.protocol)
    return Job.of(bench.jobs.start(partial(tasks.compare, datasets, methods, protocol.name)))


@router.post("/api/compare/sentence")
def side_by_side(body: Sentence, bench: Bench) -> SideBySide:
    """A sentence through each method. If this gives a job that trains them, ask again after it."""
    dataset, methods = bench.datasets.find(body.dataset), methods_with_settings(body.methods, {})
    folders = {method: bench.method_folder(body.dataset, method) for method in methods}
    if missing := {method: folder for method, folder in folders.items() if not folder.exists()}:
        return SideBySide(job=Job.of(bench.jobs.start(partial(tasks.train_each, dataset, missing))))
    results = {method: bench.through_method(body.dataset, method, body.text) for method in methods}
    return SideBySide(results={name: Result(**it.to_dict()) for name, it in results.items()})


@router.get("/api/jobs/{job}")
def follow_job(job: str, bench: Bench) -> Job:
    """How far a job has come."""
    return Job.of(_found(bench, job))


@router.delete("/api/jobs/{job}")
def stop_job(job: str, bench: Bench) -> Job:
    """Stop a job. A comparison keeps its finished runs for the next time."""
    _found(bench, job).cancel()
    return Job.of(_found(bench, job))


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
