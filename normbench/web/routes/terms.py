"""Searching a terminology. Phrases go in bodies, never in addresses."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, HTTPException
from pydantic import BaseModel, Field

from normbench.api.terms import ready_languages
from normbench.core.errors import NormbenchError, unknown_name
from normbench.terms import concepts
from normbench.terms.coding.results import Search
from normbench.terms.coding.terminology import Terminology
from normbench.terms.extraction.extractor import Extractor
from normbench.terms.words import exact_key
from normbench.web import limits
from normbench.web.jobs import Order
from normbench.web.routes.common import Bench, Body, Job, Name, Option
from normbench.web.terminologies import build_ready, ready_id

router = APIRouter(prefix="/api/terms", tags=["Terms"])

_SHU_TYPES = ("Disease", "Medication", "Symptom")
_MATCHES, _MOST_LINKED = 10, 200

Line = Annotated[str, Field(max_length=limits.PHRASE_LENGTH, pattern=r"^[^\x00-\x1f]*$")]


class InIndex(Body):
    index: Name | None = None
    """An id from /api/terms. By default the first."""

    def terminology(self, bench: Bench) -> Terminology:
        if not (terminology := bench.catalogue.terms.offer(self.index).extractor.terminology):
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
    replace: bool = True
    """If false, a phrase that has another shortcut is refused with 409."""


class Index(BaseModel):
    id: str
    label: str
    concepts: int
    has_hierarchy: bool
    types: list[str]
    span_types: list[str]


class Buildable(BaseModel):
    lang: str
    name: str
    id: str
    """That of its index, once it is built."""


class Indexes(BaseModel):
    indexes: list[Index]
    buildable: list[Buildable]


class Concept(BaseModel):
    id: str
    name: str
    synonyms: list[str] = []
    types: list[str] = []
    group: str = ""

    @classmethod
    def of(cls, concept: concepts.Concept) -> "Concept":
        return cls.model_validate(concept, from_attributes=True)


class ScoredConcept(Concept):
    score: float
    stage: str


class Matches(BaseModel):
    matches: list[ScoredConcept]


class Neighbourhood(Concept):
    broader: list[Concept]
    narrower: list[Concept]
    related: list[Concept]


class Shortcuts(BaseModel):
    shortcuts: dict[str, list[Concept]]


@router.get("")
def list_indexes(bench: Bench) -> Indexes:
    """The term indexes and extractors on offer, and the ready ones that can be built."""
    shelf, languages = bench.catalogue.terms, bench.catalogue.languages
    labels = {ready_id(code): languages[code].name for code in ready_languages()}
    return Indexes(
        indexes=[
            _described(name, labels.get(name, name), offer.extractor)
            for name, offer in shelf.offers().items()
        ],
        buildable=[
            Buildable(lang=code, name=languages[code].name, id=ready_id(code))
            for code in shelf.unbuilt()
        ],
    )


@router.post("/ready/{lang}", status_code=202)
def build(lang: str, bench: Bench) -> Job:
    """Start building a language's ready terminology, which downloads its sources."""
    if lang not in ready_languages():
        raise unknown_name("language with a ready terminology", lang, ready_languages())
    order = Order("terminology", lang)
    return Job.of(bench.jobs.start(order, partial(build_ready, lang)))


@router.post("/search")
def search(body: Query, bench: Bench) -> Matches:
    """The concepts that a phrase may mean, best first."""
    settings = Search(types=(body.type,) if body.type else (), top=_MATCHES)
    found = body.terminology(bench).code(body.phrase, settings).candidates
    matches = [
        ScoredConcept(**dict(Concept.of(match.concept)), score=match.score, stage=match.stage)
        for match in found
    ]
    return Matches(matches=matches)


@router.post("/concept")
def concept(body: Identifier, bench: Bench) -> Neighbourhood:
    """A concept with its broader, narrower and related ones."""
    terminology = body.terminology(bench)

    def linked(relation: str, limit: int | None = None) -> list[Concept]:
        found = sorted(terminology.related(body.id, relation), key=lambda other: other.name)
        return [Concept(id=other.id, name=other.name) for other in found[:limit]]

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
    terminology = body.terminology(bench)
    taken = terminology.shortcuts().get(exact_key(body.phrase), [])
    if not body.replace and taken and taken != [terminology.concept(body.id)]:
        names = "; ".join(concept.name for concept in taken)
        raise HTTPException(409, f"That phrase already finds {names}.")
    terminology.add_shortcut(body.phrase, body.id)
    return list_shortcuts(bench, body.index)


@router.post("/shortcuts/delete")
def remove_shortcut(body: Phrase, bench: Bench) -> Shortcuts:
    """Forget a phrase's shortcut."""
    body.terminology(bench).remove_shortcut(body.phrase)
    return list_shortcuts(bench, body.index)


def _described(name: str, label: str, extractor: Extractor) -> Index:
    terminology = extractor.terminology
    # Where a corpus writes DISEASE, that spelling stands.
    span_types = {kind.casefold(): kind for kind in (*_SHU_TYPES, *extractor.types)}
    return Index(
        id=name,
        label=label,
        has_hierarchy=bool(terminology and terminology.has_hierarchy),
        concepts=len(terminology.index) if terminology else 0,
        types=terminology.types if terminology else [],
        span_types=sorted(span_types.values()),
    )
