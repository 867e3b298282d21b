"""Searching a terminology, and annotating notes. Phrases go in bodies, never in addresses."""

import io
import zipfile
from typing import Annotated

from fastapi import APIRouter, Response
from pydantic import BaseModel, Field

from normbench.api.terms import write_annotated
from normbench.core.errors import NormbenchError
from normbench.terms import concepts
from normbench.terms.annotated import documents
from normbench.terms.coding.results import Search
from normbench.terms.coding.terminology import Terminology
from normbench.terms.extraction.extractor import Extractor
from normbench.web import limits
from normbench.web.routes.common import Bench, Body, Name, Offset, Option

router = APIRouter(prefix="/api/terms", tags=["Terms"])

_SHU_TYPES = ("Disease", "Medication", "Symptom")
_MATCHES, _MOST_LINKED = 10, 200

Line = Annotated[str, Field(max_length=limits.PHRASE_LENGTH, pattern=r"^[^\x00-\x1f]*$")]


class InIndex(Body):
    index: Name | None = None
    """An id from /api/terms. By default the first."""

    def terminology(self, bench: Bench) -> Terminology:
        if not (terminology := bench.catalogue.term_offer(self.index).extractor.terminology):
            raise NormbenchError("This extractor has no terminology. Train it with --index.")
        return terminology


class Phrase(InIndex):
    phrase: Annotated[Line, Field(examples=["heart attack"])]


class Query(Phrase):
    type: Name | None = None


class Identifier(InIndex):
    id: Name


class NewShortcut(Phrase):
    id: Name


class Note(InIndex):
    text: Annotated[str, Field(max_length=limits.NOTE_LENGTH, examples=["No fever or cough."])]


class Span(Body):
    start: Offset
    end: Offset
    type: Annotated[Line, Field(pattern=r"^[^\x00-\x1f]*[^\x00-\x20][^\x00-\x1f]*$")]
    id: Line = ""
    name: str = ""
    negated: bool = False


class AnnotatedNote(Note):
    spans: list[Span]
    name: Annotated[str, Field(pattern=r"^\w[\w .-]{0,99}$")] = "note"


class Index(BaseModel):
    id: str
    concepts: int
    types: list[str]
    span_types: list[str]


class Indexes(BaseModel):
    indexes: list[Index]


class Concept(BaseModel):
    id: str
    name: str
    synonyms: list[str] = []
    types: list[str] = []
    group: str = ""

    @classmethod
    def of(cls, concept: concepts.Concept) -> "Concept":
        return cls.model_validate(concept, from_attributes=True)


class Match(Concept):
    score: float
    stage: str


class Matches(BaseModel):
    matches: list[Match]


class Neighbourhood(Concept):
    broader: list[Concept]
    narrower: list[Concept]
    related: list[Concept]


class Shortcuts(BaseModel):
    shortcuts: dict[str, list[Concept]]


class Spans(BaseModel):
    spans: list[Span]


@router.get("")
def list_indexes(bench: Bench) -> Indexes:
    """The term indexes and extractors that --model named."""
    offers = bench.catalogue.terms.items()
    return Indexes(indexes=[_described(name, offer.extractor) for name, offer in offers])


@router.post("/search")
def search(body: Query, bench: Bench) -> Matches:
    """The concepts that a phrase may mean, best first."""
    settings = Search(types=(body.type,) if body.type else (), top=_MATCHES)
    found = body.terminology(bench).code(body.phrase, settings).candidates
    matches = [
        Match(**dict(Concept.of(it.concept)), score=it.score, stage=it.stage) for it in found
    ]
    return Matches(matches=matches)


@router.post("/concept")
def concept(body: Identifier, bench: Bench) -> Neighbourhood:
    """A concept with its broader, narrower and related ones."""
    terminology = body.terminology(bench)

    def linked(relation: str, limit: int | None = None) -> list[Concept]:
        found = sorted(terminology.related(body.id, relation), key=lambda it: it.name)
        return [Concept(id=it.id, name=it.name) for it in found[:limit]]

    return Neighbourhood(
        **dict(Concept.of(terminology.concept(body.id))),
        broader=linked("broader"),
        narrower=linked("narrower"),
        related=linked("related", _MOST_LINKED),
    )


@router.get("/shortcuts")
def list_shortcuts(bench: Bench, index: Option = None) -> Shortcuts:
    """The user's own links from a phrase to concepts."""
    links = InIndex(index=index).terminology(bench).shortcuts()
    return Shortcuts(shortcuts={key: list(map(Concept.of, own)) for key, own in links.items()})


@router.post("/shortcuts")
def add_shortcut(body: NewShortcut, bench: Bench) -> Shortcuts:
    """From now on the phrase finds this concept first."""
    if body.phrase.lstrip(' "').startswith(("=", "+", "-", "@")):
        raise NormbenchError(
            "A spreadsheet would run that phrase. Drop the sign that it opens with."
        )
    body.terminology(bench).add_shortcut(body.phrase, body.id)
    return list_shortcuts(bench, body.index)


@router.post("/shortcuts/delete")
def remove_shortcut(body: Phrase, bench: Bench) -> Shortcuts:
    """Forget a phrase's shortcut."""
    body.terminology(bench).remove_shortcut(body.phrase)
    return list_shortcuts(bench, body.index)


@router.post("/extract")
def extract(body: Note, bench: Bench) -> Spans:
    """The terms of a note, with their types and concepts."""
    extractor, lock = bench.catalogue.term_offer(body.index)
    with lock:
        found = extractor.extract(body.text)

    def named(span: documents.Span) -> Span:
        known = extractor.terminology
        name = "; ".join(
            dict.fromkeys(known.concept(it).name for it in concepts.split_ids(span.id) if known)
        )
        place = {"start": span.start, "end": span.end, "negated": span.negated}
        return Span.model_construct(None, **place, type=span.type, id=span.id, name=name)

    return Spans(spans=list(map(named, found)))


@router.post("/brat", response_class=Response)
def export_brat(body: AnnotatedNote) -> Response:
    """A ZIP file with NAME.txt and NAME.ann."""
    spans = []
    for it in body.spans:
        if it.end > len(body.text) or not (words := body.text[it.start : it.end]).strip():
            raise NormbenchError(f"There are no words from {it.start} to {it.end}. Check the span.")
        spans.append(documents.Span(it.start, it.end, it.type, words, it.id, it.negated))
    document, packed = documents.Document(body.name, body.text, tuple(sorted(spans))), io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(f"{body.name}.txt", body.text)
        archive.writestr(f"{body.name}.ann", write_annotated(document, "brat"))
    return Response(packed.getvalue(), media_type="application/zip")


def _described(name: str, extractor: Extractor) -> Index:
    terminology = extractor.terminology
    # Where a corpus writes DISEASE, that spelling stands.
    span_types = {kind.casefold(): kind for kind in (*_SHU_TYPES, *extractor.types)}
    return Index(
        id=name,
        concepts=len(terminology.index) if terminology else 0,
        types=terminology.types if terminology else [],
        span_types=sorted(span_types.values()),
    )
