"""Annotating a note. The server keeps neither the note nor its annotations."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import Annotated, Literal, Self

from fastapi import APIRouter, Response
from pydantic import BaseModel, Field

from normbench.core.errors import NormbenchError
from normbench.review.files import open_document
from normbench.terms.annotated import archive
from normbench.terms.annotated.documents import Document, Span, without_overlaps
from normbench.terms.coding.terminology import Terminology
from normbench.terms.concepts import split_ids
from normbench.web import limits
from normbench.web.routes.common import FILE_BODY, Bench, Body, File, Offset, Option
from normbench.web.routes.terms import InIndex, Line

router = APIRouter(prefix="/api", tags=["Terms"])


class Note(InIndex):
    text: Annotated[str, Field(max_length=limits.NOTE_LENGTH, examples=["No fever or cough."])]


class Term(Body):
    start: Offset
    end: Offset
    type: Annotated[Line, Field(pattern=r"^[^\x00-\x1f]*[^\x00-\x20][^\x00-\x1f]*$")]
    id: Line = ""
    name: str = ""
    negated: bool = False
    """Where it is given, it settles whether the assertion is `absent`."""
    assertion: Literal["present", "absent", "possible", "hypothetical", "family"] = "present"
    subject: Literal["patient", "family"] = "patient"
    """Tells whose finding is denied."""
    history: bool = False
    verified: bool = False
    """Whether a person has checked it."""

    @classmethod
    def of(cls, span: Span, terminology: Terminology | None) -> Self:
        known = span.to_dict() | {"id": span.id, "verified": span.verified}
        known["name"] = _name(span.id, terminology)
        return cls.model_construct(None, **{field: known[field] for field in cls.model_fields})

    def span_in(self, text: str) -> Span:
        if self.end > len(text) or not (words := text[self.start : self.end]).strip():
            raise NormbenchError(
                f"There are no words from {self.start} to {self.end}. Check the span."
            )
        span = Span(self.start, self.end, self.type, words, self.id)
        span = replace(span, history=self.history, verified=self.verified)
        if self.subject == "family" and self.assertion == "absent":
            span = span.asserted("family")
        span = span.asserted(self.assertion)
        return replace(span, negated=self.negated) if "negated" in self.model_fields_set else span


class NoteWithTerms(Note):
    spans: Annotated[list[Term], Field(examples=[[{"start": 3, "end": 8, "type": "Symptom"}]])]


class NamedNote(NoteWithTerms):
    name: Annotated[str, Field(pattern=r"^\w[\w .-]{0,99}$")] = "note"


class Terms(BaseModel):
    spans: list[Term]


class OpenedNote(BaseModel):
    name: str
    text: str
    spans: list[Term] | None = None
    """Only an exported ZIP file has any."""
    warnings: list[str] = []


@router.post("/terms/extract")
def extract(body: Note, bench: Bench) -> Terms:
    """The terms of a note, with their types, concepts and assertions."""
    extractor, lock = bench.catalogue.terms.offer(body.index)
    with lock:
        found = extractor.extract(body.text)
    return Terms(spans=_terms(found, extractor.terminology))


@router.post("/terms/suggest")
def suggest(body: NoteWithTerms, bench: Bench) -> Terms:
    """For given places and types: what the note says of each, and a concept of that type if any."""
    extractor, lock = bench.catalogue.terms.offer(body.index)
    terminology = extractor.terminology

    def coded(term: Term) -> Span:
        words = term.span_in(body.text).text
        phrase = words[: limits.PHRASE_LENGTH]
        match = terminology.suggest(phrase, term.type, body.text) if terminology else None
        return Span(term.start, term.end, term.type, words, match.concept.id if match else "")

    spans = list(map(coded, body.spans))
    with lock:
        assessed = extractor.assess(body.text, spans)
    typed = [replace(span, type=term.type) for span, term in zip(assessed, body.spans, strict=True)]
    return Terms(spans=_terms(typed, terminology))


@router.post("/terms/brat", response_class=Response)
def export_brat(body: NamedNote) -> Response:
    """A ZIP file with NAME.txt and NAME.ann."""
    spans = sorted(term.span_in(body.text) for term in body.spans)
    packed = archive.pack(Document(body.name, body.text, tuple(spans)))
    return Response(packed, media_type="application/zip")


@router.post("/files/note", openapi_extra=FILE_BODY)
def open_note(file: File, bench: Bench, index: Option = None) -> OpenedNote:
    """The text of a note, or of an exported ZIP file with its terms."""
    catalogue = bench.catalogue
    extractor = catalogue.terms.offer(index).extractor
    if file.suffix != ".zip":
        language = catalogue.languages.get(extractor.language, catalogue.languages["en"])
        text = open_document(file, language).text.removeprefix("\ufeff")
        return OpenedNote(name=PurePath(file.name).stem, text=_within_limit(text, file.name))
    document, misplaced = archive.unpack(file.content, file.name)
    spans = without_overlaps(document.spans)
    left_out = {"miss their words": misplaced, "overlap others": len(document.spans) - len(spans)}
    return OpenedNote(
        name=document.name,
        text=_within_limit(document.text, file.name),
        spans=_terms(spans, extractor.terminology),
        warnings=[
            f"Annotations that {fault} are left out: {count} in {file.name}."
            for fault, count in left_out.items()
            if count
        ],
    )


def _within_limit(text: str, name: str) -> str:
    if len(text) > limits.NOTE_LENGTH:
        raise NormbenchError(
            f"{name} is over {limits.NOTE_LENGTH:,} characters long. Split it, or use "
            "`normbench terms extract`."
        )
    return text


def _terms(spans: Sequence[Span], terminology: Terminology | None) -> list[Term]:
    return [Term.of(span, terminology) for span in spans]


def _name(ids: str, terminology: Terminology | None) -> str:
    """An exported note may have been coded to another index."""
    if terminology is None:
        return ""
    known = (one for one in split_ids(ids) if terminology.index.find(one) is not None)
    return "; ".join(dict.fromkeys(terminology.concept(one).name for one in known))
