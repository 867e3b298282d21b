"""The spellings of a corpus: listing them, and searching by modern form.

A search that its cache can answer loads no model, and so imports none of the methods.
"""

from __future__ import annotations

import logging
import os
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING
from uuid import uuid4

from normbench.api.model_stamps import UnopenedModel, stamp_of_folder
from normbench.batch.plan import make_plan
from normbench.concordance.files import CorpusFiles
from normbench.concordance.search import Concordance, Entry, Hit, Query, require_word
from normbench.concordance.search_cache import CachedFile
from normbench.core.checksums import file_sha256, fingerprint
from normbench.core.decoding import STANDARD_INPUT, TextReader, display_name
from normbench.core.paths import as_path
from normbench.core.version import __version__
from normbench.formats import registry
from normbench.formats.base import Source
from normbench.formats.markup import Markup, read_selectors
from normbench.formats.reading import ReadingLine
from normbench.languages.letter_forms import LetterForms

if TYPE_CHECKING:
    from normbench.api.editor import ModelEditor, Replacements
    from normbench.api.inputs import PathName, WordList
    from normbench.concordance.spellings import SpellingTable
    from normbench.normalisers.base import Normaliser

log = logging.getLogger(__name__)


def spellings(
    model: Normaliser | PathName,
    inputs: PathName | Iterable[PathName],
    *,
    every_word: bool = False,
    format: str | None = None,
    column: str | None = None,
    skip: str | Iterable[str] = (),
    include: str | Iterable[str] = (),
    keep: WordList | None = None,
    replace: Replacements = None,
    decisions: bool | PathName = False,
    min_confidence: float = 0.0,
    encoding: str | None = None,
) -> SpellingTable:
    """List the spellings of a corpus with their modern forms, commonest first.

    Args:
        model: A normaliser, or the folder of one.
        inputs: Files or folders, in any format. A bad file raises an error if it is the only one;
            among several it is listed in the result's `failed`.
        every_word: List also the unchanged words that look modern.
        format: The format of all inputs, where their extensions do not tell.
        column: The column of text in tables.
        skip: Elements of TEI, PAGE or ALTO to leave as they are.
        include: Elements to normalise in full, though they would be left or taken for names.
        keep: Words or phrases to leave as they are written, or a file of them.
        replace: Old forms with the forms that they are to get, or a file of them.
        decisions: Apply what was decided in the review page, as in `normalise_files`.
        min_confidence: Changes that are less sure are not made.
        encoding: That of files which are not Unicode.
    """
    from normbench.concordance.spellings import SpellingTable, Tally

    markup = Markup(*read_selectors(skip, include))
    reader = _Reader(
        model, format, column, markup, keep, replace, decisions, min_confidence, encoding
    )
    files = reader.files(inputs)
    tally = Tally(reader.editor.normaliser)
    tally.add_lines(files.each(lambda path: reader.lines(files, path)))
    return SpellingTable(tally.spellings(every_word=every_word), files.failed)


def search(
    model: Normaliser | PathName | UnopenedModel,
    inputs: PathName | Iterable[PathName],
    word: str,
    *,
    cache: bool = True,
    format: str | None = None,
    column: str | None = None,
    skip: str | Iterable[str] = (),
    include: str | Iterable[str] = (),
    keep: WordList | None = None,
    replace: Replacements = None,
    decisions: bool | PathName = False,
    min_confidence: float = 0.0,
    encoding: str | None = None,
) -> Concordance:
    """Find every spelling of a modern word in a corpus.

    Args:
        model: A normaliser, or the folder of one, which is opened only if the cache is stale.
        inputs: Files or folders, in any format, as for `spellings`.
        word: A word or phrase in modern spelling, in any case.
        cache: Whether to keep the normalised text in the user's cache, for the next search.
        format: The format of all inputs, where their extensions do not tell.
        column: The column of text in tables.
        skip: Elements of TEI, PAGE or ALTO to leave as they are.
        include: Elements to normalise in full, though they would be left or taken for names.
        keep: Words or phrases to leave as they are written, or a file of them.
        replace: Old forms with the forms that they are to get, or a file of them.
        decisions: Apply what was decided in the review page, as in `normalise_files`.
        min_confidence: Changes that are less sure are not made.
        encoding: That of files which are not Unicode.
    """
    require_word(word)
    markup = Markup(*read_selectors(skip, include))
    reader = _Reader(
        model, format, column, markup, keep, replace, decisions, min_confidence, encoding
    )
    files = reader.files(inputs)
    stored = {
        path: CachedFile(path, reader.stamp) for path in files.paths if cache and _is_file(path)
    }
    if not stored or not all(file.is_fresh() for file in stored.values()):
        # Now, so that a fault in the model is not blamed on a document.
        _ = reader.editor

    found: list[Hit] = []
    forms = Counter[str]()

    def entries_of(path: Path) -> Iterator[tuple[str, Query, Entry]]:
        file, name = stored.get(path), display_name(path)
        query, entries = (file and file.read(word)) or reader.entries(files, path, word, file)
        return ((name, query, entry) for entry in entries)

    for name, query, entry in files.each(entries_of):
        found += query.hits(name, entry)
        if not found:
            forms.update(map(str.lower, query.forms_given(entry)))
    if forms and not found:
        log.warning("'%s' is an old spelling. Search for '%s'.", word, forms.most_common(1)[0][0])
    return Concordance(word, found, files.failed)


@dataclass
class _Reader:
    """A corpus as one model and one set of options read it."""

    model: Normaliser | PathName | UnopenedModel
    format: str | None
    column: str | None
    markup: Markup
    keep: WordList | None
    replace: Replacements
    decisions: bool | PathName
    min_confidence: float
    encoding: str | None

    def __post_init__(self) -> None:
        self.format = registry.checked_name(self.format) if self.format else None
        if self.keep is not None and not isinstance(self.keep, str | PathLike):
            self.keep = sorted(self.keep)

    @property
    def _lists(self) -> tuple[WordList | None, Replacements]:
        return self.keep, self.replace

    def files(self, inputs: PathName | Iterable[PathName]) -> CorpusFiles:
        paths = list(map(as_path, [inputs] if isinstance(inputs, str | PathLike) else inputs))
        lists = [as_path(each) for each in self._lists if isinstance(each, str | PathLike)]
        plan = make_plan(
            paths, None, in_place=False, format_name=self.format, view="json", protected=lists
        )
        sources = list({job.source.resolve(): job.source for job in plan.jobs}.values())
        if self.column:
            registry.require_table(sources, self.format)
        if self.markup.skip or self.markup.include:
            registry.require_markup(sources, self.format)
        return CorpusFiles(sources, self.format)

    @cached_property
    def editor(self) -> ModelEditor:
        from normbench.api.editor import open_editor

        model = self.model.open() if isinstance(self.model, UnopenedModel) else self.model
        return open_editor(model, *self._lists, self.min_confidence, self.encoding, self.decisions)

    @cached_property
    def stamp(self) -> str:
        """Of all that bears on the result for a file."""
        if self.decisions:
            model = self.editor.fingerprint
        elif isinstance(self.model, UnopenedModel):
            model = self.model.stamp
        elif isinstance(self.model, str | PathLike):
            model = stamp_of_folder(as_path(self.model))
        else:
            model = self.editor.fingerprint
        lists = [_content_stamp(each) for each in self._lists]
        reading = self.format, self.column, self.markup, self.min_confidence, self.encoding
        return fingerprint(map(repr, (__version__, model, *lists, *reading)))

    def lines(self, files: CorpusFiles, path: Path) -> Iterator[ReadingLine]:
        language = self.editor.normaliser.language
        markup = replace(self.markup, letter_forms=LetterForms.of(language))
        text_reader = TextReader(self.encoding, language.alphabet)
        source = Source(path, text_reader, language.code, self.column, markup=markup)
        return files.lines(source, self.editor)

    def entries(
        self, files: CorpusFiles, path: Path, word: str, stored: CachedFile | None
    ) -> tuple[Query, Iterable[Entry]]:
        normaliser = self.editor.normaliser
        tokeniser = normaliser.language.tokeniser
        entries = (Entry.of(line, tokeniser) for line in self.lines(files, path))
        # A cleaner's results follow the decisions made since, which no stamp of its folder tells.
        if stored and not normaliser.revision:
            return Query(word, tokeniser.inner), stored.write(entries, tokeniser.inner)
        return Query(word, tokeniser.inner), entries


def _content_stamp(given: WordList | Replacements) -> str:
    if not isinstance(given, str | PathLike):
        return repr(given)
    # A pipe cannot be read twice, and so counts as new each time.
    return file_sha256(as_path(given)) if _is_file(as_path(given)) else uuid4().hex


def _is_file(path: Path) -> bool:
    return path != STANDARD_INPUT and os.access(path, os.R_OK) and path.is_file()
