"""Reading and checking all that training needs, before any of it begins."""

import logging
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import chain
from os import PathLike
from typing import Self, TypeAlias

from normbench.core.decoding import TextReader
from normbench.core.errors import NormbenchError
from normbench.core.pairs import Sentences
from normbench.core.paths import as_path
from normbench.languages.registry import language_codes, load_language
from normbench.tagging.adaptation import Target, Trainer
from normbench.tagging.comparison import CorpusSize
from normbench.tagging.experiment import tags_of
from normbench.tagging.families import WordFamilies, likely_language
from normbench.tagging.features import Features
from normbench.tagging.lexicon import TagLexicon
from normbench.tagging.tagger import Tagger, parts_of, read_tagger
from normbench.tagging.treebanks import Treebank, choose_column, require_overlap

log = logging.getLogger(__name__)

PathName: TypeAlias = str | PathLike[str]
Tagged: TypeAlias = PathName | Sentences
"""A file, or sentences of (token, tag)."""


@dataclass(frozen=True)
class Inputs:
    trainer: Trainer
    column: str
    language: str
    treebanks: Mapping[str, Treebank]
    """By role: source, target, test, and "target base" or "test base" for another tagger's tags."""

    @classmethod
    def read(
        cls,
        source: Tagged | Tagger | None,
        others: Mapping[str, Tagged | None],
        lexicon: PathName | Mapping[str, str] | None,
        column: str | None,
        lang: PathName | None,
        encoding: str | None,
    ) -> Self:
        language = load_language(lang)
        reader = TextReader(encoding, language.alphabet)
        if isinstance(source, str | PathLike) and as_path(source).is_dir():
            source = read_tagger(as_path(source))
        given = {"source": None if isinstance(source, Tagger) else source, **others}
        treebanks = {
            role: _read(text, role, reader) for role, text in given.items() if text is not None
        }
        _check_roles(source is not None, treebanks)
        if isinstance(source, Tagger):
            column = _column_of(source, treebanks, column, lang and language.code)
            parts, code = parts_of(source), source.language
            trainer, tags = Trainer(parts.features, pretrained=parts), Counter(parts.tags)
        else:
            column = choose_column(list(treebanks.values()), column)
            texts = {role: treebank.columns[column] for role, treebank in treebanks.items()}
            if lang is None:
                words = (word for pairs in next(iter(texts.values())) for word, _ in pairs)
                language = likely_language(words, map(load_language, language_codes()))
            features, code = Features(WordFamilies.of_language(language)), language.code
            trainer, tags = Trainer(features, texts.get("source", ())), Counter()
        if lexicon is not None:
            for role in ("source", "target"):
                tags += treebanks[role].tags(column) if role in treebanks else Counter()
            trainer = replace(trainer, lexicon=_lexicon(lexicon, reader, tags))
        return cls(trainer, column, code, treebanks)

    def text(self, role: str) -> Target:
        """The target or the test text, which is empty if it was not given."""
        if (gold := self.treebanks.get(role)) is None:
            return Target(())
        base = self.treebanks.get(f"{role} base")
        base_tags = tags_of(base.tags_for(self.column, gold)) if base else None
        return Target(gold.columns[self.column], base_tags)


def _read(tagged: Tagged, role: str, reader: TextReader) -> Treebank:
    if isinstance(tagged, str | PathLike):
        log.info("Reading %s", tagged)
        return Treebank.read(as_path(tagged), reader)
    sentences = [list(sentence) for sentence in tagged]
    for pair in chain.from_iterable(sentences):
        is_pair = not isinstance(pair, str) and [type(part) for part in pair] == [str, str]
        if not (is_pair and pair[0] and pair[1].split() == [pair[1]]):
            raise NormbenchError(
                f"The {role} text holds {pair!r}. Give a list of sentences, each a list of "
                "(token, tag), with no space in a tag."
            )
    return Treebank.of(f"the {role} text", [[(w, t) for w, t in pairs] for pairs in sentences])


def _check_roles(has_source: bool, treebanks: Mapping[str, Treebank]) -> None:
    if not has_source and "target" not in treebanks:
        raise NormbenchError("There is nothing to learn from. Give --source, --target or both.")
    if has_source and "target base" in treebanks:
        raise NormbenchError("--base-tags take the place of --source. Give one of them.")
    if ("test base" in treebanks) != ("target base" in treebanks and "test" in treebanks):
        raise NormbenchError(
            "To test the correction of another tagger, give its output for both texts: "
            "--base-tags with --target, and --test-base-tags with --test."
        )


def _column_of(
    source: Tagger, treebanks: Mapping[str, Treebank], column: str | None, code: PathName | None
) -> str:
    """A saved source tagger has settled the tags and the language."""
    if source.method != "source":
        raise NormbenchError(
            f"The model given as the source was trained as '{source.method}'. Give one trained "
            "with --source alone, or the tagged text itself."
        )
    if (column or source.column).lower() != source.column or code not in (None, source.language):
        raise NormbenchError(
            f"The source model is for {source.column.upper()} tags and the language "
            f"'{source.language}'. Drop --tags and --lang, or train it again with them."
        )
    for treebank in treebanks.values():
        tags = treebank.tags(source.column)
        require_overlap("the source model", parts_of(source).tags, treebank.name, tags)
    return choose_column(list(treebanks.values()), source.column) if treebanks else source.column


def _lexicon(
    given: PathName | Mapping[str, str], reader: TextReader, tags: Counter[str]
) -> TagLexicon:
    if isinstance(given, Mapping):
        return TagLexicon.of(given.items(), "the lexicon", tags)
    return TagLexicon.read(as_path(given), reader, tags)


def corpus_sizes(inputs: Inputs) -> list[CorpusSize]:
    return [
        CorpusSize.of(role, treebank.name, treebank.columns[inputs.column])
        for role in ("source", "target", "test")
        if (treebank := inputs.treebanks.get(role))
    ]
