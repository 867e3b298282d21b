"""Normalising and reviewing text and documents."""

from functools import partial
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field

from normbench.core.changes import Change
from normbench.core.errors import NormbenchError
from normbench.review.doubts import survey
from normbench.review.draft import Draft, Lock, Passage
from normbench.review.files import corrected_document, open_document
from normbench.review.reviewer import Reviewer, typed_span
from normbench.review.words import UNSURE, ShownWord, Status
from normbench.web import limits
from normbench.web.catalogue import Offer, Origin, Task
from normbench.web.routes.common import (
    DOCUMENT_ID,
    FILE_BODY,
    Bench,
    Body,
    DocumentId,
    File,
    Name,
    Offset,
    Option,
)

router = APIRouter(prefix="/api", tags=["Review"])

_DOUBTS = 5


class Choice(Body):
    model: Name | None = None
    """An id from /api/models. By default the first --model, or else English."""


class Text(Choice):
    text: Annotated[str, Field(max_length=limits.TEXT_LENGTH, examples=["I haue giuen vnto thee"])]


class ToNormalise(Text):
    lang: Name | None = None
    """A language's code, for its built-in normaliser."""


class InDocument(Text):
    document: DocumentId | None = None
    """An id of your own making. With it, decisions keep their places while the text is edited."""


class Reviewed(InDocument):
    separate: bool = False
    """Each line stands alone, as in the text of a document that is not plain."""
    locks: tuple[Lock, ...] = ()
    """As /api/files/open gave them."""

    def opened(self, bench: Bench) -> tuple[Reviewer, Draft]:
        reviewer = bench.catalogue.offer(self.model).reviewer
        ties = bench.desk.ties(self.document, self.text)
        draft = reviewer.draft(self.text, separate=self.separate, ties=ties, locks=self.locks)
        return reviewer, draft


class Page(Reviewed):
    start: Offset = 0
    end: Offset = limits.TEXT_LENGTH
    """Only the words that begin between these offsets are given."""
    quick: bool = False
    """Allows a provisional answer, where reading the whole of a long text would take a while."""


class Result(BaseModel):
    text: str
    changes: list[Change]


class ReviewedWord(BaseModel):
    start: int
    end: int
    original: str
    replacement: str
    kind: Literal["unchanged", "spelling", "split", "join", "abbreviation", "flag"]
    confidence: float
    alternatives: list[str]
    status: Status
    is_name: bool


class Words(BaseModel):
    words: list[ReviewedWord]
    is_provisional: bool


class Doubt(ReviewedWord):
    occurrences: int


class Summary(BaseModel):
    words: int
    changed: int
    unsure: int
    decided: int
    doubts: list[Doubt]


class Model(BaseModel):
    id: str
    label: str
    task: Task
    origin: Origin
    language: str

    @classmethod
    def of(cls, offer: Offer) -> "Model":
        return cls.model_validate(offer, from_attributes=True)


class Models(BaseModel):
    models: list[Model]
    default: str
    unsure_below: float


class OpenedFile(BaseModel):
    text: str
    is_plain: bool
    warnings: list[str]
    locks: list[Lock]


@router.post("/normalise", response_model=Result)
def normalise(body: ToNormalise, bench: Bench) -> Response:
    """Normalise a text as `normalise --json` does, with the decisions made so far."""
    offer = bench.catalogue.offer(body.model or body.lang)
    if body.lang not in (None, offer.language):
        raise NormbenchError(f"The model is for '{offer.language}'. Drop 'lang'.")
    result = offer.reviewer.normalise(body.text)
    return JSONResponse({"text": result.text, "changes": list(map(vars, result.changes))})


@router.get("/models")
def list_models(bench: Bench) -> Models:
    """The normalisers and cleaners on offer."""
    models = list(map(Model.of, bench.catalogue.offers.values()))
    return Models(models=models, default=bench.catalogue.default, unsure_below=UNSURE)


@router.post("/models/load")
def load_model(body: Choice, bench: Bench) -> Model:
    """Wait until a model is ready. A built-in one takes some seconds the first time."""
    offer = bench.catalogue.offer(body.model)
    _ = offer.reviewer
    return Model.of(offer)


@router.post("/review/words", response_model=Words)
def review_words(body: Page, bench: Bench) -> Response:
    """Every word with its result, also those that stay as they are."""
    reviewer, draft = body.opened(bench)
    wanted = draft.between(body.start, body.end)
    guessed = reviewer.guessed_words(draft, wanted) if body.quick else None
    reviewed = reviewer.words(draft, wanted) if guessed is None else guessed
    found = (described(draft, passage, word) for passage, words in reviewed for word in words)
    on_page = [word for word in found if body.start <= word["start"] < body.end]
    return JSONResponse({"words": on_page, "is_provisional": guessed is not None})


@router.post("/review/summary")
def summarise(body: Reviewed, bench: Bench) -> Summary:
    """Counts for the whole text, and the words to check next."""
    reviewer, draft = body.opened(bench)
    found = survey(reviewer.words(draft), _DOUBTS)
    doubts = [
        Doubt(**described(draft, doubt.passage, doubt.word), occurrences=doubt.occurrences)
        for doubt in found.doubts
    ]
    return Summary.model_validate(found._asdict() | {"doubts": doubts})


@router.post("/review/text", response_class=Response)
def corrected_text(body: InDocument, bench: Bench) -> Response:
    """The corrected text, exactly as it was reviewed."""
    reviewer = bench.catalogue.offer(body.model).reviewer
    result = reviewer.normalise(body.text, cut=True, ties=bench.desk.ties(body.document, body.text))
    return Response(result.text, media_type="text/plain")


@router.post("/files/open", openapi_extra=FILE_BODY)
def open_file(file: File, bench: Bench, model: Option = None) -> OpenedFile:
    """The text of a document. The server keeps no file."""
    language = bench.catalogue.offer(model).reviewer.normaliser.language
    return OpenedFile(**open_document(file, language)._asdict())


@router.post("/files/corrected", response_class=Response, openapi_extra=FILE_BODY)
def corrected_file(
    file: File,
    bench: Bench,
    model: Option = None,
    document: Annotated[str | None, Query(pattern=DOCUMENT_ID)] = None,
) -> Response:
    """The corrected document, in the format that it came in."""
    reviewer = bench.catalogue.offer(model).reviewer
    content = corrected_document(file, reviewer, partial(bench.desk.ties, document))
    return Response(content, media_type="application/octet-stream")


def described(draft: Draft, passage: Passage, word: ShownWord) -> dict[str, Any]:
    start, end = typed_span(draft, passage, word)
    (form, confidence), *others = word.options
    return {
        "start": start,
        "end": end,
        "original": word.original,
        "replacement": form,
        "kind": word.kind,
        "confidence": round(confidence, 3),
        "alternatives": [other.form for other in others],
        "status": word.status,
        "is_name": word.is_name,
    }
