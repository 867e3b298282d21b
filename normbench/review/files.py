"""Opening a document for review, and giving it back in its format."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from normbench.core.changes import Change, Normalised
from normbench.core.decoding import TextReader
from normbench.core.errors import NormbenchError
from normbench.core.spans import by_token, share_letters, spans_of
from normbench.core.tokens import has_letter
from normbench.formats import registry
from normbench.formats.base import Editor, Passage, Rewritten, Source
from normbench.formats.markup import Markup
from normbench.languages.language import Language
from normbench.languages.letter_forms import LetterForms
from normbench.review.draft import LONGEST_TEXT, Lock, Ties
from normbench.review.locks import locks_of
from normbench.review.reviewer import Reviewer
from normbench.review.uploads import Upload


class Opened(NamedTuple):
    text: str
    is_plain: bool
    """Otherwise `text` holds the document's paragraphs, cells or sentences, one a line."""
    warnings: list[str]
    locks: list[Lock]


class _Recorder:
    """An editor that changes nothing, and notes what it was asked."""

    def __init__(self) -> None:
        self.asked: list[str] = []
        self._size = 0

    @property
    def text(self) -> str:
        return "\n".join(self.asked).rstrip("\n")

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


class _Prober(_Recorder):
    """Changes every letter of every word, to learn which words the file cannot change."""

    def __init__(self, language: Language) -> None:
        self._tokeniser = language.tokeniser
        self.tried: list[Normalised] = []

    def texts(self, texts: Sequence[str]) -> list[Normalised]:
        results = [Normalised(text, tuple(self._changes(text))) for text in texts]
        self.tried += results
        return results

    def _changes(self, text: str) -> Iterator[Change]:
        for word, start, end in self._tokeniser.split(text):
            if has_letter(word):
                yield Change(start, end, word, "?" * len(word), "spelling", 1.0)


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
        written = _rewritten(upload, source, recorder)
        format_name = (upload.format or registry.name_by_suffix(path) or "text").lower()
        is_plain = format_name == "text"
        text = written.content.decode() if is_plain else recorder.text
        if not text.strip():
            raise NormbenchError(f"{path} holds no text to review. Choose another file.")
        warnings = [warning.replace(str(path), upload.name) for warning in written.warnings]
        passages = list(written.passages)
        is_as_asked = [passage.result.original for passage in passages] == recorder.asked
        if format_name in ("xml", "tei") and is_as_asked:
            passages = list(_with_unwritable(passages, upload, source, language))
        return Opened(text, is_plain, warnings, locks_of(passages, text))


def corrected_document(upload: Upload, reviewer: Reviewer, ties_in: Callable[[str], Ties]) -> bytes:
    """`ties_in` tells where in the document's text its decisions lie."""
    recorder = _Recorder()
    with upload.on_disk() as path:
        source = _source(upload, path, reviewer.normaliser.language)
        _rewritten(upload, source, recorder)
        text = recorder.text
        whole = reviewer.result(reviewer.draft(text, separate=True, ties=ties_in(text)))
        results = share_letters(whole.without_flags(), spans_of(recorder.asked, gap=1))
        return _rewritten(upload, replace(source, to_file=True), _Player(results)).content


def _with_unwritable(
    passages: Sequence[Passage], upload: Upload, source: Source, language: Language
) -> Iterator[Passage]:
    """Also fixed is what no `choice` can enclose: a word in CDATA, or one that an `app` cuts."""
    prober = _Prober(language)
    probed = _rewritten(upload, source, prober).passages
    for passage, tried, made in zip(passages, prober.tried, probed, strict=True):
        explained = {change.start for change in made.result.changes}
        for start, end in (*passage.fixed, *passage.names):
            explained.update(range(start, end))
        spans = ((change.start, change.end) for change in tried.changes)
        unwritable = (span for span in spans if explained.isdisjoint(range(*span)))
        yield passage._replace(fixed=[*passage.fixed, *unwritable])


def _source(upload: Upload, path: Path, language: Language) -> Source:
    reader = TextReader(upload.encoding, language.alphabet)
    markup = Markup(letter_forms=LetterForms.of(language))
    return Source(path, reader, language.code, upload.column, markup=markup)


def _rewritten(upload: Upload, source: Source, editor: Editor) -> Rewritten:
    name = registry.checked_name(upload.format) if upload.format else None
    parts = [part.rewrite(editor) for part in registry.parts(source, name)]
    return Rewritten(
        b"".join(part.content for part in parts),
        (passage for part in parts for passage in part.passages),
        [warning for part in parts for warning in part.warnings],
    )
