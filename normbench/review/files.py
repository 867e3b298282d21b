"""Opening a document for review, and giving it back in its format."""

import re
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from normbench.core.changes import Normalised
from normbench.core.decoding import TextReader
from normbench.core.errors import NormbenchError
from normbench.core.spans import by_token, share_letters, spans_of
from normbench.formats import registry
from normbench.formats.base import Editor, Source
from normbench.languages.language import Language
from normbench.review.draft import LONGEST_TEXT
from normbench.review.reviewer import Reviewer


class Opened(NamedTuple):
    text: str
    is_plain: bool
    """Otherwise `text` holds the document's paragraphs, cells or sentences, one a line."""
    warnings: list[str]


@dataclass(frozen=True)
class Upload:
    content: bytes
    name: str
    """Only shown, and asked for its extension."""
    format: str | None = None
    column: str | None = None
    encoding: str | None = None

    @property
    def suffix(self) -> str:
        found = re.search(r"\.[A-Za-z0-9]{1,10}\Z", self.name)
        return found[0].lower() if found else ""

    @contextmanager
    def on_disk(self) -> Iterator[Path]:
        """In a private folder, under a name of our own that errors do not show."""
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, f"upload{self.suffix}")
            path.write_bytes(self.content)
            try:
                yield path
            except NormbenchError as error:
                raise NormbenchError(str(error).replace(str(path), self.name)) from None


class _Recorder:
    """An editor that changes nothing, and notes what it was asked."""

    def __init__(self) -> None:
        self.asked: list[str] = []
        self._size = 0

    def texts(self, texts: Sequence[str]) -> list[Normalised]:
        self.asked += texts
        self._size += sum(map(len, texts)) + len(texts)
        if self._size > LONGEST_TEXT:
            raise NormbenchError(
                f"The document has over {LONGEST_TEXT:,} characters of text. "
                "Split it, or use `normbench normalise`."
            )
        return [Normalised(text, ()) for text in texts]

    def tokens(self, sentences: Sequence[Sequence[str]]) -> list[Normalised]:
        return by_token(sentences, self.texts([" ".join(sentence) for sentence in sentences]))


class _Player(_Recorder):
    """Answers the same questions, in the same order, with the reviewed results."""

    def __init__(self, results: Sequence[Normalised]) -> None:
        self._results = iter(results)

    def texts(self, texts: Sequence[str]) -> list[Normalised]:
        return list(islice(self._results, len(texts)))


def open_document(upload: Upload, language: Language) -> Opened:
    recorder = _Recorder()
    with upload.on_disk() as path:
        source = _source(upload, path, language)
        content, warnings = _rewritten(upload, source, recorder)
        is_plain = (upload.format or registry.name_by_suffix(path) or "text").lower() == "text"
        text = content.decode() if is_plain else "\n".join(recorder.asked)
        if not text.strip():
            raise NormbenchError(f"{path} holds no text to review. Choose another file.")
        return Opened(text, is_plain, [it.replace(str(path), upload.name) for it in warnings])


def corrected_document(upload: Upload, reviewer: Reviewer) -> bytes:
    recorder = _Recorder()
    with upload.on_disk() as path:
        source = _source(upload, path, reviewer.normaliser.language)
        _rewritten(upload, source, recorder)
        whole = reviewer.result(reviewer.draft("\n".join(recorder.asked), separate=True))
        results = share_letters(whole.without_flags(), spans_of(recorder.asked, gap=1))
        return _rewritten(upload, replace(source, to_file=True), _Player(results))[0]


def _source(upload: Upload, path: Path, language: Language) -> Source:
    return Source(
        path, TextReader(upload.encoding, language.alphabet), language.code, upload.column
    )


def _rewritten(upload: Upload, source: Source, editor: Editor) -> tuple[bytes, list[str]]:
    name = registry.checked_name(upload.format) if upload.format else None
    parts = [part.rewrite(editor) for part in registry.parts(source, name)]
    return b"".join(it.content for it in parts), [text for it in parts for text in it.warnings]
