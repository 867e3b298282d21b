"""The table of a text's spellings, and the concordance of one."""

from typing import Annotated

from fastapi import APIRouter
from pydantic import BaseModel, Field

from normbench.review.spellings import occurrences, spellings
from normbench.web.routes.common import Bench, Name
from normbench.web.routes.review import Reviewed, ReviewedWord, described

router = APIRouter(prefix="/api/review", tags=["Review"])

_MOST_LINES = 200


class OneSpelling(Reviewed):
    spelling: Annotated[Name, Field(examples=["haue"])]


class Spelling(BaseModel):
    original: str
    modern: str
    count: int
    confidence: float
    example: str
    is_decided: bool


class Spellings(BaseModel):
    spellings: list[Spelling]


class ConcordanceLine(ReviewedWord):
    before: str
    after: str


class Concordance(BaseModel):
    lines: list[ConcordanceLine]
    total: int


@router.post("/spellings")
def list_spellings(body: Reviewed, bench: Bench) -> Spellings:
    """The spellings that change or look old, commonest first."""
    rows = spellings(*body.opened(bench))
    return Spellings(
        spellings=[Spelling(**row.spelling._asdict(), is_decided=row.is_decided) for row in rows]
    )


@router.post("/concordance")
def concordance(body: OneSpelling, bench: Bench) -> Concordance:
    """The first 200 places of a spelling, each with the words around it."""
    reviewer, draft = body.opened(bench)
    found, lines = list(occurrences(reviewer, draft, body.spelling)), []
    for occurrence in found[:_MOST_LINES]:
        before, after = occurrence.context
        lines.append(ConcordanceLine(**described(draft, *occurrence), before=before, after=after))
    return Concordance(lines=lines, total=len(found))
