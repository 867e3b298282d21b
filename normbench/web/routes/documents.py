"""Saving, listing, reopening and deleting documents."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response
from pydantic import BaseModel, Field

from normbench.review.documents import Listed, Manuscript
from normbench.review.files import open_document
from normbench.web.routes.common import DOCUMENT_ID, FILE_BODY, Bench, DocumentId, File, Option
from normbench.web.routes.review import Text

router = APIRouter(prefix="/api", tags=["Documents"])

_REVISION = (
    "The one that was opened, or 0 for a new document. If it is outdated, the answer is 409."
)
_LAST_REVISION = 2**31


class ToSave(Text):
    document: Annotated[DocumentId, Field(examples=["letter-1"])]
    """An id of your own making."""
    name: Annotated[str, Field(max_length=255, pattern=r"\S", examples=["Letter 1"])]
    revision: Annotated[int, Field(ge=0, le=_LAST_REVISION, description=_REVISION)] = 0
    line_end: Literal["\n", "\r\n", "\r"] = "\n"


class SavedDocument(BaseModel):
    id: str
    name: str
    model: str
    revision: int
    saved_at: float
    characters: int
    is_plain: bool

    @classmethod
    def of(cls, listed: Listed) -> "SavedDocument":
        return cls(**listed._asdict())


class SavedDocuments(BaseModel):
    documents: list[SavedDocument]


class Reopened(SavedDocument):
    text: str
    line_end: str
    file_name: str | None
    options: dict[str, str]


class Deleted(BaseModel):
    deleted: int


@router.get("/documents")
def list_documents(bench: Bench) -> SavedDocuments:
    """The saved documents, the latest first."""
    return SavedDocuments(documents=list(map(SavedDocument.of, bench.desk.documents.listed())))


@router.post("/documents")
def save_text(body: ToSave, bench: Bench) -> SavedDocument:
    """Save a plain text with the places of its decisions. It is on disk when this answers."""
    model = bench.catalogue.offer(body.model).id
    manuscript = Manuscript(body.name.strip(), model, body.text, body.line_end)
    return _saved(bench, body.document, manuscript, body.revision)


@router.post("/files/save", openapi_extra=FILE_BODY)
def save_file(
    file: File,
    bench: Bench,
    document: Annotated[str, Query(pattern=DOCUMENT_ID, description="An id of your own making.")],
    title: Annotated[str, Query(max_length=255, description="By default the file's name.")] = "",
    model: Option = None,
    revision: Annotated[int, Query(ge=0, le=_LAST_REVISION, description=_REVISION)] = 0,
) -> SavedDocument:
    """Save a file of any format, with the places of its decisions."""
    offer = bench.catalogue.offer(model)
    opened = open_document(file, offer.reviewer.normaliser.language)
    kept = None if opened.is_plain else file
    manuscript = Manuscript(title.strip() or file.name, offer.id, opened.text, file=kept)
    return _saved(bench, document, manuscript, revision)


@router.get("/documents/{document}")
def reopen(document: str, bench: Bench) -> Reopened:
    """A saved document. Give its id as `document` in the requests about its text."""
    listed, manuscript = bench.desk.documents.open(document)
    file = manuscript.file
    return Reopened(
        **listed._asdict(),
        text=manuscript.text,
        line_end=manuscript.line_end,
        file_name=file.name if file else None,
        options=file.options if file else {},
    )


@router.get("/documents/{document}/file", response_class=Response)
def original_file(document: str, bench: Bench) -> Response:
    """The file or the text as it was saved, with nothing normalised."""
    _, manuscript = bench.desk.documents.open(document)
    return Response(manuscript.content, media_type="application/octet-stream")


@router.delete("/documents/{document}")
def delete_document(document: str, bench: Bench) -> Deleted:
    """Erase a saved document. Its decisions stay."""
    return Deleted(deleted=int(bench.desk.delete(document)))


def _saved(bench: Bench, document: str, manuscript: Manuscript, revision: int) -> SavedDocument:
    reviewer = bench.catalogue.offer(manuscript.model).reviewer
    return SavedDocument.of(bench.desk.save(document, manuscript, reviewer, revision))
