"""The texts that are open, saved or not, each with the places of its decisions."""

import threading
from collections.abc import Mapping

from normbench.core.spans import Span
from normbench.review.anchors import Anchored
from normbench.review.documents import DocumentStore, Listed, Manuscript
from normbench.review.draft import NO_TIES, Ties
from normbench.review.recent import Recent
from normbench.review.reviewer import Reviewer

_REMEMBERED_CHARACTERS = 20_000_000


class Desk:
    """A text reaches the disk only through `save`. Until then its anchors are kept in memory.

    Whoever opens a text makes up its id, which becomes the id of the saved document.
    """

    def __init__(self, documents: DocumentStore) -> None:
        self.documents = documents
        self._unsaved = Recent[str, Anchored](_REMEMBERED_CHARACTERS)
        self._lock = threading.Lock()

    def ties(self, document: str | None, text: str) -> Ties:
        """Where the document's decisions lie in `text`, which may have been edited since."""
        if document is None:
            return NO_TIES
        with self._lock:
            unsaved = self._unsaved.get(document) or Anchored()
        spans = unsaved.moved_to(text).spans
        if (saved := self.documents.anchored(document)) is None:
            return Ties(spans)
        foreign = self.documents.anchored_only_elsewhere(document)
        return Ties({**saved.moved_to(text).spans, **spans}, foreign)

    def tie(self, document: str, text: str, spans: Mapping[int, Span]) -> None:
        """Note where in `text` new decisions were made."""
        with self._lock:
            earlier = (self._unsaved.get(document) or Anchored()).moved_to(text)
            self._unsaved.put(document, Anchored(text, {**earlier.spans, **spans}), len(text))
        self.documents.anchor(document, Anchored(text, spans))

    def save(
        self, document: str, manuscript: Manuscript, reviewer: Reviewer, revision: int
    ) -> Listed:
        """Decisions from elsewhere that hold in the text become its own too."""
        ties = self.ties(document, manuscript.text)
        draft = reviewer.draft(manuscript.text, separate=bool(manuscript.file), ties=ties)
        spans = {**reviewer.places_decided(draft), **ties.spans}
        listed = self.documents.save(document, manuscript, spans, revision)
        self._forget(document)
        return listed

    def delete(self, document: str) -> bool:
        self._forget(document)
        return self.documents.delete(document)

    def _forget(self, document: str) -> None:
        with self._lock:
            self._unsaved.discard(document)
