"""What the API accepts as a path or a word list, and the training data made from them."""

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TypeAlias

from normbench.core.decoding import TextReader
from normbench.core.errors import NormbenchError
from normbench.corpora.corpus import Corpus
from normbench.languages.registry import load_language
from normbench.languages.word_sources import read_word_list
from normbench.normalisers.training_data import TrainingData

PathName: TypeAlias = str | PathLike[str]
WordList: TypeAlias = PathName | Mapping[str, float] | Iterable[str]


def training_data(
    corpus: Corpus, lang: PathName | None, lexicons: Sequence[WordList], encoding: str | None
) -> TrainingData:
    language = load_language(lang or corpus.language)
    reader = TextReader(encoding, language.alphabet)
    given = [lexicons] if isinstance(lexicons, str | PathLike) else lexicons
    word_lists: list[Mapping[str, float]] = [
        read_word_list(path, reader) for path in (*language.word_lists, *corpus.word_lists)
    ]
    word_lists += [_word_counts(source, reader) for source in given]
    return TrainingData(corpus.train, corpus.dev, language, word_lists)


def _word_counts(source: WordList, reader: TextReader) -> Mapping[str, float]:
    if not isinstance(source, str | PathLike):
        return source if isinstance(source, Mapping) else dict.fromkeys(source, 0.0)
    if not (counts := read_word_list(Path(source), reader)):
        raise NormbenchError(f"{source} is empty. A word list needs a word or phrase a line.")
    return counts
