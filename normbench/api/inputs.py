"""What the API accepts as a path or a word list, and the training data made from them."""

import logging
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from os import PathLike
from typing import Any, TypeAlias

from normbench.core.decoding import TextReader
from normbench.core.errors import NormbenchError
from normbench.core.paths import as_path
from normbench.core.tokens import is_word
from normbench.corpora.corpus import Corpus
from normbench.corpora.sources import own_language
from normbench.formats.word_lists import read_word_list
from normbench.languages.hunspell import is_hunspell
from normbench.languages.language import Language
from normbench.languages.registry import lacks_plugin, language_of_pairs, load_language
from normbench.normalisers.training_data import TrainingData

log = logging.getLogger(__name__)

PathName: TypeAlias = str | PathLike[str]
WordList: TypeAlias = PathName | Mapping[str, float] | Iterable[str]


def several(given: Any) -> list[Any]:
    """An argument that is one thing or several, as a list. A path or a mapping is one thing."""
    is_one = isinstance(given, str | PathLike | Mapping) or not isinstance(given, Iterable)
    return [given] if is_one else list(given)


def training_data(
    corpus: Corpus, lang: PathName | None, lexicons: Sequence[WordList], encoding: str | None
) -> TrainingData:
    load = language_of_pairs if corpus.train or corpus.test or lexicons else load_language
    lang = own_language(corpus, lang)
    language = load(lang)
    if lacks_plugin(lang):
        log.warning(
            "'%s' has no plug-in, so only your own pairs and word lists are used. "
            "`normbench languages list` shows the plug-ins, and `languages new` makes one.",
            lang,
        )
    reader = TextReader(encoding, language.alphabet)
    given = [lexicons] if isinstance(lexicons, str | PathLike) else lexicons
    word_lists: list[Mapping[str, float]] = [
        read_word_list(path, reader) for path in (*language.word_lists, *corpus.word_lists)
    ]
    word_lists += [_word_counts(source, reader) for source in given]
    files = [as_path(source) for source in given if isinstance(source, str | PathLike)]
    hunspell = list(filter(is_hunspell, (*language.word_lists, *files)))
    return TrainingData(corpus.train, corpus.dev, language, word_lists, hunspell=hunspell)


def with_unlabelled(
    data: TrainingData, texts: Sequence[PathName], encoding: str | None
) -> TrainingData:
    words = Counter[str]()
    for line in _folded_lines(texts, data.language, encoding):
        words.update(filter(is_word, line))
    return replace(data, unlabelled=words)


def with_modern(
    data: TrainingData, texts: Sequence[PathName], encoding: str | None
) -> TrainingData:
    return replace(data, modern=list(_folded_lines(texts, data.language, encoding)))


def _folded_lines(
    texts: Sequence[PathName], language: Language, encoding: str | None
) -> Iterator[list[str]]:
    reader, fold = TextReader(encoding, language.alphabet), cache(language.casing.fold)
    for path in several(texts):
        has_words = False
        for line in reader.lines(as_path(path)):
            if tokens := [fold(token.text) for token in language.tokeniser.split(line)]:
                has_words = has_words or any(map(is_word, tokens))
                yield tokens
        if not has_words:
            raise NormbenchError(f"{path} holds no words. Give a file of running text.")


def _word_counts(source: WordList, reader: TextReader) -> Mapping[str, float]:
    if not isinstance(source, str | PathLike):
        return source if isinstance(source, Mapping) else dict.fromkeys(source, 0.0)
    if not (counts := read_word_list(as_path(source), reader)):
        raise NormbenchError(f"{source} is empty. A word list needs a word or phrase a line.")
    return counts
