"""Comparing methods, and the pairs to compare them on."""

from functools import partial
from itertools import chain
from typing import Annotated

from fastapi import APIRouter
from pydantic import BaseModel, Field

from normbench.core.errors import unknown_name
from normbench.evaluation.design import DEFAULT_METHODS, methods_with_settings
from normbench.evaluation.protocols import PROTOCOLS, protocol_named
from normbench.languages.language import Language
from normbench.web import jobs, limits, tasks
from normbench.web.routes.common import FILE_BODY, Bench, Body, File, Job, Name, Option
from normbench.web.routes.review import Result

router = APIRouter(tags=["Compare"])

_PREVIEWED_PAIRS = 50

Methods = Annotated[
    tuple[Name, ...], Field(min_length=1, max_length=20, examples=[["filter", "smt"]])
]


class Dataset(BaseModel):
    id: str
    name: str
    language: str | None
    description: str
    state: str
    is_upload: bool


class Preview(BaseModel):
    pairs: list[tuple[str, str]]
    total: int
    changed: int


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
        datasets=[Dataset(**listed._asdict()) for listed in bench.datasets.listed()],
        methods=list(DEFAULT_METHODS),
        protocols=list(PROTOCOLS),
        languages={code: language.name for code, language in bench.catalogue.languages.items()},
    )


@router.post("/api/files/pairs", openapi_extra=FILE_BODY)
def upload_pairs(file: File, bench: Bench, lang: Option = None, replaces: Option = None) -> Dataset:
    """Add a file of pairs as a dataset, until the server stops, or put it in an upload's place."""
    languages = bench.catalogue.languages
    if lang and lang not in languages:
        raise unknown_name("language", lang, languages)
    added = bench.datasets.add(file, languages[lang] if lang else Language(), replaces)
    return Dataset(**added._asdict())


@router.get("/api/datasets/{upload}")
def preview_upload(upload: str, bench: Bench) -> Preview:
    """The first pairs of an upload, as they were read."""
    pairs = list(chain.from_iterable(bench.datasets.uploaded(upload).train))
    changed = sum(old != new for old, new in pairs)
    return Preview(pairs=pairs[:_PREVIEWED_PAIRS], total=len(pairs), changed=changed)


@router.delete("/api/datasets/{upload}")
def remove_upload(upload: str, bench: Bench) -> Dataset:
    """Forget an upload."""
    return Dataset(**bench.datasets.remove(upload)._asdict())


@router.post("/api/compare", status_code=202)
def compare(body: Comparison, bench: Bench) -> Job:
    """Start a job that trains and scores the methods. Its report is at /reports/ID.html."""
    datasets = list(map(bench.datasets.find, dict.fromkeys(body.datasets)))
    methods, protocol = list(methods_with_settings(body.methods, {})), protocol_named(body.protocol)
    work = partial(tasks.compare, datasets, methods, protocol.name)
    return Job.of(bench.jobs.start(jobs.Order("comparison", repr(body)), work))


@router.post("/api/compare/sentence")
def side_by_side(body: Sentence, bench: Bench) -> SideBySide:
    """A sentence through each method. If this gives a job that trains them, ask again after it."""
    dataset, methods = bench.datasets.find(body.dataset), methods_with_settings(body.methods, {})
    folders = {method: bench.method_folder(body.dataset, method) for method in methods}
    if missing := {method: folder for method, folder in folders.items() if not folder.exists()}:
        order = jobs.Order("side by side", repr((body.dataset, body.methods)))
        job = bench.jobs.start(order, partial(tasks.train_each, dataset, missing))
        return SideBySide(job=Job.of(job))
    results = {method: bench.through_method(body.dataset, method, body.text) for method in methods}
    return SideBySide(results={name: Result(**own.to_dict()) for name, own in results.items()})
